//! Power, sample size and simulation for trials that randomise by cluster and within it.
//!
//! The caller checks the range of each argument. What only a calculation can reveal comes back as
//! a [`Problem`]. `vignette("methods")` in the R package gives the formulas.

#![deny(unsafe_code)]

pub mod analysis;
pub mod choice;
pub mod claim;
pub mod distribution;
pub mod factorial;
pub mod family;
pub mod fit;
pub mod moderation;
pub mod numeric;
pub mod pilot;
pub mod planner;
mod problem;
mod processor;
pub mod randomise;
pub mod schedule;
pub mod screening;
pub mod simulation;
pub mod trial;
mod wald;

pub use problem::{Problem, Result};
