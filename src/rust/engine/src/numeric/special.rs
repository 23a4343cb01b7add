//! Special functions, written to keep their digits at huge degrees of freedom.

use std::f64::consts::PI;

/// From here up, five terms of Stirling's series are exact to rounding.
const STIRLING_FROM: f64 = 15.0;

/// `ln Gamma(a)` less Stirling's approximation to it.
pub fn stirling_remainder(a: f64) -> f64 {
    if a < STIRLING_FROM {
        return libm::lgamma(a) - (a - 0.5) * a.ln() + a - 0.5 * (2.0 * PI).ln();
    }
    let r = 1.0 / (a * a);
    (1.0 / 12.0 - r * (1.0 / 360.0 - r * (1.0 / 1260.0 - r * (1.0 / 1680.0 - r / 1188.0)))) / a
}

/// `1 / Beta(1/2, b)`.
pub fn inverse_half_beta(b: f64) -> f64 {
    if b < STIRLING_FROM {
        return (libm::lgamma(b + 0.5) - libm::lgamma(b)).exp() / PI.sqrt();
    }
    let excess = b * (0.5 / b).ln_1p() - 0.5 + stirling_remainder(b + 0.5) - stirling_remainder(b);
    (b / PI).sqrt() * excess.exp()
}

/// `exp(x) - 1 - x`, without cancellation near 0.
pub fn exp_remainder(x: f64) -> f64 {
    if x.abs() > 0.01 {
        return x.exp_m1() - x;
    }
    let series = [7.0, 6.0, 5.0, 4.0, 3.0].iter().fold(1.0, |rest, k| 1.0 + rest * x / k);
    0.5 * x * x * series
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_beta_function_follows_its_recurrence_across_the_switch() {
        let mut beta = 2.0;
        for b in (1..200).map(f64::from) {
            assert!((inverse_half_beta(b) * beta - 1.0).abs() < 2e-14, "b = {b}");
            beta *= b / (b + 0.5);
        }
    }

    #[test]
    fn the_exponential_remainder_matches_its_definition() {
        for x in [-0.0099f64, 0.0099] {
            assert!((exp_remainder(x) / (x.exp_m1() - x) - 1.0).abs() < 1e-13);
        }
    }
}
