//! Ways to fit a trial.

pub mod estimates;
pub mod gee;
pub mod glmm;
mod laplace;
pub mod layered;
mod leverage;
mod likelihood;
pub mod reml;
pub mod satterthwaite;

use estimates::Estimates;

pub trait Fit<Data, const L: usize>: Clone + Send + Sync {
    /// `None` if the data cannot identify the model.
    fn fit(&mut self, data: &Data) -> Option<&Estimates<L>>;
}
