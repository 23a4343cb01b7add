//! The distinct rows of a model's fixed effects, `X`.

use crate::numeric::lanes::WIDTH;
use crate::trial::fixed::FixedEffects;
use crate::{Problem, Result};

/// A column, and the value in it.
pub type Entry = (u32, f64);

/// The values in the columns from `WIDTH * at` on, which the processor takes at once.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub at: usize,
    pub values: [f64; WIDTH],
}

/// Each row holds only the pieces that are not all 0.
#[derive(Clone, Debug)]
pub struct Rows {
    pub columns: usize,
    pieces: Vec<Piece>,
    starts: Vec<usize>,
    /// Each row's first column. For GEE, that is its group's.
    pub leads: Vec<u32>,
}

impl Rows {
    pub fn new(columns: usize) -> Self {
        Self { columns, pieces: Vec::new(), starts: vec![0], leads: Vec::new() }
    }

    /// A trial's: so many `slots` for each occasion in turn.
    pub fn of_occasions(fixed: &FixedEffects, slots: usize) -> Self {
        let mut rows = Self::new(fixed.count);
        for occasion in &fixed.occasions {
            for slot in 0..slots {
                rows.push(occasion.columns(slot).map(|column| (column as u32, 1.0)));
            }
        }
        rows
    }

    /// Makes room for so many more `rows`, of at most so many `entries`.
    pub fn reserve(&mut self, rows: usize, entries: usize) -> Result<()> {
        let pieces = self.pieces.try_reserve_exact(rows * entries.min(self.width()));
        let all =
            pieces.and(self.starts.try_reserve_exact(rows)).and(self.leads.try_reserve_exact(rows));
        all.map_err(|_| Problem::NoResources)
    }

    pub fn clear(&mut self) {
        self.pieces.clear();
        self.starts.truncate(1);
        self.leads.clear();
    }

    /// Gives the new row's number.
    #[inline]
    pub fn push(&mut self, entries: impl IntoIterator<Item = Entry>) -> u32 {
        let (start, mut lead) = (self.pieces.len(), None);
        entries.into_iter().for_each(|(column, value)| {
            let (at, lane) = (column as usize / WIDTH, column as usize % WIDTH);
            let place = self.pieces[start..].iter().rposition(|piece| piece.at == at);
            let place = place.map_or(self.pieces.len(), |place| start + place);
            if place == self.pieces.len() {
                self.pieces.push(Piece { at, values: [0.0; WIDTH] });
            }
            self.pieces[place].values[lane] = value;
            lead.get_or_insert(column);
        });
        self.starts.push(self.pieces.len());
        self.leads.push(lead.unwrap_or(0));
        self.count() as u32 - 1
    }

    pub fn count(&self) -> usize {
        self.leads.len()
    }

    /// The pieces in a whole row.
    #[inline(always)]
    pub fn width(&self) -> usize {
        (self.columns + WIDTH - 1) / WIDTH
    }

    #[inline(always)]
    pub fn at(&self, row: usize) -> &[Piece] {
        &self.pieces[self.starts[row]..self.starts[row + 1]]
    }

    /// Those that are not 0.
    pub fn entries(&self, row: usize) -> impl Iterator<Item = Entry> + '_ {
        let all =
            self.at(row).iter().flat_map(|piece| ((WIDTH * piece.at) as u32..).zip(piece.values));
        all.filter(|&(_, value)| value != 0.0)
    }

    #[inline]
    pub fn times(&self, row: usize, coefficients: &[f64]) -> f64 {
        self.entries(row).map(|(at, x)| x * coefficients[at as usize]).sum()
    }

    /// Its entries, with its lead first.
    pub fn led_entries(&self, row: usize) -> Vec<Entry> {
        let mut entries = Vec::from_iter(self.entries(row));
        entries.sort_by_key(|&(column, _)| column != self.leads[row]);
        entries
    }

    /// Leaves only the `kept` columns, which are numbered again. No lead may move.
    pub fn keep_only(&mut self, kept: &[usize]) -> Result<()> {
        if kept.len() == self.columns {
            return Ok(());
        }
        let mut rows = Self::new(kept.len());
        rows.reserve(self.count(), self.pieces.len() / self.count().max(1) + 2)?;
        let renumbered = |(column, value): Entry| {
            Some((kept.binary_search(&(column as usize)).ok()? as u32, value))
        };
        (0..self.count()).for_each(|row| _ = rows.push(self.entries(row).filter_map(renumbered)));
        *self = Self { leads: std::mem::take(&mut self.leads), ..rows };
        Ok(())
    }
}
