//! The published formulas: design, covariance, power, number of clusters.

pub mod analysis;
pub mod clusters;
pub mod covariance;
pub mod design;
pub mod drop_in;
pub mod icc;
pub mod link;
pub mod outcome;
pub mod seeded;
pub mod sizes;
pub mod variation;
