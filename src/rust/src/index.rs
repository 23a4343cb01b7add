//! Numbers the distinct rows of some columns. R would make several copies of each to do it.

use crate::raw::elements;
use crate::reply::{reply, Failure};
use extendr_api::prelude::*;
use h2x2_engine::Problem;

enum Keys<'a> {
    Whole(&'a [i32]),
    Real(&'a [f64]),
}

impl Keys<'_> {
    /// All that are missing are alike, as are 0 and -0.
    #[inline(always)]
    fn at(&self, row: usize) -> u64 {
        match self {
            Self::Whole(values) => values[row] as u64,
            Self::Real(values) if values[row].is_nan() => u64::MAX,
            Self::Real(values) => (values[row] + 0.0).to_bits(),
        }
    }
}

/// Each slot holds the first row of a kind, counted from 1, or 0.
fn slot_for<'t>(table: &'t mut [u32], columns: &[Keys], row: usize) -> &'t mut u32 {
    let mix = |hash: u64, keys: &Keys| {
        (hash.rotate_left(29) ^ keys.at(row)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    };
    let mut place = (columns.iter().fold(0, mix) >> (64 - table.len().ilog2())) as usize;
    while table[place] > 0
        && columns.iter().any(|keys| keys.at(table[place] as usize - 1) != keys.at(row))
    {
        place = (place + 1) & (table.len() - 1);
    }
    &mut table[place]
}

fn number(columns: &[Keys], index: &mut [i32]) -> Result<(), Problem> {
    let (mut table, mut kinds) = (vec![0; 64], 0);
    for row in 0..index.len() {
        let slot = slot_for(&mut table, columns, row);
        if *slot == 0 {
            (*slot, kinds) = (row as u32 + 1, kinds + 1);
            index[row] = kinds;
        }
        index[row] = index[*slot as usize - 1];
        if 2 * kinds as usize > table.len() {
            let mut larger = Vec::new();
            larger.try_reserve_exact(4 * table.len()).map_err(|_| Problem::NoResources)?;
            larger.resize(4 * table.len(), 0);
            for &first in table.iter().filter(|&&first| first > 0) {
                *slot_for(&mut larger, columns, first as usize - 1) = first;
            }
            table = larger;
        }
    }
    Ok(())
}

// Fills `index`, which must be a new vector, with numbers in order of appearance. R makes it, so
// that a lack of memory is R's own error.
#[extendr]
fn engine_index(columns: List, mut index: Robj) -> List {
    reply(|| {
        let index = index.as_integer_slice_mut().unwrap_or_default();
        let columns = elements(&columns).map(|column| match (column.wholes(), column.doubles()) {
            (Some(values), _) if values.len() == index.len() => Some(Keys::Whole(values)),
            (_, Some(values)) if values.len() == index.len() => Some(Keys::Real(values)),
            _ => None,
        });
        let columns: Vec<_> = columns.collect::<Option<_>>().ok_or(Failure::Column("index"))?;
        number(&columns, index)?;
        Ok(List::new(0))
    })
}

extendr_module! {
    mod index;
    fn engine_index;
}
