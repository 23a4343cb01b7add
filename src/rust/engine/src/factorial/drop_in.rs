//! The questions that `calc`, `table` and `graph` ask, in which `pi_x` need not give whole arms.

use super::words::{Word, Worded};
use crate::claim::covariance::Signal;
use crate::claim::rule::Rule;
use crate::claim::test::Test;
use crate::planner::clusters::{closed_form, first_guess, smallest_reaching};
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
#[derive(Clone, Debug)]
pub struct PowerCurve<'a> {
    pub test: Test<'a>,
    /// The signal of one cluster.
    pub unit: Signal,
}

impl<'a> PowerCurve<'a> {
    pub fn new(mut test: Test<'a>, worded: &Worded, faults: OldFaults) -> Result<Self> {
        if faults.table {
            let as_cluster = Worded { word: Word::Cluster, ..*worded };
            let weights =
                as_cluster.claim(&test.trial, test.analysis.model).parts.remove(0).weights;
            return Self::with_variance_of(test, weights);
        }
        if faults.sign {
            test.claim.parts.iter_mut().for_each(|part| part.value = part.value.abs());
        }
        let mut unit = unit_signal(&test)?;
        if faults.allocation && !matches!(worded.word, Word::Cluster | Word::Interaction) {
            let excess = (worded.factorial.pi_z / worded.factorial.pi_x).sqrt();
            unit.mu[test.claim.parts.len() - 1] /= excess;
            unit = Signal::of_pair(unit.mu, unit.correlation * excess);
        }
        Ok(Self { test, unit })
    }

    fn with_variance_of(test: Test<'a>, weights: Vec<f64>) -> Result<Self> {
        let mut mistaken = test.clone();
        mistaken.claim.parts[0].weights = weights;
        Ok(Self { test, unit: unit_signal(&mistaken)? })
    }

    pub fn degrees_of_freedom(&self, n: f64) -> f64 {
        match self.test.is_corrected() {
            true => n - 2.0,
            false => f64::INFINITY,
        }
    }

    pub fn rule(&self, df: f64) -> Result<Rule> {
        self.test.rule_at(df)
    }

    pub fn power(&self, n: f64) -> Result<f64> {
        Ok(self.rule(self.degrees_of_freedom(n))?.power(&self.unit.scaled(n.sqrt())))
    }

    /// The numbers of clusters that a search may try.
    pub fn search_range(&self, max_n: f64) -> (u64, u64) {
        (2 + u64::from(self.test.is_corrected()), (max_n.ceil() as u64).min(MAX_SEARCHED))
    }

    /// The smallest `n` in the search range that reaches the target, with its power.
    pub fn search(&self, target: f64, max_n: f64) -> Result<Option<(u64, f64)>> {
        let guess = first_guess(&self.test, &self.unit, target)?;
        let goal = (target, self.test.analysis.alpha);
        smallest_reaching(goal, guess, self.search_range(max_n), |n| self.power(n as f64))
    }

    pub fn clusters(&self, target: f64, max_n: f64) -> Result<Answer> {
        if self.test.is_single_z() {
            let n = closed_form(self.test.analysis.alpha, target, self.unit.length).ceil().max(1.0);
            return match n.is_finite() {
                true => Ok(Answer { n, power: self.power(n)?, capped: false }),
                false => Err(Problem::TooManyClusters),
            };
        }
        Answer::of_search(self.search(target, max_n)?, max_n, |n| self.power(n))
    }
}

fn unit_signal(test: &Test) -> Result<Signal> {
    let loadings = test.loadings(&test.trial.allocation.shares())?;
    test.signal(&loadings, &Variation::of(&test.trial.clustering)?)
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
