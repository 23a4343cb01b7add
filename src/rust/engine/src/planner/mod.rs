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

/// The same as multiples of the trial's step in size, which comes first.
fn size_steps(trial: &crate::trial::Trial) -> (u64, (u64, u64)) {
    let step = trial.clustering.size_step();
    (step, ((CLUSTER_SIZES.0 + step - 1) / step, CLUSTER_SIZES.1 / step))
}

/// The least and the most.
type Span = (u64, u64);
