//! The sandwich covariance, with or without Kauermann and Carroll's correction.

use super::products::Products;
use crate::numeric::dense::{dot, Dense};

/// Enough for any leverage up to 0.6.
const TERMS: u32 = 40;
/// Up to this many columns the series is quicker, however few of them a cluster has.
const NARROW: usize = 64;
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

    /// Adds a cluster, from its own products. `false` if its score lay along a leverage of 1, as
    /// that of one alone in its stratum does. That part is rounding, and is left out.
    #[inline(always)]
    pub fn add(&mut self, cluster: &Products) -> bool {
        multiply(&self.inverse, cluster.score(), 1.0, &mut self.influence);
        let is_whole =
            !self.corrected || self.by_series(cluster).is_some() || self.by_eigenvalues(cluster);
        self.covariance.add_product(1.0, &self.influence, &self.influence);
        is_whole
    }

    /// Multiplies the influence by `(I - inverse share)^(-1/2)`, if the binomial series is quick.
    #[inline(always)]
    fn by_series(&mut self, cluster: &Products) -> Option<()> {
        let own = || (0..self.share.size).filter(|&i| cluster.at(i, i) != 0.0).count();
        (self.share.size <= NARROW || own().pow(3) > self.share.size.pow(2)).then_some(())?;
        for row in 0..self.share.size {
            let values = self.share.row_mut(row).iter_mut().enumerate();
            values.for_each(|(at, value)| *value = cluster.at(row.max(at), row.min(at)));
        }
        let size = dot(cluster.score(), &self.influence);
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

    /// The same at any leverage. It works in the cluster's own columns, which among hundreds of
    /// strata are few.
    #[inline(never)]
    fn by_eigenvalues(&mut self, cluster: &Products) -> bool {
        let own = Vec::from_iter((0..self.share.size).filter(|&i| cluster.at(i, i) != 0.0));
        let (size, score) = (own.len(), Vec::from_iter(own.iter().map(|&i| cluster.score()[i])));
        let root = Dense::symmetric(size, |i, j| self.inverse.at(own[i], own[j])).cholesky();
        let share = Dense::symmetric(size, |i, j| cluster.at(own[i], own[j]));
        let columns: Vec<Vec<f64>> =
            (0..size).map(|j| (0..size).map(|i| root.at(i, j)).collect()).collect();
        let halfway: Vec<Vec<f64>> = columns
            .iter()
            .map(|column| (0..size).map(|i| dot(column, share.row(i))).collect())
            .collect();
        let whitened: Vec<f64> = columns.iter().map(|column| dot(column, &score)).collect();
        let (mut corrected, mut is_whole) = (vec![0.0; size], true);
        for (leverage, direction) in
            Dense::symmetric(size, |i, j| dot(&columns[i], &halfway[j])).eigen()
        {
            // A period that only this cluster has takes all of a residual, and leaves no score.
            let along = dot(&direction, &whitened);
            if 1.0 - leverage > SINGULAR {
                let amount = along / (1.0 - leverage).sqrt();
                corrected.iter_mut().zip(direction).for_each(|(sum, x)| *sum += amount * x);
            } else if along * along > 1e-6 * dot(&whitened, &whitened) {
                is_whole = false;
            }
        }
        root.solve_upper(&mut corrected);
        self.term.fill(0.0);
        own.iter().zip(corrected).for_each(|(&i, value)| self.term[i] = value);
        multiply(&self.inverse, &self.term, 1.0, &mut self.influence);
        is_whole
    }
}
