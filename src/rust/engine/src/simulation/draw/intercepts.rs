//! Draws the totals in each unit's cells. A continuous outcome has no effects, which are added
//! afterwards, and a residual variance of 1.

use super::batch::{self, BATCH};
use super::events::Threshold;
use super::scales::chi_square;
use super::stream::Stream;
use super::units::UnitData;
use crate::distribution::normal::CdfTable;
use crate::numeric::symmetric::vector;
use crate::trial::clustering::Clustering;
use crate::trial::Trial;
use crate::trial::{fixed::FixedEffects, layers::Components};
use crate::Result;
use rand::Rng;
use rand_distr::StandardNormal;

/// For a trial whose random effects are all intercepts.
pub struct Intercepts {
    components: Components,
    is_cohort: bool,
    /// For each group of a binary outcome.
    risks: Vec<f64>,
    thresholds: Vec<Threshold>,
}

impl Intercepts {
    pub fn of(trial: &Trial) -> Result<Self> {
        let mut risks =
            if trial.outcome.is_shiftable() { Vec::new() } else { trial.responses()? };
        // A group that does not exist needs some risk.
        (0..risks.len()).filter(|&g| !trial.groups.exists(g)).for_each(|group| risks[group] = 0.5);
        let (components, thresholds) = Default::default();
        let mut own =
            Self { components, is_cohort: trial.clustering.is_cohort(), risks, thresholds };
        own.set_variances(&trial.clustering);
        Ok(own)
    }

    pub fn set_variances(&mut self, of: &Clustering) {
        self.components = of.components();
        self.thresholds =
            self.risks.iter().map(|&at| Threshold::nested(at, self.components)).collect();
    }

    pub fn fill<const L: usize>(
        &self,
        data: &mut UnitData<L>,
        fixed: &FixedEffects,
        rng: &mut Stream,
    ) {
        match self.risks.is_empty() {
            true => measure(data, self.components, self.is_cohort, rng),
            false => count_events(data, fixed, &self.thresholds, rng),
        }
    }
}

fn measure<const L: usize>(
    data: &mut UnitData<L>,
    v: Components,
    is_cohort: bool,
    rng: &mut Stream,
) {
    let [cluster_sd, unit_sd, person_sd] =
        [v.cluster, v.unit, v.person].map(|part| (part / v.residual).sqrt());
    let normal = |rng: &mut Stream| rng.sample::<f64, _>(StandardNormal);
    let mut spare = 0.0;
    (data.scatter, data.unit) = (0.0, 1.0 / v.residual.sqrt());
    for cluster in &mut data.clusters {
        let (units, mut levels) =
            (&mut data.units[cluster.units.clone()], [cluster_sd * normal(rng); L]);
        if is_cohort {
            let mut df = 0.0;
            for (level, &people) in
                levels.iter_mut().zip(&units[0].people).filter(|(_, &n)| n > 0.0)
            {
                *level += person_sd * normal(rng) / people.sqrt();
                df += people - 1.0;
            }
            cluster.person_scatter =
                (1.0 + units.len() as f64 * person_sd.powi(2)) * chi_square(df, rng);
            (data.scatter, spare) = (data.scatter + cluster.person_scatter, spare - df);
        }
        for unit in units {
            let shared = if unit_sd > 0.0 { unit_sd * normal(rng) } else { 0.0 };
            for slot in (0..L).filter(|&slot| unit.people[slot] > 0.0) {
                let people = unit.people[slot];
                unit.totals[slot] = people * (levels[slot] + shared) + people.sqrt() * normal(rng);
                spare += people - 1.0;
            }
        }
    }
    data.scatter += chi_square(spare, rng);
}

fn count_events<const L: usize>(
    data: &mut UnitData<L>,
    fixed: &FixedEffects,
    thresholds: &[Threshold],
    rng: &mut Stream,
) {
    let normal = CdfTable::shared();
    // The totals hold the cells' risks until their batch is drawn.
    for cluster in &data.clusters {
        let shared = rng.sample(StandardNormal);
        for unit in &mut data.units[cluster.units.clone()] {
            let (own, occasion) = (rng.sample(StandardNormal), &fixed.occasions[unit.occasion]);
            let threshold = |slot: usize| &thresholds[occasion.group(slot)];
            unit.totals = vector(|slot| normal.at(threshold(slot).in_unit(shared, own)));
        }
    }
    let cells = data.units.len() * L;
    for start in (0..cells).step_by(BATCH) {
        let cell = |i: usize| data.units.get((start + i) / L).map(|unit| (unit, (start + i) % L));
        let people = vector(|i| cell(i).map_or(0.0, |(unit, slot)| unit.people[slot]));
        let risks = vector(|i| cell(i).map_or(0.0, |(unit, slot)| unit.totals[slot]));
        for (cell, events) in (start..cells).zip(batch::draw(&people, &risks, rng)) {
            data.units[cell / L].totals[cell % L] = events;
        }
    }
}
