//! How people come in clusters: how many, how alike, and how many are lost.

use super::average::Average;
use super::layers::{Components, Layers, Periods, Subclusters};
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
    /// The cluster-level covariates, if they are counted. They are then out of balance by chance.
    pub cluster_covariates: Option<usize>,
    pub layers: Layers<'a>,
    pub average: Average,
}

/// Those of a cluster, of a unit within it and of a person.
#[derive(Clone, Copy, Debug)]
pub struct Variances {
    pub cluster: f64,
    pub unit: f64,
    pub person: f64,
}

impl<'a> Clustering<'a> {
    pub fn is_layered(&self) -> bool {
        self.subclusters().is_some() || self.periods().is_some()
    }

    /// Whether its means' covariance is found by inverting their information.
    pub fn needs_information(&self) -> bool {
        self.is_layered() && self.average == Average::Model
    }

    /// Clusters that count by their size average out their own effects this many times less well.
    pub fn size_inflation(&self) -> f64 {
        1.0 + self.spread.cv().powi(2) + self.attrition / self.analysed_size()
    }

    pub fn subclusters(&self) -> Option<Subclusters> {
        self.layers.subclusters
    }

    pub fn periods(&self) -> Option<Periods<'a>> {
        self.layers.periods
    }

    pub fn randomises_subclusters(&self) -> bool {
        self.subclusters().is_some_and(|of| of.are_randomised)
    }

    pub fn is_cohort(&self) -> bool {
        self.layers.is_cohort()
    }

    /// Whether whatever is randomised keeps its level in all periods.
    pub fn keeps_levels(&self) -> bool {
        self.is_cohort() || self.randomises_subclusters()
    }

    /// A mean size that a solver finds is a multiple of this.
    pub fn size_step(&self) -> u64 {
        self.subclusters().map_or(1, |of| of.size)
    }

    /// What the covariates leave of each part of the variance in one period.
    pub fn variances(&self) -> Variances {
        let (between, within) = self.variance_shares();
        let share = self.subclusters().map_or(0.0, |of| of.share);
        Variances {
            cluster: between,
            unit: (1.0 - self.rho) * share,
            person: within * (1.0 - share),
        }
    }

    /// The same as intercepts, for subclusters or exchangeable periods but not both.
    pub fn components(&self) -> Components {
        let Variances { cluster, unit, person } = self.variances();
        let (cac, iac) = self.periods().map_or((1.0, 0.0), |of| (of.cac, of.iac.unwrap_or(0.0)));
        Components {
            cluster: cluster * cac,
            unit: unit + cluster * (1.0 - cac),
            person: person * iac,
            residual: person * (1.0 - iac),
        }
    }

    /// The shares of the variance that the covariates leave, between and within clusters.
    pub fn variance_shares(&self) -> (f64, f64) {
        (self.rho * (1.0 - self.r2_cluster), (1.0 - self.rho) * (1.0 - self.r2_individual))
    }

    /// The cluster-level covariates, each of which costs a degree of freedom.
    pub fn covariates(&self) -> f64 {
        self.cluster_covariates.map_or(f64::from(self.r2_cluster > 0.0), |count| count as f64)
    }

    pub fn analysed_size(&self) -> f64 {
        self.m_bar * (1.0 - self.attrition)
    }
}
