//! The planned analysis of one real trial.

pub mod curves;
pub mod data;
mod degrees;
pub mod fitted;
mod icc;
pub mod imputations;
mod layout;
pub mod residuals;
mod standardise;

use crate::claim::test::{if_possible, Test};
use crate::claim::{Claim, Form};
use crate::family::{dunnett, Adjust, Family};
use crate::fit::estimates::{Coding, Contrast, Estimates};
use crate::numeric::dense::Dense;
use crate::wald::WaldTest;
use crate::{Problem, Result};
use data::Data;
use degrees::{as_observed, Clusters};
use fitted::Fitted;

/// A dropped column's part in a claim, in standard deviations of that column, beyond rounding.
const DETERMINED: f64 = 1e-5;

/// What is found of one claim.
#[derive(Clone, Debug, Default)]
pub struct Claimed {
    /// For each subgroup. None if it cannot be tested.
    pub findings: Vec<Finding>,
    /// That the claim is the same in them all.
    pub interaction: Option<Finding>,
    /// Each one's weights on the groups.
    pub parts: Vec<Vec<f64>>,
    /// A covariate that determines it.
    pub determined_by: Option<usize>,
    /// Whether columns that never vary within a cluster leave it no degrees of freedom.
    pub is_overspent: bool,
    /// Whether too few clusters inform it for the sandwich to learn its variance from them.
    pub is_uninformed: bool,
    /// The place of any in which it cannot be tested.
    pub imputation: usize,
}

/// What the data say of one claim in one subgroup.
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

/// The tests share one fit, if it has not failed. Any `family` is adjusted within each subgroup.
pub fn analyse(
    tests: &[Test],
    family: Option<Family>,
    data: &Data,
    fitted: Option<&Fitted>,
) -> Result<Vec<Claimed>> {
    let Test { trial, analysis, .. } = &tests[0];
    let all = Clusters::all(trial, data);
    let each = all.by_subgroup(trial, data, analysis.method)?;
    let (mut claimed, mut walds) = (Vec::new(), Vec::new());
    for test in tests {
        let test = as_observed(test, data);
        let weights = |part| test.weights(part, &all.arms.counts()).into_owned();
        let weights = Vec::from_iter(test.claim.parts.iter().map(weights));
        let is_spent = |own: &Clusters| own.spent > 0 && own.df(&test) < 1.0;
        let mut own = Claimed {
            determined_by: determining(&weights, data, fitted),
            is_overspent: each.iter().chain([&all]).any(is_spent)
                || all.spent > 0 && data.between >= data.blocks.clusters.len(),
            ..Claimed::default()
        };
        let fitted = fitted.filter(|_| own.determined_by.is_none() && !own.is_overspent);
        let found = fitted.map(|Fitted { estimates, codings, .. }| {
            in_each(&test, &weights, codings, &|own, contrasts, subgroup| {
                let df = subgroup.map_or(&all, |at| &each[at]).df(&test);
                find(own, contrasts, (df, data.scale), estimates)
            })
        });
        own.is_uninformed =
            analysis.method.is_assessed() && matches!(found, Some(Err(Problem::TooFewDegrees)));
        if let Some((found, interaction)) = if_possible(found.transpose())?.flatten().flatten() {
            let (findings, own_walds): (_, Vec<_>) = found.into_iter().unzip();
            own = Claimed { findings, interaction, ..own };
            walds.push(own_walds);
        }
        claimed.push(Claimed { parts: weights, ..own });
    }
    with_family(claimed, (tests, family), &walds, fitted.map(|own| &own.estimates))
}

/// `walds` has each tested claim's, by subgroup.
fn with_family(
    mut claimed: Vec<Claimed>,
    (tests, family): (&[Test], Option<Family>),
    walds: &[Vec<WaldTest>],
    fit: Option<&Estimates>,
) -> Result<Vec<Claimed>> {
    match family.zip(fit) {
        Some((family, fit)) if walds.len() == tests.len() => {
            for subgroup in 0..walds[0].len() {
                let findings = Vec::from_iter(claimed.iter().map(|own| own.findings[subgroup]));
                let walds = Vec::from_iter(walds.iter().map(|own| &own[subgroup]));
                let all = adjusted(family.adjust, tests, &findings, (&walds, fit))?;
                for (own, p) in claimed.iter_mut().zip(all) {
                    own.findings[subgroup].p_adjusted = p.min(1.0);
                }
            }
        }
        // A member that a plan's rows leave out must still have a p-value.
        Some(_) => claimed.iter_mut().for_each(|own| own.findings.clear()),
        None => {}
    }
    Ok(claimed)
}

