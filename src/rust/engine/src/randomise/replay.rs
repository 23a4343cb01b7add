//! The allocations that could have been drawn, each with a weight in proportion to its chance.
//!
//! A later wave's cut depends on the earlier arms, so it is found again for each way to allocate
//! those. Where some arms are held, a path through the waves weighs the chance that they would have
//! had their clusters.

use super::chance::{Chance, Purpose};
use super::pool::{Pool, Sampling};
use super::quotas::MOST_STEPS;
use super::rounding::ArmSet;
use super::stage::Stage;
use super::waves::{Randomisation, MAX_LISTED};
use crate::schedule::Monitor;
use crate::Result;

/// Of more than can be listed, so many stand for them all: in one wave, and in several.
const SAMPLED: usize = 100_000;
const REPLAYED: usize = 5_000;

/// All paths are followed if that is no more work than so many scores, and a cut is as much as these.
const MOST_WORK: f64 = 2e7;
const WORK_OF_A_CUT: f64 = 2e3;

/// In a replay, a later wave of more allocations has its cut from a sample, in which so many meet it.
const MOST_RELISTED: f64 = 1e4;
const MEETING: f64 = 100.0;

struct Replay<'a> {
    all: &'a Randomisation,
    drawn: &'a [u8],
    /// The arms that trade clusters, unless all do.
    movable: Option<ArmSet>,
    /// Whether every path is followed.
    is_whole: bool,
    /// For each wave, `agreement` on the path that was drawn, whose weight is then 1.
    agreements: Vec<f64>,
    arms: Vec<u8>,
    chance: Chance,
    monitor: &'a Monitor<'a>,
    visit: &'a mut dyn FnMut(&[u8], f64),
}

/// The waves so far.
#[derive(Clone, Copy)]
struct Path {
    wave: usize,
    weight: f64,
    /// The product of their acceptable numbers.
    acceptable: f64,
}

/// Gives `true` if it has visited them all. Otherwise it has visited a sample, and the one `drawn`.
pub fn replay<'a>(
    all: &'a Randomisation,
    (drawn, movable): (&'a [u8], ArmSet),
    monitor: &'a Monitor<'a>,
    visit: &'a mut dyn FnMut(&[u8], f64),
) -> Result<bool> {
    let movable = Some(movable).filter(|own| (own.count_ones() as usize) < all.arms());
    let (agreements, arms, chance) = (Vec::new(), drawn.to_vec(), all.chance(Purpose::Replay));
    let mut own =
        Replay { all, drawn, movable, is_whole: false, agreements, arms, chance, monitor, visit };
    let (stage, first) = (own.drawn_stage(0), &all.waves[0]);
    let wanted = if all.waves.len() == 1 { SAMPLED } else { REPLAYED };
    // With arms held, the others may seldom meet the cut.
    let count = movable.map_or(f64::INFINITY, |_| 2.0 * wanted as f64 / first.keep.share);
    let sampling = Sampling { chance: all.chance(Purpose::Test), count, keep: first.keep.share };
    let pool = Pool::new(&stage, (stage.quotas.count(MOST_STEPS), MAX_LISTED as f64), sampling);
    let (mut met, mut is_whole) = (wanted, pool.is_listed());
    if all.waves.len() > 1 {
        if pool.is_listed() {
            met = pool.meeting(first.cut, &monitor.part(0.0))?;
        }
        is_whole &= own.survey(met as f64)? <= MOST_WORK;
    }
    own.is_whole = is_whole;
    if !is_whole {
        (own.visit)(drawn, 1.0);
    }
    let path = Path { wave: 0, weight: 1.0, acceptable: first.acceptable };
    own.branch((&stage, &pool), (first.cut, met), wanted, path)?;
    Ok(is_whole)
}

/// The chance that a wave's draw is one of the `held` pool, in which so many have `met` the cut.
fn agreement(held: &Pool, met: usize, acceptable: f64) -> f64 {
    let scale = held.possible / acceptable;
    met as f64 / held.count * if scale.is_normal() { scale } else { 1.0 }
}

