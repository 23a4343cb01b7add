//! Gamma multipliers of a rate over a sequence's periods, each with a mean of 1.

use super::stream::Stream;
use crate::trial::layers::Periods;
use crate::trial::terms::By;
use rand::Rng;
use rand_distr::{Beta, Gamma};

/// A smaller share of a variate's shape is taken as none.
const NEGLIGIBLE: f64 = 1e-12;

/// Multiplies each period's value by someone's own. A gamma variate is a sum of independent ones, so
/// two periods correlate by the share of it that they have in common.
pub fn multiply(
    values: &mut [f64],
    (periods, times): (&Periods, &[usize]),
    by: By,
    variance: f64,
    rng: &mut Stream,
) {
    if variance <= 1e-24 {
        return;
    }
    let part = |share: f64, rng: &mut Stream| match Gamma::new(share / variance, variance) {
        Ok(gamma) if share > NEGLIGIBLE => rng.sample(gamma),
        _ => 0.0,
    };
    if !periods.decay.reaches(by) {
        let share = periods.correlation(by, 1);
        let lasting = part(share, rng);
        return values.iter_mut().for_each(|value| *value *= lasting + part(1.0 - share, rng));
    }
    let mut latest = 0.0;
    for (i, value) in values.iter_mut().enumerate() {
        let share = if i == 0 { 0.0 } else { periods.correlation(by, times[i] - times[i - 1]) };
        let kept = match Beta::new(share / variance, (1.0 - share) / variance) {
            Ok(beta) if share.min(1.0 - share) > NEGLIGIBLE => rng.sample(beta),
            _ => share.round(),
        };
        latest = kept * latest + part(1.0 - share, rng);
        *value *= latest;
    }
}
