//! The best whole number and size of clusters, with a given allocation.

use super::goal::Goal;
use super::purchase::{Design, Leader, Purchase};
use super::{size_steps, solve, MAX_CLUSTERS};
use crate::claim::test::if_possible;
use crate::numeric::whole::first_passing;
use crate::schedule::Monitor;
use crate::Result;
use std::collections::VecDeque;

/// Branch and bound over cluster sizes. The best `n` is a staircase in the size, on which a local
/// search stalls, so every stretch of sizes is split until its bound rules it out.
pub fn best(purchase: &Purchase, monitor: &Monitor) -> Result<Option<Design>> {
    let mut leader = Leader::default();
    let (step, (least, most)) = size_steps(purchase.trial());
    for end in [least, most] {
        visit(purchase, end * step, &mut leader)?;
    }
    // Breadth first, so that a good design is known before any stretch is searched closely.
    let mut stretches = VecDeque::from([(least * step, most * step, 1.0)]);
    while let Some((small, large, share)) = stretches.pop_front() {
        monitor.check()?;
        let sizes = (small + step, large - step);
        if sizes.0 > sizes.1 || !may_lead(purchase, small, sizes, &leader)? {
            monitor.advance(share);
            continue;
        }
        let middle = (small as f64 * large as f64).sqrt() as u64 / step * step;
        let middle = middle.clamp(sizes.0, sizes.1);
        visit(purchase, middle, &mut leader)?;
        stretches.extend([(small, middle, 0.5 * share), (middle, large, 0.5 * share)]);
    }
    Ok(leader.design().cloned())
}

/// Offers the fewest clusters of this size that reach the goals, or the most that the budget affords.
fn visit(purchase: &Purchase, m_bar: u64, leader: &mut Leader) -> Result<()> {
    let n = match purchase.budget {
        Some(_) => most_clusters(purchase, m_bar)?,
        None if leader.design().is_some() && !may_reach(purchase, (m_bar, m_bar), leader)? => None,
        None => if_possible(solve::clusters(purchase.goals, purchase.step, Some(m_bar as f64)))?
            .flatten(),
    };
    let Some(n) = n else { return Ok(()) };
    leader.offer(purchase, Design::new(purchase.trial().allocation.arms(n), m_bar, None))
}

/// Whether any of these sizes, which lie above `small`, could give a better design.
fn may_lead(purchase: &Purchase, small: u64, sizes: (u64, u64), leader: &Leader) -> Result<bool> {
    match purchase.budget {
        Some(_) => most_clusters(purchase, small)?
            .map_or(Ok(false), |n| leader.may_trail(purchase, &bound(purchase, n, sizes))),
        None => may_reach(purchase, sizes, leader),
    }
}

/// Whether the leader's cost, spent on the smallest of these sizes, would do with the largest.
fn may_reach(purchase: &Purchase, sizes: (u64, u64), leader: &Leader) -> Result<bool> {
    let Some(most) = most_clusters(&leader.limit(purchase), sizes.0)? else { return Ok(false) };
    let (trial, step) = (purchase.trial(), purchase.step);
    let fewest = trial.steps(step, MAX_CLUSTERS).0 * step;
    // Power can dip where one more cluster changes the arms' shares, and while it is below alpha.
    let shares =
        |n: u64| trial.allocation.arms(n).counts().iter().map(|k| k / n as f64).collect::<Vec<_>>();
    let fewer = (1..=3).filter_map(|back| most.checked_sub(back * step));
    let fewer = fewer.filter(|&n| n >= fewest && shares(n) != shares(most));
    let is_tiny = purchase.goals.iter().any(Goal::is_tiny);
    for n in [most].into_iter().chain(fewer).chain(is_tiny.then_some(fewest)) {
        if purchase.powers_all(&bound(purchase, n, sizes))? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn bound(purchase: &Purchase, n: u64, sizes: (u64, u64)) -> Design {
    Design { m_bar: sizes.1, ..Design::new(purchase.trial().allocation.arms(n), sizes.0, None) }
}

/// The most clusters of this size that any budget affords.
fn most_clusters(purchase: &Purchase, m_bar: u64) -> Result<Option<u64>> {
    let (trial, step) = (purchase.trial(), purchase.step);
    let at = |steps: u64| Design::new(trial.allocation.arms(steps * step), m_bar, None);
    let (lowest, highest) = trial.steps(step, MAX_CLUSTERS);
    let guess = purchase.budget.unwrap_or(f64::INFINITY) / purchase.cost(&at(1000)) * 1000.0;
    let too_dear = first_passing(guess as u64, (lowest, highest), |steps| {
        Ok((!purchase.affords(&at(steps))).then_some(()))
    })?;
    let steps = too_dear.map_or(highest, |(steps, ())| steps - 1);
    Ok((steps >= lowest).then_some(steps * step))
}
