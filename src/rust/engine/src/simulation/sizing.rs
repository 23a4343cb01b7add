//! The number of clusters whose simulated power reaches a target.

use super::rates::{shared_rates, Rates, Run};
use super::wald::WaldTest;
use super::MAX_CLUSTERS;
use crate::factorial::sizes::{SizeModel, Spread};
use crate::numeric::whole::first_passing;
use crate::planner::solve;
use crate::planner::trial::allowed_steps;
use crate::schedule::Monitor;
use crate::Result;

/// A multiple of `step` that reaches the target while the one below does not, with its rates.
///
/// The search starts from `start.n`, the formula's answer, and is `share` of the whole job.
pub fn clusters(
    start: &Run,
    (target, step): (f64, u64),
    monitor: &Monitor,
    share: f64,
) -> Result<Option<(u64, Rates)>> {
    let range = allowed_steps(start.trial.design.pi_x, step, MAX_CLUSTERS);
    // The number of runs is not known in advance, so each reports a part of what is left.
    let mut left = share;
    let found = first_passing(first_try(start, target, step) / step, range, |steps| {
        let run = Run { n: steps * step, ..*start };
        let part = 0.3 * left;
        left -= part;
        let rates = shared_rates(&run, &[WaldTest::new(&run.trial, run.n)?], monitor, part)?;
        Ok(rates.into_iter().find(|rates| rates.power >= target))
    })?;
    monitor.advance(left);
    Ok(found.map(|(steps, rates)| (steps * step, rates)))
}

/// Simulated power is noisy, so the answer can depend on the start. Starting from the approximate
/// formula where it has an answer lets a seed give one result under either size model.
fn first_try(start: &Run, target: f64, step: u64) -> u64 {
    let mut trial = start.trial;
    if let Spread::Cv(_, model) = &mut trial.design.spread {
        *model = SizeModel::Approximate;
    }
    let approximate = solve::clusters(&trial, target, step).ok().flatten();
    approximate.filter(|&n| n <= MAX_CLUSTERS).unwrap_or(start.n)
}
