//! The smallest number of clusters, or cluster size, at which every goal is reached.
//!
//! Each solver gives `None` when no allowed value does.

use super::clusters::first_guess;
use super::goal::{Goal, Sized};
use super::{size_steps, Span, MAX_CLUSTERS};
use crate::claim::test::Test;
use crate::family::Success;
use crate::numeric::whole::first_passing;
use crate::{Problem, Result};

/// The smallest multiple of `step`, at the goals' own size or else at `m_bar`.
pub fn clusters(goals: &[Goal], step: u64, m_bar: Option<f64>) -> Result<Option<u64>> {
    let found =
        smallest_for_all(goals, goals[0].trial().steps(step, MAX_CLUSTERS), |goal, range| {
            let trial = goal.trial();
            let sized = goal.sized(m_bar.unwrap_or(trial.clustering.m_bar), None)?;
            let recruited =
                likely_clusters(goal, &sized)? / (1.0 - trial.clustering.cluster_attrition);
            let reaches = |steps: u64| sized.reaches(&trial.analysed(steps * step), 1.0);
            let Some(mut least) = first(goal, recruited / step as f64, range, reaches)? else {
                return Ok(None);
            };
            // Among three arms or more, largest remainders can take a cluster from one as `n` grows. And
            // one more in the larger arm can cost a sandwich more degrees of freedom than it gains.
            let may_dip =
                trial.allocation.shares().len() > 2 || goal.tests[0].analysis.method.is_assessed();
            let mut below = least;
            while may_dip && below > range.0 && least - below < 3 {
                below -= 1;
                least = if reaches(below)? { below } else { least };
            }
            Ok(Some(least))
        })?;
    Ok(found.map(|steps| steps * step))
}

fn likely_clusters(goal: &Goal, sized: &Sized) -> Result<f64> {
    let variation = &sized.variations().ok_or(Problem::UnevenSizes)?.at_median;
    let alone = |test: &Test| {
        let loadings = test.loadings(&test.trial.allocation.shares())?;
        first_guess(test, &test.signal(&loadings, variation)?, goal.target)
    };
    let is_easiest = goal.family.is_some_and(|family| family.success == Success::Any);
    let pick = if is_easiest { f64::min } else { f64::max };
    sized.tests().iter().try_fold(f64::NAN, |likely, test| Ok(pick(likely, alone(test)?)))
}

fn first(
    goal: &Goal,
    guess: f64,
    range: Span,
    reaches: impl Fn(u64) -> Result<bool>,
) -> Result<Option<u64>> {
    let guess = if goal.is_tiny() { range.0 } else { guess.ceil() as u64 };
    Ok(first_passing(guess, range, |at| Ok(reaches(at)?.then_some(())))?.map(|(at, ())| at))
}

/// The smallest mean size in whole people or subclusters. Power must rise with size, which the second-order approximation
/// does only for `CV <= sqrt(3)`.
pub fn cluster_size(goals: &[Goal], n: u64) -> Result<Option<u64>> {
    let (step, sizes) = size_steps(goals[0].trial());
    let found = smallest_for_all(goals, sizes, |goal, range| {
        let arms = goal.trial().analysed(n);
        let may_reach = |(small, large): Span| {
            goal.sized((large * step) as f64, None)?.reaches(&arms, large as f64 / small as f64)
        };
        if goal.may_weaken_with_size() {
            return first_within(range, &may_reach);
        }
        match may_reach((range.1, range.1))? {
            true => first(goal, 16.0, range, |m_bar| may_reach((m_bar, m_bar))),
            false => Ok(None),
        }
    })?;
    Ok(found.map(|steps| steps * step))
}

/// The first size that reaches the goal, given whether any in a stretch of sizes may.
fn first_within(
    (small, large): Span,
    may_reach: &impl Fn(Span) -> Result<bool>,
) -> Result<Option<u64>> {
    let is_open = may_reach((small, large))?;
    if !is_open || small == large {
        return Ok(is_open.then_some(small));
    }
    let middle = ((small as f64 * large as f64).sqrt() as u64).clamp(small, large - 1);
    match first_within((small, middle), may_reach)? {
        None => first_within((middle + 1, large), may_reach),
        found => Ok(found),
    }
}

/// Raises the floor of the range to each goal's answer in turn, until all agree. One round is
/// enough unless a power dips on the way up.
fn smallest_for_all(
    goals: &[Goal],
    (mut floor, highest): Span,
    smallest: impl Fn(&Goal, Span) -> Result<Option<u64>>,
) -> Result<Option<u64>> {
    let mut content = 0;
    for goal in goals.iter().cycle() {
        let Some(answer) = smallest(goal, (floor, highest))? else { return Ok(None) };
        content = if answer > floor { 1 } else { content + 1 };
        floor = answer;
        if content == goals.len() {
            break;
        }
    }
    Ok(Some(floor))
}
