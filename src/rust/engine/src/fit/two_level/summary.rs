//! The sufficient statistics of a linear mixed model.
//!
//! An arm's coefficients are the mean in its first slot, and each other slot's difference from it:
//! a slope. Wherever slopes are listed, the first place is 0.

use super::cells::ClusterCells;
use crate::numeric::count;
use crate::numeric::lanes::{Lanes, WIDTH};
use crate::numeric::symmetric::{vector, Root, Symmetric};

/// One cluster that has people in it.
#[derive(Clone, Copy, Debug)]
pub struct Cluster<const L: usize> {
    /// One over its size, and then the share of its people in each later slot.
    pub make_up: [f64; L],
    pub mean: f64,
}

impl<const L: usize> Cluster<L> {
    #[inline(always)]
    pub fn inverse_size(&self) -> f64 {
        self.make_up[0]
    }
}

/// Clusters side by side. A spare lane is a cluster of no people, which has no weight.
#[derive(Clone, Copy, Debug)]
pub struct Block<const L: usize> {
    pub make_up: [Lanes; L],
    /// Net of the within-cluster slopes, which takes those out of the normal equations.
    pub net_mean: Lanes,
}

#[derive(Clone, Debug)]
pub struct Arm<const L: usize> {
    /// The slots that are in use.
    pub used: usize,
    pub clusters: Vec<Cluster<L>>,
    pub blocks: Vec<Block<L>>,
    /// For a sandwich: each cluster's cells, whose later slots have their totals about its mean.
    pub deviations: Vec<ClusterCells<L>>,
    pub people: [u64; L],
    pub largest: u64,
    /// The within-cluster information on the slopes, and its root.
    pub contrast: Symmetric<L>,
    pub root: Root<L>,
    /// Their pooled within-cluster estimates, with 0 for any that has none.
    pub slopes: [f64; L],
}

impl<const L: usize> Arm<L> {
    fn new(used: usize) -> Self {
        let contrast = Symmetric::default();
        Self {
            used,
            clusters: Vec::new(),
            blocks: Vec::new(),
            deviations: Vec::new(),
            people: [0; L],
            largest: 0,
            contrast,
            root: contrast.cholesky(),
            slopes: [0.0; L],
        }
    }

    /// Starts again from each cluster's people in each slot, leaving out empty clusters.
    /// The means and the slopes are left at 0.
    #[inline]
    pub fn refill(&mut self, groups: &[[u64; L]]) {
        let (mut people, mut largest, mut contrast) = ([0; L], 0, Symmetric::default());
        self.clusters.clear();
        self.clusters.extend(groups.iter().map(|group| {
            let size: u64 = group.iter().sum();
            let inverse_size = 1.0 / count(size.max(1));
            let make_up =
                vector(|i| if i == 0 { inverse_size } else { count(group[i]) * inverse_size });
            people.iter_mut().zip(group).for_each(|(sum, more)| *sum += more);
            largest = largest.max(size);
            contrast += Symmetric::from_fn(|i, j| match (i, i == j) {
                (0, _) => 0.0,
                (_, true) => make_up[i] * count(size - group[i]),
                (_, false) => -make_up[i] * count(group[j]),
            });
            Cluster { make_up, mean: 0.0 }
        }));
        if groups.contains(&[0; L]) {
            let mut groups = groups.iter();
            self.clusters.retain(|_| groups.next() != Some(&[0; L]));
        }
        (self.people, self.largest, self.slopes) = (people, largest, [0.0; L]);
        (self.contrast, self.root) = (contrast, contrast.cholesky());
    }

    /// Fills the blocks, once the means and the slopes are set.
    #[inline]
    pub fn complete(&mut self) {
        let mut spare = Block { make_up: [Lanes::default(); L], net_mean: Lanes::default() };
        spare.make_up[0] = Lanes([f64::INFINITY; WIDTH]);
        self.blocks.clear();
        self.blocks.resize((self.clusters.len() + WIDTH - 1) / WIDTH, spare);
        for (i, cluster) in self.clusters.iter().enumerate() {
            let (block, lane) = (&mut self.blocks[i / WIDTH], i % WIDTH);
            let mut net_mean = cluster.mean;
            for slot in 0..L {
                block.make_up[slot].0[lane] = cluster.make_up[slot];
                net_mean -= if slot > 0 { self.slopes[slot] * cluster.make_up[slot] } else { 0.0 };
            }
            block.net_mean.0[lane] = net_mean;
        }
    }
}

#[derive(Clone, Debug)]
pub struct Summary<const L: usize> {
    pub arms: Vec<Arm<L>>,
    /// The sum of squares left within clusters after each arm's slopes.
    pub residual: f64,
    /// With `deviations`, the part of that within cells.
    pub scatter: f64,
    /// The standard deviation of the outcome, in the units of these data.
    pub unit: f64,
    pub sizes: Sizes,
    /// Any that are drawn, cluster by cluster in the arms' order.
    pub covariates: Vec<f64>,
}

/// Of the whole trial.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sizes {
    pub people: u64,
    pub clusters: u64,
    pub groups: u64,
    /// Those that can be estimated within clusters.
    pub slopes: u64,
}

impl Sizes {
    pub fn residual_df(&self) -> u64 {
        self.people - self.clusters - self.slopes
    }

    /// People less the fixed effects.
    pub fn fixed_df(&self) -> f64 {
        count(self.people) - count(self.groups)
    }
}

impl<const L: usize> Summary<L> {
    /// Empty, for arms that use these numbers of slots.
    pub fn new(used: impl IntoIterator<Item = usize>) -> Self {
        let arms = used.into_iter().map(Arm::new).collect();
        Self {
            arms,
            residual: 0.0,
            scatter: 0.0,
            unit: 1.0,
            sizes: Sizes::default(),
            covariates: Vec::new(),
        }
    }

    /// Once the arms are filled.
    #[inline]
    pub fn count_up(&mut self) {
        self.sizes = Sizes::default();
        for arm in &self.arms {
            self.sizes.people += arm.people.iter().sum::<u64>();
            self.sizes.clusters += arm.clusters.len() as u64;
            self.sizes.groups += arm.used as u64;
            self.sizes.slopes += (1..L).filter(|&slot| arm.root.is_pivot(slot)).count() as u64;
        }
    }
}
