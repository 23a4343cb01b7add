//! What a trial is to show, and its power to do so.

pub mod covariance;
pub mod rule;
pub mod test;
