//! Moderation by a cluster-level characteristic in a two-level cluster trial.
//!
//! As in odr, `J` counts clusters, `n` people in each and `p` is the share treated. All are real.

pub mod model;
pub mod optimum;
