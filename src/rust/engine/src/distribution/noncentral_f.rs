//! The noncentral `F(parts, df)` and, at infinite `df`, the noncentral chi-square.
//!
//! Both are on the Wald scale, `parts * F`, so that one statistic serves with and without
//! correction. `parts` is at least 2.

use super::normal::{self, REACH};
use super::poisson_beta::{BetaTails, MAX_MU};
use super::{noncentral_t, scale, student::Student, usable_critical, PANEL_TOLERANCE};
use crate::numeric::quadrature::integrate;
use crate::numeric::root::RootSearch;
use crate::{Problem, Result};

/// The upper `alpha` point of the central distribution.
pub fn critical(parts: usize, student: &Student, alpha: f64) -> Result<f64> {
    let (chi_square, df) = (-2.0 * alpha.ln(), student.df());
    let of_two = if student.is_normal() { chi_square } else { df * (chi_square / df).exp_m1() };
    usable_critical(of_two.sqrt())?;
    if parts == 2 {
        return Ok(of_two);
    }
    let guess = (of_two + parts as f64).ln();
    let search = RootSearch { guess, step: 0.3, range: (-80.0, 470.0), tolerance: 1e-13 };
    let excess =
        |ln_wald: f64| (alpha / beta_tails(parts, student, ln_wald.exp()).tail.max(1e-300)).ln();
    search.solve(excess).map(f64::exp).map_err(|_| Problem::TooFewDegrees)
}

/// The chance of passing `wald`, for `mu >= 0`.
pub fn upper_tail(parts: usize, student: &Student, wald: f64, mu: f64) -> f64 {
    if mu > MAX_MU {
        let outside = |radius: f64| outside_sphere(parts, radius, mu);
        return match student.is_normal() {
            true => outside(wald.sqrt()),
            false => scale::average(student.df(), wald.sqrt(), typical_radius(parts, mu), outside),
        };
    }
    let mean = 0.5 * mu * mu;
    beta_tails(parts, student, wald).mix(mean, 0.0, (-mean).exp()).min(1.0)
}

/// The first of them is the central distribution's.
fn beta_tails(parts: usize, student: &Student, wald: f64) -> BetaTails {
    let (df, x, root) = (student.df(), wald / (student.df() + wald), wald.sqrt());
    let mut tails = match (parts % 2, student.is_normal()) {
        (0, true) => BetaTails::from_shape_one(0.0, 0.5 * wald, (-0.5 * wald).exp()),
        (0, false) => {
            BetaTails::from_shape_one(x, 0.5 * df * x, (-0.5 * df * (wald / df).ln_1p()).exp())
        }
        (_, true) => BetaTails {
            shape: 0.5,
            x: 0.0,
            x_times_b: 0.5 * wald,
            tail: normal::both_tails(root, 0.0),
            gain: 2.0 * root * normal::density(root),
        },
        (_, false) => noncentral_t::beta_tails(student, &student.central(root)),
    };
    (0..(parts - 1) / 2).for_each(|_| tails.advance());
    tails
}

fn typical_radius(parts: usize, mu: f64) -> f64 {
    mu.hypot((parts as f64 - 2.0).sqrt())
}

/// `P((Z + mu)^2 + Y^2 > radius^2)`, where `Y` is chi with the other parts' degrees of freedom, for
/// a `mu` so large that only one side of the sphere counts.
fn outside_sphere(parts: usize, radius: f64, mu: f64) -> f64 {
    if (typical_radius(parts, mu) - radius).abs() > REACH {
        return f64::from(typical_radius(parts, mu) > radius);
    }
    let (power, half) = (parts as f64 - 2.0, 0.5 * (parts as f64 - 1.0));
    let ln_scale = (1.0 - half) * std::f64::consts::LN_2 - libm::lgamma(half);
    let beyond_edge = |y: f64| {
        let density = (ln_scale + power * y.ln() - 0.5 * y * y).exp();
        let inset = y * y / (radius + (radius * radius - y * y).max(0.0).sqrt());
        density * normal::cdf(mu - radius + inset)
    };
    let mode = power.sqrt();
    integrate(&beyond_edge, (mode - REACH).max(0.0), mode + REACH, PANEL_TOLERANCE).min(1.0)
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
                let error = upper_tail(2, &student, wald, mu) - expected;
                assert!(error.abs() < 1e-11, "mu {mu}, wald {wald}: {error}");
            }
        }
    }
}