impl Replay<'_> {
    fn drawn_stage(&self, wave: usize) -> Stage {
        let stage = self.all.stage(wave, self.drawn);
        self.movable.and_then(|movable| stage.holding(self.drawn, movable)).unwrap_or(stage)
    }

    /// Follows the later waves as they were drawn, after so many `paths` through the first. Gives
    /// the work of following them all.
    fn survey(&mut self, mut paths: f64) -> Result<f64> {
        let mut work = 0.0;
        self.agreements.push(1.0);
        for (at, wave) in self.all.waves.iter().enumerate().skip(1) {
            let possible = self.all.stage(at, self.drawn).quotas.count(MOST_STEPS);
            work += paths * (possible + WORK_OF_A_CUT);
            let stage = self.drawn_stage(at);
            let pool = self.pool(&stage, at);
            let met = pool.meeting(wave.cut, &self.monitor.part(0.0))?.max(1);
            self.agreements.push(agreement(&pool, met, wave.acceptable));
            paths *= pool.possible * met as f64 / pool.count;
        }
        Ok(work)
    }

    fn pool<'s>(&mut self, stage: &'s Stage, wave: usize) -> Pool<'s> {
        let keep = self.all.waves[wave].keep.share;
        let count = (MEETING / keep).round().min(1e5);
        let most_listed = if self.is_whole { MOST_WORK } else { MOST_RELISTED.max(5.0 * count) };
        // Only a weight needs the number of more than are listed.
        let is_counted = self.is_whole || self.movable.is_some();
        let possible = stage.quotas.count(if is_counted { MOST_STEPS } else { MOST_STEPS / 100 });
        let sampling = Sampling { chance: self.chance.fork(), count, keep };
        Pool::new(stage, (possible, most_listed), sampling)
    }

    /// Goes on from each of the pool's that has `met` the `cut`, or from the `wanted` number.
    fn branch(
        &mut self,
        (stage, pool): (&Stage, &Pool),
        (cut, met): (f64, usize),
        wanted: usize,
        path: Path,
    ) -> Result<()> {
        let mut chosen = (!self.is_whole && pool.is_listed()).then(|| {
            let mut chosen = Vec::from_iter((0..wanted).map(|_| self.chance.below(met)));
            chosen.sort_unstable();
            chosen.into_iter().peekable()
        });
        let (wanted, count) = if self.is_whole { (usize::MAX, met) } else { (wanted, wanted) };
        let is_alone = self.all.waves.len() == 1;
        let monitor = self.monitor.part(is_alone.into());
        let (mut turn, mut outcome) = (0, Ok(()));
        pool.up_to((cut, wanted), &monitor, &mut |arms, _| {
            let times = chosen
                .as_mut()
                .map_or(1, |chosen| std::iter::from_fn(|| chosen.next_if_eq(&turn)).count());
            for _ in 0..times {
                stage.place(arms, &mut self.arms);
                outcome = outcome.and_then(|()| self.follow(Path { wave: path.wave + 1, ..path }));
                if path.wave == 0 && !is_alone {
                    self.monitor.advance(1.0 / count as f64);
                }
            }
            turn += 1;
        })?;
        outcome
    }

    fn follow(&mut self, mut path: Path) -> Result<()> {
        let Some(wave) = self.all.waves.get(path.wave) else {
            (self.visit)(&self.arms, path.weight);
            return Ok(());
        };
        self.monitor.check()?;
        let (stage, quiet) = (self.all.stage(path.wave, &self.arms), self.monitor.part(0.0));
        let held = match self.movable.map(|movable| stage.holding(self.drawn, movable)) {
            Some(None) => return Ok(()),
            held => held.flatten(),
        };
        let mut pool = self.pool(&stage, path.wave);
        let cut = pool.cut(wave.keep.after(path.acceptable), None, &quiet)?;
        let mut met = cut.met;
        if let Some(held) = &held {
            pool = self.pool(held, path.wave);
            met = pool.meeting(cut.score, &quiet)?;
            path.weight *= agreement(&pool, met, cut.acceptable) / self.agreements[path.wave];
        }
        if met == 0 {
            return Ok(());
        }
        path.acceptable *= cut.acceptable;
        path.weight /= if self.is_whole { met as f64 } else { 1.0 };
        self.branch((held.as_ref().unwrap_or(&stage), &pool), (cut.score, met), 1, path)
    }
}
