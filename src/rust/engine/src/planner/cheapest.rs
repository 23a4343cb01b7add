//! The best whole number and size of clusters, with a given allocation.

use super::goal::Goal;
use super::purchase::{Design, Leader, Purchase};
use super::{size_steps, solve, MAX_CLUSTERS};
use crate::claim::test::if_possible;
use crate::numeric::whole::first_passing;
use crate::schedule::Monitor;
use crate::trial::allocation::Arms;
use crate::Result;
use std::collections::VecDeque;

/// A cluster size with its best arms, if any are feasible.
#[derive(Clone)]
struct Corner {
    m_bar: u64,
    arms: Option<Arms>,
}

/// Branch and bound over cluster sizes. The best `n` is a staircase in the size, on which a local
/// search stalls, so every stretch of sizes is split until its bound rules it out.
pub fn best(purchase: &Purchase, monitor: &Monitor) -> Result<Option<Design>> {
    let may_weaken = purchase.goals.iter().any(Goal::may_weaken_with_size);
    let mut leader = Leader::default();
    let visit = |m_bar: u64, leader: &mut Leader| -> Result<Corner> {
        let arms = best_arms(purchase, m_bar)?;
        if let Some(arms) = arms.clone() {
            leader.offer(purchase, Design::new(arms, m_bar, None))?;
        }
        Ok(Corner { m_bar, arms })
    };
    let (step, (least, most)) = size_steps(purchase.trial());
    let ends = (visit(least * step, &mut leader)?, visit(most * step, &mut leader)?);
    // Breadth first, so that a good design is known before any stretch is searched closely.
    let mut stretches = VecDeque::from([ends]);
    while let Some((small, large)) = stretches.pop_front() {
        monitor.check()?;
        let sizes = (small.m_bar + step, large.m_bar - step);
        // Between two sizes no design affords more clusters than the smaller, or as a rule needs
        // fewer than the larger.
        let limit = match purchase.budget {
            _ if sizes.0 > sizes.1 => None,
            Some(_) => small.arms.clone(),
            None if may_weaken => fewest_arms_within(purchase, sizes, large.arms.as_ref())?,
            None => large.arms.clone(),
        };
        let Some(arms) = limit else { continue };
        let least = Design::new(arms, sizes.0, None);
        let most = Design { m_bar: sizes.1, ..least.clone() };
        if leader.may_trail(purchase, &least, &most)? {
            let middle = (small.m_bar as f64 * large.m_bar as f64).sqrt() as u64 / step * step;
            let middle = visit(middle.clamp(least.m_bar, most.m_bar), &mut leader)?;
            stretches.extend([(small, middle.clone()), (middle, large)]);
        }
    }
    Ok(leader.design().cloned())
}

/// No size in this stretch reaches the goals with fewer clusters.
fn fewest_arms_within(
    purchase: &Purchase,
    sizes: (u64, u64),
    guess: Option<&Arms>,
) -> Result<Option<Arms>> {
    let (trial, step) = (purchase.trial(), purchase.step);
    let guess = guess.map_or(MAX_CLUSTERS, |arms| arms.total()) / step;
    let found = first_passing(guess, trial.steps(step, MAX_CLUSTERS), |steps| {
        let arms = trial.allocation.arms(steps * step);
        let at = Design { m_bar: sizes.1, ..Design::new(arms, sizes.0, None) };
        Ok(purchase.powers_all(&at)?.then_some(at.arms))
    })?;
    Ok(found.map(|(_, arms)| arms))
}

/// The fewest clusters of this size that reach the goals, or the most that the budget affords.
fn best_arms(purchase: &Purchase, m_bar: u64) -> Result<Option<Arms>> {
    let (trial, step) = (purchase.trial(), purchase.step);
    let arms = |n: u64| trial.allocation.arms(n);
    let Some(budget) = purchase.budget else {
        let found = solve::clusters(purchase.goals, step, Some(m_bar as f64));
        return Ok(if_possible(found)?.flatten().map(arms));
    };
    let at = |steps: u64| Design::new(arms(steps * step), m_bar, None);
    let (lowest, highest) = trial.steps(step, MAX_CLUSTERS);
    let guess = budget / purchase.cost(&at(1000)) * 1000.0;
    let too_dear = first_passing(guess as u64, (lowest, highest), |steps| {
        Ok((!purchase.affords(&at(steps))).then_some(()))
    })?;
    let steps = too_dear.map_or(highest, |(steps, ())| steps - 1);
    Ok((steps >= lowest).then(|| at(steps).arms))
}
