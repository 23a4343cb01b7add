//! Results and failures as R lists.

use extendr_api::prelude::{list, List, RMatrix, Robj};
use h2x2_engine::schedule::RowProblem;
use h2x2_engine::Problem;

pub enum Failure {
    /// The R side sent a missing or malformed column, which is a bug in the package.
    Column(&'static str),
    Engine(RowProblem),
}

impl<T: Into<RowProblem>> From<T> for Failure {
    fn from(problem: T) -> Self {
        Self::Engine(problem.into())
    }
}

pub type Reply<T> = Result<T, Failure>;

/// The list that `work` gives, or one with the `problem` and its `row`, counted from 1.
pub fn reply(work: impl FnOnce() -> Reply<List>) -> List {
    work().unwrap_or_else(|failure| match failure {
        Failure::Column(name) => list!(problem = "Column", column = name, row = 1),
        Failure::Engine(RowProblem { row, problem }) => {
            list!(problem = format!("{problem:?}"), row = (row + 1) as f64)
        }
    })
}

/// One field of every row as an R double vector, with `NA` for `None`.
pub fn column<T, V: Into<Option<f64>>>(rows: &[T], field: impl Fn(&T) -> V) -> Robj {
    let missing: f64 = extendr_api::CanBeNA::na();
    let values: Vec<f64> = rows.iter().map(|row| field(row).into().unwrap_or(missing)).collect();
    values.into()
}

/// Several values of every row as an R matrix, with `NA` after the last of a row that has fewer.
pub fn wide_column<T>(rows: &[T], field: impl Fn(&T) -> &[f64]) -> Robj {
    let width = rows.iter().map(|row| field(row).len()).max().unwrap_or(0).max(1);
    let missing: f64 = extendr_api::CanBeNA::na();
    RMatrix::new_matrix(rows.len(), width, |row, i| *field(&rows[row]).get(i).unwrap_or(&missing))
        .into()
}

/// The result of a calculation that has no rows of its own.
pub fn at_row<T>(row: usize, result: Result<T, Problem>) -> Reply<T> {
    result.map_err(|problem| RowProblem { row, problem }.into())
}
