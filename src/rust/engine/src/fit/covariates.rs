//! Fixed effects from the columns of people's data.

use super::blocks::check_room;
use super::rows::{Entry, Rows};
use crate::Result;
use std::collections::BTreeMap;

/// Scattered values are fetched so many at a time, so that the waits for memory overlap.
const BATCH: usize = 256;

#[derive(Clone, Copy)]
pub enum Covariate<'a> {
    /// Counted from 1, which is the reference.
    Category(&'a [f64]),
    Number(&'a [f64]),
}

impl Covariate<'_> {
    /// Its columns of `X`.
    pub fn width(&self) -> usize {
        match self {
            Self::Category(codes) => codes.iter().copied().fold(1.0, f64::max) as usize - 1,
            Self::Number(_) => 1,
        }
    }
}

/// The rows of `X`, and the one that each observation has. `order` gives their places, and the row
/// of `base` with which each starts. The covariates follow in turn.
pub fn rows_of(
    base: &Rows,
    covariates: &[Covariate],
    order: &mut dyn ExactSizeIterator<Item = (usize, usize)>,
) -> Result<(Rows, Vec<u32>)> {
    let observations = order.len();
    let are_categories = covariates.iter().all(|own| matches!(own, Covariate::Category(_)));
    let mut columns = base.columns;
    let mut lay_out = |covariate: &Covariate| {
        let first = columns as u32;
        columns += covariate.width();
        (
            first,
            if let Covariate::Number(values) = covariate { standard_of(values) } else { [0.0; 3] },
        )
    };
    let layout: Vec<_> = covariates.iter().map(&mut lay_out).collect();
    let leading = Vec::from_iter((0..base.count()).map(|row| base.led_entries(row)));
    let (mut rows, mut known) = (Rows::new(columns), BTreeMap::<Vec<u32>, u32>::new());
    let entries = covariates.len() + leading.iter().map(Vec::len).fold(0, usize::max);
    let mut key = Vec::new();
    let mut row_of = |base: usize, values: &[f64]| {
        let entry =
            |((own, &value), &(first, [largest, mean, sd])): ((_, &f64), &(u32, [f64; 3]))| {
                match own {
                    &Covariate::Category(_) => Some((first + (value as u32).checked_sub(2)?, 1.0)),
                    Covariate::Number(_) => Some((first, (value / largest - mean) / sd)),
                }
            };
        let own = covariates.iter().zip(values).zip(&layout).filter_map(entry);
        let all = leading[base].iter().copied().chain(own);
        if !are_categories {
            if rows.count() == 0 {
                rows.reserve(observations, entries)?;
            }
            return Ok(rows.push(all));
        }
        key.clear();
        key.extend(all.clone().map(|(column, _): Entry| column));
        if let Some(&row) = known.get(&key) {
            return Ok(row);
        }
        if rows.count().is_power_of_two() {
            rows.reserve(rows.count(), entries)?;
            check_room(rows.count() * (100 + 4 * entries))?;
        }
        Ok(*known.entry(key.clone()).or_insert(rows.push(all)))
    };
    check_room(4 * observations)?;
    let mut numbers = Vec::with_capacity(observations);
    let (count, mut values) = (covariates.len(), vec![0.0; BATCH * covariates.len()]);
    while order.len() > 0 {
        let batch = Vec::from_iter(order.take(BATCH));
        for (i, Covariate::Category(own) | Covariate::Number(own)) in covariates.iter().enumerate()
        {
            batch
                .iter()
                .enumerate()
                .for_each(|(turn, &(at, _))| values[turn * count + i] = own[at]);
        }
        for (turn, &(_, base)) in batch.iter().enumerate() {
            numbers.push(row_of(base, &values[turn * count..][..count])?);
        }
    }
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
