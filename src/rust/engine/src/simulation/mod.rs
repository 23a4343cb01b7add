//! Simulated trials. One loop, in `rates`, takes a way to draw a trial and a way to fit it.

pub mod data;
pub mod draw;
mod experiment;
pub mod fit;
pub mod rates;
pub mod sizing;
pub mod wald;

use fit::estimates::Estimates;

/// The most clusters that a simulated trial may have.
pub const MAX_CLUSTERS: u64 = 100_000;

/// Draws trials of one design into buffers that it reuses.
pub trait Draw: Clone + Send + Sync {
    type Data;

    /// The trial with this number, which has a random stream of its own.
    fn draw(&mut self, trial: u64) -> &Self::Data;
}

pub trait Fit<Data>: Clone + Send + Sync {
    /// `None` if the data cannot identify the model.
    fn fit(&mut self, data: &Data) -> Option<Estimates>;
}
