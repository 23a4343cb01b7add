//! The number of clusters whose simulated power reaches a target.

use super::rates::{rates_of, Rates, Run};
use super::MAX_CLUSTERS;
use crate::claim::test::Claim;
use crate::numeric::whole::first_passing;
use crate::planner::solve;
use crate::schedule::Monitor;
use crate::trial::sizes::{SizeModel, Spread};
use crate::Result;

/// A multiple of `step` at which every run reaches its target while the one below does not, with
/// their rates. The runs are the claims of one trial, and hold the formula's answer as their `n`.
///
/// The search is `share` of the whole job.
pub fn clusters(
    claims: &[(Run, f64)],
    step: u64,
    monitor: &Monitor,
    share: f64,
) -> Result<Option<(u64, Vec<Rates>)>> {
    let range = claims[0].0.trial.steps(step, MAX_CLUSTERS);
    // The number of runs is not known in advance, so each reports a part of what is left.
    let mut left = share;
    let found = first_passing(first_try(claims, step) / step, range, |steps| {
        let runs: Vec<Run> =
            claims.iter().map(|&(run, _)| Run { n: steps * step, ..run }).collect();
        let part = 0.3 * left;
        left -= part;
        let rates = rates_of(&runs, monitor, part).map_err(|failure| failure.problem)?;
        let reached = rates.iter().zip(claims).all(|(rates, (_, target))| rates.power >= *target);
        Ok(reached.then_some(rates))
    })?;
    monitor.advance(left);
    Ok(found.map(|(steps, rates)| (steps * step, rates)))
}

/// Simulated power is noisy, so the answer can depend on the start. Starting from the approximate
/// formula where it has an answer lets a seed give one result under either size model.
fn first_try(claims: &[(Run, f64)], step: u64) -> u64 {
    let mut approximate: Vec<Claim> =
        claims.iter().map(|&(run, target)| Claim { trial: run.trial, target }).collect();
    for claim in &mut approximate {
        if let Spread::Cv(_, model) = &mut claim.trial.design.spread {
            *model = SizeModel::Approximate;
        }
    }
    let found = solve::clusters(&approximate, step).ok().flatten();
    found.filter(|&n| n <= MAX_CLUSTERS).unwrap_or(claims[0].0.n)
}
