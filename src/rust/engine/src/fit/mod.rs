//! From data to estimates, for real trials and simulated ones alike.
//!
//! `general` fits any fixed effects and terms to `blocks`. `two_level` has the simulator's fast paths.
//! `cox` fits times to an event.

pub mod block;
pub mod blocks;
pub mod covariates;
pub mod cox;
pub mod estimates;
pub mod general;
pub mod limits;
pub mod rows;
pub mod two_level;

use estimates::Estimates;

pub trait Fit<Data> {
    /// `None` if the data cannot identify the model.
    fn fit(&mut self, data: &Data) -> Option<&Estimates>;
}
