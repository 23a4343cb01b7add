//! REML and GEE, for any fixed effects and any list of terms, and the logistic mixed model for one.

mod correlations;
mod gee;
mod glmm;
mod kinds;
mod lags;
mod matrix;
mod means;
mod nest;
mod pairs;
mod pools;
mod products;
mod rank;
mod reml;
mod sandwich;
mod scores;
mod search;
mod squares;
mod stack;

pub use correlations::by_reml;
pub use gee::Gee;
pub use rank::Rank;
pub use reml::Reml;
pub use sandwich::Sandwich;
pub use scores::scores_by_period;

use super::{blocks::Blocks, Fit};
use crate::claim::analysis::{Degrees, Method, Model};
use crate::schedule::Monitor;
use crate::trial::{fixed::FixedEffects, outcome::Outcome};

/// The method's. With a `monitor` it is for one real trial, and can be stopped.
pub fn of<'m>(
    fixed: &FixedEffects,
    outcome: Outcome,
    method: Method,
    monitor: Option<Monitor<'m>>,
) -> Box<dyn Fit<Blocks> + 'm> {
    let groups = fixed.columns.iter().flatten().copied().collect();
    let sandwich = Sandwich { method, groups, monitor };
    match method.model {
        Model::Marginal => Box::new(Gee::new(outcome, Some(sandwich), monitor)),
        Model::Logistic => Box::new(glmm::Glmm::new(monitor)),
        Model::Linear if method.is_sandwich() => {
            Box::new(Reml::new(monitor).with_sandwich(sandwich))
        }
        Model::Linear if method.degrees == Degrees::Satterthwaite => {
            Box::new(Reml::new(monitor).for_satterthwaite())
        }
        Model::Linear => Box::new(Reml::new(monitor)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::{block::Block, rows::Rows};
    use crate::numeric::dense::{dot, Dense};
    use crate::trial::terms::{Decay, Place, Term, Terms};
    use rand::{Rng, SeedableRng};

    /// Cohorts with or without gaps, of many sizes, with a covariate and so many periods.
    fn observations(periods: u32, kept: f64) -> Vec<(Place, Vec<f64>)> {
        let (mut rng, mut all) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), Vec::new());
        for cluster in 0..80 {
            let by_period: Vec<f64> = (0..=periods).map(|_| rng.random()).collect();
            for person in 0..2 + cluster % 7 {
                let own = by_period[periods as usize] + rng.random::<f64>();
                for period in 0..periods {
                    let mut row: Vec<f64> =
                        (0..periods).map(|at| f64::from(at == period)).collect();
                    row.extend([
                        rng.random(),
                        own + by_period[period as usize] + rng.random::<f64>(),
                    ]);
                    let place = Place { cluster, person, period, subcluster: 0 };
                    all.extend(Some((place, row)).filter(|_| rng.random::<f64>() < kept));
                }
            }
        }
        all
    }

    /// Least squares with each cluster's covariance written out in full.
    fn dense_fit(all: &[(Place, Vec<f64>)], terms: &[Term], ratios: &[f64]) -> Vec<f64> {
        let width = all[0].1.len();
        let mut products = Dense::zeros(width);
        for cluster in 0..80 {
            let own = Vec::from_iter(all.iter().filter(|(place, _)| place.cluster == cluster));
            let shared = |i: usize, j: usize, term: &Term| {
                term.level_at(own[i].0) == term.level_at(own[j].0)
            };
            let covariance = |i: usize, j: usize| {
                f64::from(i == j)
                    + dot(
                        &Vec::from_iter(terms.iter().map(|term| f64::from(shared(i, j, term)))),
                        ratios,
                    )
            };
            let root = Dense::symmetric(own.len(), covariance).cholesky();
            let mut columns: Vec<Vec<f64>> =
                (0..width).map(|at| own.iter().map(|row| row.1[at]).collect()).collect();
            columns.iter_mut().for_each(|column| root.solve_lower(column));
            for (i, j) in (0..width).flat_map(|i| (0..width).map(move |j| (i, j))) {
                products.row_mut(i)[j] += dot(&columns[i], &columns[j]);
            }
        }
        let mut solution = products.row(width - 1)[..width - 1].to_vec();
        let root = Dense::symmetric(width - 1, |i, j| products.at(i, j)).cholesky();
        root.solve(&mut solution);
        solution
    }

    #[test]
    fn any_terms_and_widths_give_the_least_squares_of_the_full_covariance() {
        let lists: [&[Term]; 5] = [
            &[],
            &[Term::PERIOD],
            &[Term::PERSON],
            &[Term::PERIOD, Term::PERSON],
            &[Term::SUBCLUSTER],
        ];
        for (periods, kept) in [(2, 1.0), (3, 0.7), (6, 1.0), (7, 0.8), (17, 1.0), (17, 0.6)] {
            for terms in lists.map(|list| Terms::of(|term| list.contains(&term), Decay::None)) {
                let mut all = observations(periods, kept);
                for (place, _) in &mut all {
                    place.subcluster =
                        place.person / 2 * u32::from(terms.contains(&Term::SUBCLUSTER));
                    place.person *= u32::from(terms.contains(&Term::PERSON));
                }
                all.sort_by_key(|(place, _)| *place);
                let mut data = Blocks::new(terms, Rows::new(periods as usize + 1));
                for (i, (place, row)) in all.iter().enumerate() {
                    let (y, x) = row.split_last().unwrap();
                    let row =
                        data.rows.push((0..).zip(x.iter().copied()).filter(|entry| entry.1 != 0.0));
                    data.blocks.push(Block::new(*place, row, 1.0, *y, 0.0));
                    if all.get(i + 1).map_or(true, |next| next.0.cluster != place.cluster) {
                        data.close_cluster(i + 1, 0.0);
                    }
                }
                let fit = Reml::new(None).fit(&data).unwrap().clone();
                let expected = dense_fit(&all, &terms, &fit.ratios);
                assert!(fit.ratios[0] > 0.0 && !fit.singular);
                assert!(fit.coefficients.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9));
            }
        }
    }
}
