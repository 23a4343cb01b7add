//! What a fit needs of a trial's data.

pub mod cells;
pub mod summary;
pub mod units;

use std::collections::BTreeMap;

/// One row of person-level data.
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

fn by_cluster(people: &[Person]) -> Vec<Vec<Person>> {
    let mut clusters = BTreeMap::<u64, Vec<Person>>::new();
    people.iter().for_each(|person| clusters.entry(person.cluster).or_default().push(*person));
    clusters.into_values().collect()
}

/// A number of people as a double. Signed integers convert in one instruction.
#[inline]
pub fn count(people: u64) -> f64 {
    people as i64 as f64
}
