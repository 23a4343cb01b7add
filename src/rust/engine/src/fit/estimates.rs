//! What every fit gives the tests.

use crate::claim::sandwich::Contributions;
use crate::numeric::dense::Dense;
use crate::trial::fixed::FixedEffects;
use crate::trial::groups::Groups;
use crate::trial::terms::ByTerm;

#[derive(Clone, Debug, Default)]
pub struct Estimates {
    pub coefficients: Vec<f64>,
    pub covariance: Dense,
    /// The residual variance of a linear mixed model or of any with a slope, and otherwise 1.
    pub residual: f64,
    /// Each term's variance, over the residual one.
    pub ratios: ByTerm,
    /// One of those was estimated as 0.
    pub singular: bool,
    /// Whether a marginal model took those ratios from REML.
    pub borrows_ratios: bool,
    /// The outcome's unit, in those of the estimates.
    pub unit: f64,
    /// For a test whose degrees of freedom come from the data.
    pub nearby: Option<Nearby>,
    /// For a sandwich. A simulated trial whose tests assess these has no other `covariance`.
    pub contributions: Option<Contributions>,
}

/// The fit again, one small step up in the variance ratio.
#[derive(Clone, Debug, Default)]
pub struct Nearby {
    pub covariance: Dense,
    /// The sampling variance of that ratio, in such steps.
    pub squared_steps: f64,
    pub residual_df: f64,
}

/// For each group, the coefficients that sum to its mean. With periods, only contrasts of those
/// mean anything.
pub struct Coding(pub Vec<Vec<usize>>);

impl Coding {
    /// That of the general fits.
    pub fn of(fixed: &FixedEffects) -> Self {
        Self(fixed.columns.iter().map(|column| Vec::from_iter(*column)).collect())
    }

    /// That of the fast paths, with so many `slots`: an arm's first mean, then differences from it.
    pub fn by_arm(groups: &Groups, slots: usize) -> Self {
        let mut coding = vec![Vec::new(); groups.means.len()];
        for arm in 0..groups.arms() {
            for (slot, group) in groups.slots(arm).enumerate() {
                coding[group] = vec![arm * slots, arm * slots + slot];
                coding[group].dedup();
            }
        }
        Self(coding)
    }

    pub fn contrast(&self, by_group: &[f64]) -> Contrast {
        let mut weights = vec![0.0; self.0.iter().flatten().max().map_or(0, |last| last + 1)];
        for (columns, weight) in self.0.iter().zip(by_group) {
            columns.iter().for_each(|&column| weights[column] += weight);
        }
        Contrast(weights.into_iter().enumerate().filter(|&(_, weight)| weight != 0.0).collect())
    }
}

/// Weights on coefficients, less those of 0.
#[derive(Clone, Debug)]
pub struct Contrast(Vec<(usize, f64)>);

impl Contrast {
    /// With the weights of 0 too, up to its last other.
    pub fn dense(&self) -> Vec<f64> {
        let mut weights = vec![0.0; self.0.iter().map(|own| own.0 + 1).max().unwrap_or(0)];
        self.0.iter().for_each(|&(column, weight)| weights[column] += weight);
        weights
    }

    pub fn less(&self, other: &Self) -> Self {
        let taken = other.0.iter().map(|&(column, weight)| (column, -weight));
        Self(self.0.iter().copied().chain(taken).collect())
    }

    #[inline]
    pub fn of(&self, values: &[f64]) -> f64 {
        self.0.iter().map(|&(column, weight)| weight * values[column]).sum()
    }

    #[inline]
    pub fn covariance(&self, other: &Self, of_coefficients: &Dense) -> f64 {
        self.0.iter().map(|&(row, weight)| weight * other.of(of_coefficients.row(row))).sum()
    }
}
