//! The possible allocations. In a stratum, each arm has its share of the clusters rounded down, and
//! may have one *spare* cluster more.

use std::collections::BTreeMap;

/// Counting stops after this many steps. Any allocations that can be listed take far fewer.
const MOST_STEPS: usize = 300_000;

#[derive(Clone, Debug)]
pub struct Stratum {
    /// Its first cluster, and their number.
    pub start: usize,
    pub size: usize,
    /// By arm.
    pub floors: Vec<usize>,
    /// The arms whose share is not whole.
    pub open: Vec<usize>,
    pub spare: usize,
}

#[derive(Clone, Debug)]
pub struct Quotas {
    pub strata: Vec<Stratum>,
    /// Each arm's clusters, and how many of those are spare ones.
    pub arms: Vec<usize>,
    pub spare: Vec<usize>,
    pub clusters: usize,
}

impl Quotas {
    /// The clusters come stratum by stratum.
    pub fn new(sizes: &[usize], arms: &[usize]) -> Self {
        let (clusters, mut spare, mut start) = (sizes.iter().sum(), arms.to_vec(), 0);
        let mut strata = Vec::new();
        for &size in sizes {
            let floors = Vec::from_iter(arms.iter().map(|own| size * own / clusters));
            spare.iter_mut().zip(&floors).for_each(|(left, floor)| *left -= floor);
            let open = (0..arms.len()).filter(|&arm| size * arms[arm] % clusters > 0).collect();
            let spare = size - floors.iter().sum::<usize>();
            strata.push(Stratum { start, size, floors, open, spare });
            start += size;
        }
        Self { strata, arms: arms.to_vec(), spare, clusters }
    }

    pub fn have_spare(&self) -> bool {
        self.spare.iter().any(|&count| count > 0)
    }

    /// Infinite if they are too many to count.
    pub fn count(&self) -> f64 {
        // A state has the spare clusters that each arm has yet to get, then its stratum's.
        let last = self.arms.len();
        let first = Vec::from_iter(self.spare.iter().map(|&left| left as u32).chain([0]));
        let (mut states, mut ways) = (BTreeMap::from_iter([(first, 0u32)]), vec![1.0]);
        let (mut chances_left, mut steps) = (vec![0; last], 0);
        self.strata.iter().flat_map(|own| &own.open).for_each(|&arm| chances_left[arm] += 1);
        for stratum in &self.strata {
            let mut unplaced = stratum.size - stratum.spare;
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
                            sums[own] += ways[place as usize]
                                * choose(unplaced + spare as usize, floor + taken as usize);
                        }
                    }
                }
                steps += next.len();
                if steps > MOST_STEPS {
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
