//! The smallest number of clusters, or cluster size, at which every claim has its power.
//!
//! Each solver gives `None` when no allowed value does.

use super::clusters::{first_guess, smallest_reaching};
use super::{CLUSTER_SIZES, MAX_CLUSTERS};
use crate::claim::test::{or_no_power, Claim};
use crate::trial::icc::Variations;
use crate::trial::outcome::Cells;
use crate::Result;

/// The smallest multiple of `step`.
pub fn clusters(claims: &[Claim], step: u64) -> Result<Option<u64>> {
    let range = claims[0].trial.steps(step, MAX_CLUSTERS);
    let found = smallest_for_all(claims, range, |&Claim { trial, target }, range| {
        let design = &trial.design;
        let variations = Variations::of(design)?;
        let unit = trial.unit_signal(&Cells::of(design)?, &variations.at_median, design.pi_x)?;
        let analysed = first_guess(&trial.analysis, design.estimand, &unit, target)?;
        let guess = analysed / (1.0 - design.cluster_attrition) / step as f64;
        smallest_reaching((target, trial.analysis.alpha), guess, range, |steps| {
            let arms = trial.analysed(steps * step);
            or_no_power(
                trial.rule(arms).and_then(|rule| trial.power_from(&rule, &variations, arms)),
            )
        })
    })?;
    Ok(found.map(|steps| steps * step))
}

/// The smallest whole mean size. Power must rise with size, which the second-order approximation
/// does only for `CV <= sqrt(3)`.
pub fn cluster_size(claims: &[Claim], n: u64) -> Result<Option<u64>> {
    smallest_for_all(claims, CLUSTER_SIZES, |&Claim { trial, target }, range| {
        let arms = trial.analysed(n);
        let rule = trial.rule(arms)?;
        let most_power = |(small, large): (u64, u64)| {
            let (sized, stretch) =
                (trial.with_cluster_size(large as f64), large as f64 / small as f64);
            let variations = Variations::of(&sized.design);
            or_no_power(variations.and_then(|all| sized.power_bound(&rule, &all, arms, stretch)))
        };
        if trial.may_weaken_with_size() {
            return first_within(range, target, &most_power);
        }
        let power_at = |m_bar: u64| most_power((m_bar, m_bar));
        if power_at(range.1)? < target {
            return Ok(None);
        }
        smallest_reaching((target, trial.analysis.alpha), 16.0, range, power_at)
    })
}

/// The first size that reaches the target, given a bound on the power in any stretch of sizes.
fn first_within(
    (small, large): (u64, u64),
    target: f64,
    most_power: &impl Fn((u64, u64)) -> Result<f64>,
) -> Result<Option<(u64, f64)>> {
    let power = most_power((small, large))?;
    if power < target || small == large {
        return Ok((power >= target).then_some((small, power)));
    }
    let middle = ((small as f64 * large as f64).sqrt() as u64).clamp(small, large - 1);
    match first_within((small, middle), target, most_power)? {
        None => first_within((middle + 1, large), target, most_power),
        found => Ok(found),
    }
}

/// Raises the floor of the range to each claim's answer in turn, until all agree. One round is
/// enough unless a power dips on the way up.
fn smallest_for_all(
    claims: &[Claim],
    (mut floor, highest): (u64, u64),
    smallest: impl Fn(&Claim, (u64, u64)) -> Result<Option<(u64, f64)>>,
) -> Result<Option<u64>> {
    let mut content = 0;
    for claim in claims.iter().cycle() {
        let Some((answer, _)) = smallest(claim, (floor, highest))? else { return Ok(None) };
        content = if answer > floor { 1 } else { content + 1 };
        floor = answer;
        if content == claims.len() {
            break;
        }
    }
    Ok(Some(floor))
}
