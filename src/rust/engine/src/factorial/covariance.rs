//! From a design to the means and correlation of its Wald statistics.

use super::analysis::Estimand;
use super::design::{Design, Effects, Spread, Within};
use crate::{Problem, Result};

/// The information in one cluster, in units of the within-cluster variance.
#[derive(Clone, Copy, Debug)]
pub struct Information {
    between: f64,
    within: f64,
    pi_z: f64,
    effects: Effects,
}

/// `n` times the variance of each estimate, and the correlation of the first two.
#[derive(Clone, Copy, Debug)]
pub struct Covariance {
    pub x: f64,
    pub z: f64,
    pub xz: f64,
    pub correlation: f64,
}

/// The means of the Wald statistics, and the correlation of the first two.
#[derive(Clone, Copy, Debug)]
pub struct Signal {
    pub mu: Effects,
    pub correlation: f64,
}

impl Information {
    pub fn of(design: &Design) -> Result<Self> {
        let (cluster_share, residual_share) = design.variance_shares();
        let rho = cluster_share / (cluster_share + residual_share);
        let one_less_rho = residual_share / (cluster_share + residual_share);
        let kept = 1.0 - design.attrition;
        // The second-order mean of m / (1 + (m - 1) rho). Attrition adds `attrition / m` to CV^2.
        let h_of = |recruited: f64, cv: f64| {
            let m = recruited * kept;
            let design_effect = one_less_rho + m * rho;
            let curvature = rho / design_effect * (one_less_rho / design_effect);
            m / design_effect * (1.0 - cv * (cv * (m * curvature)) - design.attrition * curvature)
        };
        let h = match design.spread {
            Spread::Cv(cv) => h_of(design.m_bar, cv),
            Spread::Listed(sizes) => sizes.average(design.m_bar, |size| h_of(size, 0.0)),
        };
        let imbalance = match design.within {
            Within::Simple => 1.0,
            Within::Blocked => design.attrition,
        };
        let w = design.m_bar * kept - imbalance * rho * h;
        if h > 0.0 && w > 0.0 {
            let effects = design.standardised_effects();
            Ok(Self { between: h * one_less_rho, within: w, pi_z: design.pi_z, effects })
        } else {
            Err(Problem::UnevenSizes)
        }
    }

    pub fn covariance(&self, estimand: Estimand, pi_x: f64) -> Covariance {
        let (pi_z, arms) = (self.pi_z, pi_x * (1.0 - pi_x));
        let x = 1.0 / (self.between * arms);
        let z = 1.0 / (self.within * pi_z * (1.0 - pi_z));
        let xz = z / arms;
        match estimand {
            Estimand::Natural => Covariance { x, z, xz, correlation: 0.0 },
            Estimand::Controlled => {
                // `pi_z^2 xz`, in a form that holds at `pi_z = 0`.
                let added = pi_z / ((1.0 - pi_z) * self.within * arms);
                let correlation = (pi_x * added / (x + added)).sqrt();
                Covariance { x: x + added, z: z / (1.0 - pi_x), xz, correlation }
            }
        }
    }

    /// The signal of one cluster, given the covariance of the estimates.
    pub fn signal_with(&self, covariance: Covariance) -> Result<Signal> {
        let mu = Effects {
            x: self.effects.x / covariance.x.sqrt(),
            z: self.effects.z / covariance.z.sqrt(),
            xz: self.effects.xz / covariance.xz.sqrt(),
        };
        if [mu.x, mu.z, mu.xz, covariance.correlation].iter().any(|value| value.is_nan()) {
            return Err(Problem::Overflow);
        }
        let correlation = covariance.correlation.min(1.0 - f64::EPSILON);
        Ok(Signal { mu, correlation }.scaled(1.0))
    }

    /// The signal of one cluster.
    pub fn signal(&self, estimand: Estimand, pi_x: f64) -> Result<Signal> {
        self.signal_with(self.covariance(estimand, pi_x))
    }
}

impl Signal {
    /// Far past every critical value, yet with a finite square.
    const MAX_MU: f64 = 1e130;

    /// The signal with every effect multiplied by `factor`, as `factor^2` clusters also give.
    pub fn scaled(self, factor: f64) -> Self {
        let mu = self.mu.map(|mu| (mu * factor).clamp(-Self::MAX_MU, Self::MAX_MU));
        Self { mu, ..self }
    }

    /// The root of the joint test's noncentrality.
    pub fn joint_mu(&self) -> f64 {
        let r = self.correlation;
        ((self.mu.x - r * self.mu.z) / ((1.0 - r) * (1.0 + r)).sqrt()).hypot(self.mu.z)
    }
}
