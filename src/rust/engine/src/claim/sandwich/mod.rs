//! Each cluster's information and score under a working model, and the sandwich that they give.

mod apart;
pub mod degrees;
mod leverage;
pub mod planned;

use crate::numeric::dense::{dot, Dense};
use crate::processor::accelerated;
use crate::{Problem, Result};
use leverage::{multiply, Leverage};
use std::ops::Range;

/// Clusters in a row that have the same columns.
#[derive(Clone, Debug)]
struct Run {
    columns: Range<usize>,
    values: Range<usize>,
    /// The clusters that each stands for.
    copies: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Contributions {
    /// Of the sum of their information.
    pub inverse: Dense,
    /// Each estimate's slopes in the columns. There are none if those are the estimates.
    pub gradients: Vec<Vec<f64>>,
    /// Whether no two runs share a column, or the information on one.
    pub are_apart: bool,
    /// Whether `assess` needs only five digits, as in a simulated trial.
    pub is_rough: bool,
    /// Those of a like model in which a cluster that alone informs a contrast has a leverage of 1,
    /// where here it has nearly that.
    pub guard: Option<Box<Self>>,
    runs: Vec<Run>,
    columns: Vec<usize>,
    /// For each cluster, the lower triangle of its information and then its score.
    values: Vec<f64>,
    /// Room for one cluster's columns.
    used: Vec<usize>,
}

/// Of the values of a cluster with so many columns.
const fn length_of(columns: usize) -> usize {
    columns * (columns + 3) / 2
}

impl Contributions {
    pub fn clear(&mut self) {
        self.runs.clear();
        self.columns.clear();
        self.values.clear();
    }

    /// Gives the room for the values of so many more `clusters`, which each stand for `copies`.
    #[inline]
    pub fn extend(
        &mut self,
        columns: impl Iterator<Item = usize>,
        (clusters, copies): (usize, f64),
    ) -> Result<&mut [f64]> {
        let (first, start) = (self.columns.len(), self.values.len());
        self.columns.extend(columns);
        let end = start + clusters * length_of(self.columns.len() - first);
        self.values.try_reserve(end - start).map_err(|_| Problem::NoResources)?;
        self.values.resize(end, 0.0);
        let (earlier, own) = self.columns.split_at(first);
        match self.runs.last_mut() {
            Some(run) if run.copies == copies && earlier[run.columns.clone()] == *own => {
                run.values.end = end;
                self.columns.truncate(first);
            }
            _ => self.runs.push(Run {
                columns: first..self.columns.len(),
                values: start..end,
                copies,
            }),
        }
        Ok(&mut self.values[start..])
    }

    /// Adds `copies` of a cluster, from its `information` on and below the diagonal.
    pub fn push(
        &mut self,
        (size, copies): (usize, f64),
        information: impl Fn(usize, usize) -> f64,
        score: impl Fn(usize) -> f64,
    ) -> Result<()> {
        let mut own = std::mem::take(&mut self.used);
        own.clear();
        own.extend((0..size).filter(|&i| information(i, i) != 0.0));
        let mut places = self.extend(own.iter().copied(), (1, copies))?.iter_mut();
        for (i, &row) in own.iter().enumerate() {
            own[..=i].iter().zip(&mut places).for_each(|(&at, to)| *to = information(row, at));
        }
        own.iter().zip(places).for_each(|(&row, to)| *to = score(row));
        self.used = own;
        Ok(())
    }

    /// The clusters that have this column.
    pub fn count_with(&self, column: usize) -> usize {
        let runs = self.runs.iter().filter(|run| self.columns_of(run).contains(&column));
        runs.map(|run| run.values.len() / length_of(run.columns.len())).sum()
    }

    fn columns_of(&self, run: &Run) -> &[usize] {
        &self.columns[run.columns.clone()]
    }

    /// Gives each cluster to `visit`, with its run and its score, until that fails.
    #[inline(always)]
    fn try_each(
        &self,
        mut visit: impl FnMut(&mut Leverage, &Run, &[f64]) -> Option<()>,
    ) -> Option<()> {
        let mut leverage = Leverage::default();
        for run in self.runs.iter().filter(|run| !run.columns.is_empty()) {
            let size = run.columns.len();
            leverage.open(&self.inverse, self.columns_of(run));
            for values in self.values[run.values.clone()].chunks_exact(length_of(size)) {
                leverage.set(values);
                visit(&mut leverage, run, &values[values.len() - size..])?;
            }
        }
        Some(())
    }

    /// That of the columns, which is CR2 if it is `corrected`. `goes_on` is told after each cluster
    /// if its score was whole, which it is not along a leverage of 1. `None` once it says no.
    pub fn covariance(&self, corrected: bool, goes_on: &dyn Fn(bool) -> bool) -> Option<Dense> {
        let mut covariance = Dense::zeros(self.inverse.size);
        let (mut own, mut influence, mut score) = (Vec::new(), Vec::new(), Vec::new());
        accelerated!(self.try_each(
            #[inline(always)]
            |cluster, run, plain| {
                score.clear();
                score.resize(covariance.size, 0.0);
                multiply(&cluster.inverse, plain, 1.0, &mut own);
                let size = dot(plain, &own);
                if corrected {
                    cluster.unshrink(&own, size);
                }
                for (i, &column) in self.columns_of(run).iter().enumerate() {
                    score[column] = plain[i] + if corrected { cluster.extra[i] } else { 0.0 };
                }
                multiply(&self.inverse, &score, 1.0, &mut influence);
                covariance.add_product(1.0, &influence, &influence);
                goes_on(cluster.lost.iter().all(|along| along * along <= 1e-6 * size)).then_some(())
            }
        ))?;
        Some(covariance)
    }
}
