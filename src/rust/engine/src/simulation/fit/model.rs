//! The terms of a model that fits all the arms at once.

use super::estimates::Joint;
use super::products::Products;
use crate::numeric::dense::Dense;
use crate::trial::fixed::FixedEffects;
use crate::trial::Trial;

#[derive(Clone, Debug)]
pub struct Model {
    pub terms: FixedEffects,
    pub has_units: bool,
    pub has_people: bool,
}

impl Model {
    pub fn of(trial: &Trial) -> Self {
        let (has_units, has_people) = trial.clustering.layers.modelled();
        Self { terms: FixedEffects::of(&trial.groups, &trial.clustering), has_units, has_people }
    }

    /// From the estimates of all the terms to those of the groups.
    pub fn joint(&self, estimates: &[f64], covariance: impl Fn(usize, usize) -> f64) -> Joint {
        let columns = &self.terms.columns;
        let of_pair = |i: usize, j: usize| Some(covariance(columns[i]?, columns[j]?));
        Joint {
            means: columns.iter().map(|at| at.map_or(0.0, |at| estimates[at])).collect(),
            covariance: Dense::symmetric(columns.len(), |i, j| of_pair(i, j).unwrap_or(0.0)),
        }
    }

    /// The same from factorised products, and the residual variance.
    pub fn joint_of(&self, products: &Products, residual: f64) -> Joint {
        let inverse = products.inverse();
        self.joint(&products.solution(), |i, j| inverse.at(i, j) * residual)
    }

    /// Whether it has a random intercept for clusters, for units and for people.
    pub fn intercepts(&self) -> [bool; 3] {
        [true, self.has_units, self.has_people]
    }
}
