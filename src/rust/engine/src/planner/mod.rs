//! Solves a trial with whole arms for any one unknown.

pub mod allocation;
pub mod cheapest;
pub mod clusters;
pub mod effect;
pub mod goal;
pub mod purchase;
pub mod solve;

use crate::{schedule::Monitor, Result};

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

/// How often a span can be halved.
fn halvings((least, most): Span) -> f64 {
    ((most - least + 1) as f64).log2()
}

/// Branch and bound, level by level, so that a good design is known before any part is searched
/// closely. `split` gives the halves of a part that stays open, and `depth` the most levels below it.
fn search_by_level<Part: Copy>(
    whole: Part,
    depth: impl Fn(&Part) -> f64,
    mut split: impl FnMut(Part) -> Result<Option<[Part; 2]>>,
    monitor: &Monitor,
) -> Result<()> {
    let (mut parts, mut left) = (vec![whole], 1.0);
    while !parts.is_empty() {
        let share = left / (1.0 + parts.iter().map(&depth).fold(0.0, f64::max));
        let each = share / parts.len() as f64;
        left -= share;
        for part in std::mem::take(&mut parts) {
            monitor.check()?;
            parts.extend(split(part)?.into_iter().flatten());
            monitor.advance(each);
        }
    }
    monitor.advance(left);
    Ok(())
}
