//! Ways to draw a trial.

mod batch;
mod binomial;
pub mod counts;
pub mod events;
mod layout;
pub mod means;
mod negative_binomial;
pub mod people;
mod scales;
mod sizes;
mod stream;
pub mod totals;

/// Draws one trial after another into buffers that it reuses.
pub trait Draw: Clone + Send + Sync {
    type Data;

    /// The trial with this number, which has a random stream of its own.
    fn draw(&mut self, number: u64) -> &Self::Data;
}
