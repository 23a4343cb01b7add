//! The cheapest design that has the power for both the moderation and the main effect.
//!
//! The outer search is over `J`. Fixing `J` fixes the noncentrality that each test needs, and the
//! constraints become `p (1 - p) >= a + b / n`, so the inner search over `n` is plain arithmetic.

use super::model::{Costs, EffectTest};
use crate::numeric::minimum::golden_section;
use crate::{Problem, Result};

/// On the log scale, for `J` and for `n`.
const TOLERANCE: f64 = 1e-10;

/// A test, the effect that it must detect, and with what power.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    pub test: EffectTest,
    pub effect: f64,
    pub power: f64,
}

/// A range whose ends are equal fixes that quantity.
#[derive(Clone, Copy, Debug)]
pub struct Search {
    pub goals: [Goal; 2],
    pub costs: Costs,
    pub n_range: (f64, f64),
    pub p_range: (f64, f64),
    pub min_clusters: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Optimum {
    pub budget: f64,
    pub clusters: f64,
    pub n: f64,
    pub p: f64,
    /// The values of `J` that were tried.
    pub evaluations: u32,
}

impl Search {
    pub fn solve(&self) -> Result<Optimum> {
        let (lowest, highest) = self.p_range;
        if highest <= 0.5 || lowest >= 0.5 {
            return self.solve_one_side();
        }
        // The cheaper arm gets more clusters. Which arm that is can change with `n`, and then each
        // side of 0.5 has a valley of its own.
        let side = |p_range: (f64, f64)| Self { p_range, ..*self }.solve_one_side();
        let Costs { control, treated } = self.costs;
        let extra = [self.n_range.0, self.n_range.1]
            .map(|n| treated.per_cluster(n) - control.per_cluster(n));
        if extra.iter().all(|&extra| extra >= 0.0) {
            return side((lowest, 0.5));
        }
        if extra.iter().all(|&extra| extra <= 0.0) {
            return side((0.5, highest));
        }
        let (below, above) = (side((lowest, 0.5))?, side((0.5, highest))?);
        let best = if below.budget <= above.budget { below } else { above };
        Ok(Optimum { evaluations: below.evaluations + above.evaluations, ..best })
    }

    fn solve_one_side(&self) -> Result<Optimum> {
        let fewest = self.clusters_for(self.n_range.1, self.most_balanced());
        let most = self.clusters_for(self.n_range.0, self.p_range.0.min(1.0 - self.p_range.1));
        if !most.is_finite() {
            return Err(Problem::Overflow);
        }
        let mut evaluations = 0;
        let ln_budget = |ln_clusters: f64| {
            evaluations += 1;
            let (n, p) = self.cheapest_cluster(ln_clusters.exp());
            ln_clusters + self.costs.per_cluster(n, p).ln()
        };
        let (ln_clusters, _) = golden_section(ln_budget, fewest.ln(), most.ln(), TOLERANCE);
        let (n, p) = self.cheapest_cluster(ln_clusters.exp());
        let clusters = self.clusters_for(n, p);
        let budget = clusters * self.costs.per_cluster(n, p);
        match budget.is_finite() {
            true => Ok(Optimum { budget, clusters, n, p, evaluations }),
            false => Err(Problem::Overflow),
        }
    }

    fn most_balanced(&self) -> f64 {
        0.5f64.clamp(self.p_range.0, self.p_range.1)
    }

    fn clusters_for(&self, n: f64, p: f64) -> f64 {
        let needed = self.goals.map(|goal| goal.test.clusters_for(goal.power, goal.effect, n, p));
        needed[0].max(needed[1]).max(self.min_clusters)
    }

    /// The cheapest `n` and `p` that meet both goals with this many clusters.
    fn cheapest_cluster(&self, clusters: f64) -> (f64, f64) {
        let constraints = self.goals.map(|Goal { test, effect, power }| {
            let mu = test.noncentrality_for(power, clusters).unwrap_or(f64::INFINITY);
            let factor = ((mu / effect).powi(2) / clusters).min(f64::MAX);
            (factor * test.between, factor * test.within)
        });
        let balanced = self.most_balanced();
        let balance = balanced * (1.0 - balanced);
        let p_at = |n: f64| {
            let needed =
                constraints.iter().fold(0.0, |most: f64, (a, b)| most.max(a + b / n)).min(balance);
            let smaller_share = needed / (0.5 + (0.25 - needed).sqrt());
            let extra = self.costs.treated.per_cluster(n) - self.costs.control.per_cluster(n);
            let p = match extra {
                _ if extra > 0.0 => smaller_share,
                _ if extra < 0.0 => 1.0 - smaller_share,
                _ => 0.5,
            };
            p.clamp(self.p_range.0, self.p_range.1)
        };
        let (lowest, highest) = self.n_range;
        let smallest = constraints
            .iter()
            .fold(lowest, |n, (a, b)| n.max(b / (balance - a).max(0.0)))
            .min(highest);
        let cost = |ln_n: f64| self.costs.per_cluster(ln_n.exp(), p_at(ln_n.exp()));
        let (ln_n, _) = golden_section(cost, smallest.ln(), highest.ln(), TOLERANCE);
        // The search cannot tell an end of the range from a point this close to it.
        let at_end = [lowest, highest].into_iter().find(|end| (end.ln() - ln_n).abs() < 1e-7);
        let n = at_end.unwrap_or(ln_n.exp());
        (n, p_at(n))
    }
}
