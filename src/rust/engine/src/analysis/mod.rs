//! The planned analysis of one real trial.

pub mod data;

use crate::claim::test::Test;
use crate::family::{dunnett, Adjust, Family};
use crate::fit::estimates::{Coding, Estimates};
use crate::numeric::dense::Dense;
use crate::schedule::Monitor;
use crate::trial::allocation::Arms;
use crate::trial::clustering::Clustering;
use crate::trial::layers::{Layers, Subclusters};
use crate::trial::sizes::{SizeModel, Spread};
use crate::trial::Trial;
use crate::wald::WaldTest;
use crate::Result;
use data::Data;

/// What the data say of one claim.
#[derive(Clone, Copy, Debug)]
pub struct Finding {
    /// On the link's scale. `None` if the claim has several parts.
    pub estimate: Option<Interval>,
    pub df: f64,
    pub p: f64,
    pub p_adjusted: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Interval {
    pub centre: f64,
    pub se: f64,
    pub half_width: f64,
}

/// The model as it was fitted.
#[derive(Clone, Debug, Default)]
pub struct Fitted {
    /// The groups', on the link's scale, and their covariance row by row.
    pub means: Vec<f64>,
    pub covariance: Vec<f64>,
    pub residual: f64,
    /// For each term.
    pub correlations: Vec<f64>,
    pub singular: bool,
}

impl Fitted {
    fn of(fit: &Estimates, coding: &Coding, trial: &Trial, data: &Data) -> Self {
        let (count, square) = (trial.groups.means.len(), data.scale * data.scale);
        let only = |group: usize| Vec::from_iter((0..count).map(|other| f64::from(other == group)));
        let groups = (0..count).filter(|&group| trial.groups.exists(group));
        let each: Vec<_> = groups.map(|group| coding.contrast(&only(group))).collect();
        let pairs = each.iter().flat_map(|a| each.iter().map(move |b| (a, b)));
        Self {
            means: each
                .iter()
                .map(|own| data.centre + data.scale * own.of(&fit.coefficients))
                .collect(),
            covariance: pairs.map(|(a, b)| square * a.covariance(b, &fit.covariance)).collect(),
            residual: square * fit.residual,
            correlations: fit.correlations()[..trial.clustering.layers.terms().len()].to_vec(),
            singular: fit.singular,
        }
    }
}

/// The tests share one fit, and are all of any `family`. `None` if it fails.
pub fn analyse(
    tests: &[Test],
    family: Option<Family>,
    data: &Data,
    monitor: &Monitor,
) -> Result<Option<(Fitted, Vec<Finding>)>> {
    let Test { trial, analysis, .. } = &tests[0];
    let (fit, arms, scale) = (data.fit(trial, analysis, monitor), data.clusters(trial), data.scale);
    monitor.check()?;
    let Some((fit, coding)) = fit else { return Ok(None) };
    let (mut findings, mut walds) = (Vec::new(), Vec::new());
    for test in tests {
        let test = as_observed(test, data, &arms);
        let mut wald = WaldTest::new(&test, &coding, &arms, &[1.0])?;
        wald.read(&fit);
        let (centre, se, own_df) = wald.figures();
        let rule = test.rule_at(own_df.unwrap_or_else(|| test.fixed_df(&arms)))?;
        let shifts: Vec<f64> = test.claim.parts.iter().map(|part| -part.margin / scale).collect();
        let p = wald.p_value(&rule, &shifts, test.analysis.one_sided);
        // An error of 0, but for rounding, is that of a sandwich with nothing to go on.
        if se < 1e-6 * centre.abs().min(1.0) || !(0.0..=1.0).contains(&p) {
            return Ok(None);
        }
        let interval = Interval {
            centre: centre * scale,
            se: se * scale,
            half_width: rule.critical * se * scale,
        };
        let (estimate, df) = ((shifts.len() == 1).then_some(interval), rule.student.df());
        findings.push(Finding { estimate, df, p, p_adjusted: p });
        walds.push(wald);
    }
    if let Some(family) = family {
        let adjusted = adjusted(family.adjust, tests, &findings, (&walds, &fit))?;
        findings.iter_mut().zip(adjusted).for_each(|(finding, p)| finding.p_adjusted = p.min(1.0));
    }
    Ok(Some((Fitted::of(&fit, &coding, trial, data), findings)))
}

/// The test with the data's degrees of freedom: no covariates take any, and any subclusters are
/// counted as if each were one person.
fn as_observed<'a>(test: &Test<'a>, data: &Data, arms: &Arms) -> Test<'a> {
    let mut test = test.clone();
    let clustering = &mut test.trial.clustering;
    *clustering = Clustering { r2_cluster: 0.0, cluster_covariates: None, ..*clustering };
    if let Some(subclusters) = clustering.subclusters() {
        clustering.layers = Layers::Subclusters(Subclusters { size: 1, ..subclusters });
        // A little over, so that rounding cannot lose one.
        clustering.m_bar = (data.subclusters() as f64 + 0.01) / arms.total() as f64;
        clustering.spread = Spread::Cv(0.0, SizeModel::Gamma);
    }
    test
}

fn adjusted(
    adjust: Adjust,
    tests: &[Test],
    findings: &[Finding],
    (walds, fit): (&[WaldTest], &Estimates),
) -> Result<Vec<f64>> {
    let p: Vec<f64> = findings.iter().map(|finding| finding.p).collect();
    let at_least = |level: f64| p.iter().filter(|&&other| other >= level).count() as f64;
    let holm =
        |own: f64| p.iter().filter(|&&p| p <= own).map(|&p| p * at_least(p)).fold(0.0, f64::max);
    Ok(match adjust {
        Adjust::None => p,
        Adjust::Bonferroni => p.iter().map(|own| own * p.len() as f64).collect(),
        Adjust::Holm => p.iter().map(|&own| holm(own)).collect(),
        Adjust::Dunnett => {
            let correlations =
                Dense::symmetric(p.len(), |i, j| walds[i].correlation(&walds[j], fit));
            let sides: Vec<f64> = tests.iter().map(|test| test.claim.side).collect();
            let dfs: Vec<f64> = findings.iter().map(|finding| finding.df).collect();
            dunnett::adjusted(&correlations, &sides, &dfs, &tests[0].analysis, &p)?
        }
    })
}
