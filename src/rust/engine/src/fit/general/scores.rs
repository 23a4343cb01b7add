//! Each cluster's part in the score of an effect that a fitted model leaves out.

use super::gee::Gee;
use super::products::Products;
use super::reml::Reml;
use super::stack::Stack;
use crate::fit::{block::Weight, blocks::Blocks, rows::Rows, Fit};
use crate::schedule::Monitor;
use crate::trial::{outcome::Outcome, terms::Place};

/// `D' V^-1 r` for a shift in one of so many `periods`, for each cluster in each that it has. A
/// measurement is fitted by REML, and any other outcome by GEE. `None` if that fails.
pub fn scores_by_period(
    mut data: Blocks,
    outcome: Outcome,
    periods: usize,
    monitor: &Monitor,
) -> Option<Vec<(Place, f64)>> {
    let (weights, ratios) = if let Outcome::Continuous { .. } = outcome {
        let mut reml = Reml::new(Some(*monitor));
        let fit = reml.fit(&data)?;
        let at = |row| Weight { mean: data.rows.times(row, &fit.coefficients), ..Weight::PLAIN };
        (Vec::from_iter((0..data.rows.count()).map(at)), fit.ratios)
    } else {
        Gee::new(outcome, None, Some(*monitor)).fitted_weights(&data)?
    };
    // The weights now hold the fit, so the rows are free to mark their periods.
    let mut period_of = vec![0; data.rows.count()];
    data.blocks.iter().for_each(|block| period_of[block.row as usize] = block.place.period);
    data.rows = Rows::new(periods);
    data.rows.reserve(period_of.len(), 1).ok()?;
    period_of.into_iter().for_each(|period| _ = data.rows.push([(period, 1.0)]));
    let (mut stack, mut products, mut scores) = (Stack::default(), Products::default(), Vec::new());
    for cluster in &data.clusters {
        monitor.check().ok()?;
        stack.refill(&data, std::slice::from_ref(cluster), None, &weights);
        stack.products(&ratios, &mut products);
        let place = data.blocks[cluster.blocks.start].place;
        let own = (0..periods).filter(|&period| products.at(period, period) != 0.0);
        scores.extend(own.map(|at| (Place { period: at as u32, ..place }, products.score()[at])));
    }
    Some(scores)
}
