//! Allocates real clusters to arms or sequences, and tests a result against what else could have
//! been drawn. What a seed gives must never change, so all of this is whole numbers, or arithmetic
//! in a fixed order.

pub mod balance;
pub mod chance;
mod listing;
pub mod lists;
pub mod quotas;
pub mod sample;
pub mod scores;
mod spare;
pub mod tally;

use crate::schedule::Monitor;
use crate::Result;
use balance::Balance;
use chance::{Chance, Purpose};
use listing::Listing;
use quotas::Quotas;
use sample::{Sample, SWEEPS_TO_FORGET};
use scores::{ranked, tied, Histogram, Pass};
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
    /// The share of the possible allocations that is acceptable.
    pub keep: f64,
    pub seed: i64,
    pub names: Vec<u8>,
}

#[derive(Default)]
pub struct Drawn {
    pub arms: Vec<u8>,
    pub score: f64,
    pub cut: f64,
    pub possible: f64,
    /// Of the possible allocations, if those are listed, and otherwise of a sample.
    pub scores: Histogram,
    pub acceptable: f64,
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
        let mut drawn = Drawn { possible, acceptable: possible, ..Drawn::default() };
        let mut tally = Tally::new(&self.quotas)?;
        if self.balance.columns == 0 && !self.quotas.have_spare() {
            // All have the same numbers in each stratum, so one speaks for them all.
            self.draw_by_rejection(&mut drawn, monitor)?;
            tally.add(&drawn.arms);
        } else if possible <= MAX_LISTED as f64 {
            self.draw_from_listing(&mut drawn, &mut tally, monitor)?;
        } else {
            self.estimate_cut(&mut drawn, &monitor.part(0.8))?;
            let (limit, most) = (tied(drawn.cut, 1.0), (TALLIED, SCORED));
            self.sample_up_to(limit, Purpose::Cut, most, &monitor.part(0.2), &mut |arms| {
                tally.add(arms)
            })?;
            self.draw_by_rejection(&mut drawn, monitor)?;
        }
        let (score, tallied) = (drawn.score.min(drawn.cut), tally.allocations);
        Ok(Drawn { score, tallied, chances: tally.chances(), ..drawn })
    }

    /// From so many scores.
    fn find_cut(&self, pass: &Pass, count: f64, drawn: &mut Drawn) -> Result<()> {
        // As R's round() does, a half goes to the even number.
        let (cut, greatest) = ranked(pass, (libm::rint(self.keep * count) as usize).max(1) - 1)?;
        drawn.cut = if self.keep == 1.0 && count < drawn.possible { f64::INFINITY } else { cut };
        drawn.scores = Histogram::of(pass, tied(drawn.cut, 1.0), greatest)?;
        drawn.acceptable = drawn.scores.acceptable.iter().sum::<f64>() * (drawn.possible / count);
        Ok(())
    }

    fn draw_from_listing(
        &self,
        drawn: &mut Drawn,
        tally: &mut Tally,
        monitor: &Monitor,
    ) -> Result<()> {
        let (listing, count) = (Listing::new(&self.quotas, &self.balance), drawn.possible);
        if self.balance.columns > 0 {
            let each = monitor.part(0.15);
            self.find_cut(&|visit| listing.scores((count, &each), visit), count, drawn)?;
        }
        let chosen = self.chance(Purpose::Draw).below(drawn.acceptable as usize);
        listing.up_to(tied(drawn.cut, 1.0), (count, &monitor.part(0.4)), &mut |arms, score| {
            if tally.allocations == chosen {
                (drawn.arms, drawn.score) = (arms.to_vec(), score);
            }
            tally.add(arms);
        })
    }

    fn estimate_cut(&self, drawn: &mut Drawn, monitor: &Monitor) -> Result<()> {
        if self.balance.columns == 0 {
            return Ok(());
        }
        let mut scores = Vec::with_capacity(SCORED);
        self.sample(Purpose::Cut, monitor, &mut |_, score| {
            scores.push(score);
            scores.len() as f64 / SCORED as f64
        })?;
        let pass = |visit: &mut dyn FnMut(&[f64])| {
            visit(&scores);
            Ok(())
        };
        self.find_cut(&pass, SCORED as f64, drawn)
    }

    /// Each try is independent of the last, or those just within the cut would be favoured.
    fn draw_by_rejection(&self, drawn: &mut Drawn, monitor: &Monitor) -> Result<()> {
        let mut sample = Sample::new(&self.quotas, &self.balance, self.chance(Purpose::Draw));
        loop {
            drawn.score = sample.shuffle();
            if drawn.score <= tied(drawn.cut, 1.0) {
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

    /// Shows possible allocations and their scores to `visit`, which gives the share of its work
    /// that is done. The spare clusters move about once for each that is acceptable.
    fn sample(
        &self,
        purpose: Purpose,
        monitor: &Monitor,
        visit: &mut dyn FnMut(&mut Sample, f64) -> f64,
    ) -> Result<()> {
        let mut sample = Sample::new(&self.quotas, &self.balance, self.chance(purpose));
        let (between_stirs, mut reported) = ((1.0 / self.keep).min(10.0) as u64, 0.0);
        for turn in 1u64.. {
            let score = sample.shuffle();
            let done = visit(&mut sample, score);
            if done >= 1.0 {
                break;
            }
            if turn % between_stirs == 0 {
                sample.stir(1);
            }
            if turn % 64 == 0 {
                monitor.advance(done - std::mem::replace(&mut reported, done));
                monitor.check()?;
            }
        }
        Ok(())
    }

    /// Until the `wanted` number have been acceptable, or the `most` have been tried.
    fn sample_up_to(
        &self,
        limit: f64,
        purpose: Purpose,
        (wanted, most): (usize, usize),
        monitor: &Monitor,
        visit: &mut dyn FnMut(&[u8]),
    ) -> Result<()> {
        let (mut found, mut tried) = (0.0, 0.0);
        self.sample(purpose, monitor, &mut |sample, score| {
            if score <= limit {
                visit(sample.arms());
                found += 1.0;
            }
            tried += 1.0;
            f64::max(found / wanted as f64, tried / most as f64)
        })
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
        let (observed, limit, possible) = (statistic(drawn), tied(cut, 1.0), self.quotas.count());
        let ends = [tied(observed.abs(), -1.0), tied(observed, 1.0), tied(observed, -1.0)];
        let mut counts = [0; 4];
        let mut count = |arms: &[u8]| {
            let own = statistic(arms);
            let marks = [own.abs() >= ends[0], own <= ends[1], own >= ends[2], true];
            counts.iter_mut().zip(marks).for_each(|(count, mark)| *count += u32::from(mark));
        };
        if possible <= MAX_LISTED as f64 {
            let listing = Listing::new(&self.quotas, &self.balance);
            listing.up_to(limit, (possible, monitor), &mut |arms, _| count(arms))?;
        } else {
            count(drawn);
            self.sample_up_to(limit, Purpose::Test, (TESTED, usize::MAX), monitor, &mut count)?;
        }
        let [either, below, above, _] = counts.map(|own| f64::from(own) / f64::from(counts[3]));
        Ok(PValues { either, below, above })
    }
}

#[cfg(test)]
mod tests;
