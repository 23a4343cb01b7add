//! Several claims in one trial: how their levels are adjusted, and their chances together.

mod count;
pub mod dunnett;
pub mod formula;
mod points;
mod sample;

use crate::choice::choice;
use crate::claim::analysis::Analysis;
use crate::claim::covariance::Loadings;
use crate::claim::rule::{Outlook, Rule};
use crate::claim::test::Test;
use crate::trial::allocation::Arms;
use crate::trial::variation::Variation;
use crate::Result;
use dunnett::KnownRejections;

pub const MAX_CLAIMS: usize = 20;

choice! {
    Adjust { None = "none", Bonferroni = "bonferroni", Holm = "holm", Dunnett = "dunnett" }
}

choice! {
    /// The power that a solver aims at.
    Success { Each = "each", All = "all", Any = "any" }
}

impl Success {
    pub fn of(self, each: &[f64], all: f64, any: f64) -> f64 {
        match self {
            Self::Each => each.iter().copied().fold(1.0, f64::min),
            Self::All => all,
            Self::Any => any,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Family {
    pub adjust: Adjust,
    pub success: Success,
}

impl Family {
    /// The share of its level at which a claim is tested at each step. Holm's procedure goes on to
    /// a step if as many claims have passed the one before. The others have a single step.
    fn step_shares(
        &self,
        tests: &[Test],
        (loadings, variation): (&Loadings, &Variation),
        dfs: &[f64],
        effort: (f64, &KnownRejections),
    ) -> Result<Vec<f64>> {
        if self.adjust != Adjust::Dunnett {
            return Ok(self.plain_shares(tests.len()));
        }
        let (analysis, correlations) = (&tests[0].analysis, loadings.at(variation).correlations());
        let sides: Vec<f64> = tests.iter().map(|test| test.claim.side).collect();
        Ok(vec![dunnett::share(&correlations, &sides, dfs, analysis, effort)?])
    }

    /// Those that follow from the `count` of claims alone.
    fn plain_shares(&self, count: usize) -> Vec<f64> {
        match self.adjust {
            Adjust::Bonferroni => vec![1.0 / count as f64],
            Adjust::Holm => (1..=count).rev().map(|left| 1.0 / left as f64).collect(),
            _ => vec![1.0],
        }
    }

    /// The same at the median ICC, as a protocol states it.
    pub fn planned_step_shares(&self, tests: &[Test], arms: &Arms) -> Result<Vec<f64>> {
        let variation = tests[0].trial.variation()?;
        if self.adjust != Adjust::Dunnett {
            return Ok(self.plain_shares(tests.len()));
        }
        let df = |test: &Test| Ok(test.planned_outlook(arms)?.df);
        let dfs = tests.iter().map(df).collect::<Result<Vec<_>>>()?;
        let loadings = Test::loadings_of(tests, &arms.counts())?;
        self.step_shares(tests, (&loadings, &variation), &dfs, (1.0, &KnownRejections::default()))
    }
}

/// A test's rule at a share of its level.
pub fn rule_at_share(test: &Test, share: f64, outlook: Outlook) -> Result<Rule> {
    Rule::new(
        &test.claim,
        &Analysis { alpha: test.analysis.alpha * share, ..test.analysis },
        outlook,
    )
}

/// `all` and `any` are NaN if joint tests give the family too many dimensions to count.
#[derive(Clone, Debug, Default)]
pub struct Chances {
    pub each: Vec<f64>,
    pub all: f64,
    pub any: f64,
}
