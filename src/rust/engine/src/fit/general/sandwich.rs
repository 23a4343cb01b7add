//! The sandwich covariance, with or without Kauermann and Carroll's correction.

use super::products::Products;
use crate::numeric::dense::{dot, Dense};

/// Enough for any leverage up to 0.6.
const TERMS: u32 = 40;
/// With less left of a cluster's residuals than this, they say nothing.
const SINGULAR: f64 = 1e-9;

pub struct Sandwich {
    pub covariance: Dense,
    /// Of the whole trial's information.
    inverse: Dense,
    corrected: bool,
    /// One cluster's information, and its pull on the estimates.
    share: Dense,
    influence: Vec<f64>,
    term: Vec<f64>,
    pulled: Vec<f64>,
}

/// For a symmetric matrix, by columns, which leaves no sum waiting for the one before.
#[inline(always)]
fn multiply(matrix: &Dense, x: &[f64], scale: f64, product: &mut [f64]) {
    product.fill(0.0);
    for (row, &x) in x.iter().enumerate().filter(|(_, &x)| x != 0.0) {
        product.iter_mut().zip(matrix.row(row)).for_each(|(sum, value)| *sum += scale * x * value);
    }
}

impl Sandwich {
    pub fn new(inverse: Dense, corrected: bool) -> Self {
        let (zeros, vector) = (Dense::zeros(inverse.size), vec![0.0; inverse.size]);
        let (influence, term, pulled) = (vector.clone(), vector.clone(), vector);
        Self {
            covariance: zeros.clone(),
            inverse,
            corrected,
            share: zeros,
            influence,
            term,
            pulled,
        }
    }

    /// Adds a cluster, from its own products. `None` if its leverage is 1.
    #[inline(always)]
    pub fn add(&mut self, cluster: &Products) -> Option<()> {
        multiply(&self.inverse, cluster.score(), 1.0, &mut self.influence);
        if self.corrected {
            for row in 0..self.share.size {
                let values = self.share.row_mut(row).iter_mut().enumerate();
                values.for_each(|(at, value)| *value = cluster.at(row.max(at), row.min(at)));
            }
            self.by_series(cluster.score()).or_else(|| self.by_eigenvalues(cluster.score()))?;
        }
        self.covariance.add_product(1.0, &self.influence, &self.influence);
        Some(())
    }

    /// Multiplies the influence by `(I - inverse share)^(-1/2)`, if the binomial series is quick.
    #[inline(always)]
    fn by_series(&mut self, score: &[f64]) -> Option<()> {
        let size = dot(score, &self.influence);
        self.term.copy_from_slice(&self.influence);
        for k in 1..TERMS {
            multiply(&self.share, &self.term, 1.0 - 0.5 / f64::from(k), &mut self.pulled);
            multiply(&self.inverse, &self.pulled, 1.0, &mut self.term);
            self.influence.iter_mut().zip(&self.term).for_each(|(sum, term)| *sum += term);
            if dot(&self.pulled, &self.term) <= 1e-16 * size {
                return Some(());
            }
        }
        None
    }

    #[inline(never)]
    fn by_eigenvalues(&mut self, score: &[f64]) -> Option<()> {
        let (root, size) = (self.inverse.clone().cholesky(), score.len());
        let columns: Vec<Vec<f64>> =
            (0..size).map(|j| (0..size).map(|i| root.at(i, j)).collect()).collect();
        let halfway: Vec<Vec<f64>> = columns
            .iter()
            .map(|column| (0..size).map(|i| dot(column, self.share.row(i))).collect())
            .collect();
        let whitened: Vec<f64> = columns.iter().map(|column| dot(column, score)).collect();
        self.term.fill(0.0);
        for (leverage, direction) in
            Dense::symmetric(size, |i, j| dot(&columns[i], &halfway[j])).eigen()
        {
            // A period that only this cluster has takes all of a residual, and leaves no score.
            let along = dot(&direction, &whitened);
            if 1.0 - leverage > SINGULAR {
                let amount = along / (1.0 - leverage).sqrt();
                self.term.iter_mut().zip(direction).for_each(|(sum, x)| *sum += amount * x);
            } else if along * along > 1e-6 * dot(&whitened, &whitened) {
                return None;
            }
        }
        (0..size).for_each(|i| self.influence[i] = dot(root.row(i), &self.term));
        Some(())
    }
}
