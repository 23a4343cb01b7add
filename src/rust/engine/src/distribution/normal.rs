//! The standard normal distribution.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI, SQRT_2};

/// Less than 1e-16 of the distribution lies beyond this many standard deviations.
pub const REACH: f64 = 8.5;

pub fn density(x: f64) -> f64 {
    0.5 * FRAC_1_SQRT_2 * FRAC_2_SQRT_PI * (-0.5 * x * x).exp()
}

/// Through libm, because statrs' error function is good to only 2.5e-11.
pub fn cdf(x: f64) -> f64 {
    0.5 * libm::erfc(-x * FRAC_1_SQRT_2)
}

pub fn quantile(p: f64) -> f64 {
    -SQRT_2 * statrs::function::erf::erfc_inv(2.0 * p)
}

/// The `z` with `P(|Z| > z) = alpha`.
pub fn critical(alpha: f64) -> f64 {
    -quantile(0.5 * alpha)
}

/// `P(|Z + mu| > z)`.
pub fn both_tails(z: f64, mu: f64) -> f64 {
    cdf(mu - z) + cdf(-mu - z)
}
