//! Runs work on threads while the calling thread reports progress and listens for a stop.
//!
//! Each call builds and joins a pool of its own. Rayon's global pool would hang forked children.
//! Work arrives as trait objects, so that rayon's loop is compiled once.

use crate::{Problem, Result};
use rayon::prelude::*;
use std::cell::Cell;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{channel, RecvTimeoutError};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// Starting and joining a pool takes about 0.1 ms, so less work than this stays on the caller.
const WORTH_A_POOL: Duration = Duration::from_micros(400);

/// Calls the host, on the calling thread only, and no more than ten times a second.
pub struct Poller<'a> {
    /// Takes the share done and the seconds elapsed, and says whether to go on.
    host: &'a dyn Fn(f64, f64) -> bool,
    started: Instant,
    polled: Cell<Instant>,
}

impl<'a> Poller<'a> {
    pub fn new(host: &'a dyn Fn(f64, f64) -> bool) -> Self {
        let started = Instant::now();
        Self { host, started, polled: Cell::new(started) }
    }

    pub fn check(&self, done: f64) -> Result<()> {
        if self.polled.get().elapsed() < POLL_INTERVAL {
            return Ok(());
        }
        self.polled.set(Instant::now());
        match (self.host)(done.min(1.0), self.started.elapsed().as_secs_f64()) {
            true => Ok(()),
            false => Err(Problem::Stopped),
        }
    }
}

/// What all the threads of a job share.
#[derive(Default)]
struct Progress {
    stopped: AtomicBool,
    /// The share of the job that is done, in units of `1 / WHOLE`.
    done: AtomicU64,
}

impl Progress {
    const WHOLE: f64 = (1u64 << 52) as f64;

    fn report(&self, poller: &Poller) {
        let done = self.done.load(Relaxed) as f64 / Self::WHOLE;
        if !self.stopped.load(Relaxed) && poller.check(done).is_err() {
            self.stopped.store(true, Relaxed);
        }
    }
}

/// One thread's view of some part of a job.
#[derive(Clone, Copy)]
pub struct Monitor<'a> {
    progress: &'a Progress,
    /// On the calling thread, which then has to poll for itself and has no others to call on.
    poller: Option<&'a Poller<'a>>,
    share: f64,
}

type Work<'w> = dyn Fn(usize, &Monitor) -> Result<()> + Sync + 'w;
type Outcome = std::result::Result<(), RowProblem>;

impl Monitor<'_> {
    pub fn check(&self) -> Result<()> {
        if let Some(poller) = self.poller {
            self.progress.report(poller);
        }
        match self.progress.stopped.load(Relaxed) {
            true => Err(Problem::Stopped),
            false => Ok(()),
        }
    }

    /// The monitor of a `share` of this part.
    pub fn part(&self, share: f64) -> Self {
        Self { share: self.share * share, ..*self }
    }

    /// Records that another `share` of this part is done.
    pub fn advance(&self, share: f64) {
        self.progress.done.fetch_add((self.share * share * Progress::WHOLE) as u64, Relaxed);
    }

    pub fn threads(&self) -> usize {
        self.poller.map_or_else(rayon::current_num_threads, |_| 1)
    }

    /// Solves rows on whichever threads the job has. Of several problems, the earliest is reported.
    pub fn rows<T: Send + Sync>(
        &self,
        count: usize,
        solve: impl Fn(usize, &Monitor) -> Result<T> + Sync,
    ) -> Rows<T> {
        collect(count, solve, |work| self.spread(0..count, work))
    }

    fn spread(&self, mut rows: Range<usize>, work: &Work) -> Outcome {
        let solve = |row: usize, monitor: &Monitor| {
            let solved = monitor.check().and_then(|()| work(row, monitor));
            solved.map_err(|problem| RowProblem { row, problem })
        };
        if self.poller.is_some() {
            return rows.try_for_each(|row| solve(row, self));
        }
        let (Self { progress, share, .. }, first_failed) = (*self, AtomicUsize::new(usize::MAX));
        let failures = rows.into_par_iter().filter_map(|row| {
            (row < first_failed.load(Relaxed)).then_some(())?;
            let failure = solve(row, &Monitor { progress, poller: None, share }).err()?;
            first_failed.fetch_min(row, Relaxed);
            Some(failure)
        });
        failures.min_by_key(|failure| failure.row).map_or(Ok(()), Err)
    }
}

/// Keeps what `solve` gives for each row, while `run` sees only whether it failed.
fn collect<T: Send + Sync>(
    count: usize,
    solve: impl Fn(usize, &Monitor) -> Result<T> + Sync,
    run: impl FnOnce(&Work) -> Outcome,
) -> Rows<T> {
    let slots: Vec<OnceLock<T>> = (0..count).map(|_| OnceLock::new()).collect();
    run(&|row, monitor| solve(row, monitor).map(|found| drop(slots[row].set(found))))?;
    Ok(slots.into_iter().filter_map(OnceLock::into_inner).collect())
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
    threads: usize,
    poller: Poller<'a>,
    progress: Progress,
}

