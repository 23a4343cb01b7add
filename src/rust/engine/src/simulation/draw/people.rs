//! Trials person by person, for rehearsing an analysis and for comparing fits with other software.

use super::events::LatentRisks;
use super::layout::Layout;
use super::scales::with_drawn_icc;
use crate::trial::allocation::Arms;
use crate::trial::clustering::Design;
use crate::trial::outcome::{ByCell, Outcome};
use crate::{Problem, Result};
use rand::Rng;
use rand_distr::StandardNormal;
use std::collections::BTreeMap;

/// One row of person-level data.
#[derive(Clone, Copy, Debug)]
pub struct Person {
    pub cluster: u64,
    pub x: bool,
    pub z: bool,
    pub y: f64,
}

pub fn by_cluster(people: &[Person]) -> Vec<Vec<Person>> {
    let mut clusters = BTreeMap::<u64, Vec<Person>>::new();
    people.iter().for_each(|person| clusters.entry(person.cluster).or_default().push(*person));
    clusters.into_values().collect()
}

/// One trial with its effects, and without the people or clusters that are lost.
pub fn draw(design: &Design, arms: Arms, seed: i64) -> Result<Vec<Person>> {
    let mut layout = Layout::new(design, arms, seed)?;
    let (groups, rng) = layout.draw(0);
    let mut people = Vec::new();
    let total: u64 = groups.iter().flat_map(|arm| arm.iter().flatten()).sum();
    people.try_reserve_exact(total as usize).map_err(|_| Problem::NoResources)?;

    let response = Response::of(&with_drawn_icc(design, rng).unwrap_or(*design))?;
    let clusters = (0..2).flat_map(|arm| groups[arm].iter().map(move |group| (arm, group)));
    for (cluster, (arm, &[on_z, off_z])) in (1..).zip(clusters) {
        let shared: f64 = rng.sample(StandardNormal);
        let slope = design.sd_z * design.outcome.unit() * rng.sample::<f64, _>(StandardNormal);
        for cell in (0..off_z + on_z).map(|person| usize::from(person >= off_z)) {
            let y = response.at((arm, cell), shared, rng.sample(StandardNormal))
                + slope * (cell as f64 - design.pi_z);
            people.push(Person { cluster, x: arm == 1, z: cell == 1, y });
        }
    }
    Ok(people)
}

/// Turns a cluster's standard normal and a person's into an outcome.
enum Response {
    Measured { means: ByCell, between: f64, within: f64 },
    Event(LatentRisks),
}

impl Response {
    fn of(design: &Design) -> Result<Self> {
        let (cluster_share, residual_share) = design.variance_shares();
        Ok(match design.outcome {
            Outcome::Continuous { sd } => Self::Measured {
                means: design.means(),
                between: sd * cluster_share.sqrt(),
                within: sd * residual_share.sqrt(),
            },
            Outcome::Binary { .. } => Self::Event(LatentRisks::new(design.risks()?, design.rho)),
        })
    }

    fn at(&self, (arm, cell): (usize, usize), shared: f64, own: f64) -> f64 {
        match self {
            Self::Measured { means, between, within } => {
                means[arm][cell] + between * shared + within * own
            }
            Self::Event(latent) => f64::from(own < latent.threshold(arm, cell, shared)),
        }
    }
}
