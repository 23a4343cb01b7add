//! The distinct rows of a model's fixed effects, `X`.

use crate::trial::fixed::FixedEffects;

/// A column, and the value in it.
pub type Entry = (u32, f64);

/// Each row holds only the entries that are not 0. For GEE, its first is its group's 1.
#[derive(Clone, Debug)]
pub struct Rows {
    pub columns: usize,
    entries: Vec<Entry>,
    starts: Vec<usize>,
}

impl Rows {
    pub fn new(columns: usize) -> Self {
        Self { columns, entries: Vec::new(), starts: vec![0] }
    }

    /// A trial's: so many `slots` for each occasion in turn.
    pub fn of_occasions(fixed: &FixedEffects, slots: usize) -> Self {
        let mut rows = Self::new(fixed.count);
        for occasion in &fixed.occasions {
            for slot in 0..slots {
                let columns = [occasion.first + occasion.place(slot)].into_iter();
                rows.push(columns.chain(occasion.shift).map(|column| (column as u32, 1.0)));
            }
        }
        rows
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.starts.truncate(1);
    }

    /// Gives the new row's number.
    #[inline]
    pub fn push(&mut self, entries: impl IntoIterator<Item = Entry>) -> u32 {
        self.entries.extend(entries);
        self.starts.push(self.entries.len());
        self.count() as u32 - 1
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn at(&self, row: usize) -> &[Entry] {
        &self.entries[self.starts[row]..self.starts[row + 1]]
    }

    /// Only the `kept` columns, which are numbered again.
    pub fn keep(&mut self, kept: &[usize]) {
        let (mut start, mut end) = (0, 0);
        for row in 0..self.count() {
            for i in start..self.starts[row + 1] {
                if let Ok(column) = kept.binary_search(&(self.entries[i].0 as usize)) {
                    self.entries[end] = (column as u32, self.entries[i].1);
                    end += 1;
                }
            }
            start = std::mem::replace(&mut self.starts[row + 1], end);
        }
        self.columns = kept.len();
    }
}
