//! Rejection rates over many trials.
//!
//! Each trial has its own random stream and the tallies are whole numbers, so the rates do not
//! depend on how the trials are shared among threads.

use super::draw::{DrawKey, Sampler};
use super::reml;
use super::wald::WaldTest;
use crate::planner::trial::Trial;
use crate::schedule::{Monitor, RowProblem, Rows, Scheduler};
use crate::Result;
use rayon::prelude::*;
use std::collections::HashMap;

/// Clusters and tests handled between looks at the monitor: about a fifth of a millisecond.
const BATCH_WORK: u64 = 5000;
/// The most rows that share one set of trials, which bounds the memory of each thread's tallies.
const MAX_SHARING: usize = 4096;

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
    pub type1: f64,
    pub singular: f64,
    pub failed: f64,
}

struct Tally {
    /// For each test: rejections with the effects, then under each null.
    rejections: Vec<[u64; 3]>,
    singular: u64,
    failed: u64,
}

impl Tally {
    fn new(tests: usize) -> Self {
        Self { rejections: vec![[0; 3]; tests], singular: 0, failed: 0 }
    }

    fn count(&mut self, sampler: &mut Sampler, trial: u64, tests: &[WaldTest]) {
        let data = sampler.draw(trial);
        let Some(fit) = reml::fit(data) else {
            self.failed += 1;
            return;
        };
        self.singular += u64::from(fit.lambda == 0.0);
        let residual_variance = fit.residual_variance(data);
        for (counts, test) in self.rejections.iter_mut().zip(tests) {
            let verdict = test.judge(&fit, residual_variance);
            counts[0] += u64::from(verdict.with_effects);
            counts[1] += u64::from(verdict.under_nulls[0]);
            counts[2] += u64::from(verdict.under_nulls[1]);
        }
    }

    fn merge(mut self, other: Self) -> Self {
        for (ours, theirs) in self.rejections.iter_mut().zip(other.rejections) {
            *ours = [0, 1, 2].map(|i| ours[i] + theirs[i]);
        }
        Self {
            singular: self.singular + other.singular,
            failed: self.failed + other.failed,
            ..self
        }
    }

    fn rates(&self, nsim: u64) -> Vec<Rates> {
        let share = |count: u64| count as f64 / nsim as f64;
        let rates = |&[power, first_null, second_null]: &[u64; 3]| Rates {
            power: share(power),
            power_se: (share(power) * (1.0 - share(power)) / nsim as f64).sqrt(),
            type1: share(first_null.max(second_null)),
            singular: share(self.singular),
            failed: share(self.failed),
        };
        self.rejections.iter().map(rates).collect()
    }
}

/// The rates of each test on the trials of `run`, which are `share` of the whole job.
fn shared_rates(
    run: &Run,
    tests: &[WaldTest],
    monitor: &Monitor,
    share: f64,
) -> Result<Vec<Rates>> {
    let sampler = Sampler::new(&run.trial.design, run.trial.analysed(run.n), run.seed)?;
    let batch = (BATCH_WORK / (run.n + tests.len() as u64)).max(1);
    let tally = (0..(run.nsim + batch - 1) / batch)
        .into_par_iter()
        .try_fold(
            || (sampler.clone(), Tally::new(tests.len())),
            |(mut sampler, mut tally), index| {
                monitor.check()?;
                let (from, to) = (index * batch, run.nsim.min((index + 1) * batch));
                (from..to).for_each(|trial| tally.count(&mut sampler, trial, tests));
                monitor.advance(share * (to - from) as f64 / run.nsim as f64);
                Ok((sampler, tally))
            },
        )
        .map(|part: Result<(Sampler, Tally)>| part.map(|(_, tally)| tally))
        .try_reduce(|| Tally::new(tests.len()), |ours, theirs| Ok(ours.merge(theirs)))?;
    Ok(tally.rates(run.nsim))
}

/// The rates of every run.
pub fn simulate(runs: &[Run], scheduler: &mut Scheduler) -> Rows<Rates> {
    scheduler.supervise(|monitor| rates_of(runs, monitor, 1.0))?
}

/// Runs that differ only in analysis or effects share their trials. All are `share` of the job.
pub(super) fn rates_of(runs: &[Run], monitor: &Monitor, share: f64) -> Rows<Rates> {
    let groups = sharing_groups(runs);
    let work = |run: &Run| run.n as f64 * run.nsim as f64;
    let total: f64 = groups.iter().map(|rows| work(&runs[rows[0]])).sum();
    let group_rates = |rows: &Vec<usize>| {
        let members = rows.iter().map(|&row| &runs[row]);
        let tests: Result<Vec<_>> = members.map(|run| WaldTest::new(&run.trial, run.n)).collect();
        let first = &runs[rows[0]];
        shared_rates(first, &tests?, monitor, share * work(first) / total)
    };
    let by_group: Rows<Vec<Rates>> = groups
        .par_iter()
        .map(|rows| group_rates(rows).map_err(|problem| RowProblem { row: rows[0], problem }))
        .collect();
    let by_group = by_group?;
    let mut rates = vec![Rates::default(); runs.len()];
    for (&row, found) in groups.iter().flatten().zip(by_group.into_iter().flatten()) {
        rates[row] = found;
    }
    Ok(rates)
}

fn sharing_groups(runs: &[Run]) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut open = HashMap::new();
    for (row, run) in runs.iter().enumerate() {
        let key = (DrawKey::of(&run.trial.design, run.trial.analysed(run.n)), run.nsim, run.seed);
        let group = *open.entry(key).or_insert_with(|| {
            groups.push(Vec::new());
            groups.len() - 1
        });
        groups[group].push(row);
        if groups[group].len() == MAX_SHARING {
            open.remove(&key);
        }
    }
    groups
}
