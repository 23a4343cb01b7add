//! Tail probabilities and critical values.
//!
//! Degrees of freedom may be fractional, or infinite for the large-sample form. A noncentrality is
//! given as `mu`, the mean of the normal statistic; chi-square and F have noncentrality `mu^2`.

pub mod beta;
pub mod bivariate;
pub mod criticals;
pub mod mixed;
pub mod noncentral_f;
pub mod noncentral_t;
pub mod normal;
mod poisson_beta;
mod scale;
pub mod student;

use crate::{Problem, Result};

/// Critical values beyond this, on the t scale, are refused, so that their squares stay finite.
const MAX_CRITICAL: f64 = 1e100;

/// The tolerance given to the quadrature, a thousand times inside the promised 1e-8.
const PANEL_TOLERANCE: f64 = 1e-11;

fn usable_critical(t: f64) -> Result<f64> {
    if t <= MAX_CRITICAL {
        Ok(t)
    } else {
        Err(Problem::TooFewDegrees)
    }
}
