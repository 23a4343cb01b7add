//! What must be simulated for a run's power and type I error, and which of it can share trials.

use super::rates::Run;
use crate::claim::rule::{Analysis, Model, Test};
use crate::trial::allocation::Arms;
use crate::trial::clustering::{Design, Within};
use crate::trial::link::Link;
use crate::trial::outcome::Outcome;
use crate::trial::sizes::{SizeList, Spread};
use std::collections::HashMap;

/// The most experiments that share one set of trials, which bounds each thread's tallies.
const MAX_SHARING: usize = 8192;

/// One run's test on trials with all its effects or, for type I error, with some at their null.
#[derive(Clone, Copy, Debug)]
pub struct Experiment {
    pub run: usize,
    /// The test whose effects are at their null hypothesis.
    pub null: Option<Test>,
}

impl Experiment {
    fn all_of(run: usize, test: Test) -> impl Iterator<Item = Self> {
        let nulls = match test {
            Test::IntersectionUnion => vec![None, Some(Test::Cluster), Some(Test::Individual)],
            _ => vec![None, Some(test)],
        };
        nulls.into_iter().map(move |null| Self { run, null })
    }

    /// The design from which its data come.
    pub fn truth<'a>(&self, runs: &[Run<'a>]) -> Design<'a> {
        let design = runs[self.run].trial.design;
        let effects = self.null.map_or(design.effects, |test| design.effects_at_null(test.uses()));
        Design { effects, ..design }
    }
}

/// All that the drawn and fitted trials depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Key {
    stream: (i64, u64),
    arms: Arms,
    within: Within,
    spread: (u64, usize),
    numbers: [u64; 7],
    rho_upper: Option<u64>,
    /// The model, and whether its errors are corrected.
    fit: (Model, bool),
    risks: Option<(Link, [[u64; 2]; 2])>,
}

impl Key {
    /// `None` if the truth has an impossible risk.
    fn of(run: &Run, truth: &Design) -> Option<Self> {
        let Analysis { model, correction, .. } = run.trial.analysis;
        let Design { m_bar, pi_z, attrition, rho, r2_cluster, r2_individual, sd_z, .. } = *truth;
        Some(Self {
            stream: (run.seed, run.nsim),
            arms: run.trial.analysed(run.n),
            within: truth.within,
            spread: match truth.spread {
                Spread::Cv(cv, _) => (cv.to_bits(), 0),
                Spread::Listed(list) => (0, list as *const SizeList as usize),
            },
            numbers: [m_bar, pi_z, attrition, rho, r2_cluster, r2_individual, sd_z]
                .map(f64::to_bits),
            rho_upper: truth.rho_upper.map(f64::to_bits),
            fit: (model, model == Model::Gee && correction),
            risks: match truth.outcome {
                Outcome::Continuous { .. } => None,
                Outcome::Binary { link, .. } => {
                    Some((link, truth.risks().ok()?.map(|arm| arm.map(f64::to_bits))))
                }
            },
        })
    }
}

/// The experiments of all runs, in groups that can be judged on the same trials.
pub fn sharing_groups(runs: &[Run]) -> Vec<Vec<Experiment>> {
    let mut groups: Vec<Vec<Experiment>> = Vec::new();
    let mut open = HashMap::new();
    for (row, run) in runs.iter().enumerate() {
        for experiment in Experiment::all_of(row, run.trial.analysis.test) {
            let Some(key) = Key::of(run, &experiment.truth(runs)) else { continue };
            let group = *open.entry(key).or_insert_with(|| {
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
