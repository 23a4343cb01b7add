//! What a fit needs of a trial's data.

pub mod cells;
pub mod summary;
