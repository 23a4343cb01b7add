//! Runs work on threads while the calling thread reports progress and listens for a stop.
//!
//! Each call builds and joins a pool of its own. Rayon's global pool would hang forked children.

use crate::{Problem, Result};
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{channel, RecvTimeoutError};
use std::time::{Duration, Instant};

const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// Starting and joining a pool takes about 0.1 ms, so less work than this stays on the caller.
const WORTH_A_POOL: Duration = Duration::from_micros(400);

/// Calls the host, on the calling thread only, and no more than ten times a second.
pub struct Poller<'a> {
    /// Takes the share done and the seconds elapsed, and says whether to go on.
    host: &'a dyn Fn(f64, f64) -> bool,
    started: Instant,
    polled: Instant,
}

impl<'a> Poller<'a> {
    pub fn new(host: &'a dyn Fn(f64, f64) -> bool) -> Self {
        let started = Instant::now();
        Self { host, started, polled: started }
    }

    pub fn check(&mut self, done: f64) -> Result<()> {
        if self.polled.elapsed() < POLL_INTERVAL {
            return Ok(());
        }
        self.polled = Instant::now();
        match (self.host)(done.min(1.0), self.started.elapsed().as_secs_f64()) {
            true => Ok(()),
            false => Err(Problem::Stopped),
        }
    }
}

/// What workers share with the calling thread.
#[derive(Default)]
pub struct Monitor {
    stopped: AtomicBool,
    /// The share of the job that is done, in units of `1 / WHOLE`.
    done: AtomicU64,
}

impl Monitor {
    const WHOLE: f64 = (1u64 << 52) as f64;

    pub fn check(&self) -> Result<()> {
        match self.stopped.load(Relaxed) {
            true => Err(Problem::Stopped),
            false => Ok(()),
        }
    }

    /// Records that another `share` of the whole job is done.
    pub fn advance(&self, share: f64) {
        self.done.fetch_add((share * Self::WHOLE) as u64, Relaxed);
    }
}

/// A problem and the row, counted from 0, in which it arose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RowProblem {
    pub row: usize,
    pub problem: Problem,
}

impl From<Problem> for RowProblem {
    fn from(problem: Problem) -> Self {
        Self { row: 0, problem }
    }
}

pub type Rows<T> = std::result::Result<Vec<T>, RowProblem>;

pub struct Scheduler<'a> {
    pub threads: usize,
    pub poller: Poller<'a>,
}

impl Scheduler<'_> {
    /// Solves rows that each take milliseconds at most. A small job never leaves this thread.
    pub fn quick_rows<T>(
        &mut self,
        count: usize,
        solve: impl Fn(usize) -> Result<T> + Sync,
    ) -> Rows<T>
    where
        T: Clone + Default + Send,
    {
        let mut results = vec![T::default(); count];
        let share = 1.0 / count as f64;
        let started = Instant::now();
        for row in 0..count {
            results[row] = solve(row).map_err(|problem| RowProblem { row, problem })?;
            let (done, spent) = (row + 1, started.elapsed());
            let left = spent.mul_f64((count - done) as f64 / done as f64);
            // The first rows run on cold caches, and overstate the rest.
            if spent > WORTH_A_POOL / 4 && left > WORTH_A_POOL {
                let batch =
                    (WORTH_A_POOL.as_secs_f64() / spent.as_secs_f64() * done as f64) as usize;
                self.fill(&mut results, done, batch / 4 + 1, Some(share), |row, _| solve(row))?;
                break;
            }
        }
        Ok(results)
    }

    /// Solves rows that may each take long. They report their own progress and check for a stop.
    pub fn slow_rows<T>(
        &mut self,
        count: usize,
        solve: impl Fn(usize, &Monitor) -> Result<T> + Sync,
    ) -> Rows<T>
    where
        T: Clone + Default + Send,
    {
        let mut results = vec![T::default(); count];
        self.fill(&mut results, 0, 1, None, solve)?;
        Ok(results)
    }

    /// Fills `results[from..]`. Of several problems, the earliest row's is reported.
    fn fill<T: Send>(
        &mut self,
        results: &mut [T],
        from: usize,
        batch: usize,
        row_share: Option<f64>,
        solve: impl Fn(usize, &Monitor) -> Result<T> + Sync,
    ) -> std::result::Result<(), RowProblem> {
        let first_failed = AtomicUsize::new(usize::MAX);
        let failure = self.supervise(|monitor| {
            monitor.advance(row_share.unwrap_or(0.0) * from as f64);
            let batches = results[from..].par_chunks_mut(batch).enumerate();
            let failures = batches.filter_map(|(index, slots)| {
                for (row, slot) in (from + index * batch..).zip(slots.iter_mut()) {
                    if row > first_failed.load(Relaxed) {
                        return None;
                    }
                    match monitor.check().and_then(|()| solve(row, monitor)) {
                        Ok(result) => *slot = result,
                        Err(problem) => {
                            first_failed.fetch_min(row, Relaxed);
                            return Some(RowProblem { row, problem });
                        }
                    }
                }
                monitor.advance(row_share.unwrap_or(0.0) * slots.len() as f64);
                None
            });
            failures.min_by_key(|failure| failure.row)
        })?;
        failure.map_or(Ok(()), Err)
    }

    /// Runs one job, which may spread itself over the threads.
    pub fn supervise<T: Send>(&mut self, job: impl FnOnce(&Monitor) -> T + Send) -> Result<T> {
        let monitor = &Monitor::default();
        let poller = &mut self.poller;
        let watch = |pool: &rayon::ThreadPool| {
            let (sender, receiver) = channel();
            pool.in_place_scope(|scope| {
                // The receiver is gone only after a stop, when the result is unwanted.
                scope.spawn(move |_| drop(sender.send(job(monitor))));
                loop {
                    match receiver.recv_timeout(POLL_INTERVAL) {
                        Ok(result) => return Ok(result),
                        Err(RecvTimeoutError::Disconnected) => return Err(Problem::NoResources),
                        Err(RecvTimeoutError::Timeout) => poller
                            .check(monitor.done.load(Relaxed) as f64 / Monitor::WHOLE)
                            .map_err(|problem| {
                                monitor.stopped.store(true, Relaxed);
                                problem
                            })?,
                    }
                }
            })
        };
        rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .build_scoped(|thread| thread.run(), watch)
            .map_err(|_| Problem::NoResources)?
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scheduler(host: &dyn Fn(f64, f64) -> bool) -> Scheduler<'_> {
        Scheduler { threads: 2, poller: Poller::new(host) }
    }

    #[test]
    fn rows_keep_their_order() {
        let rows = scheduler(&|_, _| true).quick_rows(300_000, Ok).unwrap();
        assert!(rows.into_iter().eq(0..300_000));
    }

    #[test]
    fn the_earliest_problem_is_reported() {
        let solve = |row| if row >= 123_456 { Err(Problem::Overflow) } else { Ok(row) };
        let failure = scheduler(&|_, _| true).quick_rows(300_000, solve).unwrap_err();
        assert_eq!(failure, RowProblem { row: 123_456, problem: Problem::Overflow });
    }

    #[test]
    fn the_host_can_stop_endless_work() {
        let endless = |_, monitor: &Monitor| -> Result<()> {
            loop {
                monitor.check()?;
            }
        };
        let failure = scheduler(&|_, _| false).slow_rows(4, endless).unwrap_err();
        assert_eq!(failure.problem, Problem::Stopped);
    }
}
