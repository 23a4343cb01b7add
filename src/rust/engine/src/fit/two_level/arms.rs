//! Estimates that are found arm by arm.

use crate::fit::estimates::Estimates;
use crate::numeric::dense::Dense;
use crate::numeric::symmetric::{vector, Symmetric};

/// One arm's mean in its first slot and each other slot's difference from it.
#[derive(Clone, Copy, Debug)]
pub struct ArmFit<const L: usize> {
    pub coefficients: [f64; L],
    pub covariance: Symmetric<L>,
}

/// From a value for each slot's own mean to one for each coefficient.
#[inline(always)]
pub fn from_first<const L: usize>(x: [f64; L]) -> [f64; L] {
    vector(|i| if i == 0 { x[0] } else { x[i] - x[0] })
}

impl<const L: usize> ArmFit<L> {
    /// From the same for each slot's own mean.
    #[inline(always)]
    pub fn of_cells(means: [f64; L], covariance: Symmetric<L>) -> Self {
        let halfway = covariance.0.map(from_first);
        Self {
            coefficients: from_first(means),
            covariance: Symmetric::from_fn(|i, j| {
                halfway[i][j] - if i == 0 { 0.0 } else { halfway[0][j] }
            }),
        }
    }
}

/// Writes the arms' covariances, times the `residual` variance. It leaves what lies between arms.
#[inline]
pub fn write_covariance<const L: usize>(arms: &[ArmFit<L>], residual: f64, all: &mut Dense) {
    if all.size != arms.len() * L {
        *all = Dense::zeros(arms.len() * L);
    }
    for (place, arm) in arms.iter().enumerate() {
        for (slot, own) in arm.covariance.0.iter().enumerate() {
            all.row_mut(place * L + slot)[place * L..][..L]
                .copy_from_slice(&vector::<L>(|other| own[other] * residual));
        }
    }
}

impl Estimates {
    /// `ratio` is the clusters'.
    #[inline]
    pub(super) fn set_arms<const L: usize>(
        &mut self,
        arms: &[ArmFit<L>],
        ratio: f64,
        residual: f64,
        unit: f64,
    ) {
        self.coefficients.clear();
        arms.iter().for_each(|arm| self.coefficients.extend_from_slice(&arm.coefficients));
        write_covariance(arms, residual, &mut self.covariance);
        (self.ratios[0], self.singular) = (ratio, ratio == 0.0);
        (self.residual, self.unit) = (residual, unit);
    }
}
