//! GEE's products of Pearson residuals, by whom a pair shares and by the periods between them, and
//! the working correlation that fits them.

use super::nest::calendar_of;
use super::pairs::{Pairs, Working};
use super::search::Scale;
use crate::fit::block::{runs_by, Block, Weight};
use crate::fit::blocks::Blocks;
use crate::trial::terms::{By, ByTerm, OverTime, Term, Terms, MAX_LAGS};

/// Of some ordered pairs: the sum of their products, and their number.
type Sum = [f64; 2];

pub struct Lagged {
    terms: Terms,
    /// By whom they share, then by lag, then by whether both have the slope. Those of one
    /// cluster include those of one subcluster, and so on. A person's first are squares.
    sums: [[[Sum; 2]; MAX_LAGS]; 3],
    /// By whom: the most observations in all periods, and in one.
    largest: [[f64; 2]; 3],
}

impl Lagged {
    pub fn of(data: &Blocks, weights: &[Weight]) -> Self {
        let mut all = Self {
            terms: data.terms,
            sums: [[[[0.0; 2]; 2]; MAX_LAGS]; 3],
            largest: [[0.0; 2]; 3],
        };
        let mut by_period = Vec::new();
        for cluster in &data.clusters {
            let blocks = &data.blocks[cluster.blocks.clone()];
            let calendar = calendar_of(data, blocks);
            for by in data.terms.depths() {
                for own in runs_by(blocks, |place| place.of(by)) {
                    by_period.clear();
                    by_period
                        .extend(calendar.times().map(|at| (at, calendar.is_sloped(at), [0.0; 2])));
                    for block in own {
                        let sum = &mut by_period[calendar.place_of(block.place.period)].2;
                        *sum = [
                            sum[0] + weights[block.row as usize].of(block).1,
                            sum[1] + block.count,
                        ];
                    }
                    all.add(by, &by_period, if by == By::Person { own[0].count } else { 1.0 });
                }
            }
            for block in blocks {
                let is_sloped = calendar.is_sloped(block.place.period as usize);
                let sum = &mut all.sums[By::Person as usize][0][usize::from(is_sloped)];
                *sum = [
                    sum[0] + weights[block.row as usize].squares_of(&block.moments),
                    sum[1] + block.count,
                ];
            }
        }
        for repeats in &data.repeats {
            let blocks = &data.blocks[repeats.blocks.clone()];
            let calendar = calendar_of(data, blocks);
            let of = |block: &Block| {
                (block.place.period as usize, weights[block.row as usize].inverse_sd)
            };
            for (i, (s, a)) in blocks.iter().map(of).enumerate() {
                for (j, (t, b)) in blocks[..i].iter().map(of).enumerate() {
                    let is_sloped = calendar.is_sloped(s) && calendar.is_sloped(t);
                    all.sums[By::Person as usize][s - t][usize::from(is_sloped)][0] +=
                        2.0 * a * b * repeats.products.at(i, j);
                }
            }
        }
        all
    }

    /// So many `copies` of someone, with their summed residuals and count in each period.
    fn add(&mut self, by: By, by_period: &[(usize, bool, Sum)], copies: f64) {
        let (sums, share, mut size) = (&mut self.sums[by as usize], 1.0 / copies, 0.0);
        let [most, most_at_once] = &mut self.largest[by as usize];
        for (i, &(s, is_sloped, own)) in by_period.iter().enumerate() {
            for &(t, is_too, other) in &by_period[..i + usize::from(by != By::Person)] {
                let sum = &mut sums[s - t][usize::from(is_sloped && is_too)];
                let orders = if s == t { share } else { 2.0 * share };
                *sum = [0, 1].map(|k| sum[k] + orders * own[k] * other[k]);
            }
            (size, *most_at_once) = (size + own[1] * share, most_at_once.max(own[1] * share));
        }
        *most = most.max(size);
    }

    /// `None` if it leaves no residual variance.
    pub fn working(&self, scale: &Scale) -> Option<Working> {
        let [plain, sloped] = self.sums[By::Person as usize][0];
        let (squares, observations) = (plain[0] + sloped[0], plain[1] + sloped[1]);
        if self.terms.are_intercepts() {
            return self.by_term().working(&self.terms, squares, observations);
        }
        let (kinds, terms) = (self.kinds_of_pair(squares / observations), &self.terms);
        let lags = kinds.iter().map(|kind| kind.lag + 1).max()?;
        let total = |ratios: &ByTerm| {
            1.0 + ratios.iter().sum::<f64>()
                - terms.value(Term::SLOPE, ratios) * plain[1] / observations
        };
        let misfit = |ratios: &ByTerm| {
            let (mut by_lag, slope) = ([[0.0; MAX_LAGS]; 3], terms.value(Term::SLOPE, ratios));
            terms
                .depths()
                .for_each(|by| terms.covariances(by, ratios, &mut by_lag[by as usize][..lags]));
            let total = total(ratios);
            let of_kind = |kind: &KindOfPair| {
                let shared: f64 = by_lag[..=kind.by as usize].iter().map(|own| own[kind.lag]).sum();
                kind.count
                    * (kind.mean - (shared + f64::from(kind.is_sloped) * slope) / total).powi(2)
            };
            Some(kinds.iter().map(of_kind).sum::<f64>()).filter(|misfit| misfit.is_finite())
        };
        let (ratios, singular) = scale.best_ratios(misfit)?;
        Some(Working { ratios, variance: squares / observations / total(&ratios), singular })
    }

    fn by_term(&self) -> Pairs {
        let mut pairs = Pairs::default();
        for (i, term) in self.terms.iter().enumerate() {
            let is_each = term.over_time == OverTime::Each;
            let sums = &self.sums[term.by as usize][..if is_each { 1 } else { MAX_LAGS }];
            let [products, count] = [0, 1].map(|k| sums.iter().map(|sum| sum[0][k]).sum::<f64>());
            let largest = self.largest[term.by as usize][usize::from(is_each)];
            pairs.add(i, products, largest, count / (largest * largest));
        }
        pairs
    }

    /// Those that the data have, each without the pairs that share more.
    fn kinds_of_pair(&self, mean_square: f64) -> Vec<KindOfPair> {
        let mut kinds = Vec::new();
        for by in self.terms.depths() {
            let within = self.terms.depths().find(|&other| other > by).unwrap_or(By::Person);
            for (lag, is_sloped) in (0..MAX_LAGS).flat_map(|lag| [(lag, false), (lag, true)]) {
                let of = |by: By| self.sums[by as usize][lag][usize::from(is_sloped)];
                let inner = if by == By::Person && lag > 0 { [0.0; 2] } else { of(within) };
                let [products, count] = [0, 1].map(|k| of(by)[k] - inner[k]);
                if count > 0.5 {
                    let mean = products / count / mean_square;
                    kinds.push(KindOfPair { by, lag, is_sloped, count, mean });
                }
            }
        }
        kinds
    }
}

struct KindOfPair {
    by: By,
    lag: usize,
    is_sloped: bool,
    count: f64,
    /// Of their products, over the mean square.
    mean: f64,
}
