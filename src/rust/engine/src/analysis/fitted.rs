//! The fit that an analysis makes of a trial's data.

use super::data::Data;
use super::icc;
use super::standardise::{alternatives, standardise};
use crate::claim::analysis::{Method, Model};
use crate::fit::estimates::{Coding, Estimates};
use crate::fit::general;
use crate::schedule::Monitor;
use crate::trial::link::Link;
use crate::trial::terms::{By, Term};
use crate::trial::{counts::Counts, outcome::Outcome, Trial};

/// With less of the outcome's variance left than this, the model determines it.
const LEAST_RESIDUAL: f64 = 1e-10;

pub struct Fitted {
    pub estimates: Estimates,
    /// For each subgroup.
    pub codings: Vec<Coding>,
    /// If the means are standardised, each group's `alternatives`.
    pub alternatives: Option<Vec<Vec<usize>>>,
}

/// The model in the outcome's units.
#[derive(Clone, Debug, Default)]
pub struct Figures {
    /// The groups' in each subgroup, on the link's scale, and their covariance row by row.
    pub means: Vec<f64>,
    pub covariance: Vec<f64>,
    pub residual: f64,
    /// For each term.
    pub correlations: Vec<f64>,
    /// The rates at which clusters, subclusters and people decay, and the standard deviation of the
    /// slope. NaN for any that the model lacks.
    pub over_time: Vec<f64>,
    /// The 95% limits of a model's only one.
    pub limits: Vec<f64>,
    pub singular: bool,
}

impl Fitted {
    /// GEE with covariates is standardised, unless it is to be `conditional`. `observed` marks the
    /// levels that are not randomised. `None` if the fit fails.
    pub fn of(
        data: &Data,
        method: Method,
        (conditional, observed): (bool, &[bool]),
        monitor: &Monitor,
    ) -> Option<Self> {
        let layout = &data.layout;
        (method.model != Model::Linear || data.has_both_variances()).then_some(())?;
        let is_standardised = method.model == Model::Marginal && data.is_adjusted() && !conditional;
        let outcome = match data.outcome {
            Outcome::Binary { .. } if is_standardised => Outcome::Binary { link: Link::Logit },
            Outcome::Count(counts) if is_standardised => {
                Outcome::Count(Counts { link: Link::Log, ..counts })
            }
            outcome => outcome,
        };
        let mut fitter = general::of(&layout.fixed, outcome, method, Some(*monitor));
        let fit = fitter.fit(&data.blocks)?.clone();
        (fit.residual > LEAST_RESIDUAL).then_some(())?;
        let alternatives = is_standardised.then(|| alternatives(layout, observed));
        let (estimates, codings) = match &alternatives {
            Some(all) => {
                standardise(fit, (&data.blocks, layout), all, (outcome.link(), data.outcome.link()))
            }
            None => (fit, (0..layout.subgroups).map(|own| layout.coding(own)).collect()),
        };
        Some(Self { estimates, codings, alternatives })
    }

    pub fn figures(&self, trial: &Trial, data: &Data, model: Model) -> Figures {
        let (fit, count) = (&self.estimates, trial.groups.means.len());
        let only = |group: usize| Vec::from_iter((0..count).map(|other| f64::from(other == group)));
        let mut each = Vec::new();
        for coding in &self.codings {
            let groups = (0..count).filter(|&group| trial.groups.exists(group));
            each.extend(groups.map(|group| coding.contrast(&only(group))));
        }
        let pairs = each.iter().flat_map(|a| each.iter().map(move |b| (a, b)));
        let correlations = data.blocks.terms.correlations(&fit.ratios);
        let has_two_levels = correlations.len() == 1 && !trial.clustering.is_layered();
        let limits = has_two_levels.then(|| icc::limits(data, model, correlations[0])).flatten();
        let square = data.scale * data.scale;
        let terms = data.blocks.terms;
        let rates = [By::Cluster, By::Subcluster, By::Person].map(|by| terms.rate(by, &fit.ratios));
        let slope = (square * fit.residual * terms.value(Term::SLOPE, &fit.ratios)).sqrt();
        let over_time = rates.into_iter().chain([terms.contains(&Term::SLOPE).then_some(slope)]);
        Figures {
            over_time: over_time.map(|figure| figure.unwrap_or(f64::NAN)).collect(),
            means: each
                .iter()
                .map(|own| data.centre + data.scale * own.of(&fit.coefficients))
                .collect(),
            covariance: pairs.map(|(a, b)| square * a.covariance(b, &fit.covariance)).collect(),
            residual: square * fit.residual,
            limits: limits.into_iter().flatten().collect(),
            correlations,
            singular: fit.singular,
        }
    }
}
