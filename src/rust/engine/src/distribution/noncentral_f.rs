//! The noncentral `F(2, df)` and, at infinite `df`, the noncentral chi-square with 2 degrees.
//!
//! Both are on the Wald scale, `2 F`, so that one statistic serves with and without correction.

use super::normal::{self, REACH};
use super::poisson_beta::{BetaTails, MAX_MU};
use super::{scale, student::Student, usable_critical, PANEL_TOLERANCE};
use crate::numeric::quadrature::integrate;
use crate::Result;

/// The upper `alpha` point of the central `2 F`.
pub fn critical(student: &Student, alpha: f64) -> Result<f64> {
    let chi_square = -2.0 * alpha.ln();
    if student.is_normal() {
        return Ok(chi_square);
    }
    let wald = student.df() * (chi_square / student.df()).exp_m1();
    usable_critical(wald.sqrt()).map(|_| wald)
}

/// `P(2 F > wald)`, for `mu >= 0`.
pub fn upper_tail(student: &Student, wald: f64, mu: f64) -> f64 {
    let df = student.df();
    if mu > MAX_MU {
        return if student.is_normal() {
            outside_circle(wald.sqrt(), mu)
        } else {
            scale::average(df, wald.sqrt(), mu, |radius| outside_circle(radius, mu))
        };
    }
    let tails = if student.is_normal() {
        BetaTails::from_shape_one(0.0, 0.5 * wald, (-0.5 * wald).exp())
    } else {
        let x = wald / (df + wald);
        BetaTails::from_shape_one(x, 0.5 * df * x, (-0.5 * df * (wald / df).ln_1p()).exp())
    };
    let mean = 0.5 * mu * mu;
    tails.mix(mean, 0.0, (-mean).exp()).min(1.0)
}

/// `P((Z1 + mu)^2 + Z2^2 > radius^2)`, for a `mu` so large that only one side of the circle counts.
fn outside_circle(radius: f64, mu: f64) -> f64 {
    if (mu - radius).abs() > REACH {
        return f64::from(mu > radius);
    }
    let beyond_edge = |y: f64| {
        let inset = y * y / (radius + (radius * radius - y * y).sqrt());
        2.0 * normal::density(y) * normal::cdf(mu - radius + inset)
    };
    integrate(&beyond_edge, 0.0, REACH, PANEL_TOLERANCE).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_and_two_degrees_match_the_closed_form_by_series_and_by_quadrature() {
        let student = Student::new(2.0).unwrap();
        for mu in [0.0, 3.0, 19.9, 20.1, 300.0, 9000.0f64] {
            for wald in [0.5, 38.0, 500.0, 2e8] {
                let x = wald / (wald + 2.0);
                let expected = 1.0 - x * (-mu * mu / (wald + 2.0)).exp();
                let error = upper_tail(&student, wald, mu) - expected;
                assert!(error.abs() < 1e-11, "mu {mu}, wald {wald}: {error}");
            }
        }
    }
}
