//! The mixed distribution: `F(1, df, mu_x^2) + chi-square(1, mu_z^2)`, independent.

use super::{noncentral_t, normal, student::Student, PANEL_TOLERANCE};
use crate::numeric::{quadrature::integrate, root::RootSearch};
use crate::{Problem, Result};

/// Normal tails beyond this are negligible even beside an `alpha` of 1e-16.
const REACH: f64 = 12.0;

/// The upper `alpha` point with both noncentralities 0.
pub fn critical(student: &Student, alpha: f64) -> Result<f64> {
    let chi_square = -2.0 * alpha.ln();
    // Swapping one chi-square(1) for an F adds about three quarters of what it adds alone.
    let guess =
        chi_square + 0.75 * (student.critical(alpha)?.powi(2) - normal::critical(alpha).powi(2));
    let search =
        RootSearch { guess: guess.ln(), step: 0.05, range: (-50.0, 500.0), tolerance: 1e-11 };
    let tail = |ln_c: f64| tail_within(student, ln_c.exp(), (0.0, 0.0), alpha * PANEL_TOLERANCE);
    let ln_c = search.solve(|ln_c| (alpha / tail(ln_c)).ln());
    ln_c.map(f64::exp).map_err(|_| Problem::TooFewDegrees)
}

/// The chance of exceeding `c`.
pub fn upper_tail(student: &Student, c: f64, mu: (f64, f64)) -> f64 {
    tail_within(student, c, (mu.0, mu.1.abs()), PANEL_TOLERANCE).min(1.0)
}

/// Conditions on `y = |Z + mu_z|`: either `y` passes `sqrt(c)` alone, or `|T|` makes up the rest.
fn tail_within(student: &Student, c: f64, (mu_x, mu_z): (f64, f64), tolerance: f64) -> f64 {
    let radius = c.sqrt();
    let gap = radius - mu_z;
    if gap < -REACH {
        return 1.0;
    }
    // Offsets from the mean and from the radius keep their digits when both are huge.
    let integrand = |above_mean: f64, below_radius: f64| {
        let density = normal::density(above_mean) + normal::density(above_mean + 2.0 * mu_z);
        let t = (below_radius * (2.0 * radius - below_radius)).sqrt();
        density * noncentral_t::both_tails(student, t, mu_x)
    };
    let below_mean = mu_z.min(REACH);
    let rest = if gap > REACH + 1.0 {
        integrate(&|offset| integrand(offset, gap - offset), -below_mean, REACH, tolerance)
    } else {
        // `y = radius - v^2` removes the square root's singularity at the radius.
        let smoothed = |v: f64| 2.0 * v * integrand(gap - v * v, v * v);
        integrate(&smoothed, 0.0, radius.min(gap + REACH).sqrt(), tolerance)
    };
    normal::both_tails(radius, mu_z) + rest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distribution::noncentral_f;

    #[test]
    fn infinite_degrees_of_freedom_give_the_chi_square_with_two() {
        for alpha in [0.99, 0.05, 1e-8, 1e-16f64] {
            let c = critical(&Student::LIMIT, alpha).unwrap();
            assert!((c / (-2.0 * alpha.ln()) - 1.0).abs() < 1e-10, "alpha {alpha}");
            let expected = noncentral_f::upper_tail(2, &Student::LIMIT, c, 5.0);
            assert!((upper_tail(&Student::LIMIT, c, (3.0, -4.0)) - expected).abs() < 1e-12);
        }
    }
}
