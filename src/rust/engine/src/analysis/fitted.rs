//! The fit that an analysis makes of a trial's data.

use super::data::Data;
use super::icc;
use super::standardise::{alternatives, standardise};
use crate::claim::analysis::{Method, Model};
use crate::fit::block::Moments;
use crate::fit::estimates::{Coding, Estimates};
use crate::fit::{cox::Cox, general, Fit};
use crate::schedule::Monitor;
use crate::trial::average::Average;
use crate::trial::link::Link;
use crate::trial::terms::{By, Term, MAX_TERMS};
use crate::trial::{counts::Counts, groups::Groups, outcome::Outcome, Trial};

/// With less of the outcome's variance left than this, the model determines it.
const LEAST_RESIDUAL: f64 = 1e-10;

/// How far the mean of the fitted values may be from that of the data, in standard deviations.
const MOST_GAP: f64 = 0.25;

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
    /// A marginal model's own `correlations` and `over_time`. Those above are then REML's.
    pub working: Vec<f64>,
    /// Whether a group with no events, or only events, was given a working variance.
    pub is_floored: bool,
    pub borrows_ratios: bool,
}

impl Fitted {
    /// GEE with covariates is standardised, unless it is to be `conditional`. `None` if the
    /// fit fails.
    pub fn of(
        data: &Data,
        method: Method,
        (conditional, groups): (bool, &Groups),
        monitor: &Monitor,
    ) -> Option<Self> {
        let layout = &data.layout;
        let by_layout = || (0..layout.subgroups).map(|own| layout.coding(own)).collect();
        if let Some(stays) = &data.stays {
            let estimates = Cox::new(method, Some(*monitor)).fit(stays)?.clone();
            return Some(Self { estimates, codings: by_layout(), alternatives: None });
        }
        (method.model != Model::Linear || data.has_both_variances()).then_some(())?;
        let is_standardised = method.model == Model::Marginal
            && data.is_adjusted()
            && !conditional
            && data.blocks.floor.is_none();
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
        let is_bounded = method.model == Model::Marginal && data.is_adjusted() && !is_standardised;
        (!is_bounded || is_near_data(data, &fit, method.average)).then_some(())?;
        let alternatives = is_standardised.then(|| alternatives(layout, groups));
        let (estimates, codings) = match &alternatives {
            Some(all) => standardise(
                fit,
                (&data.blocks, layout, method.average),
                all,
                (outcome.link(), data.outcome.link()),
            ),
            None => (fit, by_layout()),
        };
        Some(Self { estimates, codings, alternatives })
    }

    /// With a monitor to `refit` under, a marginal model gains the correlations of REML.
    pub fn figures(
        &self,
        trial: &Trial,
        data: &Data,
        model: Model,
        refit: Option<&Monitor>,
    ) -> Figures {
        let (fit, count) = (&self.estimates, trial.groups.means.len());
        let only = |group: usize| Vec::from_iter((0..count).map(|other| f64::from(other == group)));
        let mut each = Vec::new();
        for coding in &self.codings {
            let groups = (0..count).filter(|&group| trial.groups.exists(group));
            each.extend(groups.map(|group| coding.contrast(&only(group))));
        }
        let pairs = each.iter().flat_map(|a| each.iter().map(move |b| (a, b)));
        let square = data.scale * data.scale;
        let has_own = model == Model::Marginal && data.has_both_variances();
        let refitted =
            refit.filter(|_| has_own).and_then(|own| general::by_reml(&data.blocks, Some(*own)));
        let mixed = if model == Model::Marginal { refitted.as_ref() } else { Some(fit) };
        let unknown =
            Estimates { ratios: [f64::NAN; MAX_TERMS], residual: f64::NAN, ..Estimates::default() };
        let mixed = mixed.unwrap_or(&unknown);
        let correlations = data.blocks.terms.correlations(&mixed.ratios);
        let has_two_levels = !trial.clustering.is_layered() && !correlations[0].is_nan();
        let limits = has_two_levels.then(|| icc::limits(data, model, correlations[0])).flatten();
        let (terms, ratios) = (data.blocks.terms, &fit.ratios);
        let working = [terms.correlations(ratios), over_time(data, fit, 1.0 / terms.total(ratios))];
        Figures {
            over_time: over_time(data, mixed, square * mixed.residual),
            working: if model == Model::Marginal { working.concat() } else { Vec::new() },
            is_floored: data.blocks.floor.is_some(),
            borrows_ratios: fit.borrows_ratios,
            means: each
                .iter()
                .map(|own| data.centre + data.scale * own.of(&fit.coefficients))
                .collect(),
            covariance: pairs.map(|(a, b)| square * a.covariance(b, &fit.covariance)).collect(),
            residual: square * mixed.residual,
            limits: limits.into_iter().flatten().collect(),
            correlations,
            singular: mixed.singular,
        }
    }
}

/// The slope is in units that give the residual this `variance`.
fn over_time(data: &Data, fit: &Estimates, variance: f64) -> Vec<f64> {
    let terms = data.blocks.terms;
    let rates = [By::Cluster, By::Subcluster, By::Person].map(|by| terms.rate(by, &fit.ratios));
    let slope = (variance * terms.value(Term::SLOPE, &fit.ratios)).sqrt();
    let all = rates.into_iter().chain([terms.contains(&Term::SLOPE).then_some(slope)]);
    all.map(|figure| figure.unwrap_or(f64::NAN)).collect()
}

/// Off its canonical link, a fit can avoid impossible means by settling far from the data.
fn is_near_data(data: &Data, fit: &Estimates, average: Average) -> bool {
    let (outcome, rows) = (data.outcome, &data.blocks.rows);
    if let Outcome::Binary { link: Link::Logit } | Outcome::Count(Counts { link: Link::Log, .. }) =
        outcome
    {
        return true;
    }
    let (mut all, mut fitted) = (Moments::default(), 0.0);
    for (block, weight) in data.blocks.weighted(average) {
        let own = block.moments.times(weight);
        all.add(&own);
        fitted += own.precision
            * outcome.link().inverse(rows.times(block.row as usize, &fit.coefficients));
    }
    outcome.range().is_none()
        || (fitted - all.total).abs() <= MOST_GAP * (all.scatter * all.precision).sqrt()
}
