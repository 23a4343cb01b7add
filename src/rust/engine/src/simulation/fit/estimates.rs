//! What every fit gives the tests.

use crate::numeric::symmetric::Symmetric;

/// One arm's intercept and effect of Z, with their covariance.
#[derive(Clone, Copy, Debug)]
pub struct ArmFit {
    pub intercept: f64,
    pub slope: f64,
    pub intercept_variance: f64,
    pub slope_variance: f64,
    pub covariance: f64,
}

impl ArmFit {
    /// From the estimates in the cells off Z and on it, and their covariance.
    pub fn of_cells([off, on]: [f64; 2], covariance: Symmetric) -> Self {
        Self {
            intercept: off,
            slope: on - off,
            intercept_variance: covariance.first,
            slope_variance: covariance.first + covariance.second - 2.0 * covariance.cross,
            covariance: covariance.cross - covariance.first,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Estimates {
    /// Control, then treated.
    pub arms: [ArmFit; 2],
    /// Each arm's intercept and slope carry this much of one more standard error, which they share.
    pub shared_error: [[f64; 2]; 2],
    /// Multiplies the arms' covariances.
    pub dispersion: f64,
    /// The clusters' variance or correlation was estimated as 0.
    pub singular: bool,
    /// The outcome's unit, in those of the estimates.
    pub unit: f64,
    /// For a test whose degrees of freedom come from the data.
    pub nearby: Option<Nearby>,
}

/// The fit again, one small step up in the variance ratio.
#[derive(Clone, Copy, Debug)]
pub struct Nearby {
    pub arms: [ArmFit; 2],
    pub dispersion: f64,
    /// The sampling variance of that ratio, in such steps.
    pub squared_steps: f64,
    pub residual_df: f64,
}

impl Nearby {
    /// Satterthwaite's, for a contrast whose variance the step multiplies by `growth`.
    pub fn degrees_of_freedom(&self, growth: f64) -> f64 {
        1.0 / (1.0 / self.residual_df + 0.5 * (growth - 1.0).powi(2) * self.squared_steps)
    }
}
