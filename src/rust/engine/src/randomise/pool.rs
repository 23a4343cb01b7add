//! The possible allocations that are gone through: all of them, or a sample that can be repeated.

use super::chance::Chance;
use super::listing::Listing;
use super::sample::Sample;
use super::scores::{count_up_to, ranked, tied, Histogram, Pass};
use super::stage::Stage;
use crate::schedule::Monitor;
use crate::Result;

/// The scores of more allocations than this are worked out again for each pass.
const MOST_HELD: f64 = 1e6;

/// Another program may have found its cut from a sample of so few.
const FEWEST_SCORED: f64 = 5e4;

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
    /// For a wave whose earlier ones have left so many `acceptable` between them.
    pub fn after(self, acceptable: f64) -> Self {
        Self { least: (self.least / acceptable - 1e-9).ceil(), ..self }
    }
}

pub struct Pool<'a> {
    stage: &'a Stage,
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
    /// The rest are of the pool: those that meet it, and the share that are better than a given one.
    pub met: usize,
    pub better: f64,
    pub histogram: Histogram,
}

impl<'a> Pool<'a> {
    pub fn new(stage: &'a Stage, (possible, most_listed): (f64, f64), sampling: Sampling) -> Self {
        let listing =
            (possible <= most_listed).then(|| Listing::new(&stage.quotas, &stage.balance));
        let count = if listing.is_some() { possible } else { sampling.count };
        Self { stage, listing, sampling, possible, count }
    }

    pub fn is_listed(&self) -> bool {
        self.listing.is_some()
    }

    /// A sample's rises to a `given` score that chance alone could have put beyond it.
    pub fn cut(&self, keep: Keep, given: Option<f64>, monitor: &Monitor) -> Result<Cut> {
        if self.stage.balance.columns == 0 {
            let (acceptable, met) = (self.possible, self.count as usize);
            return Ok(Cut { acceptable, met, ..Cut::default() });
        }
        let keep = keep.share.max(keep.least / self.possible).min(1.0);
        if self.count > MOST_HELD {
            return self.cut_of(&|visit| self.scores(&monitor.part(0.25), visit), keep, given);
        }
        let mut scores = Vec::with_capacity(self.count as usize);
        self.scores(monitor, &mut |run| scores.extend_from_slice(run))?;
        let pass = |visit: &mut dyn FnMut(&[f64])| {
            visit(&scores);
            Ok(())
        };
        self.cut_of(&pass, keep, given)
    }

    fn cut_of(&self, pass: &Pass, keep: f64, given: Option<f64>) -> Result<Cut> {
        // As R's round() does, a half goes to the even number.
        let rank = libm::rint(keep * self.count).max(1.0);
        let (mut score, greatest) = ranked(pass, rank as usize - 1)?;
        let better = given.map_or(Ok(0), |own| count_up_to(pass, tied(own, -1.0)))?;
        let better = better as f64 / self.count;
        if !self.is_listed() && keep == 1.0 {
            score = f64::INFINITY;
        } else if !self.is_listed()
            && better <= keep + 4.0 * (keep * (1.0 - keep) / FEWEST_SCORED).sqrt()
        {
            score = score.max(given.unwrap_or(0.0));
        }
        let histogram = Histogram::of(pass, tied(score, 1.0), greatest)?;
        let met: f64 = histogram.acceptable.iter().sum();
        let acceptable = met * (self.possible / self.count);
        Ok(Cut { score, acceptable, met: met as usize, better, histogram })
    }

    pub fn meeting(&self, cut: f64, monitor: &Monitor) -> Result<usize> {
        count_up_to(&|visit| self.scores(monitor, visit), tied(cut, 1.0))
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
        let mut sample =
            Sample::new(&self.stage.quotas, &self.stage.balance, self.sampling.chance.clone());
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
