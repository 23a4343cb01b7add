//! Trials person by person, for rehearsing an analysis and for comparing fits with other software.

use super::blocks::{blocks_for, copy_units};
use super::events::Threshold;
use super::layout::Layout;
use super::negative_binomial::{Multiplier, NegativeBinomial};
use super::scales::with_drawn_icc;
use super::sums::{Alike, Unfilled};
use super::units::{UnitData, UnitLayout};
use super::{
    stream::{Stream, Streams},
    timed::Timed,
    times::TimesDraw,
    Draw,
};
use crate::trial::allocation::Arms;
use crate::trial::clustering::Clustering;
use crate::trial::fixed::{FixedEffects, Occasion};
use crate::trial::groups::MAX_LEVELS;
use crate::trial::outcome::Outcome;
use crate::trial::schedule::BASELINE;
use crate::trial::{times::Times, Trial};
use crate::{Problem, Result};
use rand::Rng;
use rand_distr::StandardNormal;

#[derive(Clone, Copy, Debug, Default)]
pub struct Person {
    pub cluster: u64,
    pub arm: usize,
    pub level: usize,
    pub y: f64,
    /// Of their event, or of the end of their follow-up.
    pub time: f64,
    /// These are 0 in a trial that has none.
    pub subcluster: u64,
    pub period: usize,
    /// Tells the people of a cohort apart.
    pub number: u64,
}

/// One trial with its effects, and without the people or clusters that are lost.
pub fn draw(trial: &Trial, arms: &Arms, seed: i64) -> Result<Vec<Person>> {
    if trial.clustering.is_layered() {
        return draw_layered(trial, arms, seed);
    }
    if let Outcome::Time(times) = trial.outcome {
        return draw_times(trial, times, arms, seed);
    }
    let mut layout = Layout::<MAX_LEVELS>::new(trial, arms, seed)?;
    let (by_arm, rng) = layout.draw(0);
    let by_arm: Vec<_> = by_arm.collect();
    let mut people = Vec::new();
    let total: u64 = by_arm.iter().flat_map(|arm| arm.iter().flatten()).sum();
    people.try_reserve_exact(total as usize).map_err(|_| Problem::NoResources)?;

    let (groups, means, mut cluster) = (&trial.groups, trial.responses()?, 0);
    let clustering = with_drawn_icc(&trial.clustering, rng).unwrap_or(trial.clustering);
    for (arm, clusters) in by_arm.into_iter().enumerate() {
        let response = |group: usize| Response::of(trial.outcome, &clustering, means[group]);
        let responses: Vec<_> = groups.slots(arm).map(response).collect();
        let centre = groups.by_slot::<2>(arm, &groups.shares, 0.0)[1];
        for sizes in clusters {
            cluster += 1;
            let shared = responses[0].draw_shared(rng);
            let slope =
                clustering.sd_z * trial.outcome.unit() * rng.sample::<f64, _>(StandardNormal);
            for (slot, (response, group)) in responses.iter().zip(groups.slots(arm)).enumerate() {
                let level = group % groups.levels;
                for _ in 0..sizes[slot] {
                    let y = response.draw(shared, rng) + slope * (f64::from(slot == 1) - centre);
                    people.push(Person { cluster, arm, level, y, ..Person::default() });
                }
            }
        }
    }
    Ok(people)
}

/// The first trial that the simulator would fit.
fn draw_times(trial: &Trial, times: Times, arms: &Arms, seed: i64) -> Result<Vec<Person>> {
    let mut draw = TimesDraw::new(trial, times, arms, seed)?;
    let (stays, groups, mut people) = (&draw.draw(0).all, &trial.groups, Vec::new());
    let total: f64 = stays.iter().map(|stay| stay.people).sum();
    people.try_reserve_exact(total as usize).map_err(|_| Problem::NoResources)?;
    let existing = Vec::from_iter((0..groups.arms()).flat_map(|arm| groups.slots(arm)));
    for stay in stays {
        let group = existing[stay.row as usize];
        let person = Person {
            cluster: u64::from(stay.cluster) + 1,
            arm: group / groups.levels,
            level: group % groups.levels,
            y: stay.has_event().into(),
            time: times.follow_up * stay.time(),
            ..Person::default()
        };
        people.resize(people.len() + stay.people as usize, person);
    }
    // They were in the order of their times, which a row's place must not tell.
    let mut streams = Streams::new(seed);
    let rng = streams.start(1);
    people
        .iter_mut()
        .for_each(|own| own.number = (own.level as u64) << 56 | rng.random::<u64>() >> 8);
    put_in_order(&mut people);
    Ok(people)
}

