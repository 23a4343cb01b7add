//! From the numbers that each arm should have, in each stratum and in all, to the quotas that come
//! nearest: first in the strata, and then in the totals.
//!
//! A departure costs its square. Of the ways that cost least, each arm has one of two adjacent
//! numbers in a stratum, and in all. The same ways always give the same `Quotas`, and so one draw.

use super::quotas::{Quotas, Stratum};
use crate::trial::allocation::FEWEST_IN_ARM;

/// A share of some clusters that is this near to a whole number is meant to be one.
const NEARLY_WHOLE: f64 = 1e-6;

/// Some arms, a bit each.
pub type ArmSet = u64;

pub fn members(mut arms: ArmSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (arms != 0).then_some(arms.trailing_zeros() as usize)?;
        arms &= arms - 1;
        Some(first)
    })
}

pub fn set_of(arms: impl Iterator<Item = usize>) -> ArmSet {
    arms.fold(0, |set, arm| set | 1 << arm)
}

/// The numbers that an arm may have, which are at most one apart.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub least: i64,
    pub most: i64,
    /// How much the `most` is to be preferred, from 0 to 2.
    need: i64,
}

impl Bounds {
    pub fn new(least: usize, most: usize) -> Self {
        Self { least: least as i64, most: most as i64, need: 0 }
    }

    pub fn of_share(share: f64, clusters: usize) -> Self {
        let exact = share * clusters as f64;
        Self::new((exact + NEARLY_WHOLE) as usize, (exact - NEARLY_WHOLE).ceil() as usize)
    }

    /// A total is rounded up, where it can be, if that gives an arm its first or second cluster.
    pub fn as_total(self) -> Self {
        Self { need: (FEWEST_IN_ARM as i64 - self.least).max(0), ..self }
    }

    /// What is left after so many have been placed.
    pub fn less(self, placed: usize) -> Self {
        Self { least: self.least - placed as i64, most: self.most - placed as i64, ..self }
    }

    pub fn allows(self, count: usize) -> bool {
        (self.least..=self.most).contains(&(count as i64))
    }

    /// Only the order of these costs matters.
    fn cost_of_next(self, count: usize) -> i64 {
        match count as i64 {
            count if count < self.least => 4 * (count - self.least),
            count if count >= self.most => 4 * (count - self.most + 1),
            _ => -self.need,
        }
    }

    fn cost_of_last(self, count: usize) -> Option<i64> {
        Some(self.cost_of_next(count.checked_sub(1)?))
    }
}

/// So many clusters to place, and each arm's bounds.
pub struct Target {
    pub size: usize,
    pub bounds: Vec<Bounds>,
}

/// One best way to split a stratum. Any arm that is `holding` could pass one to any that is `lacking`.
struct Split {
    counts: Vec<usize>,
    holding: ArmSet,
    lacking: ArmSet,
}

impl Split {
    fn of(Target { size, bounds }: &Target) -> Self {
        let arms = || 0..bounds.len();
        let mut counts = Vec::from_iter(bounds.iter().map(|own| own.least.max(0) as usize));
        let (start, last) = (counts.iter().sum(), |arm: usize, counts: &[usize]| {
            bounds[arm].cost_of_last(counts[arm])
        });
        for _ in *size..start {
            let dearest = arms().max_by_key(|&arm| last(arm, &counts));
            counts[dearest.unwrap_or(0)] -= 1;
        }
        for _ in start..*size {
            let cheapest = arms().min_by_key(|&arm| bounds[arm].cost_of_next(counts[arm]));
            counts[cheapest.unwrap_or(0)] += 1;
        }
        let level = arms().filter_map(|arm| last(arm, &counts)).max();
        let holding = set_of(arms().filter(|&arm| level.is_some() && last(arm, &counts) == level));
        let lacking =
            set_of(arms().filter(|&arm| Some(bounds[arm].cost_of_next(counts[arm])) == level));
        Self { counts, holding, lacking }
    }

    fn pass_on(&mut self, (from, to): (usize, usize), totals: &mut [usize]) {
        for counts in [&mut self.counts[..], totals] {
            (counts[from], counts[to]) = (counts[from] - 1, counts[to] + 1);
        }
        self.holding ^= 1 << from | 1 << to;
        self.lacking ^= 1 << from | 1 << to;
    }

    /// Keeps only the choices among arms of one of the `circles`, since no others can be undone.
    fn as_stratum(&self, start: usize, circles: &[ArmSet]) -> Stratum {
        let among = |own: ArmSet, others: ArmSet| {
            set_of(members(own).filter(|&arm| circles[arm] & others != 0))
        };
        let (holding, lacking) =
            (among(self.holding, self.lacking), among(self.lacking, self.holding));
        let mut floors = self.counts.clone();
        members(holding).for_each(|arm| floors[arm] -= 1);
        let (size, spare) = (self.counts.iter().sum(), holding.count_ones() as usize);
        Stratum { start, size, floors, open: members(holding | lacking).collect(), spare }
    }
}