impl<'a> Scheduler<'a> {
    pub fn new(threads: usize, host: &'a dyn Fn(f64, f64) -> bool) -> Self {
        Self { threads, poller: Poller::new(host), progress: Progress::default() }
    }

    /// For work on the calling thread.
    pub fn monitor(&self) -> Monitor<'_> {
        Monitor { progress: &self.progress, poller: Some(&self.poller), share: 1.0 }
    }

    /// Solves rows that report no progress of their own. A small job never leaves this thread.
    pub fn quick_rows<T: Send + Sync>(
        &self,
        count: usize,
        solve: impl Fn(usize, &Monitor) -> Result<T> + Sync,
    ) -> Rows<T> {
        collect(count, solve, |work| self.run_quick_rows(count, work))
    }

    fn run_quick_rows(&self, count: usize, work: &Work) -> Outcome {
        let (here, started) = (self.monitor(), Instant::now());
        for done in 1..=count {
            work(done - 1, &here).map_err(|problem| RowProblem { row: done - 1, problem })?;
            let (spent, left) = (started.elapsed(), (count - done) as f64);
            here.advance(1.0 / count as f64);
            // The first rows run on cold caches, and overstate the rest.
            if spent > WORTH_A_POOL / 4 && spent.mul_f64(left / done as f64) > WORTH_A_POOL {
                // Threads that all counted every row would wait on each other.
                let batch = (done as f64 * (WORTH_A_POOL / 4).as_secs_f64() / spent.as_secs_f64())
                    as usize
                    + 1;
                let counted = |row: usize, monitor: &Monitor| {
                    work(row, monitor)?;
                    if row % batch == 0 {
                        monitor.advance(batch as f64 / count as f64);
                    }
                    Ok(())
                };
                return self.on_threads(done..count, &counted);
            }
        }
        Ok(())
    }

    /// Solves rows that may each take long. They report their own progress, and may spread
    /// themselves over the threads.
    pub fn slow_rows<T: Send + Sync>(
        &self,
        count: usize,
        solve: impl Fn(usize, &Monitor) -> Result<T> + Sync,
    ) -> Rows<T> {
        let solve = |row: usize, all: &Monitor| solve(row, &all.part(1.0 / count as f64));
        collect(count, solve, |work| self.on_threads(0..count, work))
    }

    /// Or on the calling thread, if the system will start no others.
    fn on_threads(&self, rows: Range<usize>, work: &Work) -> Outcome {
        let (progress, own_rows) = (&self.progress, rows.clone());
        let watch = |pool: &rayon::ThreadPool| {
            let (sender, receiver) = channel();
            pool.in_place_scope(|scope| {
                scope.spawn(move |_| {
                    let outcome = Monitor { progress, poller: None, share: 1.0 }.spread(rows, work);
                    sender.send(outcome).unwrap_or_default();
                });
                loop {
                    match receiver.recv_timeout(POLL_INTERVAL) {
                        Ok(outcome) => return outcome,
                        Err(RecvTimeoutError::Timeout) => progress.report(&self.poller),
                        Err(RecvTimeoutError::Disconnected) => Err(Problem::NoResources)?,
                    }
                }
            })
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads);
        let pooled = pool.build_scoped(|thread| thread.run(), watch);
        let outcome = pooled.unwrap_or_else(|_| self.monitor().spread(own_rows, work));
        // The host holds the interrupt that it caught, even if the work ended before noticing.
        match progress.stopped.load(Relaxed) {
            true => Err(Problem::Stopped.into()),
            false => outcome,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_keep_their_order() {
        for threads in [1, 2] {
            let rows = Scheduler::new(threads, &|_, _| true).quick_rows(300_000, |row, _| Ok(row));
            assert!(rows.unwrap().into_iter().eq(0..300_000));
        }
    }

    #[test]
    fn the_earliest_problem_is_reported() {
        let solve =
            |row, _: &Monitor| if row >= 123_456 { Err(Problem::Overflow) } else { Ok(row) };
        for threads in [1, 2] {
            let failure = Scheduler::new(threads, &|_, _| true).quick_rows(300_000, solve);
            assert_eq!(failure, Err(RowProblem { row: 123_456, problem: Problem::Overflow }));
        }
    }

    #[test]
    fn the_host_can_stop_endless_work() {
        let endless = |_, monitor: &Monitor| -> Result<()> {
            loop {
                monitor.check()?;
            }
        };
        for threads in [1, 2] {
            let scheduler = || Scheduler::new(threads, &|_, _| false);
            for rows in [scheduler().slow_rows(4, endless), scheduler().quick_rows(4, endless)] {
                assert_eq!(rows.unwrap_err().problem, Problem::Stopped);
            }
        }
    }
}
