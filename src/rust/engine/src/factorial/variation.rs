//! How much one cluster's two cell means vary, given the sizes and the ICC.

use super::design::{Design, Within};
use super::sizes::Spread;
use crate::{Problem, Result};

/// In units of the outcome's variance, a cluster's cell means have the covariance
/// `between + within d d'`, with `d = (-pi_z, 1 - pi_z)`.
#[derive(Clone, Copy, Debug)]
pub struct Variation {
    pub between: f64,
    pub within: f64,
}

impl Variation {
    pub fn of(design: &Design) -> Result<Self> {
        let (cluster_share, residual_share) = design.variance_shares();
        let total = cluster_share + residual_share;
        let weights = Weights {
            rho: cluster_share / total,
            one_less_rho: residual_share / total,
            attrition: design.attrition,
        };
        let h = match design.spread {
            Spread::Cv(cv) => weights.second_order(design.m_bar, cv),
            Spread::Listed(list) => list.average(design.m_bar, |m| weights.second_order(m, 0.0)),
        };
        let imbalance = match design.within {
            Within::Simple => 1.0,
            Within::Blocked => design.attrition,
        };
        let w = design.m_bar * (1.0 - design.attrition) - imbalance * weights.rho * h;
        if !(h > 0.0 && w > 0.0) {
            return Err(Problem::UnevenSizes);
        }
        let within = residual_share / (w * design.pi_z * (1.0 - design.pi_z));
        Ok(Self { between: total / h, within })
    }
}

/// Means, over cluster sizes, of a cluster's weight `m / (1 + (m - 1) rho)`.
struct Weights {
    rho: f64,
    one_less_rho: f64,
    attrition: f64,
}

impl Weights {
    /// Attrition adds `attrition / m` to the squared CV.
    fn second_order(&self, recruited: f64, cv: f64) -> f64 {
        let m = recruited * (1.0 - self.attrition);
        let design_effect = self.one_less_rho + m * self.rho;
        let curvature = self.rho / design_effect * (self.one_less_rho / design_effect);
        m / design_effect * (1.0 - cv * (cv * (m * curvature)) - self.attrition * curvature)
    }
}
