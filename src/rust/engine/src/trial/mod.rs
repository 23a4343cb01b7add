//! What is assumed about a trial, apart from its number of clusters.

pub mod allocation;
pub mod average;
mod census;
pub mod clustering;
pub mod cohort;
pub mod counts;
pub mod fixed;
pub mod groups;
pub mod icc;
mod imbalance;
pub mod information;
pub mod latent;
pub mod layers;
pub mod link;
pub mod outcome;
pub mod partial_score;
pub mod schedule;
pub mod sizes;
pub mod terms;
pub mod times;
pub mod variation;
pub mod weighing;
mod working;

use crate::numeric::whole::first_passing;
use crate::{Problem, Result};
use allocation::{Allocation, Arms, ByArm, FEWEST_IN_ARM};
use clustering::Clustering;
use groups::Groups;
use information::Moments;
use layers::Periods;
use outcome::Outcome;
use partial_score::Frailty;
use times::Times;
use variation::{Parts, Scaling, Variation};
use weighing::Weighing;

#[derive(Clone, Debug)]
pub struct Trial<'a> {
    pub groups: Groups,
    pub allocation: Allocation<'a>,
    pub clustering: Clustering<'a>,
    pub outcome: Outcome,
}

impl Trial<'_> {
    /// The clusters that are analysed, of `n` recruited.
    pub fn analysed(&self, n: u64) -> Arms {
        self.allocation.arms(n).after_loss(self.clustering.cluster_attrition)
    }

    /// The multiples of `step`, up to `most` clusters, that a solver may try.
    pub fn steps(&self, step: u64, most: u64) -> (u64, u64) {
        // Where sequences outnumber arms, they stand in for each other.
        let has_spare = |of: Periods| of.schedule.sequences().len() > self.groups.arms();
        let fewest =
            if self.clustering.periods().is_some_and(has_spare) { 1 } else { FEWEST_IN_ARM };
        let (first, last) =
            self.allocation.allowed_steps((self.clustering.cluster_attrition, fewest), step, most);
        if self.clustering.cluster_covariates.is_none() || first > last {
            return (first, last);
        }
        let is_enough = |steps: u64| Ok(self.spare_clusters(&self.analysed(steps * step)).ok());
        let enough = first_passing(first, (first, last), is_enough);
        (enough.ok().flatten().map_or(last + 1, |(steps, _)| steps), last)
    }

    /// Those that the arms and covariates leave for estimating the variance between clusters.
    pub fn spare_clusters(&self, arms: &Arms) -> Result<f64> {
        let spare = arms.total() as f64 - self.groups.arms() as f64 - self.clustering.covariates();
        (spare >= 1.0).then_some(spare).ok_or(Problem::TooFewDegrees)
    }

    /// The clusters as shared among the arms: with a schedule, in proportion to cluster-periods.
    pub fn by_arm(&self, clusters: ByArm<f64>) -> ByArm<f64> {
        let Some(periods) = self.clustering.periods() else { return clusters };
        let exposed = periods.schedule.cluster_periods(&clusters, self.groups.arms());
        let scale = clusters.iter().sum::<f64>() / exposed.iter().sum::<f64>();
        exposed.iter().map(|periods| periods * scale).collect()
    }

    /// The arms' planned shares.
    pub fn arm_shares(&self) -> ByArm<f64> {
        self.by_arm(self.allocation.shares())
    }

    /// The same trial with other means, on the link's scale.
    pub fn with_means(&self, means: Vec<f64>) -> Self {
        let Groups { levels, ref shares, observed, .. } = self.groups;
        Self { groups: Groups { levels, means, shares: shares.clone(), observed }, ..*self }
    }

    /// Each group's mean on the outcome's own scale.
    pub fn responses(&self) -> Result<Vec<f64>> {
        let response = |group: usize| {
            let mean = self.outcome.link().inverse(self.groups.means[group]);
            let is_usable = self.outcome.allows(mean) || !self.groups.exists(group);
            is_usable.then_some(mean).ok_or(Problem::ImpossibleRisk)
        };
        let all = (0..self.groups.means.len()).map(response).collect::<Result<_>>()?;
        self.tightest_pair()
            .map_or(true, |pair| pair.is_possible())
            .then_some(all)
            .ok_or(Problem::ImpossibleRisk)
    }

    pub fn scaling(&self) -> Result<Scaling> {
        let mut spreads = self.responses()?;
        if let Outcome::Count(counts) = self.outcome {
            return Scaling::of_counts(&counts, &self.groups, &spreads, &self.clustering);
        }
        for (group, spread) in spreads.iter_mut().enumerate() {
            *spread = if self.groups.exists(group) { self.outcome.spread_at(*spread) } else { 0.0 };
        }
        Ok(Scaling { spreads, by_arm: None })
    }

    /// Whether the variation must be found again for other means.
    pub fn varies_with_means(&self) -> bool {
        match self.outcome {
            Outcome::Count(_) => self.clustering.is_layered(),
            outcome => matches!(outcome, Outcome::Time(_)),
        }
    }

    /// The variance of the frailty of these `times`, at an ICC.
    pub fn theta(&self, times: &Times, rho: f64) -> Result<f64> {
        Ok(times.theta(rho, self.responses()?[self.groups.slots(0).next().unwrap_or(0)]))
    }

    /// That which all arms share.
    pub fn variation(&self) -> Result<Variation> {
        self.variation_by_icc()(self.clustering.rho)
    }

    /// The same at any ICC, with the work that they have in common done once.
    pub fn variation_by_icc(&self) -> impl Fn(f64) -> Result<Variation> + '_ {
        let weighing = Weighing::of(&self.clustering, &self.groups);
        let moments = self.clustering.needs_information().then(|| {
            let counted = match self.outcome {
                Outcome::Count(counts) => Some((counts, self.responses()?)),
                _ => None,
            };
            Ok(Moments::of(&self.groups, &self.clustering, counted))
        });
        move |rho: f64| {
            let clustering = Clustering { rho, ..self.clustering };
            Ok(match (&moments, self.outcome) {
                (Some(Err(problem)), _) => return Err(*problem),
                (Some(Ok(moments)), _) => {
                    Variation::Layered(moments.information(&clustering).into())
                }
                (None, Outcome::Count(_)) => Variation::Plain(Parts::UNIT),
                (None, Outcome::Time(times)) => Variation::Frailty(
                    Frailty::of(&times, &self.groups, self.theta(&times, rho)?).into(),
                ),
                (None, _) => Variation::Plain(match weighing {
                    Some(own) => Parts::weighed(&own, clustering.variances(), clustering.sd_z),
                    None => Parts::of(&clustering)?,
                }),
            })
        }
    }

    /// How many times clustering multiplies the variance of an arm's mean, before any covariates.
    /// `None` unless that is one number.
    pub fn design_effect(&self) -> Option<f64> {
        let clustering = Clustering { r2_cluster: 0.0, r2_individual: 0.0, ..self.clustering };
        (!matches!(self.outcome, Outcome::Count(_)) && clustering.periods().is_none())
            .then_some(())?;
        let between = match (Self { clustering, ..self.clone() }).variation().ok()? {
            Variation::Plain(parts) => parts.between,
            Variation::Layered(information) => information.variance_of_mean(),
            Variation::Frailty(_) => return None,
        };
        Some(between * clustering.analysed_size())
    }
}
