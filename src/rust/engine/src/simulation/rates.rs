//! Rejection rates over many trials.
//!
//! Each trial has its own random stream and the tallies are whole numbers, so the rates do not
//! depend on how the trials are shared among threads.

use super::experiment::{sharing_groups, Experiment, Truth};
use super::panel::{Count, Panel};
use super::run::{Rates, Run};
use super::trials::fitted_trials;
use crate::fit::estimates::Coding;
use crate::schedule::{Monitor, RowProblem, Rows};
use crate::trial::outcome::Outcome;
use crate::Result;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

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

/// Experiments that are judged on the same trials.
struct Job<'j, 'a> {
    runs: &'j [Run<'a>],
    experiments: &'j [Experiment],
}

/// Gives a thread its next trials, until none are left.
type Batches<'b> = dyn Iterator<Item = Result<Range<u64>>> + 'b;

impl Job<'_, '_> {
    fn run(&self) -> &Run<'_> {
        &self.runs[self.experiments[0].run]
    }

    fn batch_size(&self) -> u64 {
        let clustering = &self.run().trial().clustering;
        let periods = clustering.periods().map_or(1, |of| of.schedule.periods() as u64);
        let mut units =
            clustering.subclusters().map_or(1, |of| clustering.m_bar as u64 / of.size + 1);
        let outcome = self.run().trial().outcome;
        if clustering.is_cohort() && !outcome.is_shiftable() || matches!(outcome, Outcome::Time(_))
        {
            units = clustering.m_bar as u64;
        }
        units *= if clustering.layers.terms().are_crossed() { periods } else { 10 * periods };
        let units = units * (1 + clustering.cluster_covariates.unwrap_or(0) as u64).pow(2);
        (BATCH_WORK / (self.run().n * units + self.experiments.len() as u64)).max(1)
    }

    fn tally(&self, monitor: &Monitor) -> Result<Option<Tally>> {
        let (nsim, size, next) = (self.run().nsim, self.batch_size(), AtomicU64::new(0));
        let parts = monitor.rows(monitor.threads(), |_, monitor| {
            // A thread that comes too late is spared the setting up.
            if next.load(Relaxed) >= nsim {
                return Ok(None);
            }
            let batches = &mut std::iter::from_fn(|| {
                let from = Some(next.fetch_add(size, Relaxed)).filter(|&from| from < nsim)?;
                let to = nsim.min(from + size);
                monitor.advance((to - from) as f64 / nsim as f64);
                Some(monitor.check().map(|()| from..to))
            });
            tally(self, batches).map(Some)
        });
        Ok(parts.map_err(|failure| failure.problem)?.into_iter().flatten().reduce(Tally::merge))
    }
}

/// A run's experiments are next to each other.
fn panels(job: &Job, coding: &Coding) -> Result<Vec<Panel>> {
    let (mut panels, mut rest) = (Vec::new(), job.experiments);
    while let Some(first) = rest.first() {
        let (own, later) =
            rest.split_at(rest.iter().take_while(|other| other.run == first.run).count());
        panels.push(Panel::new(&job.runs[first.run], own, coding)?);
        rest = later;
    }
    Ok(panels)
}

fn tally(job: &Job, batches: &mut Batches) -> Result<Tally> {
    let (mut trials, coding) = fitted_trials(job.run(), &job.experiments[0].trial(job.runs))?;
    let (mut panels, mut singular, mut failed) = (panels(job, &coding)?, 0, 0);
    for batch in batches {
        for number in batch? {
            let Some(estimates) = trials.fit(number) else {
                failed += 1;
                continue;
            };
            singular += u64::from(estimates.singular);
            panels.iter_mut().for_each(|panel| panel.judge(estimates));
        }
    }
    let mut counts = Vec::new();
    panels.iter_mut().for_each(|panel| counts.append(&mut panel.counts));
    Ok(Tally { counts, singular, failed })
}

/// The rates of every run.
pub fn simulate(runs: &[Run], monitor: &Monitor) -> Rows<Rates> {
    let groups = sharing_groups(runs);
    let work =
        |group: &Vec<Experiment>| runs[group[0].run].n as f64 * runs[group[0].run].nsim as f64;
    let total: f64 = groups.iter().map(work).sum();
    let tallies = monitor.rows(groups.len(), |group, monitor| {
        Job { runs, experiments: &groups[group] }.tally(&monitor.part(work(&groups[group]) / total))
    });
    let tallies =
        tallies.map_err(|failure| RowProblem { row: groups[failure.row][0].run, ..failure })?;
    let empty = |run: &Run| Rates {
        power: vec![0.0; run.tests.len()],
        type1: vec![None; run.tests.len()],
        ..Rates::default()
    };
    let mut rates: Vec<Rates> = runs.iter().map(empty).collect();
    for (group, tally) in groups.iter().zip(tallies) {
        let Some(tally) = tally else { continue };
        for (experiment, count) in group.iter().zip(&tally.counts) {
            let rates = &mut rates[experiment.run];
            let rate = |count: u64| count as f64 / runs[experiment.run].nsim as f64;
            match experiment.truth {
                Truth::Planned => {
                    rates.power = count.each.iter().map(|&each| rate(each)).collect();
                    (rates.all, rates.any) = (rate(count.all), rate(count.any));
                    (rates.singular, rates.failed) =
                        (rate(tally.singular), rate(tally.failed + count.untested));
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
