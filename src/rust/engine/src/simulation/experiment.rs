//! What must be simulated for a run's power and type I error, and which of it can share trials.

use super::run::Run;
use crate::claim::analysis::Method;
use crate::claim::null::nearest;
use crate::numeric::dense::dot;
use crate::trial::allocation::Arms;
use crate::trial::clustering::{Clustering, Within};
use crate::trial::link::Link;
use crate::trial::sizes::{SizeList, Spread};
use crate::trial::Trial;
use std::collections::HashMap;

/// The most experiments that share one set of trials, which bounds each thread's tallies.
const MAX_SHARING: usize = 8192;

/// Which claims are at their null hypothesis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    Planned,
    NullOf { test: usize, only_part: Option<usize> },
    AllNull,
}

/// One run's tests on trials with these means.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub run: usize,
    pub truth: Truth,
    means: Vec<f64>,
}

impl Experiment {
    fn all_of(place: usize, run: &Run) -> Vec<Self> {
        let of = |truth: Truth, means: &[f64]| Self { run: place, truth, means: means.to_vec() };
        let means = &run.trial().groups.means;
        let mut all = vec![of(Truth::Planned, means)];
        for (test, nulls) in run.nulls.iter().enumerate() {
            let truth = |only_part| Truth::NullOf { test, only_part };
            all.extend(nulls.iter().map(|null| of(truth(null.only_part), &null.means)));
        }
        if run.family.is_some() {
            let parts: Vec<_> = run.tests.iter().flat_map(|test| &test.claim.parts).collect();
            all.extend(nearest(means, &parts).map(|means| of(Truth::AllNull, &means)));
        }
        all
    }

    /// The trial from which its data come.
    pub fn trial<'a>(&self, runs: &[Run<'a>]) -> Trial<'a> {
        runs[self.run].trial().with_means(self.means.clone())
    }

    /// What turns each of a test's estimates into its distance from the null hypothesis.
    pub fn shifts(&self, run: &Run, test: usize) -> Vec<f64> {
        let trial = run.trial();
        let moves: Vec<f64> =
            self.means.iter().zip(&trial.groups.means).map(|(to, from)| to - from).collect();
        let parts = run.tests[test].claim.parts.iter().enumerate();
        let shifts = parts.map(|(place, part)| match self.truth {
            _ if !trial.outcome.is_shiftable() => -part.margin,
            Truth::Planned => part.distance(),
            Truth::NullOf { test: own, only_part }
                if own != test || only_part.unwrap_or(place) != place =>
            {
                part.distance() + dot(&part.weights, &moves)
            }
            _ => 0.0,
        });
        // Large enough to be certain, small enough to square.
        shifts.map(|shift| (shift / trial.outcome.unit()).clamp(-1e100, 1e100)).collect()
    }
}

/// All that the drawn and fitted trials depend on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Key {
    stream: (i64, u64),
    arms: Arms,
    shares: (Vec<u64>, u32),
    within: Within,
    spread: (u64, usize),
    numbers: [u64; 6],
    rho_upper: Option<u64>,
    cluster_covariates: Option<usize>,
    layers: Vec<u64>,
    method: Method,
    responses: Option<(Link, Vec<u64>)>,
}

impl Key {
    /// `None` if the trial has an impossible risk.
    fn of(run: &Run, trial: &Trial) -> Option<Self> {
        let Clustering { m_bar, attrition, rho, r2_cluster, r2_individual, sd_z, .. } =
            trial.clustering;
        let bits = |values: &[f64]| values.iter().map(|value| value.to_bits()).collect();
        Some(Self {
            stream: (run.seed, run.nsim),
            arms: run.arms(),
            shares: (bits(&trial.groups.shares), trial.groups.observed),
            within: trial.clustering.within,
            spread: match trial.clustering.spread {
                Spread::Cv(cv, _) => (cv.to_bits(), 0),
                Spread::Listed(list) => (0, list as *const SizeList as usize),
            },
            numbers: [m_bar, attrition, rho, r2_cluster, r2_individual, sd_z].map(f64::to_bits),
            rho_upper: trial.clustering.rho_upper.map(f64::to_bits),
            cluster_covariates: trial.clustering.cluster_covariates,
            layers: bits(&trial.clustering.layers.parameters()),
            method: run.tests[0].analysis.method,
            responses: match trial.outcome.is_shiftable() {
                true => None,
                false => {
                    let values = [trial.responses().ok()?, trial.outcome.parameters()].concat();
                    Some((trial.outcome.link(), bits(&values)))
                }
            },
        })
    }
}

/// The experiments of all runs, in groups that can be judged on the same trials.
pub fn sharing_groups(runs: &[Run]) -> Vec<Vec<Experiment>> {
    let mut groups: Vec<Vec<Experiment>> = Vec::new();
    let mut open = HashMap::new();
    for (place, run) in runs.iter().enumerate() {
        for experiment in Experiment::all_of(place, run) {
            let Some(key) = Key::of(run, &experiment.trial(runs)) else { continue };
            let group = *open.entry(key.clone()).or_insert_with(|| {
                groups.push(Vec::new());
                groups.len() - 1
            });
            groups[group].push(experiment);
            if groups[group].len() == MAX_SHARING {
                open.remove(&key);
            }
        }
    }
    groups
}
