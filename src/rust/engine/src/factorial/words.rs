//! The five tests of a 2 by 2, as one way to write claims.

use super::effects::{Effects, Estimand, Factorial};
use crate::choice::choice;
use crate::claim::analysis::Method;
use crate::claim::comparison::{Comparison, Term};
use crate::claim::null::Null;
use crate::claim::{Claim, Form, Part};
use crate::trial::Trial;
use std::sync::OnceLock;

choice! {
    Word {
        Cluster = "cluster",
        Individual = "individual",
        Interaction = "interaction",
        Joint = "joint",
        IntersectionUnion = "I-U",
    }
}

/// The comparison behind each effect.
fn comparisons(estimand: Estimand) -> &'static [Comparison; 3] {
    static BOTH: OnceLock<[[Comparison; 3]; 2]> = OnceLock::new();
    let between = |first: &[usize], second: &[usize]| {
        Comparison(vec![Term::mean(1.0, first), Term::mean(-1.0, second)])
    };
    let within = |coefficient: f64, groups: &[usize], against: &[usize]| Term {
        against: against.to_vec(),
        ..Term::mean(coefficient, groups)
    };
    let interaction = || Comparison(vec![within(1.0, &[3], &[2]), within(-1.0, &[1], &[0])]);
    &BOTH.get_or_init(|| {
        let natural_z = Comparison(vec![within(1.0, &[1, 3], &[0, 2])]);
        [
            [between(&[2], &[0]), between(&[1], &[0]), interaction()],
            [between(&[2, 3], &[0, 1]), natural_z, interaction()],
        ]
    })[usize::from(estimand == Estimand::Natural)]
}

/// A word, with the 2 by 2 of which it speaks.
#[derive(Clone, Copy, Debug)]
pub struct Worded {
    pub word: Word,
    pub factorial: Factorial,
    /// The mean with neither treatment.
    pub neither: f64,
    pub effects: Effects,
    pub margins: Effects,
}

impl Worded {
    /// The effect behind each part of its claim.
    fn tested(&self) -> &'static [usize] {
        match self.word {
            Word::Cluster => &[0],
            Word::Individual => &[1],
            Word::Interaction => &[2],
            Word::Joint | Word::IntersectionUnion => &[0, 1],
        }
    }

    pub fn claim(&self, trial: &Trial, method: Method) -> Claim<'static> {
        let (estimand, shares) = (self.factorial.estimand, trial.arm_shares());
        let part = |&effect: &usize| {
            let comparison = &comparisons(estimand)[effect];
            let weights = comparison.weights(&trial.groups, &shares);
            Part { comparison, weights, value: self.effects[effect], margin: self.margins[effect] }
        };
        let form = match self.word {
            Word::Joint => Form::Joint,
            Word::IntersectionUnion => Form::Both,
            _ => Form::Single,
        };
        Claim {
            parts: self.tested().iter().map(part).collect(),
            form,
            directional: false,
            side: 1.0,
            separate: form != Form::Single
                && method.is_published()
                && estimand == Estimand::Natural,
            // Risks follow from the planned share of clusters, so their contrasts keep it.
            follows_arms: trial.outcome.is_shiftable() && trial.clustering.periods().is_none(),
        }
    }

    /// How the means move with each part, while the first group's and the other effects stay.
    pub fn moves(&self) -> Vec<Vec<f64>> {
        let unit = |&effect: &usize| [0, 1, 2].map(|other| f64::from(other == effect));
        self.tested().iter().map(|effect| self.factorial.means(0.0, unit(effect))).collect()
    }

    /// The tables with the tested effects at their margins, and the others kept.
    pub fn nulls(&self, claim: &Claim) -> Vec<Null> {
        let null = |only_part: Option<usize>| {
            let mut effects = self.effects;
            for (part, &effect) in self.tested().iter().enumerate() {
                if only_part.unwrap_or(part) == part {
                    effects[effect] = self.margins[effect];
                }
            }
            Null { means: self.factorial.means(self.neither, effects), only_part }
        };
        claim.null_parts().into_iter().map(null).collect()
    }
}
