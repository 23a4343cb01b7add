//! The allocation of the last wave, or of the only one.

use super::chance::Purpose;
use super::pool::{Cut, Pool, Sampling};
use super::quotas::MOST_STEPS;
use super::sample::{Sample, SWEEPS_TO_FORGET};
use super::scores::tied;
use super::stage::Stage;
use super::tally::Tally;
use super::waves::{Randomisation, MAX_LISTED};
use crate::schedule::Monitor;
use crate::Result;

/// Of more than can be listed, so many estimate the cut and the chances.
const SCORED: f64 = 1e6;
const TALLIED: usize = 10_000;

pub struct Drawn {
    /// Of all the clusters.
    pub arms: Vec<u8>,
    pub score: f64,
    pub possible: f64,
    pub cut: Cut,
    /// Of the wave's own clusters, given the earlier arms.
    pub tally: Tally,
}

/// `arms` has those of the earlier waves. If it `is_given`, it has this wave's too, and those are
/// only scored.
pub fn draw(
    all: &Randomisation,
    (arms, is_given): (&[u8], bool),
    monitor: &Monitor,
) -> Result<Drawn> {
    let last = all.waves.len() - 1;
    let stage = all.stage(last, arms);
    let Stage { quotas, balance, .. } = &stage;
    let keep =
        all.waves[last].keep.after(all.waves[..last].iter().map(|own| own.acceptable).product());
    let given = is_given.then(|| stage.arms_in(arms)).map(|own| (balance.score_of(&own), own));
    let (possible, mut tally) =
        (quotas.count(MOST_STEPS), Tally::new(all.arms(), quotas.clusters)?);
    let (mut cut, mut listed) = (Cut { acceptable: possible, ..Cut::default() }, None);
    if balance.columns > 0 || quotas.have_spare() {
        let sampling =
            Sampling { chance: all.chance(Purpose::Cut), count: SCORED, keep: keep.share };
        let pool = Pool::new(&stage, (possible, MAX_LISTED as f64), sampling);
        cut = pool.cut(keep, given.as_ref().map(|own| own.0), &monitor.part(0.6))?;
        let chosen = pool.is_listed().then(|| all.chance(Purpose::Draw).below(cut.met));
        pool.up_to((cut.score, TALLIED), &monitor.part(0.4), &mut |arms, score| {
            if chosen == Some(tally.allocations) {
                listed = Some((score, arms.to_vec()));
            }
            tally.add(arms, 1.0);
        })?;
    }
    let (score, own) = match given.or(listed) {
        Some(found) => found,
        None => by_rejection(all, &stage, cut.score, monitor)?,
    };
    // Where all have the same numbers in each stratum and no score, one speaks for them all.
    if tally.allocations == 0 {
        tally.add(&own, 1.0);
    }
    let mut arms = arms.to_vec();
    stage.place(&own, &mut arms);
    let score = if score <= tied(cut.score, 1.0) { score.min(cut.score) } else { score };
    Ok(Drawn { arms, score, possible, cut, tally })
}

/// Each try is independent of the last, or those just within the cut would be favoured.
fn by_rejection(
    all: &Randomisation,
    stage: &Stage,
    cut: f64,
    monitor: &Monitor,
) -> Result<(f64, Vec<u8>)> {
    let mut sample = Sample::new(&stage.quotas, &stage.balance, all.chance(Purpose::Draw));
    loop {
        let score = sample.shuffle();
        if score <= tied(cut, 1.0) {
            return Ok((score, sample.arms().to_vec()));
        }
        monitor.check()?;
        sample.stir(SWEEPS_TO_FORGET);
    }
}
