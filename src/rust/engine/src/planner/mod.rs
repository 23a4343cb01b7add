//! Solves a trial with whole arms for any one unknown.

pub mod allocation;
pub mod cheapest;
pub mod clusters;
pub mod effect;
pub mod goal;
pub mod purchase;
pub mod solve;

/// The most clusters that a plan may have.
pub const MAX_CLUSTERS: u64 = 1_000_000_000;
/// The mean cluster sizes that a search may try.
pub const CLUSTER_SIZES: (u64, u64) = (3, 1_000_000_000);
