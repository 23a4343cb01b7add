//! What every routine of the planner is given, and its ways to work through the rows.

use crate::columns::Columns;
use crate::host::{host, scheduler};
use crate::lists::Lists;
use crate::reply::{reply, Reply};
use crate::scenario::Scenarios;
use crate::trials::Trials;
use extendr_api::prelude::*;
use h2x2_engine::schedule::Monitor;
use h2x2_engine::Result;

pub struct Job<'a> {
    pub columns: &'a Columns<'a>,
    pub lists: &'a Lists,
    pub scenarios: &'a Scenarios<'a>,
    pub poll: &'a Function,
}

pub fn run(
    columns: List,
    lists: List,
    poll: Function,
    work: impl FnOnce(Job) -> Reply<List>,
) -> List {
    reply(|| {
        let (columns, lists) = (&Columns::new(&columns), &Lists::new(&lists)?);
        work(Job { columns, lists, scenarios: &Scenarios::new(columns, lists)?, poll: &poll })
    })
}

pub trait Answer: Clone + Default + Send {}
impl<T: Clone + Default + Send> Answer for T {}

impl Job<'_> {
    pub fn by_row<T: Answer>(&self, solve: impl Fn(usize) -> Result<T> + Sync) -> Reply<Vec<T>> {
        Ok(scheduler(self.columns, &host(self.poll)).quick_rows(self.columns.rows(), solve)?)
    }

    /// `solve` takes the rows of one trial, and has an answer for each.
    pub fn by_trial<T: Answer>(
        &self,
        solve: impl Fn(&[usize]) -> Result<Vec<T>> + Sync,
    ) -> Reply<Vec<T>> {
        let trials = Trials::of(self.columns);
        let solve = |trial: usize| solve(trials.rows(trial));
        Ok(trials
            .by_row(scheduler(self.columns, &host(self.poll)).quick_rows(trials.count(), solve))?)
    }

    /// The same for long work, which also takes its monitor and its share of the whole.
    pub fn by_slow_trial<T: Answer>(
        &self,
        solve: impl Fn(&[usize], &Monitor, f64) -> Result<Vec<T>> + Sync,
    ) -> Reply<Vec<T>> {
        let trials = Trials::of(self.columns);
        let share = 1.0 / trials.count() as f64;
        let solve = |trial: usize, monitor: &Monitor| solve(trials.rows(trial), monitor, share);
        Ok(trials
            .by_row(scheduler(self.columns, &host(self.poll)).slow_rows(trials.count(), solve))?)
    }
}
