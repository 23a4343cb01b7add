//! Reads a named R list of double vectors as a table, recycling the short ones.

use crate::raw::elements;
use crate::reply::{Failure, Reply};
use extendr_api::prelude::*;
use h2x2_engine::choice::Choice;
use h2x2_engine::fit::covariates::Covariate;
use h2x2_engine::trial::terms::Place;

/// A non-empty vector that repeats as far as needed.
#[derive(Clone, Copy)]
pub struct Column<'a>(&'a [f64]);

impl<'a> Column<'a> {
    pub fn values(self) -> &'a [f64] {
        self.0
    }

    pub fn at(self, row: usize) -> f64 {
        match self.0 {
            [only] => *only,
            values if row < values.len() => values[row],
            values => values[row % values.len()],
        }
    }

    /// `None` for `NA`.
    pub fn given(self, row: usize) -> Option<f64> {
        Some(self.at(row)).filter(|value| !value.is_nan())
    }

    pub fn count(self, row: usize) -> u64 {
        self.at(row) as u64
    }

    pub fn flag(self, row: usize) -> bool {
        self.at(row) != 0.0
    }

    /// The item whose position, counted from 1, the column holds. `None` for 0 or `NA`.
    pub fn pick<T>(self, row: usize, items: &[T]) -> Option<&T> {
        items.get((self.at(row) as usize).checked_sub(1)?)
    }

    /// The choice whose position, counted from 1, the column holds. `NA` gives the first.
    pub fn choice<T: Choice>(self, row: usize) -> T {
        T::ALL[(self.at(row) as usize).clamp(1, T::ALL.len()) - 1]
    }
}

pub struct Columns<'a>(Vec<(&'a [u8], &'a [f64])>);

impl<'a> Columns<'a> {
    pub fn new(list: &'a List) -> Self {
        Self(elements(list).filter_map(|column| Some((column.name, column.doubles()?))).collect())
    }

    /// The length of the longest column.
    pub fn rows(&self) -> usize {
        self.0.iter().map(|(_, values)| values.len()).max().unwrap_or(0)
    }

    pub fn optional(&self, name: &str) -> Option<Column<'a>> {
        self.0.iter().find(|(key, _)| *key == name.as_bytes()).map(|&(_, values)| Column(values))
    }

    pub fn get(&self, name: &'static str) -> Reply<Column<'a>> {
        self.optional(name).ok_or(Failure::Column(name))
    }

    /// A column that is 0 when left out.
    pub fn or_zero(&self, name: &str) -> Column<'a> {
        self.optional(name).unwrap_or(Column(&[0.0]))
    }

    /// A column that is `NA` when left out.
    pub fn or_na(&self, name: &str) -> Column<'a> {
        self.optional(name).unwrap_or(Column(&[f64::NAN]))
    }

    /// Of the rows of people's data.
    pub fn places(&self) -> impl Fn(usize) -> Place + 'a {
        let parts = ["cluster", "subcluster", "person", "period"].map(|name| self.or_zero(name));
        move |row: usize| {
            let [cluster, subcluster, person, period] = parts.map(|part| part.at(row) as u32);
            Place { cluster, subcluster, person, period }
        }
    }

    /// The first value of a column.
    pub fn scalar(&self, name: &'static str) -> Reply<f64> {
        Ok(self.get(name)?.at(0))
    }
}

/// Each is named `category` or `number`.
pub fn covariates_in(list: &List) -> impl Iterator<Item = Covariate<'_>> {
    elements(list).filter_map(|own| {
        own.doubles().map(if own.name == b"category" {
            Covariate::Category
        } else {
            Covariate::Number
        })
    })
}
