//! The degrees of freedom that a sandwich will find in a planned trial, and what chance sizes cost it.
//!
//! They are exact for clusters of one size. Three typical sizes then give how much the clusters'
//! shares of a claim's variance will vary. `vignette("methods")` has the formulas.

use super::degrees::{spread_of, standardise, usable_df};
use super::Contributions;
use crate::claim::rule::Outlook;
use crate::numeric::dense::{dot, Dense};
use crate::trial::clustering::Within;
use crate::trial::icc::Weighted;
use crate::trial::information::Information;
use crate::trial::variation::{Parts, Variation};
use crate::trial::Trial;
use crate::{Problem, Result};

/// The squared CV of a group's people in a cluster, where it has about two.
const SPARSE: f64 = 0.25;

/// Of one arm or sequence: its share of the contrasts' covariance, if all its clusters had each size.
type Shares = Vec<Dense>;

/// For contrasts with these `weights` on the groups, under the `working` model at each typical size.
pub fn of(
    trial: &Trial,
    working: &[Weighted],
    weights: &[&[f64]],
    clusters: &[f64],
) -> Result<Outlook> {
    let (q, spreads) = (weights.len(), trial.working_spreads()?);
    let (shares, eta) = match working[0].0 {
        Variation::Layered(_) => {
            let (shares, eta) = by_sequence(working, (weights, &spreads), clusters)?;
            (shares, Some(eta))
        }
        _ => (by_arm(trial, working, (weights, &spreads), clusters), None),
    };
    let is_scheduled = trial.clustering.periods().is_some();
    let (mut even, mut uneven, mut loss) = (0.0, 0.0, 1.0);
    for (arm, (shares, &count)) in shares.iter().zip(clusters).enumerate() {
        let mean =
            |s, t| shares.iter().zip(working).map(|(of, at)| at.1 * of.at(s, t)).sum::<f64>();
        let (spread, share) =
            (spread_of(q, mean), (0..q).map(|s| mean(s, s)).sum::<f64>() / q as f64);
        if share < 1e-12 {
            continue;
        }
        let each =
            shares.iter().zip(working).map(|(of, at)| at.1 * spread_of(q, |s, t| of.at(s, t)));
        let sparse = |own: &&[f64]| by_sparse_groups(trial, working, arm, (own, &spreads));
        let variance = (each.sum::<f64>() / spread - 1.0).max(0.0)
            + weights.iter().map(sparse).sum::<f64>() / q as f64;
        // Periods tie the sequences together, as if they were two arms.
        let k = eta.filter(|_| is_scheduled).map_or(count, |eta| count.max(0.5 * eta + 1.0));
        (k > 1.0).then_some(()).ok_or(Problem::TooFewDegrees)?;
        let part = spread / (count - f64::from(!is_scheduled));
        (even, uneven) = (even + part, uneven + part * growth(variance, k));
        loss += share * variance / k;
    }
    let eta = eta.unwrap_or((q * (q + 1)) as f64 / even) * even / uneven;
    let is_between = |own: &&[f64]| !trial.groups.is_within(own);
    let left =
        if weights.iter().any(is_between) { left_by_covariates(trial, clusters) } else { 1.0 };
    let df = usable_df(eta * left, q).ok_or(Problem::TooFewDegrees)?;
    Ok(Outlook { df, second_df: None, loss })
}

/// What chance numbers in its groups add to the squared CV of the weights of an arm's clusters. That
/// is left out while it is small, so that equal clusters keep whole degrees of freedom.
fn by_sparse_groups(
    trial: &Trial,
    working: &[Weighted],
    arm: usize,
    (weights, spreads): (&[f64], &[f64]),
) -> f64 {
    let Trial { groups, clustering, .. } = trial;
    let Variation::Plain(parts) = working[working.len() / 2].0 else { return 0.0 };
    let over_people = |power: i32| -> f64 {
        let own = |at: usize| weights[at] * spreads[at] / groups.shares[at];
        groups.slots(arm).map(|at| groups.shares[at] * own(at).powi(power)).sum()
    };
    let [sum, squares, fourths] = [1, 2, 4].map(over_people);
    let mean = squares + sum * sum * (parts.between / parts.within - 1.0);
    let chance = if clustering.within == Within::Simple { 1.0 } else { clustering.attrition };
    let own = chance * (fourths - squares * squares) / clustering.analysed_size() / (mean * mean);
    if own > SPARSE {
        own * (own / SPARSE - 1.0).min(1.0)
    } else {
        0.0
    }
}

/// How many times fewer degrees of freedom `k` clusters have, if their weights have this squared CV.
fn growth(variance: f64, k: f64) -> f64 {
    1.0 + variance * (k - 2.0).max(0.0) / (k - 1.0 + variance)
}

