//! Fixed effects from the columns of people's data.

use super::blocks::check_room;
use super::rows::{Entry, Rows};
use crate::Result;
use std::collections::BTreeMap;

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

/// The rows of `X`, and the one that each observation has. Each is a row of `base`, which `base_of`
/// picks, and then the covariates in turn.
pub fn rows_of(
    (base, base_of): (&Rows, &dyn Fn(usize) -> usize),
    covariates: &[Covariate],
    observations: usize,
) -> Result<(Rows, Vec<u32>)> {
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
    let mut row_of = |at: usize| {
        let entry =
            |(own, &(first, [largest, mean, sd])): (&Covariate, &(u32, [f64; 3]))| match *own {
                Covariate::Category(codes) => {
                    Some((first + (codes[at] as u32).checked_sub(2)?, 1.0))
                }
                Covariate::Number(values) => Some((first, (values[at] / largest - mean) / sd)),
            };
        let own = covariates.iter().zip(&layout).filter_map(entry);
        let all = leading[base_of(at)].iter().copied().chain(own);
        if !are_categories {
            if at == 0 {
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
    (0..observations).try_for_each(|at| row_of(at).map(|row| numbers.push(row)))?;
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
