//! What the engine needs from R: progress, interrupts and random variates. Main thread only.

use crate::columns::Columns;
use extendr_api::prelude::*;
use h2x2_engine::factorial::seeded::Variates;
use h2x2_engine::schedule::Scheduler;
use h2x2_engine::Problem;

/// Wraps R's `poll(done, seconds)`, which returns `FALSE` once the user has interrupted.
pub fn host(poll: &Function) -> impl Fn(f64, f64) -> bool + '_ {
    |done, seconds| poll.call(pairlist!(done, seconds)).is_ok_and(|go| go.as_bool() == Some(true))
}

/// A scheduler with as many threads as the `threads` column asks for, and at least one.
pub fn scheduler<'a>(columns: &Columns, host: &'a dyn Fn(f64, f64) -> bool) -> Scheduler<'a> {
    let threads = (columns.or_zero("threads").at(0) as usize).max(1);
    Scheduler::new(threads, host)
}

extern "C" {
    fn GetRNGstate();
    fn PutRNGstate();
    fn Rf_rf(df1: f64, df2: f64) -> f64;
    fn Rf_rchisq(df: f64) -> f64;
    fn Rf_rnchisq(df: f64, noncentrality: f64) -> f64;
}

/// For polls between draws. R code that a poll runs may draw too, so the state is handed to R,
/// whose `poll` puts it back as it found it.
pub fn host_between_draws(poll: &Function) -> impl Fn(f64, f64) -> bool + '_ {
    |done, seconds| {
        // SAFETY: on R's thread, and only after `rewind` has loaded a valid state.
        unsafe { PutRNGstate() };
        let go = host(poll)(done, seconds);
        unsafe { GetRNGstate() };
        go
    }
}

/// R's own generator. The R side saves and restores the user's stream around its use.
pub struct RGenerator {
    /// An R function that calls `set.seed()`.
    pub reseed: Function,
}

// SAFETY: `Function` is not `Send`, so these calls stay on R's thread. `rewind` precedes every
// draw and leaves a valid state, and the draws do not allocate or jump.
impl Variates for RGenerator {
    fn rewind(&mut self) -> h2x2_engine::Result<()> {
        self.reseed.call(pairlist!()).map_err(|_| Problem::Stopped)?;
        unsafe { GetRNGstate() };
        Ok(())
    }

    fn f(&mut self, df: f64) -> f64 {
        unsafe { Rf_rf(1.0, df) }
    }

    fn chi_square(&mut self, df: f64) -> f64 {
        unsafe { Rf_rchisq(df) }
    }

    fn noncentral_chi_square(&mut self, noncentrality: f64) -> f64 {
        unsafe { Rf_rnchisq(1.0, noncentrality) }
    }
}
