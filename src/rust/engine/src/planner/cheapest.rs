//! The best whole number and size of clusters, with a given allocation.

use super::goal::Goal;
use super::purchase::{Design, Leader, Purchase};
use super::{halvings, search_by_level, size_steps, solve, Span, MAX_CLUSTERS};
use crate::claim::test::if_possible;
use crate::numeric::whole::first_passing;
use crate::schedule::Monitor;
use crate::{Problem, Result};
use std::collections::BTreeMap;

/// A family's power is counted, so among thousands of clusters it can fall by this much as they grow.
const COUNTING_ERROR: f64 = 1e-3;

struct Search<'p, 'g, 'a> {
    purchase: &'p Purchase<'g, 'a>,
    leader: Leader,
    /// The best number of clusters, for the sizes that have needed it.
    known: BTreeMap<u64, Option<u64>>,
}

/// Branch and bound over cluster sizes. The best `n` is a staircase in the size, on which a local
/// search stalls, so every stretch of sizes is split until its bound rules it out.
pub fn best(purchase: &Purchase, monitor: &Monitor) -> Result<Option<Design>> {
    if purchase.budget.is_none() && purchase.costs.hides_people() {
        return Err(Problem::FreePeople);
    }
    let mut search = Search { purchase, leader: Leader::default(), known: BTreeMap::new() };
    let (step, (least, most)) = size_steps(purchase.trial());
    search.visit(least * step)?;
    search.visit(most * step)?;
    let split = |(small, large): Span| {
        let sizes = (small + step, large - step);
        if sizes.0 > sizes.1 || !search.may_lead((small, large), sizes)? {
            return Ok(None);
        }
        let middle = (small as f64 * large as f64).sqrt() as u64 / step * step;
        let middle = middle.clamp(sizes.0, sizes.1);
        search.visit(middle)?;
        Ok(Some([(small, middle), (middle, large)]))
    };
    search_by_level((least * step, most * step), |&sizes| halvings(sizes), split, monitor)?;
    Ok(search.leader.winner())
}

impl Search<'_, '_, '_> {
    fn visit(&mut self, m_bar: u64) -> Result<()> {
        if self.is_hopeless((m_bar, m_bar))? {
            return Ok(());
        }
        let Some(n) = self.best_clusters(m_bar)? else { return Ok(()) };
        let (purchase, leader) = (self.purchase, &mut self.leader);
        rivals(purchase, n, (m_bar, m_bar)).try_for_each(|at| leader.offer(purchase, at))
    }

    /// The fewest clusters of this size that reach the goals, or the most that the budget affords.
    fn best_clusters(&mut self, m_bar: u64) -> Result<Option<u64>> {
        if let Some(&n) = self.known.get(&m_bar) {
            return Ok(n);
        }
        let Purchase { goals, step, budget, .. } = *self.purchase;
        let n = match budget {
            Some(_) => most_clusters(self.purchase, m_bar)?,
            None => if_possible(solve::clusters(goals, step, Some(m_bar as f64)))?.flatten(),
        };
        Ok(*self.known.entry(m_bar).or_insert(n))
    }

    /// Between two sizes no design affords more clusters than the smaller, or as a rule needs fewer
    /// than the larger.
    fn may_lead(&mut self, (small, large): Span, sizes: Span) -> Result<bool> {
        let purchase = self.purchase;
        if purchase.budget.is_some() {
            let Some(n) = self.best_clusters(small)? else { return Ok(false) };
            let may_trail =
                |any: bool, at: Design| Ok(any || self.leader.may_trail(purchase, &at)?);
            return rivals(purchase, n, sizes).try_fold(false, may_trail);
        }
        if self.is_hopeless(sizes)? {
            return Ok(false);
        }
        let mut fewest = self.best_clusters(large)?;
        if purchase.goals.iter().any(Goal::may_weaken_with_size) {
            fewest = fewest_within(purchase, sizes, fewest.unwrap_or(MAX_CLUSTERS))?;
        }
        let cost = |n: u64| purchase.cost(&bound(purchase, n, (sizes.0, sizes.0)));
        let leading = self.leader.limit(purchase).budget.unwrap_or(f64::INFINITY);
        Ok(fewest.is_some_and(|n| cost(n) <= leading))
    }

    /// Whether the leader's cost, spent on the smallest of these sizes, clearly falls short with
    /// the largest. That takes one power, where the fewest clusters take a search.
    fn is_hopeless(&self, sizes: Span) -> Result<bool> {
        let Self { purchase, leader, .. } = self;
        // Power can dip while it is below alpha, and where one more cluster changes the arms' shares.
        let may_dip = purchase.goals.iter().any(Goal::is_tiny);
        if may_dip || purchase.budget.is_some() || leader.design().is_none() {
            return Ok(false);
        }
        let Some(most) = most_clusters(&leader.limit(purchase), sizes.0)? else { return Ok(true) };
        let (trial, step) = (purchase.trial(), purchase.step);
        let shares =
            |n: u64| Vec::from_iter(trial.allocation.arms(n).iter().map(|&k| k as f64 / n as f64));
        let fewer = (1..=3).map(|back| most.saturating_sub(back * step));
        let fewest = trial.steps(step, MAX_CLUSTERS).0 * step;
        for n in fewer.filter(|&n| n >= fewest && shares(n) != shares(most)).chain([most]).rev() {
            if purchase.all_pass(&bound(purchase, n, sizes), |goal| goal.target - COUNTING_ERROR)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// No size in this stretch reaches the goals with fewer clusters.
fn fewest_within(purchase: &Purchase, sizes: Span, guess: u64) -> Result<Option<u64>> {
    let step = purchase.step;
    let found = first_passing(guess / step, purchase.trial().steps(step, MAX_CLUSTERS), |steps| {
        Ok(purchase.powers_all(&bound(purchase, steps * step, sizes))?.then_some(()))
    })?;
    Ok(found.map(|(steps, ())| steps * step))
}

/// The design of `n` clusters, and any with fewer that a budget might prefer.
fn rivals<'p>(purchase: &'p Purchase, n: u64, sizes: Span) -> impl Iterator<Item = Design> + 'p {
    let dips = purchase.budget.map_or(0, |_| purchase.dips(&bound(purchase, n, sizes)));
    let fewest = if dips > 0 {
        purchase.trial().steps(purchase.step, MAX_CLUSTERS).0 * purchase.step
    } else {
        n
    };
    let fewer = (0..=dips).map(move |back| n.saturating_sub(back * purchase.step));
    fewer.filter(move |&n| n >= fewest).map(move |n| bound(purchase, n, sizes))
}

fn bound(purchase: &Purchase, n: u64, sizes: Span) -> Design {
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
