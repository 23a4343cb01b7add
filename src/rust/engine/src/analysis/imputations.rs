//! One analysis from those of several completed data sets, by Rubin's rules.

use super::fitted::Figures;
use super::{find, in_each, with_family, Claimed, Found};
use crate::claim::analysis::Degrees;
use crate::claim::test::Test;
use crate::claim::Form;
use crate::family::Family;
use crate::fit::estimates::{Coding, Contrast, Estimates};
use crate::numeric::dense::{dot, Dense};
use crate::Result;

/// The groups' means in each subgroup, on the link's scale and in units of `scale`.
struct Pool {
    count: f64,
    scale: f64,
    means: Vec<f64>,
    within: Dense,
    /// What the imputations add to that covariance.
    added: Dense,
}

fn mean_of<T>(all: &[T], of: impl Fn(&T) -> f64) -> f64 {
    all.iter().map(of).sum::<f64>() / all.len() as f64
}

fn means_of(all: &[&Figures], of: fn(&Figures) -> &[f64]) -> Vec<f64> {
    let width = all.iter().map(|own| of(own).len()).min().unwrap_or(0);
    (0..width).map(|i| mean_of(all, |own| of(own)[i])).collect()
}

impl Pool {
    fn of(all: &[&Figures]) -> Self {
        let (means, within) =
            (means_of(all, |own| &own.means), means_of(all, |own| &own.covariance));
        let (size, count) = (means.len(), all.len() as f64);
        let scale = within.iter().copied().fold(f64::MIN_POSITIVE, f64::max).sqrt();
        let gap = |own: &Figures, i: usize| (own.means[i] - means[i]) / scale;
        let spread = |i: usize, j: usize| mean_of(all, |own| gap(own, i) * gap(own, j));
        Self {
            within: Dense::symmetric(size, |i, j| within[i * size + j] / scale / scale),
            added: Dense::symmetric(size, |i, j| spread(i, j) * (count + 1.0) / (count - 1.0)),
            means: means.iter().map(|mean| mean / scale).collect(),
            count,
            scale,
        }
    }

    fn estimates(&self, within: f64, added: f64) -> Estimates {
        let total =
            |i: usize, j: usize| within * self.within.at(i, j) + added * self.added.at(i, j);
        let covariance = Dense::symmetric(self.means.len(), total);
        Estimates { coefficients: self.means.clone(), covariance, unit: 1.0, ..Default::default() }
    }

    /// Barnard and Rubin's, from those of `complete` data.
    fn df(&self, contrast: &Contrast, complete: f64) -> f64 {
        let added = contrast.covariance(contrast, &self.added);
        let lost = added / (added + contrast.covariance(contrast, &self.within));
        let observed = complete * (1.0 - 2.0 / (complete + 3.0)) * (1.0 - lost);
        1.0 / (lost * lost / (self.count - 1.0) + 1.0 / observed)
    }

    /// The mean share by which the imputations raise the variance of some contrasts.
    fn increase(&self, contrasts: &[Contrast]) -> f64 {
        let among = |of: &Dense| {
            Dense::symmetric(contrasts.len(), |i, j| contrasts[i].covariance(&contrasts[j], of))
        };
        let (inverse, added) =
            (among(&self.within).cholesky().inverse_of_square(), among(&self.added));
        (0..added.size).map(|i| dot(inverse.row(i), added.row(i))).sum::<f64>() / added.size as f64
    }

    /// A joint test is Li, Raghunathan and Rubin's.
    fn find(&self, test: &Test, contrasts: Vec<Contrast>, complete: f64) -> Result<Option<Found>> {
        let (fit, df) = if test.claim.form == Form::Joint {
            let (parts, r) = (contrasts.len() as f64, self.increase(&contrasts));
            let large = match parts * (self.count - 1.0) {
                t if t > 4.0 => 4.0 + (t - 4.0) * (1.0 + (1.0 - 2.0 / t) / r).powi(2),
                t => 0.5 * t * (1.0 + 1.0 / parts) * (1.0 + 1.0 / r).powi(2),
            };
            let hotelling =
                f64::from(test.analysis.method.is_assessed()) * (parts - 1.0) / complete;
            (self.estimates((1.0 + r) * (1.0 + hotelling), 0.0), complete.min(large))
        } else {
            let each = contrasts.iter().map(|own| self.df(own, complete));
            (self.estimates(1.0, 1.0), each.fold(f64::INFINITY, f64::min))
        };
        let mut plain = test.clone();
        (plain.analysis.method.degrees, plain.claim.separate) = (Degrees::Counted, false);
        // Beyond this a t distribution is the normal, to the last digit.
        let df = if df > 1e15 { f64::INFINITY } else { df };
        find(&plain, contrasts, (df, self.scale), &fit)
    }
}

/// The fitted variances are the imputations' means, and have no limits.
pub fn pool_figures(all: &[&Figures]) -> Figures {
    let pool = Pool::of(all);
    let total = pool.estimates(pool.scale * pool.scale, pool.scale * pool.scale).covariance;
    Figures {
        means: means_of(all, |own| &own.means),
        covariance: (0..total.size).flat_map(|i| total.row(i).to_vec()).collect(),
        residual: mean_of(all, |own| own.residual),
        correlations: means_of(all, |own| &own.correlations),
        over_time: means_of(all, |own| &own.over_time),
        working: means_of(all, |own| &own.working),
        limits: Vec::new(),
        singular: all.iter().all(|own| own.singular),
        is_floored: all.iter().any(|own| own.is_floored),
        borrows_ratios: all.iter().any(|own| own.borrows_ratios),
    }
}

/// For each test, `claimed` has what each imputation found, as `figures` has for their shared fit.
/// A test that some imputation could not make is as that one left it.
pub fn pool(
    tests: &[Test],
    family: Option<Family>,
    claimed: &[Vec<&Claimed>],
    figures: &[&Figures],
) -> Result<Vec<Claimed>> {
    let (pool, groups) = (Pool::of(figures), &tests[0].trial.groups);
    let coding = |subgroup: usize| {
        let mut next = subgroup * groups.count()..;
        let own =
            |group: usize| Vec::from_iter(groups.exists(group).then(|| next.next()).flatten());
        Coding((0..groups.means.len()).map(own).collect())
    };
    let codings = Vec::from_iter((0..pool.means.len() / groups.count()).map(coding));
    let (mut pooled, mut walds) = (Vec::new(), Vec::new());
    for (test, each) in tests.iter().zip(claimed) {
        if let Some(imputation) = each.iter().position(|own| own.findings.is_empty()) {
            pooled.push(Claimed { imputation, ..each[imputation].clone() });
            continue;
        }
        let find = |test: &Test, contrasts: Vec<Contrast>, subgroup: Option<usize>| {
            let df = |own: &&Claimed| {
                subgroup.map_or(own.interaction, |at| Some(own.findings[at])).map(|own| own.df)
            };
            match each.iter().map(df).sum::<Option<f64>>() {
                Some(total) => pool.find(test, contrasts, total / pool.count),
                None => Ok(None),
            }
        };
        let (found, interaction) =
            in_each(test, &each[0].parts, &codings, &find)?.unwrap_or_default();
        let (findings, own_walds): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        walds.extend((!findings.is_empty()).then_some(own_walds));
        pooled.push(Claimed { findings, interaction, ..each[0].clone() });
    }
    with_family(pooled, (tests, family), &walds, Some(&pool.estimates(1.0, 1.0)))
}
