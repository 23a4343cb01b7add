//! Pairs a way to draw a trial with a way to fit it. They meet as trait objects, so that each is
//! compiled once for a number of slots, and not again for every partner.

use super::draw::{
    counts::CountsDraw, events::EventsDraw, layered::LayeredDraw, means::MeansDraw,
    totals::TotalsDraw, Draw,
};
use super::fit::{self, adjusted::AdjustedReml, estimates::Estimates, Fit};
use super::run::Run;
use crate::claim::rule::Model;
use crate::trial::{outcome::Outcome, Trial};
use crate::Result;

pub trait FittedTrials<const L: usize> {
    /// The estimates from the trial with this number, unless its fit fails.
    fn fit(&mut self, number: u64) -> Option<&Estimates<L>>;
}

struct Pair<'a, Data, const L: usize>(Box<dyn Draw<Data = Data> + 'a>, Box<dyn Fit<Data, L>>);

impl<Data, const L: usize> FittedTrials<L> for Pair<'_, Data, L> {
    fn fit(&mut self, number: u64) -> Option<&Estimates<L>> {
        self.1.fit(self.0.draw(number))
    }
}

/// Trials like `trial`, with the size, seed and analysis of the `run`.
pub fn fitted_trials<'a, const L: usize>(
    run: &Run,
    trial: &Trial<'a>,
) -> Result<Box<dyn FittedTrials<L> + 'a>> {
    let (arms, seed, analysis) = (&run.arms(), run.seed, &run.tests[0].analysis);
    if trial.clustering.is_layered() {
        let draw = Box::new(LayeredDraw::new(trial, arms, seed)?);
        return Ok(Box::new(Pair(draw, fit::of_units(trial, analysis))));
    }
    if matches!(analysis.model, Model::Lmm | Model::Satterthwaite) {
        let fit = match (analysis.model, trial.clustering.cluster_covariates) {
            (Model::Lmm, Some(1..)) => Box::new(AdjustedReml::new(trial)),
            _ => fit::of_summary(analysis),
        };
        return Ok(Box::new(Pair(Box::new(MeansDraw::new(trial, arms, seed)?), fit)));
    }
    let draw: Box<dyn Draw<Data = _>> = match trial.outcome {
        Outcome::Binary { .. } => Box::new(EventsDraw::new(trial, arms, seed)?),
        Outcome::Count(counts) => Box::new(CountsDraw::new(trial, counts, arms, seed)?),
        Outcome::Continuous { .. } => Box::new(TotalsDraw::new(trial, arms, seed)?),
    };
    Ok(Box::new(Pair(draw, fit::of_cells(trial, analysis))))
}
