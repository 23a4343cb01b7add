//! Student's t. statrs' version loses accuracy from 1e5 degrees of freedom and hangs at 1e8.

use super::{normal, usable_critical};
use crate::numeric::special::inverse_half_beta;
use crate::{Problem, Result};

#[derive(Clone, Copy, Debug)]
pub struct Student {
    df: f64,
    inverse_beta: f64,
}

/// The central distribution at one point `t`.
pub(super) struct Central {
    /// `P(|T| > t)`, to full relative accuracy.
    pub both_tails: f64,
    /// `t` times the density.
    pub kernel: f64,
    /// `t^2 / (df + t^2)`, the argument of the incomplete beta function.
    pub x: f64,
    /// `(1 - x)^(df / 2)`.
    pub complement_power: f64,
}

impl Student {
    /// The normal distribution, as the limit of infinite degrees of freedom.
    pub const LIMIT: Self = Self { df: f64::INFINITY, inverse_beta: f64::INFINITY };

    pub fn new(df: f64) -> Result<Self> {
        // Beyond this the two distributions agree in every digit.
        if df > 1e20 {
            Ok(Self::LIMIT)
        } else if df > 0.0 {
            Ok(Self { df, inverse_beta: inverse_half_beta(0.5 * df) })
        } else {
            Err(Problem::TooFewDegrees)
        }
    }

    pub fn df(&self) -> f64 {
        self.df
    }

    pub fn is_normal(&self) -> bool {
        self.df.is_infinite()
    }

    /// The `t` with `P(|T| > t) = alpha`.
    pub fn critical(&self, alpha: f64) -> Result<f64> {
        let z = normal::critical(alpha);
        if self.is_normal() || z == 0.0 {
            return Ok(z);
        }
        let df = self.df;
        let power_law_bound =
            || df.sqrt() * (2.0 * self.inverse_beta / (alpha * df)).powf(1.0 / df);
        let mut t = if df > 2.0 {
            (df * (z * z / (df - 0.5)).exp_m1()).sqrt()
        } else {
            usable_critical(power_law_bound())?
        };
        // The log tail is concave in log t, so Newton's method converges from any start.
        for _ in 0..100 {
            let at = self.central(t);
            let step = (at.both_tails / alpha).ln() * at.both_tails / (2.0 * at.kernel);
            t *= step.exp();
            if step.abs() < 1e-7 {
                break;
            }
        }
        usable_critical(t)
    }

    /// For finite degrees of freedom and `t >= 0`.
    pub(super) fn central(&self, t: f64) -> Central {
        let (square, b) = (t * t, 0.5 * self.df);
        let x = square / (self.df + square);
        let complement_power = (-b * (square / self.df).ln_1p()).exp();
        let kernel = x.sqrt() * complement_power * self.inverse_beta;
        let both_tails = if square < self.df.min(14.0) {
            1.0 - 2.0 * kernel * body_series(x, b)
        } else {
            kernel / (b * x) * tail_fraction(self.df / square, b)
        };
        Central { both_tails, kernel, x, complement_power }
    }
}

/// The hypergeometric series `2F1(b + 1/2, 1; 3/2; x)`, for `x < 1/2`.
fn body_series(x: f64, b: f64) -> f64 {
    let (mut sum, mut term, mut shape) = (1.0, 1.0, 0.5);
    while term > 1e-17 * sum {
        term *= x * (shape + b) / (shape + 1.0);
        sum += term;
        shape += 1.0;
    }
    sum
}

/// `2F1(1/2, 1; b + 1; -z)` by Gauss's continued fraction, whose terms are all positive.
fn tail_fraction(z: f64, b: f64) -> f64 {
    let (mut numerators, mut denominators) = ((0.0, 1.0), (1.0, 1.0));
    for k in (0..200).map(f64::from) {
        let base = b + 2.0 * k;
        let odd = z * (k + 0.5) * (b + k) / (base * (base + 1.0));
        let even = z * (k + 1.0) * (b + k + 0.5) / ((base + 1.0) * (base + 2.0));
        for pair in [&mut numerators, &mut denominators] {
            pair.0 = pair.1 + odd * pair.0;
            pair.1 = pair.0 + even * pair.1;
        }
        // Successive convergents lie on either side of the limit.
        let (below, above) = (numerators.0 * denominators.1, numerators.1 * denominators.0);
        if above - below <= 1e-15 * above {
            break;
        }
    }
    numerators.1 / denominators.1
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::FRAC_PI_2;

    #[test]
    fn critical_values_match_the_closed_forms_for_1_and_2_degrees() {
        for alpha in [0.9, 0.5, 0.05, 1e-4, 1e-8, 1e-16] {
            let cauchy = 1.0 / (FRAC_PI_2 * alpha).tan();
            let two = (1.0 - alpha) * (2.0 / (alpha * (2.0 - alpha))).sqrt();
            for (df, expected) in [(1.0, cauchy), (2.0, two)] {
                let t = Student::new(df).unwrap().critical(alpha).unwrap();
                assert!((t / expected - 1.0).abs() < 1e-12, "df {df}, alpha {alpha}");
            }
        }
    }

    #[test]
    fn vanishing_degrees_of_freedom_are_refused() {
        assert!(Student::new(0.0).is_err());
        assert_eq!(Student::new(1e-3).unwrap().critical(0.05), Err(Problem::TooFewDegrees));
    }
}
