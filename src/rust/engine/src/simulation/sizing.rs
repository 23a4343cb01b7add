//! The number of clusters whose simulated power reaches a target.

use super::rates::simulate;
use super::run::{Rates, Run};
use super::MAX_CLUSTERS;
use crate::family::Success;
use crate::numeric::whole::first_passing;
use crate::planner::goal::Goal;
use crate::planner::solve;
use crate::schedule::Monitor;
use crate::trial::sizes::{SizeModel, Spread};
use crate::Result;

/// A multiple of `step` at which every run reaches its target while the one below does not, with
/// their rates. The runs are the goals of one trial, and hold the formula's answer as their `n`.
pub fn clusters(
    runs: &mut [Run],
    targets: &[f64],
    step: u64,
    monitor: &Monitor,
) -> Result<Option<(u64, Vec<Rates>)>> {
    let range = runs[0].trial().steps(step, MAX_CLUSTERS);
    // The number of runs is not known in advance, so each reports a part of what is left.
    let mut left = 1.0;
    let found = first_passing(first_try(runs, targets, step, monitor) / step, range, |steps| {
        runs.iter_mut().for_each(|run| run.n = steps * step);
        let part = 0.3 * left;
        left -= part;
        let rates = simulate(runs, &monitor.part(part)).map_err(|failure| failure.problem)?;
        let reached = (0..runs.len()).all(|i| aimed_power(&runs[i], &rates[i]) >= targets[i]);
        Ok(reached.then_some(rates))
    })?;
    monitor.advance(left);
    Ok(found.map(|(steps, rates)| (steps * step, rates)))
}

fn aimed_power(run: &Run, rates: &Rates) -> f64 {
    let success = run.family.map_or(Success::Each, |family| family.success);
    success.of(&rates.power, rates.all, rates.any)
}

/// Simulated power is noisy, so the answer can depend on the start. Starting from the approximate
/// formula where it has an answer lets a seed give one result under either size model.
fn first_try(runs: &[Run], targets: &[f64], step: u64, monitor: &Monitor) -> u64 {
    let mut goals: Vec<Goal> = runs
        .iter()
        .zip(targets)
        .map(|(run, &target)| Goal::new(run.tests.clone(), run.family, target, *monitor))
        .collect();
    for test in goals.iter_mut().flat_map(|goal| &mut goal.tests) {
        if let Spread::Cv(_, model) = &mut test.trial.clustering.spread {
            *model = SizeModel::Approximate;
        }
    }
    let found = solve::clusters(&goals, step, None).ok().flatten();
    found.filter(|&n| n <= MAX_CLUSTERS).unwrap_or(runs[0].n)
}
