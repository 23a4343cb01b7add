//! The power of a trial whose arms hold whole clusters.

use super::covariance::{Covariance, Signal};
use super::rule::{Analysis, Model, Rule};
use crate::trial::allocation::{allowed_steps, Arms};
use crate::trial::clustering::Design;
use crate::trial::icc::Variations;
use crate::trial::outcome::Cells;
use crate::trial::variation::Variation;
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

    /// Those that the clusters give a corrected test. From here on, `arms` are the clusters
    /// analysed.
    pub fn degrees_of_freedom(&self, arms: Arms) -> f64 {
        let on_controls = self.analysis.rests_on_controls(self.design.estimand);
        let clusters = if on_controls { arms.control + 1 } else { arms.total() };
        clusters as f64 - self.design.cluster_parameters() as f64
    }

    /// Satterthwaite's, from the tested effect's variance between and within clusters. With a
    /// `stretch` above 1, the most that sizes up to that many times smaller could give.
    pub fn satterthwaite_df(&self, variation: &Variation, arms: Arms, stretch: f64) -> Result<f64> {
        let (design, cells) = (&self.design, Cells::of(&self.design)?);
        let variance = |part: Variation| {
            let covariance = Covariance::of(design, &cells, &part, arms.treated_share());
            self.analysis.test.pick(covariance.variance)
        };
        let odds = variance(Variation { between: 0.0, ..*variation })
            / variance(Variation { within: 0.0, ..*variation });
        let between_df = self.degrees_of_freedom(arms);
        let within_df = arms.total() as f64 * (design.m_bar * (1.0 - design.attrition) - 1.0) - 2.0;
        if between_df.min(within_df) <= 0.0 {
            return Err(Problem::TooFewDegrees);
        }
        // The variance within clusters grows more slowly than the square of the stretch.
        let share = 1.0 / (1.0 + (within_df / between_df).max(odds).min(odds * stretch * stretch));
        Ok(1.0 / (share * share / between_df + (1.0 - share).powi(2) / within_df))
    }

    /// Larger clusters can cost Satterthwaite's test more in degrees of freedom than they gain.
    pub fn may_weaken_with_size(&self) -> bool {
        self.analysis.model == Model::Satterthwaite
    }

    /// Whether power depends on the nominal share of clusters treated, and not only on the arms.
    pub fn depends_on_nominal_share(&self) -> bool {
        let moves_effect = self.design.with_share(0.0).effects.z != self.design.effects.z;
        let moves_weights = self.design.averaged_over(0.0).1 > 0.0;
        self.analysis.test.uses().z > 0.0 && (moves_effect || moves_weights)
    }

    pub fn rule(&self, arms: Arms) -> Result<Rule> {
        self.analysis.rule(self.design.estimand, self.degrees_of_freedom(arms))
    }

    /// The signal of one cluster, in a trial with this share treated.
    pub fn unit_signal(&self, cells: &Cells, variation: &Variation, pi_x: f64) -> Result<Signal> {
        Covariance::of(&self.design, cells, variation, pi_x).signal(cells.effects)
    }

    pub fn signal(&self, cells: &Cells, variation: &Variation, arms: Arms) -> Result<Signal> {
        let unit = self.unit_signal(cells, variation, arms.treated_share())?;
        Ok(unit.scaled((arms.total() as f64).sqrt()))
    }

    /// The power, or its mean over an uncertain ICC. For searches, which keep whichever of the rule
    /// and the variations does not change.
    pub fn power_from(&self, rule: &Rule, variations: &Variations, arms: Arms) -> Result<f64> {
        self.power_bound(rule, variations, arms, 1.0)
    }

    /// No mean size up to `stretch` times smaller than this trial's has more power.
    pub fn power_bound(
        &self,
        rule: &Rule,
        variations: &Variations,
        arms: Arms,
        stretch: f64,
    ) -> Result<f64> {
        let (design, cells) = (&self.design, Cells::of(&self.design)?);
        variations.mean_of(|variation| {
            let signal = self.signal(&cells, variation, arms)?;
            Ok(match self.analysis.model {
                Model::Satterthwaite => {
                    let df = self.satterthwaite_df(variation, arms, stretch)?;
                    self.analysis.rule(design.estimand, df)?.power(&signal)
                }
                _ => rule.power(&signal),
            })
        })
    }

    pub fn power(&self, n: u64) -> Result<f64> {
        let arms = self.analysed(n);
        self.power_from(&self.rule(arms)?, &Variations::of(&self.design)?, arms)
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

/// The same for a power, of which an impossible trial has none.
pub fn or_no_power(power: Result<f64>) -> Result<f64> {
    Ok(if_possible(power)?.unwrap_or(0.0))
}
