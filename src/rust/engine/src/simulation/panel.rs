//! One run's tests, and how often they reject in each of its experiments.

use super::experiment::{Experiment, Truth};
use super::run::Run;
use crate::fit::estimates::{Coding, Estimates};
use crate::wald::{Verdict, WaldTest};
use crate::Result;

#[derive(Clone, Debug)]
pub struct Panel {
    tests: Vec<WaldTest>,
    pub counts: Vec<Count>,
    verdicts: Vec<Verdict>,
}

#[derive(Clone, Debug)]
pub struct Count {
    /// For each test, by part.
    shifts: Vec<Vec<f64>>,
    /// A family's claim succeeds only on its side. An error counts on either.
    needs_side: bool,
    pub each: Vec<u64>,
    pub all: u64,
    pub any: u64,
    /// The trials in which some test had too few clusters to go on.
    pub untested: u64,
}

impl Count {
    pub fn add(&mut self, other: &Self) {
        self.each.iter_mut().zip(&other.each).for_each(|(ours, theirs)| *ours += theirs);
        (self.all, self.any) = (self.all + other.all, self.any + other.any);
        self.untested += other.untested;
    }
}

impl Panel {
    pub fn new(run: &Run, experiments: &[Experiment], coding: &Coding) -> Result<Self> {
        let arms = run.arms();
        let shares = match run.family {
            Some(family) => family.planned_step_shares(&run.tests, &arms)?,
            None => vec![1.0],
        };
        let count = |experiment: &Experiment| Count {
            shifts: (0..run.tests.len()).map(|test| experiment.shifts(run, test)).collect(),
            needs_side: run.family.is_some() && experiment.truth == Truth::Planned,
            each: vec![0; run.tests.len()],
            all: 0,
            any: 0,
            untested: 0,
        };
        Ok(Self {
            tests: run
                .tests
                .iter()
                .map(|test| WaldTest::new(test, coding, &arms, &shares))
                .collect::<Result<_>>()?,
            counts: experiments.iter().map(count).collect(),
            verdicts: vec![Verdict { step: None, is_on_side: false }; run.tests.len()],
        })
    }

    #[inline]
    pub fn judge(&mut self, fit: &Estimates) {
        let mut are_tested = true;
        self.tests.iter_mut().for_each(|test| are_tested &= test.read(fit));
        for count in &mut self.counts {
            count.untested += u64::from(!are_tested);
            for ((verdict, test), shifts) in
                self.verdicts.iter_mut().zip(&mut self.tests).zip(&count.shifts)
            {
                *verdict = test.judge(shifts);
            }
            let passes =
                |verdict: &Verdict, step: usize| verdict.step.is_some_and(|first| first <= step);
            let passed = |step: usize| self.verdicts.iter().filter(|v| passes(v, step)).count();
            let last = (0..self.tests.len() - 1).find(|&step| passed(step) <= step);
            let mut successes = 0;
            for (each, verdict) in count.each.iter_mut().zip(&self.verdicts) {
                let succeeds = passes(verdict, last.unwrap_or(usize::MAX))
                    && (verdict.is_on_side || !count.needs_side);
                *each += u64::from(succeeds);
                successes += usize::from(succeeds);
            }
            count.all += u64::from(successes == self.tests.len());
            count.any += u64::from(successes > 0);
        }
    }
}
