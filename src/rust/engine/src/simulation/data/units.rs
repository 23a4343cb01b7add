//! A layered trial's data as each unit's cells, one for each level.

use super::{by_cluster, Person};
use crate::trial::fixed::FixedEffects;
use std::collections::BTreeMap;
use std::ops::Range;

/// A subcluster or cluster-period that has people in it.
#[derive(Clone, Copy, Debug)]
pub struct Unit<const L: usize> {
    pub occasion: usize,
    pub size: f64,
    pub people: [f64; L],
    /// The sum of their outcomes.
    pub totals: [f64; L],
}

#[derive(Clone, Debug)]
pub struct Cluster {
    pub units: Range<usize>,
    /// In a cohort, the part of the scatter that lies between its people's means.
    pub person_scatter: f64,
}

#[derive(Clone, Debug, Default)]
pub struct UnitData<const L: usize> {
    pub units: Vec<Unit<L>>,
    pub clusters: Vec<Cluster>,
    /// The sum of squares about the cells' means, if the outcome is continuous.
    pub scatter: f64,
    /// The outcome's unit, in the units of these data.
    pub unit: f64,
}

impl<const L: usize> UnitData<L> {
    /// Reduces person-level data, in which a cohort's people each have all of their cluster's periods.
    pub fn of_people(people: &[Person], terms: &FixedEffects, is_cohort: bool) -> Self {
        let mut data = Self { unit: 1.0, ..Self::default() };
        for members in by_cluster(people) {
            let (start, mut units) = (data.units.len(), BTreeMap::new());
            for person in &members {
                let empty = || Unit {
                    occasion: terms.occasion_of(person.period, person.arm),
                    size: 0.0,
                    people: [0.0; L],
                    totals: [0.0; L],
                };
                let unit = units.entry((person.period, person.subcluster)).or_insert_with(empty);
                unit.size += 1.0;
                unit.people[person.slot] += 1.0;
                unit.totals[person.slot] += person.y;
            }
            let mut sums = BTreeMap::<u64, f64>::new();
            for person in &members {
                let unit = &units[&(person.period, person.subcluster)];
                let deviation = person.y - unit.totals[person.slot] / unit.people[person.slot];
                data.scatter += deviation * deviation;
                if is_cohort {
                    *sums.entry(person.number).or_default() += deviation;
                }
            }
            let person_scatter =
                sums.values().map(|sum| sum * sum).sum::<f64>() / units.len() as f64;
            data.units.extend(units.into_values());
            data.clusters.push(Cluster { units: start..data.units.len(), person_scatter });
        }
        data
    }
}
