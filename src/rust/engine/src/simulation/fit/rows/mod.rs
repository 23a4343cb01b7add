//! Fits of real data row by row, for what a simulated trial never has: covariates of people, an
//! exposure for each, or members of a cohort who miss some periods.

pub mod gee;
pub mod reml;
mod stack;

use super::Model;
use crate::simulation::data::Person;

/// Where a row belongs. Units and people need differ only within a cluster.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub cluster: u64,
    pub unit: u64,
    pub person: u64,
    /// The people that it stands for.
    pub count: f64,
}

impl Place {
    fn of(person: &Person) -> Self {
        let unit = person.subcluster + person.period as u64;
        Self { cluster: person.cluster, unit, person: person.number, count: 1.0 }
    }
}

impl Model {
    /// The terms that are 1 for this person: their group's, and any period's.
    fn terms_of(&self, person: &Person) -> impl Iterator<Item = usize> + Clone {
        let occasion = &self.terms.occasions[self.terms.occasion_of(person.period, person.arm)];
        [occasion.first + occasion.place(person.slot)].into_iter().chain(occasion.shift)
    }
}
