//! How people come in clusters: how many, how alike, and how many are lost.

use super::sizes::Spread;
use crate::choice::choice;

choice! {
    /// How people are randomised within a cluster.
    Within { Simple = "simple", Blocked = "blocked" }
}

#[derive(Clone, Copy, Debug)]
pub struct Clustering<'a> {
    pub rho: f64,
    /// The 97.5% point of an uncertain ICC, of which `rho` is then the median.
    pub rho_upper: Option<f64>,
    /// The standard deviation, between clusters, of the difference between two levels, in the
    /// outcome's unit.
    pub sd_z: f64,
    pub m_bar: f64,
    pub spread: Spread<'a>,
    pub within: Within,
    pub attrition: f64,
    /// The share of whole clusters that is lost.
    pub cluster_attrition: f64,
    pub r2_cluster: f64,
    pub r2_individual: f64,
}

impl Clustering<'_> {
    /// The shares of the variance that the covariates leave, between and within clusters.
    pub fn variance_shares(&self) -> (f64, f64) {
        (self.rho * (1.0 - self.r2_cluster), (1.0 - self.rho) * (1.0 - self.r2_individual))
    }

    /// The cluster-level covariates, each of which costs a degree of freedom.
    pub fn covariates(&self) -> f64 {
        f64::from(self.r2_cluster > 0.0)
    }

    pub fn analysed_size(&self) -> f64 {
        self.m_bar * (1.0 - self.attrition)
    }
}
