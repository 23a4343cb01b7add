//! GEE's working correlations, from each kind of pair's mean product of Pearson residuals.

use crate::numeric::symmetric::{sum, vector};
use crate::trial::terms::ByTerm;

/// A term's negative variance may take at most this share of a level's mean's variance.
const MOST_TAKEN: f64 = 0.5;

/// Of the pairs that share each term, among which is each observation with itself.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pairs {
    products: ByTerm,
    counts: ByTerm,
    largest: ByTerm,
}

impl Pairs {
    /// So many `levels` of one `size`, whose summed residuals have these `squares`.
    #[inline(always)]
    pub fn add(&mut self, term: usize, squares: f64, size: f64, levels: f64) {
        self.products[term] += squares;
        self.counts[term] += levels * size * size;
        if size > self.largest[term] {
            self.largest[term] = size;
        }
    }

    /// Each correlation is over the mean square, and at least 0. With the residual variance that
    /// they leave, and whether any ratio is not above 0. No pair may share two terms but the first.
    pub fn working_ratios(
        &self,
        terms: usize,
        squares: f64,
        observations: f64,
    ) -> Option<(ByTerm, f64, bool)> {
        let apart = |all: ByTerm, own: f64| {
            let mut apart: ByTerm = vector(|i| if i < terms { all[i] - own } else { 0.0 });
            apart[0] -= apart[1..].iter().sum::<f64>();
            apart
        };
        let (products, pairs) = (apart(self.products, squares), apart(self.counts, observations));
        let estimate = |i: usize| {
            (pairs[i] > 0.0).then(|| (products[i] * observations / (pairs[i] * squares)).max(0.0))
        };
        let cluster = estimate(0).unwrap_or(0.0);
        let shares: ByTerm =
            vector(|i| if i == 0 { cluster } else { estimate(i).unwrap_or(cluster) - cluster });
        let residual = 1.0 - sum(shares);
        let ratios = vector(|i| (shares[i] / residual).max(-MOST_TAKEN / self.largest[i]));
        let is_singular = shares[..terms].iter().any(|&share| share <= 0.0);
        (residual > 0.0 && squares > 0.0).then_some((
            ratios,
            residual * squares / observations,
            is_singular,
        ))
    }
}
