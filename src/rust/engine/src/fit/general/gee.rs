//! Generalised estimating equations, with a working correlation for the pairs that share each term.
//! All is in units of each observation's standard deviation.

use super::correlations::by_reml;
use super::lags::Lagged;
use super::pairs::Working;
use super::products::Products;
use super::sandwich::Sandwich;
use super::search::Scale;
use super::stack::Stack;
use crate::fit::block::{Moments, Weight};
use crate::fit::blocks::Blocks;
use crate::fit::{estimates::Estimates, Fit};
use crate::numeric::dense::dot;
use crate::schedule::Monitor;
use crate::trial::{
    average::Average,
    link::Link,
    outcome::Outcome,
    terms::{ByTerm, Term, MAX_TERMS},
};

/// For the squared step, in standard errors.
const TOLERANCE: f64 = 1e-13;
/// A simulated trial that needs more counts as failed. A real one is given twice as many.
const MAX_STEPS: u32 = 100;

const INDEPENDENT: Option<ByTerm> = Some([0.0; MAX_TERMS]);

pub struct Gee<'m> {
    outcome: Outcome,
    sandwich: Option<Sandwich<'m>>,
    monitor: Option<Monitor<'m>>,
    /// As `Blocks::least_mean` gives it.
    floor: Option<f64>,
    by_row: Vec<Moments>,
    weights: Vec<Weight>,
    stack: Stack,
    work: Products,
    estimates: Estimates,
}

impl<'m> Gee<'m> {
    pub fn new(
        outcome: Outcome,
        sandwich: Option<Sandwich<'m>>,
        monitor: Option<Monitor<'m>>,
    ) -> Self {
        let (by_row, weights, stack, work, estimates) = Default::default();
        Self { outcome, sandwich, monitor, floor: None, by_row, weights, stack, work, estimates }
    }

    fn average(&self) -> Average {
        self.sandwich.as_ref().map_or(Average::Model, |own| own.method.average)
    }

    /// Each group's plain mean, and no other effect.
    fn start(&mut self, data: &Blocks) -> Vec<f64> {
        self.by_row.clear();
        self.by_row.resize(data.rows.count(), Moments::default());
        for (block, weight) in data.weighted(self.average()) {
            self.by_row[block.row as usize].add(&block.moments.times(weight));
        }
        let takes_sure_groups = self.sandwich.as_ref().is_some_and(|own| own.method.is_assessed());
        let mut sums = vec![(0.0, 0.0); data.rows.columns];
        for (row, moments) in self.by_row.iter().enumerate() {
            let (total, precision) = &mut sums[data.rows.leads[row] as usize];
            (*total, *precision) = (*total + moments.total, *precision + moments.precision);
        }
        let link = self.outcome.link();
        let is_open = takes_sure_groups && link == Link::Identity;
        self.floor =
            data.floor.or(self.outcome.least_mean(sums.iter().copied()).filter(|_| is_open));
        sums.into_iter().map(|(total, n)| if n > 0.0 { link.of(total / n) } else { 0.0 }).collect()
    }

    /// `None` if a mean is impossible.
    fn move_to(&mut self, data: &Blocks, coefficients: &[f64]) -> Option<()> {
        let (outcome, link) = (self.outcome, self.outcome.link());
        self.weights.clear();
        for row in 0..data.rows.count() {
            let mut mean = link.inverse(data.rows.times(row, coefficients));
            let mut inside = mean;
            if let Some(least) = self.floor {
                inside = outcome.held(mean, least);
            } else if !outcome.allows(mean) {
                let (least, greatest) = outcome.range().filter(|_| data.has_sure_strata)?;
                inside = mean.clamp(least, greatest);
                // At its limit such a row has no residual, and so moves no further.
                mean = Some(inside.round()).filter(|&limit| limit <= 1.0)?;
            }
            let inverse_sd = 1.0 / outcome.variance_at(inside).sqrt();
            self.weights.push(Weight { slope: link.slope(inside) * inverse_sd, mean, inverse_sd });
        }
        Some(())
    }

