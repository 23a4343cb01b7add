//! The clusters that are allocated at one time, beside those that already have their arms.

use super::balance::Balance;
use super::quotas::Quotas;
use super::rounding::{nearest, ArmSet, Bounds, Target};

pub struct Stage {
    /// Their places among all the clusters.
    pub clusters: Vec<usize>,
    pub quotas: Quotas,
    pub balance: Balance,
}

impl Stage {
    /// Those of `all` the clusters that are its own.
    pub fn arms_in(&self, all: &[u8]) -> Vec<u8> {
        self.clusters.iter().map(|&cluster| all[cluster]).collect()
    }

    pub fn place(&self, arms: &[u8], all: &mut [u8]) {
        self.clusters.iter().zip(arms).for_each(|(&cluster, &arm)| all[cluster] = arm);
    }

    /// The allocations in which only the `movable` arms trade clusters, and the others keep those
    /// that they have in `all`. `None` if there are none.
    pub fn holding(&self, all: &[u8], movable: ArmSet) -> Option<Self> {
        let arms = self.arms_in(all);
        let has_any = arms.iter().any(|arm| movable >> arm & 1 == 1);
        // A stage needs a cluster, and those of one arm can trade only with each other.
        let movable = if has_any { movable } else { 1 << arms[0] };
        let moves = |arm: usize| movable >> arm & 1 == 1;
        let target = |own: &[u8], ranges: Vec<[usize; 2]>| {
            let count = |arm: usize| own.iter().filter(|&&at| usize::from(at) == arm).count();
            let bounds = ranges.iter().enumerate().map(|(arm, &[least, most])| match moves(arm) {
                true => Some(Bounds::new(least, most)),
                false => Bounds::new(least, most).allows(count(arm)).then(|| Bounds::new(0, 0)),
            });
            let size = own.iter().filter(|&&arm| moves(arm.into())).count();
            Some(Target { size, bounds: bounds.collect::<Option<_>>()? })
        };
        let strata = self.quotas.real_strata().0.iter();
        let strata = strata.map(|own| target(&arms[own.start..][..own.size], own.ranges()));
        let totals = target(&arms, self.quotas.totals())?.bounds;
        let (quotas, are_met) = nearest(&strata.collect::<Option<Vec<_>>>()?, &totals);
        let (free, held): (Vec<_>, Vec<_>) = (0..arms.len()).partition(|&i| moves(arms[i].into()));
        let balance = self.balance.given(&free, &held, &arms);
        let clusters = free.iter().map(|&i| self.clusters[i]).collect();
        are_met.then_some(Self { clusters, quotas, balance })
    }
}
