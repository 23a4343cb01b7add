//! What may lie between a cluster and its people: subclusters, or periods. Either is a *unit*.

use super::schedule::Schedule;
use super::terms::Term;
use crate::choice::choice;

choice! {
    /// What the levels are randomised by.
    Randomised { Person = "person", Subcluster = "subcluster" }
}

#[derive(Clone, Copy, Debug)]
pub enum Layers<'a> {
    None,
    Subclusters(Subclusters),
    Periods(Periods<'a>),
}

/// People fill them in turn, so a cluster's last may be small.
#[derive(Clone, Copy, Debug)]
pub struct Subclusters {
    pub size: u64,
    /// Their share of the variance within clusters.
    pub share: f64,
    pub are_randomised: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Periods<'a> {
    pub schedule: Schedule<'a>,
    /// The correlation of a cluster's true means in two periods.
    pub cac: f64,
    /// That of a person's own deviations, if the same people are measured in each.
    pub iac: Option<f64>,
}

/// Shares of the outcome's variance.
#[derive(Clone, Copy, Debug, Default)]
pub struct Components {
    pub cluster: f64,
    pub unit: f64,
    pub person: f64,
    pub residual: f64,
}

impl Components {
    pub fn total(&self) -> f64 {
        self.cluster + self.unit + self.person + self.residual
    }
}

impl Layers<'_> {
    pub fn is_cohort(&self) -> bool {
        matches!(self, Self::Periods(of) if of.iac.is_some())
    }

    /// Those of the analysis. With a `cac` of 1, a cluster's periods have none of their own.
    pub fn terms(&self) -> &'static [Term] {
        match *self {
            Self::None => Term::list(false, false, false),
            Self::Subclusters(_) => Term::list(true, false, false),
            Self::Periods(Periods { cac, iac, .. }) => Term::list(false, cac < 1.0, iac.is_some()),
        }
    }

    /// All that tells one from another, for knowing whether draws can be shared.
    pub fn parameters(&self) -> Vec<f64> {
        match *self {
            Self::None => Vec::new(),
            Self::Subclusters(of) => vec![of.size as f64, of.share, f64::from(of.are_randomised)],
            Self::Periods(of) => [&[of.cac, of.iac.unwrap_or(-1.0)], of.schedule.0].concat(),
        }
    }
}
