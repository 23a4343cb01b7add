//! Rejection rates over many trials.
//!
//! Each trial has its own random stream and the tallies are whole numbers, so the rates do not
//! depend on how the trials are shared among threads.

use super::draw::layered::LayeredDraw;
use super::draw::{
    counts::CountsDraw, events::EventsDraw, means::MeansDraw, totals::TotalsDraw, Draw,
};
use super::experiment::{sharing_groups, Experiment, Truth};
use super::fit::adjusted::AdjustedReml;
use super::fit::layered::{gee::LayeredGee, reml::LayeredReml};
use super::fit::{gee::Gee, glmm::Glmm, reml::Reml, satterthwaite::Satterthwaite, Fit};
use super::panel::{Count, Panel};
use super::run::{Rates, Run};
use crate::claim::rule::Model;
use crate::schedule::{Monitor, RowProblem, Rows, Scheduler};
use crate::trial::outcome::Outcome;
use crate::{with_slots, Result};
use rayon::prelude::*;

/// Clusters and tests handled between looks at the monitor: about a fifth of a millisecond.
const BATCH_WORK: u64 = 5000;

struct Tally {
    /// For each experiment.
    counts: Vec<Count>,
    singular: u64,
    failed: u64,
}

impl Tally {
    fn merge(mut self, other: Self) -> Self {
        self.counts.iter_mut().zip(&other.counts).for_each(|(ours, theirs)| ours.add(theirs));
        Self {
            singular: self.singular + other.singular,
            failed: self.failed + other.failed,
            ..self
        }
    }
}

/// Experiments that are judged on the same trials, which are `share` of the whole job.
struct Job<'j, 'a> {
    runs: &'j [Run<'a>],
    experiments: &'j [Experiment],
    monitor: &'j Monitor,
    share: f64,
}

impl Job<'_, '_> {
    /// A run's experiments are next to each other.
    fn panels<const L: usize>(&self) -> Result<Vec<Panel<L>>> {
        let (mut panels, mut rest) = (Vec::new(), self.experiments);
        while let Some(first) = rest.first() {
            let own: Vec<_> = rest.iter().take_while(|other| other.run == first.run).collect();
            panels.push(Panel::new(&self.runs[first.run], &own)?);
            rest = &rest[own.len()..];
        }
        Ok(panels)
    }

    fn tally<D: Draw, const L: usize>(&self, draw: D, fit: impl Fit<D::Data, L>) -> Result<Tally> {
        let (&Run { n, nsim, .. }, panels) =
            (&self.runs[self.experiments[0].run], self.panels::<L>()?);
        let clustering = &self.runs[self.experiments[0].run].trial().clustering;
        let units = match clustering.periods() {
            Some(periods) => periods.schedule.periods() as u64,
            None => clustering.subclusters().map_or(1, |of| clustering.m_bar as u64 / of.size + 1),
        };
        let units = units * (1 + clustering.cluster_covariates.unwrap_or(0) as u64).pow(2);
        let batch = (BATCH_WORK / (n * units + self.experiments.len() as u64)).max(1);
        let tally = |panels: Vec<Panel<L>>, [singular, failed]: [u64; 2]| Tally {
            counts: panels.into_iter().flat_map(|panel| panel.counts).collect(),
            singular,
            failed,
        };
        (0..(nsim + batch - 1) / batch)
            .into_par_iter()
            .try_fold(
                || (draw.clone(), fit.clone(), panels.clone(), [0, 0]),
                |(mut draw, mut fit, mut panels, [mut singular, mut failed]), index| {
                    self.monitor.check()?;
                    let (from, to) = (index * batch, nsim.min((index + 1) * batch));
                    for number in from..to {
                        let Some(estimates) = fit.fit(draw.draw(number)) else {
                            failed += 1;
                            continue;
                        };
                        singular += u64::from(estimates.singular);
                        panels.iter_mut().for_each(|panel| panel.judge(estimates));
                    }
                    self.monitor.advance(self.share * (to - from) as f64 / nsim as f64);
                    Ok((draw, fit, panels, [singular, failed]))
                },
            )
            .map(|part: Result<_>| part.map(|(_, _, panels, fits)| tally(panels, fits)))
            .try_reduce_with(|ours, theirs| Ok(ours.merge(theirs)))
            .unwrap_or_else(|| Ok(tally(panels.clone(), [0, 0])))
    }
}

fn run_job<const L: usize>(job: &Job) -> Result<Tally> {
    let (run, trial) = (&job.runs[job.experiments[0].run], &job.experiments[0].trial(job.runs));
    let (arms, analysis) = (&run.arms(), run.tests[0].analysis);
    if trial.clustering.is_layered() {
        let draw = LayeredDraw::<L>::new(trial, arms, run.seed)?;
        return match analysis.model {
            Model::Gee => job.tally(draw, LayeredGee::new(trial, analysis.correction)),
            _ => job.tally(draw, LayeredReml::new(trial)),
        };
    }
    let gee = Gee::<L>::new(trial.outcome, analysis.correction);
    let means = || MeansDraw::<L>::new(trial, arms, run.seed);
    let events = || EventsDraw::<L>::new(trial, arms, run.seed);
    match (analysis.model, trial.outcome) {
        (Model::Lmm, _) if trial.clustering.cluster_covariates > Some(0) => {
            job.tally(means()?, AdjustedReml::new(trial))
        }
        (Model::Lmm, _) => job.tally(means()?, Reml::default()),
        (Model::Satterthwaite, _) => job.tally(means()?, Satterthwaite::default()),
        (Model::Glmm, _) => job.tally(events()?, Glmm::default()),
        (Model::Gee, Outcome::Binary { .. }) => job.tally(events()?, gee),
        (Model::Gee, Outcome::Count(counts)) => {
            job.tally(CountsDraw::new(trial, counts, arms, run.seed)?, gee)
        }
        (Model::Gee, Outcome::Continuous { .. }) => {
            job.tally(TotalsDraw::new(trial, arms, run.seed)?, gee)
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
    let tallies = groups.par_iter().map(|experiments| {
        let (row, share) = (experiments[0].run, share * work(experiments) / total);
        let job = Job { runs, experiments, monitor, share };
        with_slots!(runs[row].trial().groups.most_slots(), run_job(&job))
            .map_err(|problem| RowProblem { row, problem })
    });
    let empty = |run: &Run| Rates {
        power: vec![0.0; run.tests.len()],
        type1: vec![None; run.tests.len()],
        ..Rates::default()
    };
    let mut rates: Vec<Rates> = runs.iter().map(empty).collect();
    for (group, tally) in groups.iter().zip(tallies.collect::<Rows<Tally>>()?) {
        for (experiment, count) in group.iter().zip(&tally.counts) {
            let rates = &mut rates[experiment.run];
            let rate = |count: u64| count as f64 / runs[experiment.run].nsim as f64;
            match experiment.truth {
                Truth::Planned => {
                    rates.power = count.each.iter().map(|&each| rate(each)).collect();
                    (rates.all, rates.any) = (rate(count.all), rate(count.any));
                    (rates.singular, rates.failed) = (rate(tally.singular), rate(tally.failed));
                }
                Truth::NullOf { test, .. } => {
                    let worse = rate(count.each[test]).max(rates.type1[test].unwrap_or(0.0));
                    rates.type1[test] = Some(worse);
                }
                Truth::AllNull => rates.type1_any = Some(rate(count.any)),
            }
        }
    }
    Ok(rates)
}
