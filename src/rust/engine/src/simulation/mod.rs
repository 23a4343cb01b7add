//! Simulated trials. One loop, in `rates`, takes a way to draw a trial and a way to fit it.

#[cfg(test)]
mod agreement;
pub mod draw;
mod experiment;
mod panel;
pub mod rates;
pub mod run;
pub mod sizing;
mod trials;

/// The most clusters that a simulated trial may have.
pub const MAX_CLUSTERS: u64 = 100_000;
