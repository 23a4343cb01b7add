//! Fits of trials with subclusters or periods.

pub mod gee;
pub mod reml;
