//! Allocates real clusters to arms or sequences, and tests a result against what else could have
//! been drawn. What a seed gives must never change, so all of this is whole numbers, or arithmetic
//! in a fixed order.

pub mod balance;
pub mod chance;
mod listing;
pub mod lists;
pub mod pool;
pub mod quotas;
pub mod rounding;
pub mod sample;
pub mod scores;
mod spare;
pub mod tally;

use crate::schedule::Monitor;
use crate::Result;
use balance::Balance;
use chance::{Chance, Purpose};
use pool::{Cut, Keep, Pool, Sampling};
use quotas::Quotas;
use sample::{Sample, SWEEPS_TO_FORGET};
use scores::tied;
use tally::Tally;

pub const MAX_LISTED: usize = 50_000_000;
/// Of more than can be listed, so many estimate the cut, the chances and a p-value.
pub const SCORED: usize = 1_000_000;
const TALLIED: usize = 10_000;
pub const TESTED: usize = 100_000;

/// The clusters come stratum by stratum, in an order that their names fix.
pub struct Randomisation {
    pub quotas: Quotas,
    pub balance: Balance,
    pub keep: Keep,
    pub seed: i64,
    pub names: Vec<u8>,
}

#[derive(Default)]
pub struct Drawn {
    pub arms: Vec<u8>,
    pub score: f64,
    pub possible: f64,
    pub cut: Cut,
    /// As `Tally::chances` gives them, from so many allocations.
    pub chances: (Vec<f64>, Vec<f64>),
    pub tallied: usize,
}

/// The shares of acceptable allocations whose statistic is as extreme as that of the one drawn.
pub struct PValues {
    pub either: f64,
    pub below: f64,
    pub above: f64,
}

impl Randomisation {
    pub fn draw(&self, monitor: &Monitor) -> Result<Drawn> {
        let possible = self.quotas.count();
        let cut = Cut { acceptable: possible, ..Cut::default() };
        let mut drawn = Drawn { possible, cut, ..Drawn::default() };
        let mut tally = Tally::new(&self.quotas)?;
        if self.balance.columns == 0 && !self.quotas.have_spare() {
            // All have the same numbers in each stratum, so one speaks for them all.
            self.draw_by_rejection(&mut drawn, monitor)?;
            tally.add(&drawn.arms);
        } else {
            let pool = self.pool(possible, Purpose::Cut, SCORED as f64);
            drawn.cut = pool.cut(self.keep.share_of(possible), &monitor.part(0.6))?;
            let place = || self.chance(Purpose::Draw).below(drawn.cut.acceptable as usize);
            let chosen = pool.is_listed().then(place);
            pool.up_to((drawn.cut.score, TALLIED), &monitor.part(0.4), &mut |arms, score| {
                if chosen == Some(tally.allocations) {
                    (drawn.arms, drawn.score) = (arms.to_vec(), score);
                }
                tally.add(arms);
            })?;
            if chosen.is_none() {
                self.draw_by_rejection(&mut drawn, monitor)?;
            }
        }
        let (score, tallied) = (drawn.score.min(drawn.cut.score), tally.allocations);
        Ok(Drawn { score, tallied, chances: tally.chances(), ..drawn })
    }

    /// Each try is independent of the last, or those just within the cut would be favoured.
    fn draw_by_rejection(&self, drawn: &mut Drawn, monitor: &Monitor) -> Result<()> {
        let mut sample = Sample::new(&self.quotas, &self.balance, self.chance(Purpose::Draw));
        loop {
            drawn.score = sample.shuffle();
            if drawn.score <= tied(drawn.cut.score, 1.0) {
                drawn.arms = sample.arms().to_vec();
                return Ok(());
            }
            monitor.check()?;
            sample.stir(SWEEPS_TO_FORGET);
        }
    }

    fn chance(&self, purpose: Purpose) -> Chance {
        Chance::new(self.seed, &self.names, purpose)
    }

    /// A sample has up to so many, if they are too many to list.
    fn pool(&self, possible: f64, purpose: Purpose, count: f64) -> Pool<'_> {
        let sampling = Sampling { chance: self.chance(purpose), count, keep: self.keep.share };
        Pool::new((&self.quotas, &self.balance), (possible, MAX_LISTED as f64), sampling)
    }

    /// The statistic is the sum of each cluster's value in its arm. `values` run cluster by cluster.
    pub fn test(
        &self,
        (drawn, cut): (&[u8], f64),
        values: &[f64],
        monitor: &Monitor,
    ) -> Result<PValues> {
        let statistic = |arms: &[u8]| -> f64 {
            let each = values.chunks_exact(self.quotas.arms.len()).zip(arms);
            each.map(|(own, &arm)| own[usize::from(arm)]).sum()
        };
        let observed = statistic(drawn);
        let ends = [tied(observed.abs(), -1.0), tied(observed, 1.0), tied(observed, -1.0)];
        let mut counts = [0; 4];
        let mut count = |arms: &[u8]| {
            let own = statistic(arms);
            let marks = [own.abs() >= ends[0], own <= ends[1], own >= ends[2], true];
            counts.iter_mut().zip(marks).for_each(|(count, mark)| *count += u32::from(mark));
        };
        let pool = self.pool(self.quotas.count(), Purpose::Test, f64::INFINITY);
        if !pool.is_listed() {
            count(drawn);
        }
        pool.up_to((cut, TESTED), monitor, &mut |arms, _| count(arms))?;
        let [either, below, above, _] = counts.map(|own| f64::from(own) / f64::from(counts[3]));
        Ok(PValues { either, below, above })
    }
}

#[cfg(test)]
mod tests;
