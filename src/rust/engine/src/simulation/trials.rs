//! Pairs a way to draw a trial with a way to fit it. They meet as trait objects, so that each is
//! compiled once for a number of slots, and not again for every partner.

use super::draw::blocks::{AdjustedBlocks, LayeredBlocks};
use super::draw::{
    counts::CountsDraw, deviations::DeviationsDraw, events::EventsDraw, means::MeansDraw,
    times::TimesDraw, totals::TotalsDraw, Draw,
};
use super::run::Run;
use crate::claim::analysis::Model;
use crate::fit::estimates::{Coding, Estimates};
use crate::fit::two_level::{self, summary::Summary, with_slots};
use crate::fit::{cox::Cox, general, Fit};
use crate::trial::{fixed::FixedEffects, outcome::Outcome, Trial};
use crate::Result;

pub trait FittedTrials {
    /// The estimates from the trial with this number, unless its fit fails.
    fn fit(&mut self, number: u64) -> Option<&Estimates>;
}

struct Pair<'a, Data>(Box<dyn Draw<Data = Data> + 'a>, Box<dyn Fit<Data>>);

impl<Data> FittedTrials for Pair<'_, Data> {
    fn fit(&mut self, number: u64) -> Option<&Estimates> {
        self.1.fit(self.0.draw(number))
    }
}

/// Trials like `trial`, with the size, seed and analysis of the `run`, and how to read their fits.
pub fn fitted_trials<'a>(
    run: &Run,
    trial: &Trial<'a>,
) -> Result<(Box<dyn FittedTrials + 'a>, Coding)> {
    if let Outcome::Time(times) = trial.outcome {
        let draw = TimesDraw::new(trial, times, &run.arms(), run.seed)?;
        let fit = Cox::new(run.tests[0].analysis.method, None);
        let coding = Coding::of(&FixedEffects::of(&trial.groups, &trial.clustering));
        return Ok((Box::new(Pair(Box::new(draw), Box::new(fit))), coding));
    }
    with_slots!(trial.groups.most_slots(), in_slots(run, trial))
}

fn in_slots<'a, const L: usize>(
    run: &Run,
    trial: &Trial<'a>,
) -> Result<(Box<dyn FittedTrials + 'a>, Coding)> {
    let (arms, seed, method) = (&run.arms(), run.seed, run.tests[0].analysis.method);
    let summaries = || -> Result<Box<dyn Draw<Data = Summary<L>>>> {
        Ok(match method.is_sandwich() {
            true => Box::new(DeviationsDraw::new(trial, arms, seed)?),
            false => Box::new(MeansDraw::new(trial, arms, seed)?),
        })
    };
    let is_adjusted = trial.clustering.cluster_covariates > Some(0);
    if trial.clustering.is_layered() || is_adjusted {
        let fixed = &FixedEffects::of(&trial.groups, &trial.clustering);
        let draw: Box<dyn Draw<Data = _>> = match is_adjusted {
            true => Box::new(AdjustedBlocks::<L>::new(trial, fixed, summaries()?)),
            false => Box::new(LayeredBlocks::<L>::new(trial, arms, seed)?),
        };
        let fit = general::of(fixed, trial.outcome, method, None);
        return Ok((Box::new(Pair(draw, fit)), Coding::of(fixed)));
    }
    let coding = Coding::by_arm(&trial.groups, L);
    if method.model == Model::Linear {
        return Ok((Box::new(Pair(summaries()?, two_level::of_summary(method))), coding));
    }
    let draw: Box<dyn Draw<Data = _>> = match trial.outcome {
        Outcome::Binary { .. } => Box::new(EventsDraw::<L>::new(trial, arms, seed)?),
        Outcome::Count(counts) => Box::new(CountsDraw::new(trial, counts, arms, seed)?),
        _ => Box::new(TotalsDraw::new(trial, arms, seed)?),
    };
    Ok((Box::new(Pair(draw, two_level::of_cells(trial.outcome, method))), coding))
}
