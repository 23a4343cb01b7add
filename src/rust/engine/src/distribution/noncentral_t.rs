//! The noncentral t distribution, `T = (Z + mu) / S`.

use super::poisson_beta::{BetaTails, MAX_MU};
use super::student::{Central, Student};
use super::{normal, scale};

/// The tails that count towards power.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tails {
    /// Only the tail on the effect's side.
    Near,
    Both,
}

/// The chance of passing the critical value `t >= 0`, for an effect of either sign.
pub fn power(student: &Student, t: f64, mu: f64, tails: Tails) -> f64 {
    match tails {
        Tails::Near => upper_tail(student, t, mu.abs()),
        Tails::Both => both_tails(student, t, mu),
    }
}

/// `P(T > t)`.
pub fn upper_tail(student: &Student, t: f64, mu: f64) -> f64 {
    if student.is_normal() || t == 0.0 {
        return normal::cdf(mu - t);
    }
    if t < 0.0 {
        return 1.0 - upper_tail(student, -t, -mu);
    }
    if mu.abs() > MAX_MU {
        return scale::average(student.df(), t, mu, |limit| normal::cdf(mu - limit));
    }
    let at = student.central(t);
    let difference = BetaTails::from_shape_one(
        at.x,
        0.5 * student.df() * at.x,
        at.complement_power,
    )
    .mix(0.5 * mu * mu, 0.5, 2.0 * mu.abs() * normal::density(mu));
    (0.5 * (sum_of_tails(student, &at, mu) + difference.copysign(mu))).clamp(0.0, 1.0)
}

/// `P(|T| > t)`, which is also the upper tail of the noncentral `F(1, df)` at `t^2`.
pub fn both_tails(student: &Student, t: f64, mu: f64) -> f64 {
    if student.is_normal() {
        normal::both_tails(t, mu)
    } else if mu.abs() > MAX_MU {
        upper_tail(student, t, mu.abs())
    } else if mu == 0.0 {
        student.central(t).both_tails
    } else {
        sum_of_tails(student, &student.central(t), mu).min(1.0)
    }
}

fn sum_of_tails(student: &Student, at: &Central, mu: f64) -> f64 {
    let mean = 0.5 * mu * mu;
    beta_tails(student, at).mix(mean, 0.0, (-mean).exp())
}

/// The tails from a shape of a half, where the first is the central t's.
pub(super) fn beta_tails(student: &Student, at: &Central) -> BetaTails {
    BetaTails {
        shape: 0.5,
        x: at.x,
        x_times_b: 0.5 * student.df() * at.x,
        tail: at.both_tails,
        gain: 2.0 * at.kernel,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_degrees_of_freedom_match_the_closed_form_by_series_and_by_quadrature() {
        let student = Student::new(2.0).unwrap();
        for mu in [-3.0, 0.0, 0.5, 2.8, 19.9, 20.1, 300.0, 9000.0] {
            for t in [0.1, 4.3, 25.0, 1e4f64] {
                let c = t / (t * t + 2.0).sqrt();
                let expected =
                    normal::cdf(mu) - c * (-mu * mu / (t * t + 2.0)).exp() * normal::cdf(c * mu);
                let error = upper_tail(&student, t, mu) - expected;
                assert!(error.abs() < 1e-11, "mu {mu}, t {t}: {error}");
            }
        }
    }
}
