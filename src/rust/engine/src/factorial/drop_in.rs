//! The questions that `calc`, `table` and `graph` ask, in which `pi_x` need not give whole arms.

use crate::claim::covariance::{Covariance, Signal};
use crate::claim::rule::{Analysis, Rule};
use crate::planner::clusters::{closed_form, first_guess, smallest_reaching};
use crate::trial::clustering::{Design, Estimand};
use crate::trial::outcome::Cells;
use crate::trial::variation::Variation;
use crate::{Problem, Result};

/// Searches stop here, where one more cluster changes power by less than its rounding error.
pub const MAX_SEARCHED: u64 = 1_000_000_000_000;

/// Faults of version 2.0.0. They are re-enacted only to tell a user that an old answer differs.
#[derive(Clone, Copy, Debug, Default)]
pub struct OldFaults {
    /// The individual-level variance and the covariance were off by `pi_z / pi_x`.
    pub allocation: bool,
    /// The table's individual test used the cluster-level variance.
    pub table: bool,
    /// The effects lost their signs.
    pub sign: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Answer {
    pub n: f64,
    pub power: f64,
    /// The search ended at `max_n`.
    pub capped: bool,
}

/// The power of one design as a function of its number of clusters.
#[derive(Clone, Copy, Debug)]
pub struct PowerCurve {
    pub analysis: Analysis,
    /// The signal of one cluster.
    pub unit: Signal,
    estimand: Estimand,
    cluster_parameters: u64,
}

impl PowerCurve {
    pub fn new(design: &Design, analysis: Analysis, faults: OldFaults) -> Result<Self> {
        let cells = Cells::of(design)?;
        let mut covariance = Covariance::of(design, &cells, &Variation::of(design)?, design.pi_x);
        if faults.allocation {
            covariance.variance.z *= design.pi_z / design.pi_x;
            covariance.correlation *= (design.pi_z / design.pi_x).sqrt();
        }
        if faults.table {
            covariance.variance.z = covariance.variance.x;
        }
        let mut unit = covariance.signal(cells.effects)?;
        if faults.sign {
            unit.mu = unit.mu.map(f64::abs);
        }
        Ok(Self {
            analysis,
            unit,
            estimand: design.estimand,
            cluster_parameters: design.cluster_parameters(),
        })
    }

    pub fn degrees_of_freedom(&self, n: f64) -> f64 {
        n - self.cluster_parameters as f64
    }

    pub fn rule(&self, df: f64) -> Result<Rule> {
        self.analysis.rule(self.estimand, df)
    }

    pub fn power(&self, n: f64) -> Result<f64> {
        Ok(self.rule(self.degrees_of_freedom(n))?.power(&self.unit.scaled(n.sqrt())))
    }

    /// The numbers of clusters that a search may try.
    pub fn search_range(&self, max_n: f64) -> (u64, u64) {
        let lowest = if self.analysis.is_corrected() { self.cluster_parameters + 1 } else { 2 };
        (lowest, (max_n.ceil() as u64).min(MAX_SEARCHED))
    }

    /// The smallest `n` in the search range that reaches the target, with its power.
    pub fn search(&self, target: f64, max_n: f64) -> Result<Option<(u64, f64)>> {
        let guess = first_guess(&self.analysis, self.estimand, &self.unit, target)?;
        let goal = (target, self.analysis.alpha);
        smallest_reaching(goal, guess, self.search_range(max_n), |n| self.power(n as f64))
    }

    pub fn clusters(&self, target: f64, max_n: f64) -> Result<Answer> {
        if self.analysis.is_single_z() {
            let mu = self.analysis.leading_mu(&self.unit);
            let n = closed_form(self.analysis.alpha, target, mu).ceil().max(1.0);
            return match n.is_finite() {
                true => Ok(Answer { n, power: self.power(n)?, capped: false }),
                false => Err(Problem::TooManyClusters),
            };
        }
        Answer::of_search(self.search(target, max_n)?, max_n, |n| self.power(n))
    }
}

impl Answer {
    /// What a search found or, failing that, the power at `max_n`.
    pub fn of_search(
        found: Option<(u64, f64)>,
        max_n: f64,
        power_at: impl FnOnce(f64) -> Result<f64>,
    ) -> Result<Self> {
        match found {
            Some((n, power)) => Ok(Self { n: n as f64, power, capped: false }),
            None if max_n > MAX_SEARCHED as f64 => Err(Problem::TooManyClusters),
            None => Ok(Self { n: max_n.ceil(), power: power_at(max_n.ceil())?, capped: true }),
        }
    }
}
