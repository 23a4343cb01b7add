//! Which rows are the claims of one trial.

use crate::columns::Columns;
use h2x2_engine::schedule::{RowProblem, Rows};

/// Rows with one value in the column `trial` belong together. Without it, each stands alone.
pub struct Trials {
    rows: Vec<usize>,
    /// Where each trial's rows start, and where the last one's end.
    starts: Vec<usize>,
}

impl Trials {
    pub fn of(columns: &Columns) -> Self {
        let trial = columns.or_na("trial");
        let mut rows: Vec<usize> = (0..columns.rows()).collect();
        rows.sort_by_key(|&row| trial.count(row));
        let is_start = |&i: &usize| i == 0 || trial.at(rows[i]) != trial.at(rows[i - 1]);
        let starts = (0..rows.len()).filter(is_start).chain([rows.len()]).collect();
        Self { rows, starts }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn rows(&self, trial: usize) -> &[usize] {
        &self.rows[self.starts[trial]..self.starts[trial + 1]]
    }

    /// From each trial's answers, in the order of its rows, to those of all rows.
    pub fn by_row<T: Clone + Default>(&self, answers: Rows<Vec<T>>) -> Rows<T> {
        let answers =
            answers.map_err(|failure| RowProblem { row: self.rows(failure.row)[0], ..failure })?;
        let mut spread = vec![T::default(); self.rows.len()];
        self.rows
            .iter()
            .zip(answers.into_iter().flatten())
            .for_each(|(&row, found)| spread[row] = found);
        Ok(spread)
    }
}
