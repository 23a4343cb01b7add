//! Ways to draw a trial.

mod batch;
mod binomial;
pub(super) mod blocks;
pub mod counts;
pub mod events;
pub mod layered;
mod layout;
mod levels;
pub mod means;
mod negative_binomial;
pub mod people;
mod scales;
mod sizes;
mod stream;
pub mod totals;
mod units;

/// Draws one trial after another into buffers that it reuses.
pub trait Draw {
    type Data;

    /// The trial with this number, which has a random stream of its own.
    fn draw(&mut self, number: u64) -> &Self::Data;
}
