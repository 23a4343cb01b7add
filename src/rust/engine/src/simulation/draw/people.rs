//! Trials person by person, for rehearsing an analysis and for comparing fits with other software.

use super::events::Threshold;
use super::layout::Layout;
use super::negative_binomial::{Multiplier, NegativeBinomial};
use super::scales::with_drawn_icc;
use super::units::{UnitData, UnitLayout};
use crate::trial::allocation::Arms;
use crate::trial::clustering::Clustering;
use crate::trial::groups::MAX_LEVELS;
use crate::trial::outcome::Outcome;
use crate::trial::Trial;
use crate::{Problem, Result};
use rand::Rng;
use rand_distr::StandardNormal;

#[derive(Clone, Copy, Debug, Default)]
pub struct Person {
    pub cluster: u64,
    pub arm: usize,
    /// The place of their level among those that their arm has.
    pub slot: usize,
    pub y: f64,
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
            for (slot, response) in responses.iter().enumerate() {
                for _ in 0..sizes[slot] {
                    let y = response.draw(shared, rng) + slope * (f64::from(slot == 1) - centre);
                    people.push(Person { cluster, arm, slot, y, ..Person::default() });
                }
            }
        }
    }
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
                let group = occasion.groups[occasion.place(slot)];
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
                    slot,
                    y,
                    subcluster,
                    period,
                    number: counted as u64,
                });
            }
        }
    }
    Ok(people)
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
            Outcome::Binary { .. } => Self::Event(Threshold::new(mean, clustering.rho)),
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
