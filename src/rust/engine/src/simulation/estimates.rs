//! What every fit gives the tests.

/// One arm's intercept and effect of Z, with their covariance.
#[derive(Clone, Copy, Debug)]
pub struct ArmFit {
    pub intercept: f64,
    pub slope: f64,
    pub intercept_variance: f64,
    pub slope_variance: f64,
    pub covariance: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Estimates {
    /// Control, then treated.
    pub arms: [ArmFit; 2],
    /// Multiplies the arms' covariances.
    pub dispersion: f64,
    /// The clusters' variance or correlation was estimated as 0.
    pub singular: bool,
    /// The outcome's unit, in those of the estimates.
    pub unit: f64,
}