struct Rounding<'a> {
    splits: Vec<Split>,
    totals: Vec<usize>,
    bounds: &'a [Bounds],
}

impl Rounding<'_> {
    /// What the totals' cost would gain if one arm passed a cluster to another.
    fn cost_of_passing(&self, from: usize, to: usize) -> Option<i64> {
        let saved = self.bounds[from].cost_of_last(self.totals[from])?;
        Some(self.bounds[to].cost_of_next(self.totals[to]) - saved)
    }

    /// For each arm, those to which some stratum lets it pass one.
    fn passes(&self) -> Vec<ArmSet> {
        let mut passes = vec![0; self.totals.len()];
        for split in &self.splits {
            members(split.holding).for_each(|arm| passes[arm] |= split.lacking);
        }
        passes
    }

    /// Within each stratum in turn. That leaves few passes that need several strata.
    fn improve_each(&mut self) {
        for at in 0..self.splits.len() {
            for from in members(self.splits[at].holding) {
                let costs = members(self.splits[at].lacking);
                let best = costs.filter_map(|to| Some((self.cost_of_passing(from, to)?, to))).min();
                if let Some((_, to)) = best.filter(|&(cost, _)| cost < 0) {
                    self.splits[at].pass_on((from, to), &mut self.totals);
                }
            }
        }
    }

    /// Passes one along a shortest chain of arms. `None` if no chain lowers the cost.
    fn improve(&mut self) -> Option<()> {
        let passes = self.passes();
        let (from, mut to) = (0..).zip(reached(&passes)).find_map(|(from, others)| {
            let is_better = |&to: &usize| self.cost_of_passing(from, to).is_some_and(|by| by < 0);
            Some((from, members(others).find(is_better)?))
        })?;
        let mut rings: Vec<ArmSet> = vec![1 << from];
        while let Some(&ring) = rings.last().filter(|&&ring| ring >> to & 1 == 0) {
            rings.push(members(ring).fold(ring, |wider, arm| wider | passes[arm]));
        }
        for &ring in rings.iter().rev().skip(1) {
            let from = members(ring).find(|&arm| passes[arm] >> to & 1 == 1)?;
            let allows = |own: &&mut Split| own.holding >> from & own.lacking >> to & 1 == 1;
            self.splits.iter_mut().find(allows)?.pass_on((from, to), &mut self.totals);
            to = from;
        }
        Some(())
    }

    fn quotas(&self) -> Quotas {
        let arms = 0..self.totals.len();
        // An arm may end with one more, at no cost, if one of these ends with one fewer.
        let payers = Vec::from_iter(arms.clone().map(|to| {
            set_of(arms.clone().filter(|&from| self.cost_of_passing(from, to) == Some(0)))
        }));
        let steps = Vec::from_iter(self.passes().iter().zip(&payers).map(|(a, b)| a | b));
        let reach = reached(&steps);
        let circles =
            Vec::from_iter(arms.clone().map(|arm| {
                set_of(members(reach[arm]).filter(|&other| reach[other] >> arm & 1 == 1))
            }));
        let (mut strata, mut start) = (Vec::new(), 0);
        for split in self.splits.iter().filter(|own| own.holding != 0) {
            strata.push(split.as_stratum(start, &circles));
            start += strata[strata.len() - 1].size;
        }
        let short = set_of(arms.clone().filter(|&arm| payers[arm] & circles[arm] != 0));
        if short != 0 {
            let open = members(short).fold(short, |open, arm| open | payers[arm] & circles[arm]);
            let (floors, spare) = (vec![0; arms.len()], short.count_ones() as usize);
            strata.push(Stratum { start, size: 0, floors, open: members(open).collect(), spare });
        }
        Quotas::new(
            strata,
            arms.map(|arm| self.totals[arm] + (short >> arm & 1) as usize).collect(),
        )
    }
}

/// For each arm, all that any number of `steps` lead to.
fn reached(steps: &[ArmSet]) -> Vec<ArmSet> {
    let mut reach = steps.to_vec();
    for through in 0..reach.len() {
        let onward = reach[through];
        reach.iter_mut().filter(|own| **own >> through & 1 == 1).for_each(|own| *own |= onward);
    }
    reach
}

/// The quotas, which leave out any stratum of no clusters, and whether they meet every bound.
pub fn nearest(strata: &[Target], totals: &[Bounds]) -> (Quotas, bool) {
    let splits = Vec::from_iter(strata.iter().map(Split::of));
    let total = |arm: usize| splits.iter().map(|own| own.counts[arm]).sum();
    let mut own =
        Rounding { totals: (0..totals.len()).map(total).collect(), splits, bounds: totals };
    own.improve_each();
    while own.improve().is_some() {}
    let allow = |bounds: &[Bounds], counts: &[usize]| {
        bounds.iter().zip(counts).all(|(own, &count)| own.allows(count))
    };
    let mut each = strata.iter().zip(&own.splits);
    let are_met = each.all(|(target, split)| allow(&target.bounds, &split.counts));
    (own.quotas(), are_met && allow(totals, &own.totals))
}
