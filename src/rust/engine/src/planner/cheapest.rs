//! The best whole number and size of clusters for a target power or a budget.

use super::trial::{if_approximable, treated_clusters, Trial};
use super::{solve, CLUSTER_SIZES};
use crate::numeric::whole::first_passing;
use crate::schedule::Monitor;
use crate::Result;
use std::collections::VecDeque;

/// Each cost is for control, then treated: by X for a cluster, by Z for a person.
#[derive(Clone, Copy, Debug)]
pub struct Costs {
    pub cluster: [f64; 2],
    pub person: [f64; 2],
}

impl Costs {
    pub fn total(&self, trial: &Trial, n: u64, m_bar: f64) -> f64 {
        let treated = treated_clusters(n, trial.design.pi_x);
        let person = self.person[0] + trial.design.pi_z * (self.person[1] - self.person[0]);
        (n - treated) as f64 * self.cluster[0]
            + treated as f64 * self.cluster[1]
            + n as f64 * m_bar * person
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allocation {
    pub n: u64,
    pub m_bar: u64,
}

/// The least cost that reaches the target. Of equal costs, the one with more power.
pub fn least_cost(
    trial: &Trial,
    costs: &Costs,
    (target, step): (f64, u64),
    monitor: &Monitor,
) -> Result<Option<Allocation>> {
    let fewest = |m_bar: u64| {
        let n = solve::clusters(&trial.with_cluster_size(m_bar as f64), target, step);
        Ok(if_approximable(n)?.flatten())
    };
    let score = |at: Allocation| {
        Ok((costs.total(trial, at.n, at.m_bar as f64), -power(trial, at.n, at.m_bar)?))
    };
    // No design between two sizes has fewer clusters than the larger, or fewer people in each.
    let bound = |small: Corner, large: Corner| {
        Ok(large.n.map(|n| (costs.total(trial, n, (small.m_bar + 1) as f64), -1.0)))
    };
    best_corner(fewest, score, bound, monitor)
}

/// The most power within the budget. Of equal powers, the cheaper among those compared.
pub fn most_power(
    trial: &Trial,
    costs: &Costs,
    (budget, step): (f64, u64),
    monitor: &Monitor,
) -> Result<Option<Allocation>> {
    let (lowest, highest) = trial.steps(step);
    // A budget that equals a cost must afford it, however the sum was rounded.
    let budget = budget * (1.0 + 1e-13);
    let most = |m_bar: u64| {
        let cost = |n: u64| costs.total(trial, n, m_bar as f64);
        let guess = budget / cost(1000 * step) * 1000.0;
        let too_dear = first_passing(guess as u64, (lowest, highest), |steps| {
            Ok((cost(steps * step) > budget).then_some(()))
        })?;
        let steps = too_dear.map_or(highest, |(steps, ())| steps - 1);
        Ok((steps >= lowest).then_some(steps * step))
    };
    let score = |at: Allocation| {
        Ok((-power(trial, at.n, at.m_bar)?, costs.total(trial, at.n, at.m_bar as f64)))
    };
    // No design between two sizes has more clusters than the smaller, or more people in each.
    let bound = |small: Corner, large: Corner| {
        small.n.map(|n| Ok((-power(trial, n, large.m_bar - 1)?, f64::INFINITY))).transpose()
    };
    best_corner(most, score, bound, monitor)
}

fn power(trial: &Trial, n: u64, m_bar: u64) -> Result<f64> {
    Ok(if_approximable(trial.with_cluster_size(m_bar as f64).power(n))?.unwrap_or(0.0))
}

/// A cluster size with its best number of clusters, if any is feasible.
#[derive(Clone, Copy)]
struct Corner {
    m_bar: u64,
    n: Option<u64>,
}

/// The aim, then the tie-break. Less is better.
type Score = (f64, f64);

/// Branch and bound over cluster sizes. The best `n` is a staircase in the size, on which a local
/// search stalls, so every stretch of sizes is split until `bound` rules it out.
fn best_corner(
    clusters: impl Fn(u64) -> Result<Option<u64>>,
    score: impl Fn(Allocation) -> Result<Score>,
    bound: impl Fn(Corner, Corner) -> Result<Option<Score>>,
    monitor: &Monitor,
) -> Result<Option<Allocation>> {
    let mut best: Option<(Score, Allocation)> = None;
    let visit = |m_bar: u64, best: &mut Option<(Score, Allocation)>| -> Result<Corner> {
        let n = clusters(m_bar)?;
        if let Some(at) = n.map(|n| Allocation { n, m_bar }) {
            let score = score(at)?;
            if best.map_or(true, |(leader, _)| score < leader) {
                *best = Some((score, at));
            }
        }
        Ok(Corner { m_bar, n })
    };
    let ends = (visit(CLUSTER_SIZES.0, &mut best)?, visit(CLUSTER_SIZES.1, &mut best)?);
    // Breadth first, so that a good design is known before any stretch is searched closely.
    let mut stretches = VecDeque::from([ends]);
    while let Some((small, large)) = stretches.pop_front() {
        monitor.check()?;
        if large.m_bar - small.m_bar < 2 {
            continue;
        }
        let Some(hope) = bound(small, large)? else { continue };
        if best.map_or(true, |(leader, _)| hope < leader) {
            let middle = (small.m_bar as f64 * large.m_bar as f64).sqrt() as u64;
            let middle = visit(middle.clamp(small.m_bar + 1, large.m_bar - 1), &mut best)?;
            stretches.extend([(small, middle), (middle, large)]);
        }
    }
    Ok(best.map(|(_, at)| at))
}
