//! What is assumed about a trial, apart from its number of clusters.

pub mod allocation;
pub mod clustering;
pub mod icc;
pub mod link;
pub mod outcome;
pub mod sizes;
pub mod variation;
