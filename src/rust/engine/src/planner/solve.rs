//! The smallest number of clusters, or cluster size, at which every claim has its power.
//!
//! Each solver gives `None` when no allowed value does.

use super::trial::{if_possible, Claim, Trial};
use super::{CLUSTER_SIZES, MAX_CLUSTERS};
use crate::factorial::clusters::{first_guess, smallest_reaching};
use crate::factorial::variation::Variation;
use crate::Result;

/// The smallest multiple of `step`.
pub fn clusters(claims: &[Claim], step: u64) -> Result<Option<u64>> {
    let range = claims[0].trial.steps(step, MAX_CLUSTERS);
    let found = smallest_for_all(claims, range, |&Claim { trial, target }, range| {
        let design = &trial.design;
        let variation = Variation::of(design)?;
        let unit = trial.unit_signal(&variation, design.pi_x)?;
        let analysed = first_guess(&trial.analysis, design.estimand, &unit, target)?;
        let guess = analysed / (1.0 - design.cluster_attrition) / step as f64;
        smallest_reaching((target, trial.analysis.alpha), guess, range, |steps| {
            let arms = trial.analysed(steps * step);
            let rule = if_possible(trial.rule(arms))?;
            rule.map_or(Ok(0.0), |rule| trial.power_from(&rule, &variation, arms))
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
        let power_at = |m_bar: u64| {
            let sized: Trial = trial.with_cluster_size(m_bar as f64);
            let variation = if_possible(Variation::of(&sized.design))?;
            variation.map_or(Ok(0.0), |variation| sized.power_from(&rule, &variation, arms))
        };
        if power_at(range.1)? < target {
            return Ok(None);
        }
        smallest_reaching((target, trial.analysis.alpha), 16.0, range, power_at)
    })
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
