//! What every fit gives the tests.

use crate::numeric::dense::Dense;
use crate::numeric::symmetric::{vector, Symmetric};

/// One arm's mean in its first slot and each other slot's difference from it.
#[derive(Clone, Copy, Debug)]
pub struct ArmFit<const L: usize> {
    pub coefficients: [f64; L],
    pub covariance: Symmetric<L>,
    /// They carry this much of one more standard error, which all arms share.
    pub shared_error: [f64; L],
}

impl<const L: usize> ArmFit<L> {
    /// From the same for each slot's own mean.
    #[inline(always)]
    pub fn of_cells(means: [f64; L], covariance: Symmetric<L>, shared_error: [f64; L]) -> Self {
        let from_first = |x: [f64; L]| vector(|i| if i == 0 { x[0] } else { x[i] - x[0] });
        let halfway = covariance.0.map(from_first);
        Self {
            coefficients: from_first(means),
            covariance: Symmetric::from_fn(|i, j| {
                halfway[i][j] - if i == 0 { 0.0 } else { halfway[0][j] }
            }),
            shared_error: from_first(shared_error),
        }
    }
}

/// Every group's mean, in the table's order. With periods, only contrasts of them mean anything.
#[derive(Clone, Debug)]
pub struct Joint {
    pub means: Vec<f64>,
    pub covariance: Dense,
}

/// The variances of the random intercepts, over the residual one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ratios {
    pub cluster: f64,
    pub unit: f64,
    pub person: f64,
}

impl Ratios {
    pub fn of_clusters(cluster: f64) -> Self {
        Self { cluster, ..Self::default() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Estimates<const L: usize> {
    pub arms: Vec<ArmFit<L>>,
    /// In place of those, where the arms are not fitted one by one.
    pub joint: Option<Joint>,
    /// Multiplies the arms' covariances.
    pub dispersion: f64,
    pub ratios: Ratios,
    /// A random intercept's variance or correlation was estimated as 0.
    pub singular: bool,
    /// The outcome's unit, in those of the estimates.
    pub unit: f64,
    /// For a test whose degrees of freedom come from the data.
    pub nearby: Option<Nearby<L>>,
}

impl<const L: usize> Estimates<L> {
    /// For a model without a dispersion.
    pub fn finish(&mut self, ratios: Ratios, singular: bool, unit: f64) -> &Self {
        (self.dispersion, self.ratios, self.singular, self.unit) = (1.0, ratios, singular, unit);
        self
    }
}

/// The fit again, one small step up in the variance ratio.
#[derive(Clone, Debug, Default)]
pub struct Nearby<const L: usize> {
    pub arms: Vec<ArmFit<L>>,
    pub dispersion: f64,
    /// The sampling variance of that ratio, in such steps.
    pub squared_steps: f64,
    pub residual_df: f64,
}
