//! What a row holds that is more than a number. A column points to it, counting from 1.

use crate::columns::Column;
use crate::reply::{Failure, Reply};
use extendr_api::prelude::*;
use h2x2_engine::claim::comparison::{Comparison, Term};
use h2x2_engine::trial::sizes::SizeList;

#[derive(Default)]
pub struct Lists {
    pub sizes: Vec<SizeList>,
    /// Tables, ratios and costs.
    pub vectors: Vec<Vec<f64>>,
    /// The comparisons of each claim.
    pub claims: Vec<Vec<Comparison>>,
}

impl Lists {
    /// From a list of those three, each a list of double vectors.
    pub fn new(lists: &List) -> Reply<Self> {
        fn read<T>(lists: &List, place: usize, of: impl Fn(&[f64]) -> Option<T>) -> Option<Vec<T>> {
            lists.elt(place).ok()?.as_list()?.values().map(|one| of(one.as_real_slice()?)).collect()
        }
        let all = || {
            Some(Self {
                sizes: read(lists, 0, |sizes| Some(SizeList::new(sizes)))?,
                vectors: read(lists, 1, |values| Some(values.to_vec()))?,
                claims: read(lists, 2, |codes| Codes(codes.iter()).claim())?,
            })
        };
        all().ok_or(Failure::Column("lists"))
    }

    pub fn vector(&self, column: Column, row: usize) -> Option<&[f64]> {
        column.pick(row, &self.vectors).map(Vec::as_slice)
    }
}

/// A claim as numbers: its comparisons, their terms, and each term's coefficient, groups and groups
/// against. Each list follows its length.
struct Codes<'a>(std::slice::Iter<'a, f64>);

impl Codes<'_> {
    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.place()?).map(|_| item(self)).collect()
    }

    fn place(&mut self) -> Option<usize> {
        self.0.next().map(|&code| code as usize)
    }

    fn term(&mut self) -> Option<Term> {
        let coefficient = *self.0.next()?;
        Some(Term {
            coefficient,
            groups: self.list(Self::place)?,
            against: self.list(Self::place)?,
        })
    }

    fn claim(mut self) -> Option<Vec<Comparison>> {
        self.list(|codes| codes.list(Self::term).map(Comparison))
    }
}
