//! Combinations of a sequence's periods in which every kind of deviation is uncorrelated. In each,
//! a cluster is like one that is measured once.

use crate::numeric::dense::Dense;
use crate::trial::layers::Periods;
use crate::trial::terms::{By, Decay};

#[derive(Clone, Debug)]
pub struct Direction {
    /// On each period. `None` stands for every period on its own.
    pub loadings: Option<Vec<f64>>,
    /// The signed terms of its information.
    pub parts: Vec<Part>,
}

/// The variances of a cluster's deviation and of a person's, as multiples of those in one period.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub sign: f64,
    pub cluster: f64,
    pub person: f64,
}

impl Direction {
    /// Of a cluster that is measured once.
    pub fn only() -> Vec<Self> {
        vec![Self { loadings: None, parts: vec![Part { sign: 1.0, cluster: 1.0, person: 1.0 }] }]
    }

    /// Of the periods at these `times`.
    pub fn all(periods: &Periods, times: &[usize]) -> Vec<Self> {
        if times.len() == 1 {
            return Self::only();
        }
        if periods.decay != Decay::None {
            let person = periods.correlations(By::Person, times).cholesky();
            return Self::against(&periods.correlations(By::Cluster, times), &person);
        }
        // All contrasts of exchangeable periods are alike, and only their mean differs.
        let (count, iac) = (times.len() as f64, periods.iac.unwrap_or(0.0));
        let part = |sign: f64, others: f64| Part {
            sign,
            cluster: 1.0 + others * periods.cac,
            person: 1.0 + others * iac,
        };
        vec![
            Self { loadings: None, parts: vec![part(1.0, -1.0)] },
            Self {
                loadings: Some(vec![1.0 / count.sqrt(); times.len()]),
                parts: vec![part(1.0, count - 1.0), part(-1.0, -1.0)],
            },
        ]
    }

    /// For any covariance of a `cluster`'s deviations, and the root of a `person`'s.
    pub fn against(cluster: &Dense, person: &Dense) -> Vec<Self> {
        let whiten = |matrix: Dense| matrix.map_rows(|row| person.solve_lower(row)).transposed();
        let whitened = whiten(whiten(cluster.clone()));
        let direction = |(value, mut loadings): (f64, Vec<f64>)| {
            person.solve_upper(&mut loadings);
            let part = Part { sign: 1.0, cluster: value.max(0.0), person: 1.0 };
            Self { loadings: Some(loadings), parts: vec![part] }
        };
        whitened.eigen().into_iter().map(direction).collect()
    }
}
