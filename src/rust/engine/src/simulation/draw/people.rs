//! Trials person by person, for rehearsing an analysis and for comparing fits with other software.

use super::events::Threshold;
use super::layout::Layout;
use super::negative_binomial::{Multiplier, NegativeBinomial};
use super::scales::with_drawn_icc;
use crate::simulation::data::Person;
use crate::trial::allocation::Arms;
use crate::trial::clustering::Clustering;
use crate::trial::groups::MAX_LEVELS;
use crate::trial::outcome::Outcome;
use crate::trial::Trial;
use crate::{Problem, Result};
use rand::Rng;
use rand_distr::StandardNormal;

/// One trial with its effects, and without the people or clusters that are lost.
pub fn draw(trial: &Trial, arms: &Arms, seed: i64) -> Result<Vec<Person>> {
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
                    people.push(Person { cluster, arm, slot, y });
                }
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
