//! What a trial is to show, and its power to do so.

pub mod analysis;
pub mod comparison;
pub mod covariance;
pub mod interaction;
pub mod level;
pub mod null;
mod outlook;
pub mod rule;
pub mod sandwich;
mod skew;
pub mod test;

use crate::numeric::dense::{dot, Dense};
use crate::trial::{groups::Groups, outcome::Outcome, Trial};
use comparison::Comparison;

/// One contrast of the groups' means, on the link's scale.
#[derive(Clone, Debug)]
pub struct Part<'a> {
    pub comparison: &'a Comparison,
    /// At the arms' planned shares.
    pub weights: Vec<f64>,
    /// Kept apart from the means, in whose sum a small effect beside a large one would be lost.
    pub value: f64,
    /// Its value under the null hypothesis.
    pub margin: f64,
}

impl<'a> Part<'a> {
    pub fn new(comparison: &'a Comparison, trial: &Trial, margin: f64) -> Self {
        let weights = comparison.weights(&trial.groups, &trial.arm_shares());
        let means = &trial.groups.means;
        let size: f64 = weights.iter().zip(means).map(|(w, mean)| (w * mean).abs()).sum();
        // Groups with no effect between them must not leave one of 1e-17.
        let value = Some(dot(&weights, means)).filter(|value| value.abs() > 1e-14 * size);
        Self { comparison, weights, value: value.unwrap_or(0.0), margin }
    }

    pub fn distance(&self) -> f64 {
        self.value - self.margin
    }

    pub fn is_within(&self, groups: &Groups) -> bool {
        groups.is_within(&self.weights)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Single,
    /// That at least one part is not at its null: a Wald test.
    Joint,
    /// That neither of two parts is: an intersection-union test.
    Both,
}

#[derive(Clone, Debug)]
pub struct Claim<'a> {
    pub parts: Vec<Part<'a>>,
    pub form: Form,
    /// Only results on one side of the null hypothesis reject, as with a margin or one side.
    pub directional: bool,
    /// The side, 1 or -1, on which a single part is to be shown.
    pub side: f64,
    /// As published for two independent parts, only the first is corrected for few clusters.
    pub separate: bool,
    /// The analysis averages over the arms as they are analysed, not as they were planned.
    pub follows_arms: bool,
}

impl<'a> Claim<'a> {
    /// Two-sided. Of several parts, any that the earlier ones imply is left out.
    pub fn of(mut parts: Vec<Part<'a>>) -> Self {
        if parts.len() > 1 {
            let gram =
                Dense::symmetric(parts.len(), |i, j| dot(&parts[i].weights, &parts[j].weights));
            let root = gram.cholesky();
            let mut is_new = (0..parts.len()).map(|i| i == 0 || root.at(i, i) > 0.0);
            parts.retain(|_| is_new.next() == Some(true));
        }
        let form = if parts.len() > 1 { Form::Joint } else { Form::Single };
        Self { parts, form, directional: false, side: 1.0, separate: false, follows_arms: false }
    }

    /// That of its first part. With no effect, a mean is to rise and a risk or rate to fall.
    pub fn assumed_side(&self, outcome: Outcome) -> f64 {
        match (self.parts[0].distance(), outcome) {
            (distance, _) if distance != 0.0 => distance.signum(),
            (_, Outcome::Continuous { .. }) => 1.0,
            _ => -1.0,
        }
    }
}
