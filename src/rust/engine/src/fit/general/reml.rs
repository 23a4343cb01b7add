//! Restricted maximum likelihood.

use super::products::Products;
use super::sandwich::Sandwich;
use super::search::Scale;
use super::stack::Stack;
use crate::fit::block::{Moments, Weight};
use crate::fit::blocks::Blocks;
use crate::fit::estimates::{Estimates, Nearby};
use crate::fit::Fit;
use crate::schedule::Monitor;
use crate::trial::terms::ByTerm;

#[derive(Default)]
pub struct Reml<'m> {
    monitor: Option<Monitor<'m>>,
    /// Whether to find what Satterthwaite's test needs, for a model of one term.
    looks_nearby: bool,
    sandwich: Option<Sandwich<'m>>,
    by_row: Vec<Moments>,
    weights: Vec<Weight>,
    stack: Stack,
    work: Products,
    estimates: Estimates,
    /// Of the latest fit, less a constant of the data and the fixed effects.
    pub deviance: f64,
}

/// The outcome's sums of squares, of the blocks' means and within blocks.
#[derive(Clone, Copy)]
struct Totals {
    between: f64,
    within: f64,
    df: f64,
}

impl<'m> Reml<'m> {
    pub fn new(monitor: Option<Monitor<'m>>) -> Self {
        Self { monitor, ..Self::default() }
    }

    pub fn for_satterthwaite(self) -> Self {
        Self { looks_nearby: true, ..self }
    }

    pub fn with_sandwich(self, sandwich: Sandwich<'m>) -> Self {
        Self { sandwich: Some(sandwich), ..self }
    }

    fn refill(&mut self, data: &Blocks) -> Totals {
        let mut squares = Totals { between: 0.0, within: data.scatter, df: 0.0 };
        self.weights.clear();
        self.weights.resize(data.rows.count(), Weight::PLAIN);
        self.by_row.clear();
        self.by_row.resize(data.rows.count(), Moments::default());
        for block in &data.blocks {
            let Moments { precision, total, scatter } = block.moments;
            self.by_row[block.row as usize].precision += precision;
            self.by_row[block.row as usize].total += total;
            squares.between += total * total / precision;
            squares.within += scatter;
            squares.df += block.count;
        }
        self.stack.is_searched = true;
        self.stack.refill(data, &data.clusters, Some(&self.by_row), &self.weights);
        Totals { df: squares.df - data.rows.columns as f64, ..squares }
    }

    /// Leaves the factorised products in `work`. Gives the deviance and the residual variance.
    fn evaluate(&mut self, squares: Totals, ratios: &ByTerm) -> Option<(f64, f64)> {
        self.monitor.map_or(Ok(()), |monitor| monitor.check()).ok()?;
        let of_uneven = self.stack.products(ratios, &mut self.work);
        let determinant = self.work.factorise()? + self.stack.ln_determinant(ratios, of_uneven);
        let Totals { between, within, df } = squares;
        let rest = between + self.work.outcome_square();
        // The scatter of many people would swamp the digits that change.
        let ln_squares = match within > 1e-9 * between {
            true => (rest / within).ln_1p(),
            false => ((rest + within) / between).ln(),
        };
        let deviance = df * ln_squares + determinant;
        deviance.is_finite().then_some((deviance, (within + rest) / df))
    }

    #[inline(never)]
    fn nearby(&mut self, squares: Totals, scale: &Scale, ratios: &ByTerm) -> Option<Nearby> {
        let (next, squared_steps) =
            scale.step_up(ratios, |at| Some(self.evaluate(squares, at)?.0))?;
        let (_, residual) = self.evaluate(squares, &next)?;
        Some(Nearby {
            covariance: self.work.inverse(residual),
            squared_steps,
            residual_df: squares.df,
        })
    }
}

impl Fit<Blocks> for Reml<'_> {
    fn fit(&mut self, data: &Blocks) -> Option<&Estimates> {
        let squares = Some(self.refill(data)).filter(|squares| squares.df > 0.0)?;
        let scale = Scale::of(data).for_real(data, self.monitor.is_some());
        let deviance = |ratios: &ByTerm| Some(self.evaluate(squares, ratios)?.0);
        let (ratios, singular) = scale.best_ratios(deviance)?;
        let nearby =
            if self.looks_nearby { Some(self.nearby(squares, &scale, &ratios)?) } else { None };
        let residual;
        (self.deviance, residual) = self.evaluate(squares, &ratios)?;
        let (coefficients, covariance) = (self.work.solution(), self.work.inverse(residual));
        let (fit, unit) = (&mut self.estimates, data.unit);
        let contributions = fit.contributions.take();
        *fit = Estimates {
            coefficients,
            covariance,
            residual,
            ratios,
            singular,
            unit,
            nearby,
            contributions,
            borrows_ratios: false,
        };
        if let Some(sandwich) = &self.sandwich {
            let weights = self.weights.iter_mut().enumerate();
            weights.for_each(|(row, own)| own.mean = data.rows.times(row, &fit.coefficients));
            sandwich.apply((data, &self.weights), (&mut self.stack, &mut self.work), fit)?;
        }
        Some(&self.estimates)
    }
}
