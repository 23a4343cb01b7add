//! What every routine of the planner is given, and its ways to work through the rows.

use crate::columns::Columns;
use crate::host::{host, scheduler};
use crate::lists::Lists;
use crate::reply::{reply, Reply};
use crate::scenario::Scenarios;
use crate::trials::Trials;
use extendr_api::prelude::*;
use h2x2_engine::schedule::{Monitor, Scheduler};
use h2x2_engine::Result;

pub struct Job<'a> {
    pub columns: &'a Columns<'a>,
    pub lists: &'a Lists,
    pub scenarios: &'a Scenarios<'a>,
    pub scheduler: &'a Scheduler<'a>,
}

pub fn run(
    columns: List,
    lists: List,
    poll: Function,
    work: impl FnOnce(Job) -> Reply<List>,
) -> List {
    reply(|| {
        let (columns, lists) = (&Columns::new(&columns), &Lists::new(&lists)?);
        let (scenarios, host) = (&Scenarios::new(columns, lists)?, host(&poll));
        work(Job { columns, lists, scenarios, scheduler: &scheduler(columns, &host) })
    })
}

pub trait Answer: Clone + Default + Send + Sync {}
impl<T: Clone + Default + Send + Sync> Answer for T {}

impl Job<'_> {
    pub fn by_row<T: Answer>(&self, solve: impl Fn(usize) -> Result<T> + Sync) -> Reply<Vec<T>> {
        Ok(self.scheduler.quick_rows(self.columns.rows(), |row, _| solve(row))?)
    }

    /// `solve` takes the rows of one trial, and has an answer for each.
    pub fn by_trial<T: Answer>(
        &self,
        solve: impl Fn(&[usize], &Monitor) -> Result<Vec<T>> + Sync,
    ) -> Reply<Vec<T>> {
        let trials = Trials::of(self.columns);
        let solve = |trial: usize, monitor: &Monitor| solve(trials.rows(trial), monitor);
        Ok(trials.by_row(self.scheduler.quick_rows(trials.count(), solve))?)
    }

    /// The same for long work, which reports its own progress.
    pub fn by_slow_trial<T: Answer>(
        &self,
        solve: impl Fn(&[usize], &Monitor) -> Result<Vec<T>> + Sync,
    ) -> Reply<Vec<T>> {
        let trials = Trials::of(self.columns);
        let solve = |trial: usize, monitor: &Monitor| solve(trials.rows(trial), monitor);
        Ok(trials.by_row(self.scheduler.slow_rows(trials.count(), solve))?)
    }
}
