//! The possible allocations. In a stratum, each arm has a least number of the clusters, and may
//! have one *spare* cluster more.
//!
//! Where the arms' totals can differ, a last stratum has no clusters. An arm that takes one of its
//! spare ones ends one short.

use std::collections::BTreeMap;

/// To count any allocations that can be listed takes far fewer steps.
pub const MOST_STEPS: usize = 300_000;

#[derive(Clone, Debug)]
pub struct Stratum {
    /// Its first cluster, and their number.
    pub start: usize,
    pub size: usize,
    /// By arm.
    pub floors: Vec<usize>,
    /// The arms that may have a spare one.
    pub open: Vec<usize>,
    pub spare: usize,
}

impl Stratum {
    /// The least and the most that each arm can have.
    pub fn ranges(&self) -> Vec<[usize; 2]> {
        let range =
            |(arm, &floor): (usize, &usize)| [floor, floor + usize::from(self.open.contains(&arm))];
        self.floors.iter().enumerate().map(range).collect()
    }
}

#[derive(Clone, Debug)]
pub struct Quotas {
    pub strata: Vec<Stratum>,
    /// The most clusters that each arm can have, and how many of those are spare ones.
    pub arms: Vec<usize>,
    pub spare: Vec<usize>,
    pub clusters: usize,
}

impl Quotas {
    pub fn new(strata: Vec<Stratum>, arms: Vec<usize>) -> Self {
        let placed = |arm: usize| strata.iter().map(|own| own.floors[arm]).sum::<usize>();
        let spare = (0..arms.len()).map(|arm| arms[arm] - placed(arm)).collect();
        Self { clusters: strata.iter().map(|own| own.size).sum(), strata, arms, spare }
    }

    /// The strata that have clusters, and any that has none.
    pub fn real_strata(&self) -> (&[Stratum], Option<&Stratum>) {
        let empty = self.strata.last().filter(|own| own.size == 0);
        (&self.strata[..self.strata.len() - usize::from(empty.is_some())], empty)
    }

    pub fn totals(&self) -> Vec<[usize; 2]> {
        let may_be_short = |arm| self.real_strata().1.is_some_and(|own| own.open.contains(&arm));
        let range = |(arm, &most): (usize, &usize)| [most - usize::from(may_be_short(arm)), most];
        self.arms.iter().enumerate().map(range).collect()
    }

    /// The same allocations, in sets whose totals are fixed. Some may be empty.
    pub fn by_totals(&self) -> Vec<Self> {
        let (real, Some(empty)) = self.real_strata() else { return vec![self.clone()] };
        let mut ways = vec![(self.arms.clone(), 0)];
        for later in (0..empty.spare).rev() {
            let shorten = |(arms, first): (Vec<usize>, usize)| {
                (first..empty.open.len() - later).map(move |at| {
                    let mut arms = arms.clone();
                    arms[empty.open[at]] -= 1;
                    (arms, at + 1)
                })
            };
            ways = ways.into_iter().flat_map(shorten).collect();
        }
        ways.into_iter().map(|(arms, _)| Self::new(real.to_vec(), arms)).collect()
    }

    pub fn have_spare(&self) -> bool {
        self.spare.iter().any(|&count| count > 0)
    }

    /// Infinite if they are too many to count in so many steps.
    pub fn count(&self, most_steps: usize) -> f64 {
        // A state has the spare clusters that each arm has yet to get, then its stratum's.
        let last = self.arms.len();
        let first = Vec::from_iter(self.spare.iter().map(|&left| left as u32).chain([0]));
        let (mut states, mut ways) = (BTreeMap::from_iter([(first, 0u32)]), vec![1.0]);
        let (mut chances_left, mut steps) = (vec![0; last], 0);
        self.strata.iter().flat_map(|own| &own.open).for_each(|&arm| chances_left[arm] += 1);
        for stratum in &self.strata {
            let mut unplaced: usize = stratum.floors.iter().sum();
            for (arm, &floor) in stratum.floors.iter().enumerate() {
                let is_open = stratum.open.contains(&arm);
                let later = stratum.open.iter().filter(|&&other| other > arm).count() as u32;
                chances_left[arm] -= u32::from(is_open);
                let (mut next, mut sums) = (BTreeMap::<Vec<u32>, u32>::new(), Vec::new());
                for (state, &place) in &states {
                    let spare = if arm == 0 { stratum.spare as u32 } else { state[last] };
                    for taken in 0..=u32::from(is_open).min(spare).min(state[arm]) {
                        let mut after = state.clone();
                        (after[arm], after[last]) = (state[arm] - taken, spare - taken);
                        if after[arm] <= chances_left[arm] && after[last] <= later {
                            let own = *next.entry(after).or_insert(sums.len() as u32) as usize;
                            sums.resize(next.len(), 0.0);
                            let (all, some) = (unplaced + spare as usize, floor + taken as usize);
                            let each = if stratum.size > 0 { choose(all, some) } else { 1.0 };
                            sums[own] += ways[place as usize] * each;
                        }
                    }
                }
                steps += next.len();
                if steps > most_steps {
                    return f64::INFINITY;
                }
                (states, ways, unplaced) = (next, sums, unplaced - floor);
            }
        }
        ways.iter().sum()
    }
}

/// Exact while it is well below 2^53.
fn choose(all: usize, some: usize) -> f64 {
    (0..some.min(all - some)).fold(1.0, |ways, i| ways * (all - i) as f64 / (i + 1) as f64)
}