/// The share of the degrees of freedom that normal covariates of clusters leave. Besides taking one
/// each, they make the clusters' weights vary, by the part of the arms that they explain by chance.
pub fn left_by_covariates(trial: &Trial, clusters: &[f64]) -> f64 {
    let (covariates, total) = (trial.clustering.covariates(), clusters.iter().sum::<f64>());
    let spare = (total - trial.groups.arms() as f64).max(1.0);
    let (left, explained) = (spare - covariates, covariates / (total - 1.0));
    match left {
        _ if covariates == 0.0 => 1.0,
        left if left < 1.0 => 0.0,
        _ => left / spare / growth(2.0 * explained * (2.0 - explained), left + 1.0),
    }
}

fn by_arm(
    trial: &Trial,
    working: &[Weighted],
    (weights, spreads): (&[&[f64]], &[f64]),
    clusters: &[f64],
) -> Vec<Shares> {
    let groups = &trial.groups;
    let parts = |at: &Weighted| if let Variation::Plain(own) = at.0 { own } else { Parts::UNIT };
    let mean =
        |part: fn(Parts) -> f64| 1.0 / working.iter().map(|at| at.1 / part(parts(at))).sum::<f64>();
    let (between, within) = (mean(|own| own.between), mean(|own| own.within));
    // A contrast's loadings on each arm's mean and on its levels, whose products are its covariance.
    let loadings = |own: &&[f64]| {
        let mut all = Vec::with_capacity(own.len() + clusters.len());
        for (arm, count) in clusters.iter().enumerate() {
            let sum: f64 = groups.slots(arm).map(|group| own[group] * spreads[group]).sum();
            let level = |group: usize| match groups.shares[group] {
                0.0 => 0.0,
                share => {
                    (own[group] * spreads[group] - share * sum) * (within / share / count).sqrt()
                }
            };
            all.push(sum * (between / count).sqrt());
            all.extend(groups.of_arm(arm).map(level));
        }
        all
    };
    let mut all = Vec::from_iter(weights.iter().map(loadings));
    standardise(&all.clone(), &mut all);
    let of_arm = |arm: usize| {
        let (first, end) = (arm * (groups.levels + 1), (arm + 1) * (groups.levels + 1));
        let at_size = |at: &Weighted| {
            Dense::symmetric(all.len(), |s, t| {
                all[s][first] * all[t][first] * between / parts(at).between
                    + dot(&all[s][first + 1..end], &all[t][first + 1..end]) * within
                        / parts(at).within
            })
        };
        working.iter().map(at_size).collect()
    };
    (0..clusters.len()).map(of_arm).collect()
}

/// With `eta` for clusters that all have their sequence's mean information.
fn by_sequence(
    working: &[Weighted],
    (weights, spreads): (&[&[f64]], &[f64]),
    clusters: &[f64],
) -> Result<(Vec<Shares>, f64)> {
    let sized =
        Vec::<(&Information, f64)>::from_iter(working.iter().filter_map(|at| match &at.0 {
            Variation::Layered(own) => Some((&**own, at.1)),
            _ => None,
        }));
    let contrasts = Vec::from_iter(weights.iter().map(|own| sized[0].0.in_columns(own)));
    let (size, mut all, mut each) = (contrasts[0].len(), Contributions::default(), Vec::new());
    let mut total = Dense::zeros(size);
    for (sequence, &count) in clusters.iter().enumerate() {
        let own = Vec::from_iter(sized.iter().map(|at| at.0.of_cluster(sequence, spreads)));
        let mut mean = Dense::zeros(size);
        own.iter().zip(&sized).for_each(|(own, at)| mean.add(at.1, own));
        total.add(count, &mean);
        all.push((size, count), |i, j| mean.at(i, j), |_| 0.0)?;
        each.push(own);
    }
    all.inverse = total.cholesky().inverse_of_square();
    let eta = all.assess(&contrasts, &mut Dense::default()).ok_or(Problem::TooFewDegrees)?;
    let mut xs = Vec::from_iter(contrasts.iter().map(|own| all.inverse.mix_rows(own)));
    standardise(&contrasts, &mut xs);
    let share = |own: &Dense, count: f64| {
        let informed = Vec::from_iter(xs.iter().map(|x| own.mix_rows(x)));
        Dense::symmetric(xs.len(), |s, t| count * dot(&xs[s], &informed[t]))
    };
    let shares =
        |(own, &count): (&Vec<Dense>, &f64)| own.iter().map(|of| share(of, count)).collect();
    Ok((each.iter().zip(clusters).map(shares).collect(), eta))
}
