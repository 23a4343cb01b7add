//! Simulated trials: sizes, sufficient statistics, a REML fit, rejection rates.

mod binomial;
mod draw;
mod likelihood;
pub mod rates;
pub mod reml;
mod sizes;
pub mod sizing;
pub mod summary;
mod wald;

/// The most clusters that a simulated trial may have.
pub const MAX_CLUSTERS: u64 = 100_000;
