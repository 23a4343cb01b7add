//! Rejection rates over many trials.
//!
//! Each trial has its own random stream and the tallies are whole numbers, so the rates do not
//! depend on how the trials are shared among threads.

use super::draw::events::EventsDraw;
use super::draw::means::MeansDraw;
use super::draw::totals::TotalsDraw;
use super::experiment::{sharing_groups, Experiment};
use super::fit::gee::Gee;
use super::fit::glmm::Glmm;
use super::fit::reml::Reml;
use super::fit::satterthwaite::Satterthwaite;
use super::wald::WaldTest;
use super::{Draw, Fit};
use crate::claim::rule::Model;
use crate::claim::test::Trial;
use crate::schedule::{Monitor, RowProblem, Rows, Scheduler};
use crate::trial::outcome::Outcome;
use crate::Result;
use rayon::prelude::*;

/// Clusters and tests handled between looks at the monitor: about a fifth of a millisecond.
const BATCH_WORK: u64 = 5000;

/// A trial to simulate, and how often.
#[derive(Clone, Copy, Debug)]
pub struct Run<'a> {
    pub trial: Trial<'a>,
    pub n: u64,
    pub nsim: u64,
    pub seed: i64,
}

/// Shares of all trials. A failed fit counts as not rejected.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rates {
    pub power: f64,
    pub power_se: f64,
    /// `None` if the null hypothesis would make a risk impossible.
    pub type1: Option<f64>,
    pub singular: f64,
    pub failed: f64,
}

#[derive(Clone)]
struct Tally {
    /// For each test.
    rejections: Vec<u64>,
    singular: u64,
    failed: u64,
}

impl Tally {
    fn merge(mut self, other: Self) -> Self {
        self.rejections.iter_mut().zip(other.rejections).for_each(|(ours, theirs)| *ours += theirs);
        Self {
            singular: self.singular + other.singular,
            failed: self.failed + other.failed,
            ..self
        }
    }
}

/// Tests that are judged on the same trials, which are `share` of the whole job.
struct Job<'a> {
    run: &'a Run<'a>,
    tests: Vec<WaldTest>,
    monitor: &'a Monitor,
    share: f64,
}

impl Job<'_> {
    fn tally<D: Draw>(&self, draw: D, fit: impl Fit<D::Data>) -> Result<Tally> {
        let Self { run: &Run { n, nsim, .. }, tests, monitor, share } = self;
        let empty = Tally { rejections: vec![0; tests.len()], singular: 0, failed: 0 };
        let batch = (BATCH_WORK / (n + tests.len() as u64)).max(1);
        (0..(nsim + batch - 1) / batch)
            .into_par_iter()
            .try_fold(
                || (draw.clone(), fit.clone(), empty.clone()),
                |(mut draw, mut fit, mut tally), index| {
                    monitor.check()?;
                    let (from, to) = (index * batch, nsim.min((index + 1) * batch));
                    for trial in from..to {
                        let Some(estimates) = fit.fit(draw.draw(trial)) else {
                            tally.failed += 1;
                            continue;
                        };
                        tally.singular += u64::from(estimates.singular);
                        for (count, test) in tally.rejections.iter_mut().zip(tests) {
                            *count += u64::from(test.rejects(&estimates));
                        }
                    }
                    monitor.advance(share * (to - from) as f64 / nsim as f64);
                    Ok((draw, fit, tally))
                },
            )
            .map(|part: Result<_>| part.map(|(_, _, tally)| tally))
            .try_reduce(|| empty.clone(), |ours, theirs| Ok(ours.merge(theirs)))
    }
}

fn tally_group(runs: &[Run], group: &[Experiment], monitor: &Monitor, share: f64) -> Result<Tally> {
    let test = |experiment: &Experiment| {
        let run = &runs[experiment.run];
        WaldTest::new(&run.trial, run.n, &experiment.truth(runs))
    };
    let (run, truth) = (&runs[group[0].run], &group[0].truth(runs));
    let job = Job { run, tests: group.iter().map(test).collect::<Result<_>>()?, monitor, share };
    let arms = run.trial.analysed(run.n);
    let gee = Gee::new(truth.outcome, run.trial.analysis.correction);
    let means = || MeansDraw::new(truth, arms, run.seed);
    let events = || EventsDraw::new(truth, arms, run.seed);
    match (run.trial.analysis.model, truth.outcome) {
        (Model::Lmm, _) => job.tally(means()?, Reml),
        (Model::Satterthwaite, _) => job.tally(means()?, Satterthwaite),
        (Model::Glmm, _) => job.tally(events()?, Glmm::default()),
        (Model::Gee, Outcome::Binary { .. }) => job.tally(events()?, gee),
        (Model::Gee, Outcome::Continuous { .. }) => {
            job.tally(TotalsDraw::new(truth, arms, run.seed)?, gee)
        }
    }
}

/// The rates of every run.
pub fn simulate(runs: &[Run], scheduler: &mut Scheduler) -> Rows<Rates> {
    scheduler.supervise(|monitor| rates_of(runs, monitor, 1.0))?
}

/// The same, as `share` of a job that is already on its threads.
pub(super) fn rates_of(runs: &[Run], monitor: &Monitor, share: f64) -> Rows<Rates> {
    let groups = sharing_groups(runs);
    let work =
        |group: &Vec<Experiment>| runs[group[0].run].n as f64 * runs[group[0].run].nsim as f64;
    let total: f64 = groups.iter().map(work).sum();
    let tallies = groups.par_iter().map(|group| {
        tally_group(runs, group, monitor, share * work(group) / total)
            .map_err(|problem| RowProblem { row: group[0].run, problem })
    });
    let mut rates = vec![Rates::default(); runs.len()];
    for (group, tally) in groups.iter().zip(tallies.collect::<Rows<Tally>>()?) {
        for (experiment, &rejections) in group.iter().zip(&tally.rejections) {
            let (rates, nsim) = (&mut rates[experiment.run], runs[experiment.run].nsim as f64);
            let rate = rejections as f64 / nsim;
            if experiment.null.is_some() {
                rates.type1 = Some(rates.type1.map_or(rate, |other| other.max(rate)));
            } else {
                (rates.power, rates.power_se) = (rate, (rate * (1.0 - rate) / nsim).sqrt());
                (rates.singular, rates.failed) =
                    (tally.singular as f64 / nsim, tally.failed as f64 / nsim);
            }
        }
    }
    Ok(rates)
}
