//! The planned analysis of one real trial.

pub mod data;
pub mod plain;

use crate::claim::test::Test;
use crate::family::{dunnett, Adjust, Family};
use crate::numeric::dense::Dense;
use crate::schedule::Monitor;
use crate::simulation::fit::estimates::{Estimates, Ratios};
use crate::simulation::{wald::WaldTest, with_slots};
use crate::trial::allocation::Arms;
use crate::trial::clustering::Clustering;
use crate::trial::layers::{Layers, Subclusters};
use crate::trial::sizes::{SizeModel, Spread};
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
    pub ratios: Ratios,
}

#[derive(Clone, Copy, Debug)]
pub struct Interval {
    pub centre: f64,
    pub se: f64,
    pub half_width: f64,
}

/// The tests share one fit, and are all of any `family`. `None` if it fails. The data's outcome is
/// in units of `scale`.
pub fn analyse(
    claims: (&[Test], Option<Family>),
    data: (&Data, f64),
    monitor: &Monitor,
) -> Result<Option<Vec<Finding>>> {
    with_slots!(claims.0[0].trial.groups.most_slots(), findings(claims, data, monitor))
}

fn findings<const L: usize>(
    (tests, family): (&[Test], Option<Family>),
    (data, scale): (&Data, f64),
    monitor: &Monitor,
) -> Result<Option<Vec<Finding>>> {
    let (fit, arms) = (data.fit::<L>(&tests[0], monitor), data.clusters(&tests[0].trial));
    monitor.check()?;
    let Some(fit) = fit else { return Ok(None) };
    let (mut findings, mut walds) = (Vec::new(), Vec::new());
    for test in tests {
        let test = as_observed(test, data, &arms);
        let mut wald = WaldTest::<L>::new(&test, &arms, &[1.0])?;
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
        findings.push(Finding { estimate, df, p, p_adjusted: p, ratios: fit.ratios });
        walds.push(wald);
    }
    if let Some(family) = family {
        let adjusted = adjusted(family.adjust, tests, &findings, (&walds, &fit))?;
        findings.iter_mut().zip(adjusted).for_each(|(finding, p)| finding.p_adjusted = p.min(1.0));
    }
    Ok(Some(findings))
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

fn adjusted<const L: usize>(
    adjust: Adjust,
    tests: &[Test],
    findings: &[Finding],
    (walds, fit): (&[WaldTest<L>], &Estimates<L>),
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