    /// Gives the sum of squared residuals.
    fn refill(&mut self, data: &Blocks) -> f64 {
        let by_row = self.by_row.iter().enumerate().filter(|(_, moments)| moments.precision > 0.0);
        let correlated = if self.average() == Average::Model { &data.clusters[..] } else { &[] };
        self.stack.refill(data, correlated, Some(&self.by_row), &self.weights);
        let of_row = |(row, moments): (usize, &Moments)| self.weights[row].squares_of(moments);
        data.scatter + by_row.map(of_row).sum::<f64>()
    }

    /// The coefficients, and their working covariance, whose ratios may be `held`. Leaves the
    /// factorised products in `work`.
    fn iterate(
        &mut self,
        data: &Blocks,
        mut coefficients: Vec<f64>,
        held: Option<ByTerm>,
    ) -> Option<(Vec<f64>, Working)> {
        let observations = data.observations();
        let scale =
            (!data.terms.are_crossed() || !data.repeats.is_empty()).then(|| Scale::of(data));
        self.move_to(data, &coefficients)?;
        for _ in 0..MAX_STEPS * (1 + u32::from(self.monitor.is_some())) {
            self.monitor.map_or(Ok(()), |monitor| monitor.check()).ok()?;
            let squares = self.refill(data);
            let working = match (held, &scale) {
                (Some(ratios), _) => Working::held(ratios, squares / observations),
                (None, Some(scale)) => Lagged::of(data, &self.weights).working(scale)?,
                (None, None) => self.stack.pairs.working(&data.terms, squares, observations)?,
            };
            self.stack.products(&working.ratios, &mut self.work);
            let score = self.work.score().to_vec();
            self.work.factorise()?;
            let step = self.work.solution();
            if dot(&step, &score) < TOLERANCE * working.variance {
                return Some((coefficients, working));
            }
            coefficients = (0..8).find_map(|halvings| {
                let next =
                    coefficients.iter().zip(&step).map(|(at, by)| at + by * 0.5f64.powi(halvings));
                Some(next.collect::<Vec<f64>>()).filter(|next| self.move_to(data, next).is_some())
            })?;
        }
        None
    }

    fn converge(&mut self, data: &Blocks) -> Option<(Vec<f64>, Working)> {
        let start = self.start(data);
        if self.average() != Average::Model {
            return self.iterate(data, start, INDEPENDENT);
        }
        self.iterate(data, start, None).or_else(|| {
            // Until a real trial's covariates are fitted, its residuals can seem to correlate by 1.
            let start = self.monitor.map(|_| self.start(data))?;
            let (independent, ..) = self.iterate(data, start, INDEPENDENT)?;
            self.iterate(data, independent.clone(), None).or_else(|| {
                // Very unequal clusters or exposures can put the moments' estimate past 1, or keep it
                // from settling. Any other working correlation is as valid.
                self.estimates.borrows_ratios = true;
                let ratios = by_reml(data, self.monitor)?.ratios;
                self.iterate(data, independent, Some(ratios))
            })
        })
    }

    /// Each row's at the fit, and the terms' ratios.
    pub fn fitted_weights(mut self, data: &Blocks) -> Option<(Vec<Weight>, ByTerm)> {
        let (_, working) = self.converge(data)?;
        Some((self.weights, working.ratios))
    }

    /// Each row's mean in a generalised linear model, which has no correlations.
    pub fn plain_means(&mut self, data: &Blocks) -> Option<Vec<f64>> {
        let start = self.start(data);
        let (near, _) = self.iterate(data, start, INDEPENDENT)?;
        // The step that was too small to take still settles which statistics tie.
        let step = self.work.solution();
        self.move_to(data, &Vec::from_iter(near.iter().zip(step).map(|(at, by)| at + by)))?;
        Some(self.weights.iter().map(|weight| weight.mean).collect())
    }
}

impl Fit<Blocks> for Gee<'_> {
    fn fit(&mut self, data: &Blocks) -> Option<&Estimates> {
        let (coefficients, working) = self.converge(data)?;
        let Working { ratios, variance, singular } = working;
        let residual = if data.terms.contains(&Term::SLOPE) { variance } else { 1.0 };
        let (fit, unit) = (&mut self.estimates, data.unit);
        *fit = Estimates { coefficients, residual, ratios, singular, unit, ..std::mem::take(fit) };
        self.sandwich.as_ref()?.apply(
            (data, &self.weights),
            (&mut self.stack, &mut self.work),
            fit,
        )?;
        Some(&self.estimates)
    }
}
