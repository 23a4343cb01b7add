//! What is asked of the simulator, and what it answers.

use crate::claim::null::Null;
use crate::claim::test::Test;
use crate::family::Family;
use crate::trial::allocation::Arms;
use crate::trial::Trial;

/// A trial to simulate, and how often.
#[derive(Clone, Debug)]
pub struct Run<'a> {
    /// One, or those of the `family`.
    pub tests: Vec<Test<'a>>,
    pub family: Option<Family>,
    /// For each test, the tables from which its type I error comes.
    pub nulls: Vec<Vec<Null>>,
    pub n: u64,
    pub nsim: u64,
    pub seed: i64,
}

impl<'a> Run<'a> {
    pub fn trial(&self) -> &Trial<'a> {
        &self.tests[0].trial
    }

    pub fn arms(&self) -> Arms {
        self.trial().analysed(self.n)
    }
}

/// Shares of all trials. A failed fit counts as not rejected. A type I error is `None` if its null
/// hypothesis is impossible.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rates {
    /// For each test.
    pub power: Vec<f64>,
    pub type1: Vec<Option<f64>>,
    pub all: f64,
    pub any: f64,
    /// With every claim of a family at its null.
    pub type1_any: Option<f64>,
    pub singular: f64,
    pub failed: f64,
}
