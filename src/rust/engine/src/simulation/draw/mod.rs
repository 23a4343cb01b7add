//! Ways to draw a trial.

mod batch;
mod binomial;
pub mod events;
mod layout;
pub mod means;
pub mod people;
mod scales;
mod sizes;
mod stream;
pub mod totals;
