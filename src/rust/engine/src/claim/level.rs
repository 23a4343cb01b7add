//! Whether a test holds its significance level with these arms.
//!
//! A mixed model pools its variances over the arms, but the sandwich estimates each arm's from that
//! arm alone. Its statistic then has about Welch's degrees of freedom, which the smaller arm sets,
//! while its critical value has those of all the clusters.

use super::test::Test;
use super::Part;
use crate::distribution::noncentral_t::both_tails;
use crate::distribution::student::Student;
use crate::trial::allocation::{Arms, ByArm};

/// A search keeps the predicted type I error within this many times the level.
pub const TOLERATED_INFLATION: f64 = 1.25;

/// The predicted type I error over its nominal value, given the clusters analysed.
pub fn inflation(test: &Test, arms: &Arms) -> f64 {
    if test.analysis.method.is_sandwich() {
        return least_sandwich_inflation(test, arms, arms);
    }
    // Without the correction, a t statistic meets the normal's critical value.
    let has_few = test.rests_on_clusters() || test.trial.clustering.randomises_subclusters();
    match Student::LIMIT.critical(test.analysis.two_sided_alpha()) {
        Ok(z) if has_few && !test.analysis.correction => {
            error_ratio(test, test.corrected_df(arms), z)
        }
        _ => 1.0,
    }
}

fn error_ratio(test: &Test, df: f64, critical: f64) -> f64 {
    Student::new(df).map_or(1.0, |student| both_tails(&student, critical, 0.0))
        / test.analysis.two_sided_alpha()
}

/// No arms between `fewest` and `most` have less. 1 unless it is a sandwich with counted degrees of freedom.
pub fn least_sandwich_inflation(test: &Test, fewest: &Arms, most: &Arms) -> f64 {
    if !test.analysis.method.is_sandwich() || test.analysis.method.is_assessed() {
        return 1.0;
    }
    let student = match test.analysis.correction {
        true => Student::new(test.fixed_df(fewest)),
        false => Ok(Student::LIMIT),
    };
    let Ok(critical) = student.and_then(|t| t.critical(test.analysis.two_sided_alpha())) else {
        return 0.0;
    };
    let unevenness = 1.0 + test.trial.clustering.spread.cv().powi(2);
    let [fewest, most] = [fewest, most].map(|arms| test.trial.by_arm(arms.counts()));
    let dfs: ByArm<f64> = most.iter().map(|k| (k - 1.0) / unevenness).collect();
    let of_part = |part: &Part| {
        let shares = least_variance_shares(test, part, &fewest, &most);
        let sum = |term: fn(f64, f64) -> f64| -> f64 {
            let arms = shares.iter().zip(dfs.iter()).filter(|(&share, _)| share > 0.0);
            arms.map(|(&share, &df)| term(share, df)).sum()
        };
        let df = (1.0 / sum(|share, df| share * share / df)).min(dfs.iter().sum());
        let bias = if test.analysis.correction { 0.0 } else { sum(|share, df| share / (df + 1.0)) };
        error_ratio(test, df, critical * (1.0 - bias).sqrt())
    };
    test.claim.parts.iter().map(of_part).fold(0.0, f64::max)
}

/// Each arm's least share of a part's variance, which it has with its fewest or its most clusters.
fn least_variance_shares(test: &Test, part: &Part, fewest: &[f64], most: &[f64]) -> ByArm<f64> {
    let (groups, arms) = (&test.trial.groups, 0..most.len());
    let share = |arm: usize, own: &[f64], others: &[f64]| {
        let clusters: ByArm<f64> =
            arms.clone().map(|a| if a == arm { own[a] } else { others[a] }).collect();
        let weights = part.comparison.weights(groups, &clusters);
        let variance = |arm: usize| {
            weights[groups.of_arm(arm)].iter().map(|w| w.abs()).sum::<f64>().powi(2) / clusters[arm]
        };
        variance(arm) / arms.clone().map(variance).sum::<f64>()
    };
    arms.clone().map(|arm| share(arm, fewest, most).min(share(arm, most, fewest))).collect()
}