/// The first covariate with a dropped column on whose coefficient a claim would depend. A
/// standardised mean also predicts for the people of other groups, so it must not tell those apart.
fn determining(weights: &[Vec<f64>], data: &Data, fitted: Option<&Fitted>) -> Option<usize> {
    let alternatives = fitted.and_then(|fitted| fitted.alternatives.as_ref());
    let mut needed = weights.to_vec();
    for (group, others) in alternatives.into_iter().flatten().enumerate() {
        let less = |&other: &usize| {
            let of = |at: usize| f64::from(at == group) - f64::from(at == other);
            Vec::from_iter((0..weights[0].len()).map(of))
        };
        let is_used = !data.dropped.is_empty() && weights.iter().any(|part| part[group] != 0.0);
        needed.extend(others.iter().filter(|_| is_used).map(less));
    }
    let mut contrasts = Vec::new();
    for coding in (0..data.layout.subgroups).map(|subgroup| data.layout.coding(subgroup)) {
        contrasts.extend(needed.iter().map(|weights| coding.contrast(weights)));
    }
    let matters = |recipe: &[f64]| contrasts.iter().any(|own| own.of(recipe).abs() > DETERMINED);
    data.dropped.iter().find(|(_, recipe)| matters(recipe)).map(|&(covariate, _)| covariate)
}

type Found = (Finding, WaldTest);

/// Tests some contrasts, in one subgroup or else between them.
type Finder<'f> = &'f dyn Fn(&Test, Vec<Contrast>, Option<usize>) -> Result<Option<Found>>;

/// A claim in each subgroup, and the test that it is the same in all.
fn in_each(
    test: &Test,
    weights: &[Vec<f64>],
    codings: &[Coding],
    find: Finder,
) -> Result<Option<(Vec<Found>, Option<Finding>)>> {
    let contrasts =
        |coding: &Coding| Vec::from_iter(weights.iter().map(|own| coding.contrast(own)));
    let mut found = Vec::new();
    for (subgroup, coding) in codings.iter().enumerate() {
        let Some(own) = find(test, contrasts(coding), Some(subgroup))? else {
            return Ok(None);
        };
        found.push(own);
    }
    let (first, mut parts, mut gaps) = (contrasts(&codings[0]), Vec::new(), Vec::new());
    for coding in &codings[1..] {
        parts.extend(test.claim.parts.iter().cloned());
        gaps.extend(contrasts(coding).iter().zip(&first).map(|(own, first)| own.less(first)));
    }
    if parts.is_empty() {
        return Ok(Some((found, None)));
    }
    let mut same = test.clone();
    parts.iter_mut().for_each(|part| part.margin = 0.0);
    same.claim =
        Claim { parts, form: Form::Joint, directional: false, separate: false, ..same.claim };
    Ok(Some((found, if_possible(find(&same, gaps, None))?.flatten().map(|own| own.0))))
}

/// `contrasts` stand for the test's parts, in estimates whose unit is `scale`.
fn find(
    test: &Test,
    contrasts: Vec<Contrast>,
    (df, scale): (f64, f64),
    fit: &Estimates,
) -> Result<Option<Found>> {
    let mut wald = WaldTest::of_contrasts(test, contrasts, df, &[1.0])?;
    wald.read(fit).then_some(()).ok_or(Problem::TooFewDegrees)?;
    let (centre, se, own_df) = wald.figures();
    let rule = test.rule_at(own_df.unwrap_or(df))?;
    let shifts: Vec<f64> = test.claim.parts.iter().map(|part| -part.margin / scale).collect();
    let p = wald.p_value(&rule, &shifts, test.analysis.one_sided);
    // An error of 0, but for rounding, is that of a sandwich with nothing to go on.
    if se <= 1e-6 * centre.abs().min(1.0) || !(0.0..=1.0).contains(&p) {
        return Ok(None);
    }
    let interval =
        Interval { centre: centre * scale, se: se * scale, half_width: rule.critical * se * scale };
    let (estimate, df) = ((shifts.len() == 1).then_some(interval), rule.student.df());
    Ok(Some((Finding { estimate, df, p, p_adjusted: p }, wald)))
}

fn adjusted(
    adjust: Adjust,
    tests: &[Test],
    findings: &[Finding],
    (walds, fit): (&[&WaldTest], &Estimates),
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
                Dense::symmetric(p.len(), |i, j| walds[i].correlation(walds[j], fit));
            // Two sides are alike, but the sum's last digits would show which was assumed.
            let usual = tests
                .iter()
                .find(|test| test.claim.directional)
                .map_or(1.0, |test| test.claim.side);
            let side = |claim: &Claim| if claim.directional { claim.side } else { usual };
            let sides: Vec<f64> = tests.iter().map(|test| side(&test.claim)).collect();
            let dfs: Vec<f64> = findings.iter().map(|finding| finding.df).collect();
            dunnett::adjusted(&correlations, &sides, &dfs, &tests[0].analysis, &p)?
        }
    })
}
