//! Simulated trials. One loop, in `rates`, takes a way to draw a trial and a way to fit it.
//!
//! The slots of an arm, `L`, are a constant parameter throughout, so that the compiler unrolls what
//! is done for each. [`with_slots`] picks the least that will do, and any spare ones stay empty.

pub mod data;
pub mod draw;
mod experiment;
pub mod fit;
mod panel;
pub mod rates;
pub mod run;
pub mod sizing;
mod trials;
pub(crate) mod wald;

/// The most clusters that a simulated trial may have.
pub const MAX_CLUSTERS: u64 = 100_000;

/// Calls a function whose one generic parameter is a number of slots, with at least `$needed`.
macro_rules! with_slots {
    ($needed:expr, $function:ident($($argument:expr),*)) => {
        match $needed {
            0..=2 => $function::<2>($($argument),*),
            3 => $function::<3>($($argument),*),
            4 => $function::<4>($($argument),*),
            _ => $function::<{ $crate::trial::groups::MAX_LEVELS }>($($argument),*),
        }
    };
}
pub(crate) use with_slots;
