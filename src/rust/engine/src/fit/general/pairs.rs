//! GEE's working correlations, from each kind of pair's mean product of Pearson residuals.

use crate::numeric::symmetric::{dot, sum, vector};
use crate::trial::terms::{ByTerm, Term, Terms};

/// A term's negative variance may take at most this share of a level's mean's variance.
const MOST_TAKEN: f64 = 0.5;
/// And those of terms that lie within each other, this together.
const MOST_TAKEN_IN_ALL: f64 = 0.9;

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

    /// Each correlation is over the mean square, and at least 0. `None` if they leave no residual.
    pub fn working(&self, terms: &Terms, squares: f64, observations: f64) -> Option<Working> {
        // A pair counts only for the last of the terms that it shares.
        let apart = |all: ByTerm, own: f64| {
            let mut apart = ByTerm::default();
            for i in (0..terms.len()).rev() {
                let finer = (i + 1..terms.len()).filter(|&j| terms[j].implies(terms[i]));
                apart[i] = all[i] - own - finer.map(|j| apart[j]).sum::<f64>();
            }
            apart
        };
        let (products, pairs) = (apart(self.products, squares), apart(self.counts, observations));
        let mut shares = ByTerm::default();
        for i in (0..terms.len()).filter(|&i| pairs[i] > 0.5) {
            let implied: f64 =
                (0..i).filter(|&j| terms[i].implies(terms[j])).map(|j| shares[j]).sum();
            shares[i] = (products[i] * observations / (pairs[i] * squares)).max(0.0) - implied;
        }
        let residual = 1.0 - sum(shares);
        let mut ratios = vector(|i| (shares[i] / residual).max(-MOST_TAKEN / self.largest[i]));
        let taken = -dot(ratios.map(|ratio| ratio.min(0.0)), self.largest);
        if taken > MOST_TAKEN_IN_ALL && terms.contains(&Term::SUBCLUSTER) {
            ratios = ratios.map(|ratio| ratio.max(ratio * MOST_TAKEN_IN_ALL / taken));
        }
        let singular = shares[..terms.len()].iter().any(|&share| share <= 0.0);
        let variance = residual * squares / observations;
        (residual > 0.0 && squares > 0.0).then_some(Working { ratios, variance, singular })
    }
}

/// A working covariance.
pub struct Working {
    pub ratios: ByTerm,
    /// The residual's.
    pub variance: f64,
    /// Whether any ratio is not above 0.
    pub singular: bool,
}

impl Working {
    /// At given `ratios`, for residuals with this mean square.
    pub fn held(ratios: ByTerm, mean_square: f64) -> Self {
        Self { ratios, variance: mean_square / (1.0 + sum(ratios)), singular: ratios[0] == 0.0 }
    }
}