fn draw_layered(trial: &Trial, clusters: &Arms, seed: i64) -> Result<Vec<Person>> {
    let (mut layout, mut data) =
        (UnitLayout::<MAX_LEVELS>::new(trial, clusters, seed)?, UnitData::default());
    let (fixed, rng) = layout.draw(0, &mut data);
    let mut people = Vec::new();
    let total: f64 = data.units.iter().map(|unit| unit.size).sum();
    people.try_reserve_exact(total as usize).map_err(|_| Problem::NoResources)?;

    let clustering = with_drawn_icc(&trial.clustering, rng).unwrap_or(trial.clustering);
    if let Some(mut timed) = Timed::of(trial, fixed)? {
        let (mut blocks, slots) = (blocks_for(trial, fixed), trial.groups.most_slots());
        copy_units(&data, (fixed, slots), false, &mut blocks);
        timed.set_variances(&clustering);
        let unfilled = Unfilled { data: &mut blocks, slots, sequences: &data.sequences };
        draw_timed((trial, fixed), unfilled, (&mut timed, rng), &mut people);
        return Ok(people);
    }
    let (v, means, is_cohort) =
        (clustering.components(), trial.responses()?, clustering.is_cohort());
    let threshold = |g: usize| {
        (!trial.outcome.is_shiftable() && trial.groups.exists(g))
            .then(|| Threshold::nested(means[g], v))
    };
    let thresholds: Vec<_> = (0..means.len()).map(threshold).collect();
    let (mut normal, mut counted) = (|| rng.sample::<f64, _>(StandardNormal), 0);
    for (cluster, members) in (1..).zip(&data.clusters) {
        let (shared, start) = (normal(), counted);
        let cohort = if is_cohort { data.units[members.units.start].size as usize } else { 0 };
        let own: Vec<f64> = (0..cohort).map(|_| normal()).collect();
        for place in members.units.clone() {
            let (unit, in_unit) = (&data.units[place], normal());
            let occasion = &fixed.occasions[unit.occasion];
            counted = if is_cohort { start } else { counted };
            for slot in
                (0..MAX_LEVELS).flat_map(|slot| (0..unit.people[slot] as u64).map(move |_| slot))
            {
                let group = occasion.group(slot);
                let deviation = v.cluster.sqrt() * shared
                    + v.unit.sqrt() * in_unit
                    + v.person.sqrt() * own.get(counted - start).unwrap_or(&0.0);
                let y = match thresholds[group] {
                    Some(threshold) => f64::from(normal() < threshold.in_unit(shared, in_unit)),
                    None => {
                        means[group]
                            + trial.outcome.unit() * (deviation + v.residual.sqrt() * normal())
                    }
                };
                counted += 1;
                let (arm, period, subcluster) = (occasion.arm, occasion.period, place as u64 + 1);
                people.push(Person {
                    cluster,
                    arm,
                    level: level_of(trial, occasion, slot),
                    y,
                    subcluster,
                    period,
                    number: counted as u64,
                    time: 0.0,
                });
            }
        }
    }
    Ok(people)
}

fn draw_timed(
    (trial, fixed): (&Trial, &FixedEffects),
    mut unfilled: Unfilled,
    (timed, rng): (&mut Timed, &mut Stream),
    people: &mut Vec<Person>,
) {
    let (slots, mut outcomes) = (unfilled.slots, Vec::new());
    let (mut latest, mut subcluster, mut number) = (None, 0, 0);
    unfilled.for_each(timed, rng, |data, Alike { blocks, cluster, slot }, timed, rng| {
        let own = &data.blocks[blocks];
        subcluster += u64::from(latest.replace((cluster, own[0].place.subcluster)) != latest);
        for _ in 0..own[0].count as u64 {
            match trial.clustering.is_cohort() {
                true => timed.person(slot, 1.0, &mut outcomes, rng),
                false => {
                    outcomes = vec![timed.cell(own[0].place.period as usize, slot, 1.0, rng)[0]]
                }
            }
            number += 1;
            for (block, &drawn) in own.iter().zip(&outcomes) {
                let occasion = &fixed.occasions[block.row as usize / slots];
                let y = match trial.outcome {
                    Outcome::Continuous { sd } => {
                        trial.groups.means[occasion.group(slot)] + sd * drawn
                    }
                    _ => drawn,
                };
                let (cluster, arm, period) = (cluster as u64 + 1, occasion.arm, occasion.period);
                let level = level_of(trial, occasion, slot);
                people.push(Person {
                    cluster,
                    arm,
                    level,
                    y,
                    subcluster,
                    period,
                    number,
                    time: 0.0,
                });
            }
        }
    });
    put_in_order(people);
}

fn put_in_order(people: &mut [Person]) {
    people.sort_unstable_by_key(|own| (own.cluster, own.period, own.number));
}

/// At a baseline it is the one that they will have.
fn level_of(Trial { groups, .. }: &Trial, occasion: &Occasion, slot: usize) -> usize {
    let later = groups.slots(occasion.levels_from).nth(slot).filter(|_| occasion.arm == BASELINE);
    later.unwrap_or(occasion.group(slot)) % groups.levels
}

/// Draws the outcomes of one group.
enum Response {
    Measured { mean: f64, between: f64, within: f64 },
    Event(Threshold),
    Counted { mean: f64, clusters: Multiplier, people: NegativeBinomial },
}

impl Response {
    fn of(outcome: Outcome, clustering: &Clustering, mean: f64) -> Self {
        let (cluster_share, residual_share) = clustering.variance_shares();
        match outcome {
            Outcome::Continuous { sd } => Self::Measured {
                mean,
                between: sd * cluster_share.sqrt(),
                within: sd * residual_share.sqrt(),
            },
            Outcome::Binary { .. } | Outcome::Time(_) => {
                Self::Event(Threshold::new(mean, clustering.rho))
            }
            Outcome::Count(counts) => Self::Counted {
                mean: mean * counts.follow_up,
                clusters: Multiplier::new(counts.cv_rate.powi(2)),
                people: NegativeBinomial::new(counts.dispersion),
            },
        }
    }

    /// What all of a cluster's people have in common.
    fn draw_shared(&self, rng: &mut impl Rng) -> f64 {
        match self {
            Self::Counted { clusters, .. } => clusters.draw(rng),
            _ => rng.sample(StandardNormal),
        }
    }

    fn draw(&self, shared: f64, rng: &mut impl Rng) -> f64 {
        let mut own = || rng.sample::<f64, _>(StandardNormal);
        match self {
            Self::Measured { mean, between, within } => mean + between * shared + within * own(),
            Self::Event(threshold) => f64::from(own() < threshold.at(shared)),
            Self::Counted { mean, people, .. } => people.one(mean * shared, rng),
        }
    }
}
