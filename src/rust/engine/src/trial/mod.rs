//! What is assumed about a trial, apart from its number of clusters.

pub mod allocation;
pub mod clustering;
pub mod counts;
pub mod groups;
pub mod icc;
pub mod latent;
pub mod link;
pub mod outcome;
pub mod sizes;
pub mod variation;

use crate::{Problem, Result};
use allocation::{Allocation, Arms};
use clustering::Clustering;
use groups::Groups;
use outcome::Outcome;
use variation::{Scaling, Variation};

#[derive(Clone, Debug)]
pub struct Trial<'a> {
    pub groups: Groups,
    pub allocation: Allocation<'a>,
    pub clustering: Clustering<'a>,
    pub outcome: Outcome,
}

impl Trial<'_> {
    /// The clusters that are analysed, of `n` recruited.
    pub fn analysed(&self, n: u64) -> Arms {
        self.allocation.arms(n).after_loss(self.clustering.cluster_attrition)
    }

    /// The multiples of `step`, up to `most` clusters, that a solver may try.
    pub fn steps(&self, step: u64, most: u64) -> (u64, u64) {
        self.allocation.allowed_steps(self.clustering.cluster_attrition, step, most)
    }

    /// The same trial with other means, on the link's scale.
    pub fn with_means(&self, means: Vec<f64>) -> Self {
        let Groups { levels, ref shares, .. } = self.groups;
        Self { groups: Groups { levels, means, shares: shares.clone() }, ..*self }
    }

    /// Each group's mean on the outcome's own scale.
    pub fn responses(&self) -> Result<Vec<f64>> {
        let response = |group: usize| {
            let mean = self.outcome.link().inverse(self.groups.means[group]);
            let is_usable = self.outcome.allows(mean) || !self.groups.exists(group);
            is_usable.then_some(mean).ok_or(Problem::ImpossibleRisk)
        };
        (0..self.groups.means.len()).map(response).collect()
    }

    pub fn scaling(&self) -> Result<Scaling> {
        let mut spreads = self.responses()?;
        if let Outcome::Count(counts) = self.outcome {
            return counts.scaling(&self.groups, &spreads, &self.clustering);
        }
        for (group, spread) in spreads.iter_mut().enumerate() {
            *spread = if self.groups.exists(group) { self.outcome.spread_at(*spread) } else { 0.0 };
        }
        Ok(Scaling { spreads, by_arm: None })
    }

    /// That which all arms share, whatever their means.
    pub fn variation(&self) -> Result<Variation> {
        match self.outcome {
            Outcome::Count(_) => Ok(Variation::UNIT),
            _ => Variation::of(&self.clustering),
        }
    }
}
