//! The number of clusters that reaches a target power.

use crate::claim::covariance::Signal;
use crate::claim::test::Test;
use crate::claim::Form;
use crate::distribution::normal;
use crate::numeric::{root::RootSearch, whole::first_passing};
use crate::Result;

/// The real `n` at which a z test with `mu` per cluster reaches the target in its near tail.
pub fn closed_form(alpha: f64, target: f64, mu: f64) -> f64 {
    let needed = normal::critical(alpha) + normal::quantile(target);
    if needed > 0.0 {
        (needed / mu).powi(2)
    } else {
        0.0
    }
}

/// An estimate of the real `n` whose error does not grow with `n`, given one cluster's signal.
pub fn first_guess(test: &Test, unit: &Signal, target: f64) -> Result<f64> {
    let rule = test.rule_at(f64::INFINITY)?;
    let single = closed_form(test.analysis.two_sided_alpha(), target, rule.leading_mu(unit));
    if test.is_single_z() || !single.is_finite() {
        return Ok(single);
    }
    let root = single.sqrt().max(1.0);
    let search = RootSearch {
        guess: root,
        step: 0.15 * root,
        range: (0.0, 100.0 * root),
        tolerance: (0.1 / root).max(1e-14 * root),
    };
    let large_sample = search
        .solve(|root| rule.power(&unit.scaled(root)) - target)
        .map_or(0.0, |root| root * root);
    // Estimating the variance costs about half the squared critical value in clusters.
    let correction = match test.claim.form {
        _ if !test.is_corrected() => 0.0,
        Form::Joint => 0.5 * rule.critical,
        _ => 0.5 * rule.critical * rule.critical,
    };
    Ok(large_sample + correction)
}

/// The smallest whole number in `range` whose power reaches the target, with that power.
pub fn smallest_reaching(
    (target, alpha): (f64, f64),
    guess: f64,
    range: (u64, u64),
    mut power_at: impl FnMut(u64) -> Result<f64>,
) -> Result<Option<(u64, f64)>> {
    // Below alpha the I-U power can dip before it rises, so the bottom of the range goes first.
    let guess = if target <= alpha { range.0 } else { guess.ceil() as u64 };
    first_passing(guess, range, |n| Ok(Some(power_at(n)?).filter(|&power| power >= target)))
}
