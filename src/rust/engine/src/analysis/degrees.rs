//! The degrees of freedom that a real trial's clusters leave a claim.

use super::data::Data;
use crate::claim::analysis::Method;
use crate::claim::test::Test;
use crate::claim::Part;
use crate::fit::blocks::Cluster;
use crate::fit::general::Rank;
use crate::trial::allocation::Arms;
use crate::trial::clustering::Clustering;
use crate::trial::layers::Subclusters;
use crate::trial::sizes::{SizeModel, Spread};
use crate::trial::{terms::By, Trial};
use crate::Result;

/// Some of a trial's clusters.
#[derive(Clone)]
pub struct Clusters {
    /// Those in each arm or, with a schedule, in all.
    pub arms: Arms,
    /// The columns beyond the plan's that never vary within one.
    pub spent: usize,
}

impl Clusters {
    pub fn all(trial: &Trial, data: &Data) -> Self {
        Self { arms: arms_of(trial, data, &|_| true), spent: data.spent }
    }

    /// Those on which a claim in each subgroup rests. The sandwich has only the subgroup's own.
    pub fn by_subgroup(&self, trial: &Trial, data: &Data, method: Method) -> Result<Vec<Self>> {
        let (blocks, layout) = (&data.blocks, &data.layout);
        let of_subgroup = |subgroup: usize| {
            let counts = |cluster: &Cluster| {
                let own = &blocks.blocks[cluster.blocks.clone()];
                own.iter()
                    .any(|block| layout.subgroup_of(&blocks.rows, block.row as usize) == subgroup)
            };
            let arms = arms_of(trial, data, &counts);
            if !method.is_sandwich() || method.is_assessed() || arms == self.arms {
                return Ok(self.clone());
            }
            let between = Rank::of(blocks, &counts)?.between;
            Ok(Self { arms, spent: between.iter().filter(|&&at| at >= layout.fixed.count).count() })
        };
        (0..layout.subgroups).map(of_subgroup).collect()
    }

    /// For a test `as_observed`, if they are counted: the least of its parts'.
    pub fn df(&self, test: &Test) -> f64 {
        if test.analysis.method.is_assessed() {
            return f64::INFINITY;
        }
        let of_part = |part: &Part| {
            let mut alone = test.clone();
            alone.claim.parts = vec![part.clone()];
            if !part.is_within(&test.trial.groups) {
                alone.trial.clustering.cluster_covariates = Some(self.spent);
            }
            alone.fixed_df(&self.arms)
        };
        test.claim.parts.iter().map(of_part).fold(f64::INFINITY, f64::min)
    }
}

fn arms_of(trial: &Trial, data: &Data, counts: &dyn Fn(&Cluster) -> bool) -> Arms {
    let mut arms: Arms = (0..trial.groups.arms()).map(|_| 0).collect();
    for cluster in data.blocks.clusters.iter().filter(|cluster| counts(cluster)) {
        let row = data.blocks.blocks[cluster.blocks.start].row as usize;
        let group = data.layout.group_of(&data.blocks.rows, row);
        let group = group.filter(|_| trial.clustering.periods().is_none());
        arms[group.unwrap_or(0) / trial.groups.levels] += 1;
    }
    arms
}

/// The test without the covariates that its plan assumed, and with any subclusters counted as if
/// each were one person.
pub fn as_observed<'a>(test: &Test<'a>, data: &Data) -> Test<'a> {
    let (mut test, blocks) = (test.clone(), &data.blocks);
    let clustering = &mut test.trial.clustering;
    *clustering = Clustering { r2_cluster: 0.0, cluster_covariates: None, ..*clustering };
    if let Some(subclusters) = clustering.subclusters() {
        let count = blocks.count_of(By::Subcluster);
        clustering.layers.subclusters = Some(Subclusters { size: 1, ..subclusters });
        // A little over, so that rounding cannot lose one.
        clustering.m_bar = (count as f64 + 0.01) / blocks.clusters.len() as f64;
        clustering.spread = Spread::Cv(0.0, SizeModel::Gamma);
    }
    test
}
