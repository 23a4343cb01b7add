//! A logistic model with a random intercept and any fixed effects, by the Laplace approximation
//! that `two_level/laplace.rs` derives. The coefficients are solved for at each variance.

use super::products::Products;
use super::search::Scale;
use super::squares::{add_pieces, Squares};
use crate::fit::block::Block;
use crate::fit::blocks::Blocks;
use crate::fit::{estimates::Estimates, Fit};
use crate::numeric::{
    dense::dot,
    lanes::{add_to, Lanes},
};
use crate::processor::accelerated;
use crate::schedule::Monitor;
use crate::trial::{link::LOGISTIC_VARIANCE, terms::ByTerm};

/// For the squared last step, in standard errors.
const TOLERANCE: f64 = 1e-9;
/// Coefficients that separate the events never settle, though the likelihood does.
const SETTLED: f64 = 1e-3;
const MAX_STEPS: u32 = 100;

#[derive(Default)]
pub struct Glmm<'m> {
    monitor: Option<Monitor<'m>>,
    coefficients: Vec<f64>,
    /// Each cluster's intercept.
    modes: Vec<f64>,
    /// Each row's, without an intercept.
    odds: Vec<f64>,
    squares: Squares,
    work: Products,
    estimates: Estimates,
}

/// A block's events less those expected, their variance, and its first two derivatives.
#[inline(always)]
fn moments(block: &Block, odds: f64) -> [f64; 4] {
    let none = 1.0 / (1.0 + odds);
    let (risk, each) = (odds * none, odds * none * none);
    let variance = block.count * each;
    let surplus = block.moments.total - block.count * risk;
    [surplus, variance, variance * (none - risk), variance * (1.0 - 6.0 * each)]
}

/// Moves a cluster's `mode` to its place, and gives the sums of its blocks' moments there.
#[inline(always)]
fn settle(mode: &mut f64, blocks: &[Block], odds: &[f64], tau: f64) -> Option<Lanes> {
    (0..MAX_STEPS).find_map(|_| {
        let factor = mode.exp();
        let own = |block: &Block| Lanes(moments(block, odds[block.row as usize] * factor));
        let sums = blocks.iter().fold(Lanes::ZERO, |sum, block| sum + own(block));
        let step = (tau * sums.0[0] - *mode) / (1.0 + tau * sums.0[1]);
        *mode += step.clamp(-1.0, 1.0);
        (step.abs() < 1e-10).then_some(sums)
    })
}

impl<'m> Glmm<'m> {
    pub fn new(monitor: Option<Monitor<'m>>) -> Self {
        Self { monitor, ..Self::default() }
    }

    /// Leaves the coefficients' score and information in `work`.
    #[inline(always)]
    fn deviance(&mut self, data: &Blocks, tau: f64) -> Option<f64> {
        self.odds.clear();
        let odds = |row: usize| data.rows.times(row, &self.coefficients).exp();
        self.odds.extend((0..data.rows.count()).map(odds));
        self.squares.reset(data.rows.width());
        let mut deviance = 0.0;
        // The cluster's rows, summed with each of three weights.
        let mut lines = [(); 3].map(|()| vec![Lanes::ZERO; data.rows.width() + 1]);
        for (cluster, mode) in data.clusters.iter().zip(&mut self.modes) {
            let blocks = &data.blocks[cluster.blocks.clone()];
            let Lanes([surplus, all_w, all_v, all_t]) = settle(mode, blocks, &self.odds, tau)?;
            let (pull, factor) = (tau / (1.0 + tau * all_w), mode.exp());
            let mut own = *mode * surplus + (tau * all_w).ln_1p();
            lines.iter_mut().for_each(|line| line.fill(Lanes::ZERO));
            for block in blocks {
                let (row, odds) = (data.rows.at(block.row as usize), self.odds[block.row as usize]);
                let [surplus, w, v, t] = moments(block, odds * factor);
                // Twice and once differentiated, of half the logarithm of 1 + tau W.
                let bend = 0.5 * pull * (t - pull * all_v * v);
                let tilt = 0.5 * pull * (v - pull * all_v * w);
                self.squares.add_row(w + bend, surplus - tilt, row);
                for (line, weight) in lines.iter_mut().zip([w, bend, tilt]) {
                    add_pieces(line, weight, row);
                }
                let odds = odds * factor;
                own += 2.0 * (block.count * odds.ln_1p() - block.moments.total * odds.ln());
            }
            let [by_w, by_bend, by_tilt] = &mut lines;
            let all_bend = 0.5 * pull * (all_t - pull * all_v * all_v);
            self.squares.add_square(pull * pull * all_bend, by_w);
            self.squares.add_square(pull, by_bend);
            self.squares.add_square(-2.0, by_tilt);
            add_to(by_w, 1.0, by_bend);
            self.squares.add_square(-pull, by_w);
            deviance += own;
        }
        self.work.set(&self.squares, data.rows.columns);
        deviance.is_finite().then_some(deviance)
    }

    /// The least deviance at this variance. Leaves the factorised information in `work`.
    #[inline(never)]
    fn climb(&mut self, data: &Blocks, tau: f64) -> Option<f64> {
        for _ in 0..MAX_STEPS {
            self.monitor.map_or(Ok(()), |monitor| monitor.check()).ok()?;
            let deviance = accelerated!(self.deviance(data, tau))?;
            let score = self.work.score().to_vec();
            self.work.factorise()?;
            let step = self.work.solution();
            let length = step.iter().fold(0f64, |longest, by| longest.max(by.abs()));
            self.coefficients
                .iter_mut()
                .zip(&step)
                .for_each(|(at, by)| *at += by / length.max(1.0));
            let gain = dot(&step, &score);
            if gain < TOLERANCE && length < SETTLED {
                return Some(deviance - gain);
            }
        }
        None
    }
}

impl Fit<Blocks> for Glmm<'_> {
    fn fit(&mut self, data: &Blocks) -> Option<&Estimates> {
        (self.coefficients, self.modes) =
            (vec![0.0; data.rows.columns], vec![0.0; data.clusters.len()]);
        let events: f64 = data.blocks.iter().map(|block| block.moments.total).sum();
        let risk = events / data.observations();
        // The search is over ratios to the variance of one person's log odds.
        let (scale, unit) =
            (Scale::of(data).for_real(data, self.monitor.is_some()), 1.0 / (risk * (1.0 - risk)));
        let mut deviance = |ratios: &ByTerm| self.climb(data, ratios[0] * unit);
        let (ratios, singular) = scale.best_ratios(&mut deviance)?;
        let (next, squared_steps) = scale.step_up(&ratios, &mut deviance)?;
        self.climb(data, next[0] * unit)?;
        let mut drift = self.coefficients.clone();
        self.climb(data, ratios[0] * unit)?;
        drift.iter_mut().zip(&self.coefficients).for_each(|(drift, at)| *drift -= at);
        let mut covariance = self.work.inverse(1.0);
        covariance.add_product(squared_steps, &drift, &drift);
        self.estimates = Estimates {
            coefficients: self.coefficients.clone(),
            covariance,
            residual: 1.0,
            ratios: ratios.map(|ratio| ratio * unit / LOGISTIC_VARIANCE),
            singular,
            unit: 1.0,
            ..Estimates::default()
        };
        Some(&self.estimates)
    }
}
