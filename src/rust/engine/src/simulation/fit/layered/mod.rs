//! Fits of trials with subclusters or periods.

pub mod gee;
mod products;
pub mod reml;
mod sandwich;

use super::estimates::Joint;
use crate::numeric::dense::Dense;
use crate::trial::layers::terms::Terms;
use crate::trial::Trial;

/// The variances of the random intercepts, over the residual one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ratios {
    pub cluster: f64,
    pub unit: f64,
    pub person: f64,
}

#[derive(Clone, Debug)]
struct Model {
    terms: Terms,
    has_units: bool,
    has_people: bool,
}

impl Model {
    fn of(trial: &Trial) -> Self {
        let (has_units, has_people) = trial.clustering.layers.modelled();
        Self { terms: Terms::of(&trial.groups, &trial.clustering), has_units, has_people }
    }

    /// From the estimates of all the terms to those of the groups.
    fn joint(&self, estimates: &[f64], covariance: impl Fn(usize, usize) -> f64) -> Joint {
        let columns = &self.terms.columns;
        let of_pair = |i: usize, j: usize| Some(covariance(columns[i]?, columns[j]?));
        Joint {
            means: columns.iter().map(|at| at.map_or(0.0, |at| estimates[at])).collect(),
            covariance: Dense::symmetric(columns.len(), |i, j| of_pair(i, j).unwrap_or(0.0)),
        }
    }
}
