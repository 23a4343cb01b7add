//! GEE's working correlations, from each kind of pair's mean product of Pearson residuals.

use super::estimates::Ratios;
use crate::numeric::symmetric::vector;

/// A negative variance of units or people may take at most this share of a mean's variance.
const MOST_TAKEN: f64 = 0.5;

#[derive(Clone, Copy, Default)]
pub struct Pairs {
    /// Sums of products and numbers of pairs, self included, in a cluster, a unit and a person.
    pub sums: [f64; 3],
    pub counts: [f64; 3],
    pub squares: f64,
    pub people: f64,
    /// The most rows that a unit has, and that a person has.
    pub largest: f64,
    pub longest: f64,
}

impl Pairs {
    /// Each correlation is over the mean square, and at least 0. With the residual variance that
    /// they leave, and whether any ratio is not above 0.
    #[inline(always)]
    pub fn working_ratios(self, is_used: [bool; 3]) -> Option<(Ratios, f64, bool)> {
        let Self { sums, counts: pairs, squares, people, largest, longest } = self;
        let apart = |all: [f64; 3], own: f64| {
            let [any, unit, person]: [f64; 3] =
                vector(|i| if is_used[i] { all[i] - own } else { 0.0 });
            [any - unit - person, unit, person]
        };
        let (sums, pairs) = (apart(sums, squares), apart(pairs, people));
        let estimate =
            |i: usize| (pairs[i] > 0.0).then(|| (sums[i] * people / (pairs[i] * squares)).max(0.0));
        let cluster = estimate(0).unwrap_or(0.0);
        let [unit, person] = [1, 2].map(|i| estimate(i).unwrap_or(cluster) - cluster);
        let residual = 1.0 - cluster - unit - person;
        let ratios = Ratios {
            cluster: cluster / residual,
            unit: (unit / residual).max(-MOST_TAKEN / largest),
            person: (person / residual).max(-MOST_TAKEN / longest),
        };
        let is_singular =
            [cluster, unit, person].iter().zip(is_used).any(|(&v, is_used)| is_used && v <= 0.0);
        (residual > 0.0 && squares > 0.0).then_some((
            ratios,
            residual * squares / people,
            is_singular,
        ))
    }
}
