//! What is assumed about a trial, apart from its number of clusters.

use super::outcome::Outcome;
use super::sizes::Spread;
use crate::choice::choice;

/// The effects of the cluster-level treatment, the individual-level one, and their interaction.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effects {
    pub x: f64,
    pub z: f64,
    pub xz: f64,
}

impl Effects {
    pub fn map(self, f: impl Fn(f64) -> f64) -> Self {
        Self { x: f(self.x), z: f(self.z), xz: f(self.xz) }
    }

    pub fn with(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        Self { x: f(self.x, other.x), z: f(self.z, other.z), xz: f(self.xz, other.xz) }
    }
}

choice! {
    /// How people are randomised within a cluster.
    Within { Simple = "simple", Blocked = "blocked" }
}

choice! {
    /// A treatment's effect in the absence of the other, or averaged over the other's arms.
    Estimand { Controlled = "controlled", Natural = "natural" }
}

impl Estimand {
    /// The shares of the other treatment over which the effects of X and of Z are averaged.
    pub fn averaged_over(self, pi_x: f64, pi_z: f64) -> (f64, f64) {
        match self {
            Self::Controlled => (0.0, 0.0),
            Self::Natural => (pi_z, pi_x),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Design<'a> {
    pub effects: Effects,
    /// The effects under the null hypotheses.
    pub margins: Effects,
    pub estimand: Estimand,
    pub outcome: Outcome,
    pub rho: f64,
    /// The 97.5% point of an uncertain ICC, of which `rho` is then the median.
    pub rho_upper: Option<f64>,
    /// The standard deviation, between clusters, of the effect of Z, in the outcome's unit.
    pub sd_z: f64,
    pub m_bar: f64,
    pub spread: Spread<'a>,
    pub pi_x: f64,
    pub pi_z: f64,
    pub within: Within,
    pub attrition: f64,
    /// The share of whole clusters that is lost.
    pub cluster_attrition: f64,
    pub r2_cluster: f64,
    pub r2_individual: f64,
}

impl Design<'_> {
    /// The shares of the variance that the covariates leave, between and within clusters.
    pub fn variance_shares(&self) -> (f64, f64) {
        (self.rho * (1.0 - self.r2_cluster), (1.0 - self.rho) * (1.0 - self.r2_individual))
    }

    /// How far each effect lies from its null hypothesis.
    pub fn distances(&self) -> Effects {
        self.effects.with(self.margins, |effect, margin| effect - margin)
    }

    /// The effects, with those that are 1 in `tested` at their null hypothesis.
    pub fn effects_at_null(&self, tested: Effects) -> Effects {
        let kept = self.effects.with(tested, |effect, tested| effect * (1.0 - tested));
        kept.with(self.margins.with(tested, |margin, tested| margin * tested), |a, b| a + b)
    }

    /// The cluster-level parameters, each of which costs a degree of freedom.
    pub fn cluster_parameters(&self) -> u64 {
        2 + u64::from(self.r2_cluster > 0.0)
    }
}
