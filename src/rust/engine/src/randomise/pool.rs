//! The possible allocations that are gone through: all of them, or a sample that can be repeated.

use super::balance::Balance;
use super::chance::Chance;
use super::listing::Listing;
use super::quotas::Quotas;
use super::sample::Sample;
use super::scores::{ranked, tied, Histogram, Pass};
use crate::schedule::Monitor;
use crate::Result;

/// The scores of more allocations than this are worked out again for each pass.
const MOST_HELD: f64 = 1e6;

/// For when there are too many to list.
pub struct Sampling {
    pub chance: Chance,
    pub count: f64,
    /// The share of them that is likely to be acceptable.
    pub keep: f64,
}

/// The `share` of the possible allocations is acceptable, or more if that leaves under the `least`.
#[derive(Clone, Copy)]
pub struct Keep {
    pub share: f64,
    pub least: f64,
}

impl Keep {
    pub fn share_of(self, possible: f64) -> f64 {
        self.share.max(self.least / possible).min(1.0)
    }
}

pub struct Pool<'a> {
    quotas: &'a Quotas,
    balance: &'a Balance,
    listing: Option<Listing<'a>>,
    sampling: Sampling,
    pub possible: f64,
    /// Those in the pool.
    pub count: f64,
}

#[derive(Default)]
pub struct Cut {
    pub score: f64,
    pub acceptable: f64,
    /// Of the pool.
    pub histogram: Histogram,
}

impl<'a> Pool<'a> {
    pub fn new(
        (quotas, balance): (&'a Quotas, &'a Balance),
        (possible, most_listed): (f64, f64),
        sampling: Sampling,
    ) -> Self {
        let listing = (possible <= most_listed).then(|| Listing::new(quotas, balance));
        let count = if listing.is_some() { possible } else { sampling.count };
        Self { quotas, balance, listing, sampling, possible, count }
    }

    pub fn is_listed(&self) -> bool {
        self.listing.is_some()
    }

    pub fn cut(&self, keep: f64, monitor: &Monitor) -> Result<Cut> {
        if self.balance.columns == 0 {
            return Ok(Cut { acceptable: self.possible, ..Cut::default() });
        }
        if self.count > MOST_HELD {
            return self.cut_of(&|visit| self.scores(&monitor.part(0.25), visit), keep);
        }
        let mut scores = Vec::with_capacity(self.count as usize);
        self.scores(monitor, &mut |run| scores.extend_from_slice(run))?;
        let pass = |visit: &mut dyn FnMut(&[f64])| {
            visit(&scores);
            Ok(())
        };
        self.cut_of(&pass, keep)
    }

    fn cut_of(&self, pass: &Pass, keep: f64) -> Result<Cut> {
        // As R's round() does, a half goes to the even number.
        let rank = libm::rint(keep * self.count).max(1.0);
        let (mut score, greatest) = ranked(pass, rank as usize - 1)?;
        if keep == 1.0 && !self.is_listed() {
            score = f64::INFINITY;
        }
        let histogram = Histogram::of(pass, tied(score, 1.0), greatest)?;
        let acceptable = histogram.acceptable.iter().sum::<f64>() * (self.possible / self.count);
        Ok(Cut { score, acceptable, histogram })
    }

    fn scores(&self, monitor: &Monitor, visit: &mut dyn FnMut(&[f64])) -> Result<()> {
        match &self.listing {
            Some(listing) => listing.scores((self.count, monitor), visit),
            None => self.sample(monitor, &mut |_, score| {
                visit(&[score]);
                0.0
            }),
        }
    }

    /// Visits the arms and score of each that meets the `cut`. A sample ends at the `wanted` number.
    pub fn up_to(
        &self,
        (cut, wanted): (f64, usize),
        monitor: &Monitor,
        visit: &mut dyn FnMut(&[u8], f64),
    ) -> Result<()> {
        let (limit, mut found) = (tied(cut, 1.0), 0.0);
        match &self.listing {
            Some(listing) => listing.up_to(limit, (self.count, monitor), visit),
            None => self.sample(monitor, &mut |sample, score| {
                if score <= limit {
                    visit(sample.arms(), score);
                    found += 1.0;
                }
                found / wanted as f64
            }),
        }
    }

    /// Shows allocations and their scores to `visit`, which gives the share of its work that is
    /// done. The spare clusters move about once for each that is acceptable.
    fn sample(
        &self,
        monitor: &Monitor,
        visit: &mut dyn FnMut(&mut Sample, f64) -> f64,
    ) -> Result<()> {
        let mut sample = Sample::new(self.quotas, self.balance, self.sampling.chance.clone());
        let (between_stirs, mut reported) = ((1.0 / self.sampling.keep).min(10.0) as u64, 0.0);
        for turn in 1u64.. {
            let score = sample.shuffle();
            let done = visit(&mut sample, score).max(turn as f64 / self.count);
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
}
