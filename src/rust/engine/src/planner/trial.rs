//! The power of a trial whose arms hold whole clusters.

use super::arms::{allowed_steps, Arms};
use crate::factorial::analysis::{Analysis, Rule};
use crate::factorial::covariance::{Covariance, Signal};
use crate::factorial::design::Design;
use crate::factorial::outcome::Cells;
use crate::factorial::variation::Variation;
use crate::{Problem, Result};

/// A design with its analysis.
#[derive(Clone, Copy, Debug)]
pub struct Trial<'a> {
    pub design: Design<'a>,
    pub analysis: Analysis,
}

/// A test with the power that it needs. Claims that are solved together share their arms and sizes.
#[derive(Clone, Copy, Debug)]
pub struct Claim<'a> {
    pub trial: Trial<'a>,
    pub target: f64,
}

impl Trial<'_> {
    pub fn with_cluster_size(&self, m_bar: f64) -> Self {
        Self { design: Design { m_bar, ..self.design }, ..*self }
    }

    pub fn steps(&self, step: u64, most: u64) -> (u64, u64) {
        allowed_steps((self.design.pi_x, self.design.cluster_attrition), step, most)
    }

    /// The clusters that are analysed, of `n` recruited.
    pub fn analysed(&self, n: u64) -> Arms {
        Arms::of(n, self.design.pi_x).after_loss(self.design.cluster_attrition)
    }

    /// Those of the test's reference distribution, if it is corrected.
    pub fn degrees_of_freedom(&self, n: u64) -> f64 {
        self.analysed(n).total() as f64 - self.design.cluster_parameters() as f64
    }

    pub fn rule(&self, n: u64) -> Result<Rule> {
        self.analysis.rule(self.design.estimand, self.degrees_of_freedom(n))
    }

    /// The signal of one cluster, in a trial with this share treated.
    pub fn unit_signal(&self, variation: &Variation, pi_x: f64) -> Result<Signal> {
        let cells = Cells::of(&self.design)?;
        Covariance::of(&self.design, &cells, variation, pi_x).signal(cells.effects)
    }

    pub fn signal(&self, variation: &Variation, n: u64) -> Result<Signal> {
        let arms = self.analysed(n);
        Ok(self.unit_signal(variation, arms.treated_share())?.scaled((arms.total() as f64).sqrt()))
    }

    /// For searches, which keep whichever of the rule and the variation does not change.
    pub fn power_from(&self, rule: &Rule, variation: &Variation, n: u64) -> Result<f64> {
        Ok(rule.power(&self.signal(variation, n)?))
    }

    pub fn power(&self, n: u64) -> Result<f64> {
        self.power_from(&self.rule(n)?, &Variation::of(&self.design)?, n)
    }
}

/// For searches over cluster size: `None` at a size that attrition leaves too small to approximate.
pub fn if_approximable<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Problem::UnevenSizes) => Ok(None),
        other => other.map(Some),
    }
}
