//! Ways to fit a trial.

pub mod adjusted;
pub mod estimates;
pub mod gee;
pub mod glmm;
mod laplace;
pub mod layered;
mod leverage;
mod likelihood;
mod model;
mod pairs;
mod products;
pub mod reml;
pub mod rows;
mod sandwich;
pub mod satterthwaite;
mod search;

use estimates::Estimates;
use model::Model;

pub trait Fit<Data, const L: usize>: Clone + Send + Sync {
    /// `None` if the data cannot identify the model.
    fn fit(&mut self, data: &Data) -> Option<&Estimates<L>>;
}
