//! Ways to fit a trial.

pub mod estimates;
pub mod gee;
pub mod glmm;
mod laplace;
mod likelihood;
pub mod reml;
pub mod satterthwaite;
