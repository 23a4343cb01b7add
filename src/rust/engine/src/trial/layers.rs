//! What may lie between a cluster and its people: subclusters and periods. A *unit* is a subcluster
//! or else a cluster, in one period.

use super::schedule::Schedule;
use super::terms::{By, Decay, Term, Terms};
use crate::choice::choice;
use crate::numeric::dense::Dense;

choice! {
    /// What the levels are randomised by.
    Randomised { Person = "person", Subcluster = "subcluster" }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Layers<'a> {
    pub subclusters: Option<Subclusters>,
    pub periods: Option<Periods<'a>>,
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
    /// The correlation of a cluster's true means in adjacent periods.
    pub cac: f64,
    /// That of a person's own deviations, if the same people are measured in each.
    pub iac: Option<f64>,
    pub decay: Decay,
    /// The standard deviation, between clusters, of the second arm's effect, in the outcome's unit.
    pub sd_x: f64,
}

impl Periods<'_> {
    /// That of someone's deviation with itself `lag` periods later.
    pub fn correlation(&self, by: By, lag: usize) -> f64 {
        let adjacent = if by == By::Person { self.iac.unwrap_or(0.0) } else { self.cac };
        self.decay.correlation(by, adjacent, lag)
    }

    /// The same for each pair of these `times`, which rise.
    pub fn correlations(&self, by: By, times: &[usize]) -> Dense {
        Dense::symmetric(times.len(), |i, j| self.correlation(by, times[i] - times[j]))
    }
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
        self.periods.is_some_and(|of| of.iac.is_some())
    }

    /// Those of the analysis. With a `cac` of 1, a cluster's periods have none of their own.
    pub fn terms(&self) -> Terms {
        let has = |term: Term| match term {
            Term::SUBCLUSTER => self.subclusters.is_some(),
            Term::PERIOD => self.periods.is_some_and(|of| of.cac < 1.0),
            Term::PERSON => self.is_cohort(),
            _ => self.periods.is_some_and(|of| of.sd_x > 0.0),
        };
        Terms::of(has, self.periods.map_or(Decay::None, |of| of.decay))
    }

    /// All that tells one from another, for knowing whether draws can be shared.
    pub fn parameters(&self) -> Vec<f64> {
        let of_subclusters = |of: Subclusters| [of.size as f64, of.share, of.are_randomised.into()];
        let mut all = self.subclusters.map_or([0.0; 3], of_subclusters).to_vec();
        if let Some(of) = self.periods {
            all.extend([of.cac, of.iac.unwrap_or(-1.0), f64::from(of.decay as u8), of.sd_x]);
            all.extend(of.schedule.0);
        }
        all
    }
}
