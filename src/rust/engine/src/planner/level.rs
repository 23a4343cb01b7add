//! Whether a test holds its significance level with these arms.
//!
//! A mixed model pools its variances over the arms, but the sandwich estimates each arm's from that
//! arm alone. Its statistic then has about Welch's degrees of freedom, which the smaller arm sets,
//! while its critical value has those of all the clusters.

use crate::claim::rule::Model;
use crate::claim::test::Trial;
use crate::distribution::noncentral_t::both_tails;
use crate::distribution::student::Student;
use crate::trial::allocation::Arms;

/// A search keeps the predicted type I error within this many times the level.
pub const TOLERATED_INFLATION: f64 = 1.25;

/// The predicted type I error over its nominal value, given the clusters analysed.
pub fn inflation(trial: &Trial, arms: Arms) -> f64 {
    least_inflation(trial, arms, arms)
}

/// No arms between `fewest` and `most` have less.
pub fn least_inflation(trial: &Trial, fewest: Arms, most: Arms) -> f64 {
    let (analysis, design) = (&trial.analysis, &trial.design);
    if analysis.model != Model::Gee {
        return 1.0;
    }
    let counts = |arms: Arms| [arms.control as f64, arms.treated as f64];
    let (fewest_in, most_in) = (counts(fewest), counts(most));
    // Each arm's least share of the clusters, and its most degrees of freedom.
    let shares = [0, 1].map(|arm| fewest_in[arm] / (fewest_in[arm] + most_in[1 - arm]));
    let dfs = most_in.map(|clusters| (clusters - 1.0) / (1.0 + design.spread.cv().powi(2)));
    let alpha = analysis.two_sided_alpha();
    let critical = match Student::new(trial.degrees_of_freedom(fewest)) {
        Ok(student) if analysis.correction => student.critical(alpha),
        _ if analysis.correction => return 0.0,
        _ => Student::LIMIT.critical(alpha),
    };
    // `parts` are the arms' shares of an estimate's variance.
    let of = |parts: [f64; 2]| {
        let sum = |term: &dyn Fn(usize) -> f64| -> f64 {
            (0..2).filter(|&arm| parts[arm] > 0.0).map(term).sum()
        };
        let df = (1.0 / sum(&|arm| parts[arm].powi(2) / dfs[arm])).min(dfs[0] + dfs[1]);
        let bias =
            if analysis.correction { 0.0 } else { sum(&|arm| parts[arm] / (dfs[arm] + 1.0)) };
        let error = Student::new(df)
            .and_then(|student| Ok(both_tails(&student, critical? * (1.0 - bias).sqrt(), 0.0)));
        error.unwrap_or(1.0) / alpha
    };
    let uses = analysis.test.uses();
    let across_arms = (uses.x + uses.xz > 0.0).then(|| of([shares[1], shares[0]]));
    let within_arms = (uses.z > 0.0)
        .then(|| of(if analysis.rests_on_controls(design.estimand) { [1.0, 0.0] } else { shares }));
    across_arms.into_iter().chain(within_arms).fold(0.0, f64::max)
}
