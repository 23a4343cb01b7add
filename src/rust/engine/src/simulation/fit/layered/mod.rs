//! Fits of trials with subclusters or periods.

pub mod gee;
mod pools;
pub mod reml;
