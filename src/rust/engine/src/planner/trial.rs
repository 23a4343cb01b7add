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

    /// Those of the test's reference distribution, if it is corrected. From here on, `arms` are
    /// the clusters analysed.
    pub fn degrees_of_freedom(&self, arms: Arms) -> f64 {
        let on_controls = self.analysis.rests_on_controls(self.design.estimand);
        let clusters = if on_controls { arms.control + 1 } else { arms.total() };
        clusters as f64 - self.design.cluster_parameters() as f64
    }

    pub fn rule(&self, arms: Arms) -> Result<Rule> {
        self.analysis.rule(self.design.estimand, self.degrees_of_freedom(arms))
    }

    /// The signal of one cluster, in a trial with this share treated.
    pub fn unit_signal(&self, variation: &Variation, pi_x: f64) -> Result<Signal> {
        let cells = Cells::of(&self.design)?;
        Covariance::of(&self.design, &cells, variation, pi_x).signal(cells.effects)
    }

    pub fn signal(&self, variation: &Variation, arms: Arms) -> Result<Signal> {
        Ok(self.unit_signal(variation, arms.treated_share())?.scaled((arms.total() as f64).sqrt()))
    }

    /// For searches, which keep whichever of the rule and the variation does not change.
    pub fn power_from(&self, rule: &Rule, variation: &Variation, arms: Arms) -> Result<f64> {
        Ok(rule.power(&self.signal(variation, arms)?))
    }

    pub fn power(&self, n: u64) -> Result<f64> {
        let arms = self.analysed(n);
        self.power_from(&self.rule(arms)?, &Variation::of(&self.design)?, arms)
    }
}

/// For searches: `None` at a size that attrition leaves too small to approximate, or with
/// arms that give impossible risks or no degrees of freedom.
pub fn if_possible<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Problem::UnevenSizes | Problem::ImpossibleRisk | Problem::TooFewDegrees) => Ok(None),
        other => other.map(Some),
    }
}
