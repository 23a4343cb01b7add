//! Ways to draw a trial.

mod batch;
mod binomial;
pub(super) mod blocks;
pub mod counts;
pub mod deviations;
pub mod events;
mod intercepts;
mod layout;
mod levels;
pub mod means;
mod multipliers;
mod negative_binomial;
mod normals;
pub mod people;
mod scales;
mod sizes;
mod stream;
mod sums;
pub mod timed;
pub mod times;
pub mod totals;
mod units;

/// Draws one trial after another into buffers that it reuses.
pub trait Draw {
    type Data;

    /// The trial with this number, which has a random stream of its own.
    fn draw(&mut self, number: u64) -> &Self::Data;
}
