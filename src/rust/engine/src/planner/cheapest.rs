//! The best whole number and size of clusters, with a given share of them treated.

use super::arms::Arms;
use super::purchase::{Allocation, Leader, Purchase};
use super::trial::{if_possible, Claim};
use super::{solve, CLUSTER_SIZES, MAX_CLUSTERS};
use crate::numeric::whole::first_passing;
use crate::schedule::Monitor;
use crate::Result;
use std::collections::VecDeque;

/// A cluster size with its best arms, if any are feasible.
#[derive(Clone, Copy)]
struct Corner {
    m_bar: u64,
    arms: Option<Arms>,
}

/// Branch and bound over cluster sizes. The best `n` is a staircase in the size, on which a local
/// search stalls, so every stretch of sizes is split until its bound rules it out.
pub fn best(purchase: &Purchase, monitor: &Monitor) -> Result<Option<Allocation>> {
    let pi_x = purchase.claims[0].trial.design.pi_x;
    let mut leader = Leader::default();
    let visit = |m_bar: u64, leader: &mut Leader| -> Result<Corner> {
        let arms = best_arms(purchase, m_bar)?;
        arms.map(|arms| leader.offer(purchase, Allocation { arms, m_bar, pi_x })).transpose()?;
        Ok(Corner { m_bar, arms })
    };
    let ends = (visit(CLUSTER_SIZES.0, &mut leader)?, visit(CLUSTER_SIZES.1, &mut leader)?);
    // Breadth first, so that a good design is known before any stretch is searched closely.
    let mut stretches = VecDeque::from([ends]);
    while let Some((small, large)) = stretches.pop_front() {
        monitor.check()?;
        // Between two sizes no design needs fewer clusters than the larger, or affords more than
        // the smaller.
        let limit = if purchase.budget.is_some() { small.arms } else { large.arms };
        let Some(arms) = limit.filter(|_| large.m_bar - small.m_bar > 1) else { continue };
        let [least, most] =
            [small.m_bar + 1, large.m_bar - 1].map(|m_bar| Allocation { arms, m_bar, pi_x });
        if leader.trails(purchase.bound(least, most)?) {
            let middle = (small.m_bar as f64 * large.m_bar as f64).sqrt() as u64;
            let middle = visit(middle.clamp(least.m_bar, most.m_bar), &mut leader)?;
            stretches.extend([(small, middle), (middle, large)]);
        }
    }
    Ok(leader.allocation())
}

/// The fewest clusters of this size that power the claims, or the most that the budget affords.
fn best_arms(purchase: &Purchase, m_bar: u64) -> Result<Option<Arms>> {
    let (trial, step) = (&purchase.claims[0].trial, purchase.step);
    let arms = |n: u64| Arms::of(n, trial.design.pi_x);
    let Some(budget) = purchase.budget else {
        let claims: Vec<_> = purchase
            .claims
            .iter()
            .map(|claim| Claim { trial: claim.trial.with_cluster_size(m_bar as f64), ..*claim })
            .collect();
        return Ok(if_possible(solve::clusters(&claims, step))?.flatten().map(arms));
    };
    let at = |steps: u64| Allocation { arms: arms(steps * step), m_bar, pi_x: trial.design.pi_x };
    let (lowest, highest) = trial.steps(step, MAX_CLUSTERS);
    let guess = budget / purchase.cost(at(1000)) * 1000.0;
    let too_dear = first_passing(guess as u64, (lowest, highest), |steps| {
        Ok((!purchase.affords(at(steps))).then_some(()))
    })?;
    let steps = too_dear.map_or(highest, |(steps, ())| steps - 1);
    Ok((steps >= lowest).then(|| at(steps).arms))
}
