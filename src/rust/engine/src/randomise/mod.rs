//! Allocates real clusters to arms or sequences, and tests a result against what else could have
//! been drawn. What a seed gives must never change, so all of this is whole numbers, or arithmetic
//! in a fixed order.

pub mod balance;
pub mod chance;
pub mod draw;
mod listing;
pub mod lists;
pub mod pool;
pub mod quotas;
mod replay;
pub mod rounding;
pub mod sample;
pub mod scores;
mod spare;
pub mod stage;
pub mod tally;
pub mod waves;

use crate::schedule::Monitor;
use crate::Result;
use replay::replay;
use rounding::{set_of, ArmSet};
use scores::tied;
use tally::Tally;
use waves::Randomisation;

/// Over all the waves, and whether that is of every allocation.
pub fn chances(all: &Randomisation, drawn: &[u8], monitor: &Monitor) -> Result<(Tally, bool)> {
    let (mut tally, movable) = (Tally::new(all.arms(), drawn.len())?, set_of(0..all.arms()));
    let is_whole = replay(all, (drawn, movable), monitor, &mut |arms, own| tally.add(arms, own))?;
    Ok((tally, is_whole))
}

/// Each list is for below, on either side, and above.
pub struct Tested {
    /// The chance of a statistic as extreme as that of the allocation that was drawn.
    pub p: [f64; 3],
    /// That of the most extreme one.
    pub least: [f64; 3],
    /// The other allocations in a sample, or all that there are.
    pub compared: usize,
    pub is_whole: bool,
}

/// The statistic is the sum of each cluster's value in its arm. `values` run cluster by cluster.
/// Only the `movable` arms trade clusters.
pub fn test(
    all: &Randomisation,
    (drawn, movable): (&[u8], ArmSet),
    values: &[f64],
    monitor: &Monitor,
) -> Result<Tested> {
    let statistics = |arms: &[u8]| {
        let each = values.chunks_exact(all.arms()).zip(arms);
        let own: f64 = each.map(|(own, &arm)| own[usize::from(arm)]).sum();
        [-own, own.abs(), own]
    };
    let ends = statistics(drawn).map(|own| tied(own, -1.0));
    let (mut beyond, mut greatest, mut at_greatest) = ([0.0; 3], ends, [0.0; 3]);
    let (mut total, mut count) = (0.0, 0);
    let is_whole = replay(all, (drawn, movable), monitor, &mut |arms, weight| {
        (total, count) = (total + weight, count + 1);
        for (side, own) in (0..3).zip(statistics(arms)).filter(|&(side, own)| own >= ends[side]) {
            beyond[side] += weight;
            if tied(own, -1.0) > greatest[side] || at_greatest[side] == 0.0 {
                (greatest[side], at_greatest[side]) = (own, weight);
            } else if tied(own, 1.0) >= greatest[side] {
                at_greatest[side] += weight;
            }
        }
    })?;
    let [p, least] = [beyond, at_greatest].map(|own| own.map(|weight| (weight / total).min(1.0)));
    Ok(Tested { p, least, compared: count - usize::from(!is_whole), is_whole })
}

#[cfg(test)]
mod tests;
