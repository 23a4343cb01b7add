//! The questions that `calc`, `table` and `graph` ask, in which `pi_x` need not give whole arms.

use super::words::{Word, Worded};
use crate::claim::covariance::{Loadings, Signal};
use crate::claim::rule::Rule;
use crate::claim::test::Test;
use crate::planner::clusters::{closed_form, first_guess, smallest_reaching};
use crate::trial::clustering::Clustering;
use crate::trial::variation::{Parts, Variation};
use crate::{Problem, Result};

/// Searches stop here, where one more cluster changes power by less than its rounding error.
pub const MAX_SEARCHED: u64 = 1_000_000_000_000;

/// How much more power than the t test's the z test may promise, without a caution.
const TOLERATED_PROMISE: f64 = 0.02;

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

/// One test of one 2 by 2, whose cluster sizes and ICC a table or graph varies.
pub struct PowerCurves<'a> {
    test: Test<'a>,
    loadings: Loadings,
    /// How many times too large the standard error of the effect of Z is taken to be.
    excess: Option<f64>,
}

/// The power of one design as a function of its number of clusters.
#[derive(Clone, Copy, Debug)]
pub struct PowerCurve<'t, 'a> {
    pub test: &'t Test<'a>,
    /// The signal of one cluster.
    pub unit: Signal,
    is_corrected: bool,
}

impl<'a> PowerCurves<'a> {
    pub fn new(mut test: Test<'a>, worded: &Worded, faults: OldFaults) -> Result<Self> {
        if faults.sign {
            test.claim.parts.iter_mut().for_each(|part| part.value = part.value.abs());
        }
        let shares = test.trial.allocation.shares();
        let loadings = match faults.table {
            true => {
                let claim = Worded { word: Word::Cluster, ..*worded }
                    .claim(&test.trial, test.analysis.method);
                Test { claim, ..test.clone() }.loadings(&shares)?
            }
            false => test.loadings(&shares)?,
        };
        let misstates_z = faults.allocation
            && !faults.table
            && !matches!(worded.word, Word::Cluster | Word::Interaction);
        let excess = misstates_z.then(|| (worded.factorial.pi_z / worded.factorial.pi_x).sqrt());
        Ok(Self { test, loadings, excess })
    }

    pub fn at(&self, clustering: &Clustering) -> Result<PowerCurve<'_, 'a>> {
        let mut unit =
            self.test.signal(&self.loadings, &Variation::Plain(Parts::of(clustering)?))?;
        if let Some(excess) = self.excess {
            unit.mu[self.test.claim.parts.len() - 1] /= excess;
            unit = Signal::of_pair(unit.mu, unit.correlation * excess);
        }
        Ok(PowerCurve { test: &self.test, unit, is_corrected: self.test.is_corrected() })
    }
}

impl PowerCurve<'_, '_> {
    pub fn degrees_of_freedom(&self, n: f64) -> f64 {
        match self.is_corrected {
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
        (2 + u64::from(self.is_corrected), (max_n.ceil() as u64).min(MAX_SEARCHED))
    }

    /// The smallest `n` in the search range that reaches the target, with its power.
    pub fn search(&self, target: f64, max_n: f64) -> Result<Option<(u64, f64)>> {
        let guess = first_guess(self.test, &self.unit, target)?;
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

    /// Where a z test's `answer` promises too much: the t test's power with those clusters, and the
    /// clusters with which that reaches any `target`.
    pub fn overstated(&self, answer: &Answer, target: Option<f64>) -> Option<(f64, Option<f64>)> {
        // With more clusters than this, the t test loses less than is tolerated.
        if self.is_corrected || answer.n >= 15.0 * (-self.test.analysis.alpha.ln()).powf(1.5) {
            return None;
        }
        let mut test = self.test.clone();
        test.analysis.correction = true;
        let t = test.is_corrected().then_some(PowerCurve {
            test: &test,
            unit: self.unit,
            is_corrected: true,
        })?;
        let power = if answer.n > 2.0 { t.power(answer.n.max(3.0)).ok()? } else { 0.0 };
        let needed = |target| Some(t.clusters(target, MAX_SEARCHED as f64).ok()?.n);
        (answer.power - power > TOLERATED_PROMISE).then(|| (power, target.and_then(needed)))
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
