//! A trial's data as each cluster's cells, one for each level.

use crate::numeric::symmetric::{sum, vector};

/// One cluster that has people in it.
#[derive(Clone, Copy, Debug)]
pub struct ClusterCells<const L: usize> {
    pub people: [f64; L],
    /// The sum of their outcomes: for a binary one, the events.
    pub totals: [f64; L],
}

impl<const L: usize> ClusterCells<L> {
    pub const EMPTY: Self = Self { people: [0.0; L], totals: [0.0; L] };
}

#[derive(Clone, Debug)]
pub struct ArmCells<const L: usize> {
    /// The slots that are in use.
    pub used: usize,
    pub clusters: Vec<ClusterCells<L>>,
    /// The sum of squared outcomes, of all people.
    pub squares: [f64; L],
}

impl<const L: usize> ArmCells<L> {
    /// With each cluster's people weighing 1 in all.
    pub fn with_equal_clusters(&self) -> Self {
        let weighed = |cluster: &ClusterCells<L>| {
            let weight = 1.0 / sum(cluster.people);
            ClusterCells {
                people: cluster.people.map(|x| weight * x),
                totals: cluster.totals.map(|x| weight * x),
            }
        };
        Self { clusters: self.clusters.iter().map(weighed).collect(), ..*self }
    }

    /// The arm as if it were one cluster.
    #[inline(always)]
    pub fn pooled(&self) -> ClusterCells<L> {
        self.clusters.iter().fold(ClusterCells::EMPTY, |sum, cluster| ClusterCells {
            people: vector(|cell| sum.people[cell] + cluster.people[cell]),
            totals: vector(|cell| sum.totals[cell] + cluster.totals[cell]),
        })
    }
}

#[derive(Clone, Debug)]
pub struct CellData<const L: usize> {
    pub arms: Vec<ArmCells<L>>,
    /// The outcome's unit, in the units of these data.
    pub unit: f64,
}

impl<const L: usize> CellData<L> {
    /// Empty, for arms that use these numbers of slots.
    pub fn new(used: impl IntoIterator<Item = usize>) -> Self {
        let arm = |used: usize| ArmCells { used, clusters: Vec::new(), squares: [0.0; L] };
        Self { arms: used.into_iter().map(arm).collect(), unit: 1.0 }
    }
}
