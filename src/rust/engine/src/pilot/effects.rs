//! A pilot's fixed effects, from its columns.

use crate::fit::blocks::{check_room, Blocks};
use crate::fit::rows::{Entry, Rows};
use crate::numeric::dense::Dense;
use crate::Result;
use std::collections::BTreeMap;

/// A column with less than this share of its squares to itself is taken to follow from the others.
const DEPENDENT: f64 = 1e-10;

#[derive(Clone, Copy)]
pub enum Effect<'a> {
    /// Counted from 1, which is the reference.
    Category(&'a [f64]),
    Number(&'a [f64]),
}

/// The rows of `X`, which start with an intercept, and the one that each observation has.
pub fn rows_of(effects: &[Effect], observations: usize) -> Result<(Rows, Vec<u32>)> {
    let are_categories = effects.iter().all(|effect| matches!(effect, Effect::Category(_)));
    let mut columns = 1;
    let mut lay_out = |effect: &Effect| {
        let (width, standard) = match *effect {
            Effect::Category(codes) => {
                (codes.iter().copied().fold(1.0, f64::max) as u32 - 1, [0.0; 3])
            }
            Effect::Number(values) => (1, standard_of(values)),
        };
        columns += width;
        (columns - width, standard)
    };
    let layout: Vec<_> = effects.iter().map(&mut lay_out).collect();
    let (mut rows, mut known) = (Rows::new(columns as usize), BTreeMap::<Vec<u32>, u32>::new());
    rows.reserve(if are_categories { 0 } else { observations }, effects.len() + 1)?;
    check_room(4 * observations)?;
    let mut key = Vec::new();
    let row_of = |at: usize| {
        let entry =
            |(effect, &(first, [largest, mean, sd])): (&Effect, &(u32, [f64; 3]))| match *effect {
                Effect::Category(codes) => Some((first + (codes[at] as u32).checked_sub(2)?, 1.0)),
                Effect::Number(values) => Some((first, (values[at] / largest - mean) / sd)),
            };
        let entries = [(0, 1.0)].into_iter().chain(effects.iter().zip(&layout).filter_map(entry));
        if !are_categories {
            return rows.push(entries);
        }
        key.clear();
        key.extend(entries.clone().map(|(column, _): Entry| column));
        known
            .get(&key)
            .copied()
            .unwrap_or_else(|| *known.entry(key.clone()).or_insert(rows.push(entries)))
    };
    let numbers = (0..observations).map(row_of).collect();
    Ok((rows, numbers))
}

/// The largest size of some values, and their mean and standard deviation in that unit.
pub fn standard_of(values: &[f64]) -> [f64; 3] {
    let (largest, count) =
        (values.iter().fold(0f64, |most, x| most.max(x.abs())), values.len() as f64);
    let mean = values.iter().map(|x| x / largest).sum::<f64>() / count;
    let squares: f64 = values.iter().map(|x| (x / largest - mean).powi(2)).sum();
    [largest, mean, (squares / (count - 1.0)).sqrt()]
}

/// Drops each column that the earlier ones determine. Gives the number of those left that lie
/// wholly between clusters.
pub fn keep_independent(data: &mut Blocks) -> Result<usize> {
    let columns = data.rows.columns;
    let (mut all, mut of_means) = (Dense::zeros(columns), Dense::zeros(columns));
    let (mut sum, mut row) = (vec![0.0; columns], Vec::new());
    for cluster in &data.clusters {
        sum.fill(0.0);
        for block in &data.blocks[cluster.blocks.clone()] {
            row.clear();
            row.extend(data.rows.entries(block.row as usize));
            for &(i, x) in &row {
                sum[i as usize] += x;
                row.iter().for_each(|&(j, y)| all.row_mut(i as usize)[j as usize] += x * y);
            }
        }
        of_means.add_product(1.0 / cluster.blocks.len() as f64, &sum, &sum);
    }
    let independent = |columns: &[usize], less_means: f64| {
        let element = |i: usize, j: usize| {
            let (i, j) = (columns[i], columns[j]);
            (all.at(i, j) - less_means * of_means.at(i, j)) / (all.at(i, i) * all.at(j, j)).sqrt()
        };
        let root = Dense::symmetric(columns.len(), element).cholesky_above(|_| DEPENDENT);
        Vec::from_iter((0..columns.len()).filter(|&i| root.at(i, i) > 0.0).map(|i| columns[i]))
    };
    let kept = independent(&Vec::from_iter((0..columns).filter(|&i| all.at(i, i) > 0.0)), 0.0);
    if kept.len() < columns {
        data.rows = data.rows.with_only(&kept)?;
    }
    Ok(kept.len() - independent(&kept, 1.0).len())
}
