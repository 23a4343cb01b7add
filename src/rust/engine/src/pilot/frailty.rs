//! The variance of the clusters' frailty, by Clayton's likelihood at the cumulative hazards of Cox's
//! model.

use crate::fit::cox::{cumulative_hazards, stays::Stays};
use crate::fit::limits::Evidence;
use crate::numeric::minimum::golden_section;
use crate::schedule::Monitor;
use crate::trial::counts::MAX_CV_RATE;

/// The root of that variance, and of its upper 97.5% limit. `arms` has each cluster's, from 0.
/// `None` if the events are too few.
pub fn estimate(data: &Stays, arms: &[usize], monitor: &Monitor) -> Option<[f64; 2]> {
    let hazards = cumulative_hazards(data, monitor)?;
    // Each cluster's events, those expected, and its greatest cumulative hazard.
    let mut clusters = vec![[0f64; 3]; arms.len()];
    for (stay, &hazard) in data.all.iter().zip(&hazards) {
        let [events, expected, most] = &mut clusters[stay.cluster as usize];
        (*events, *expected, *most) =
            (*events + f64::from(stay.has_event()), *expected + hazard, most.max(hazard));
    }
    let by_arm = |of: &dyn Fn(f64) -> f64| {
        let mut sums = vec![0.0; arms.iter().max().map_or(0, |last| last + 1)];
        let informed = arms.iter().zip(&clusters).filter(|(_, own)| own[1] > 1e-9);
        informed.for_each(|(&arm, own)| sums[arm] += of(own[1]));
        sums.into_iter().filter(|&sum| sum > 0.0)
    };
    let between_df: f64 = by_arm(&|_| 1.0).map(|count| count - 1.0).sum();
    (between_df > 0.0 && clusters.iter().map(|own| own[0]).sum::<f64>() > 2.0).then_some(())?;
    let misfit = |cv: f64| {
        let (theta, mut sum) = ((cv * cv).max(1e-9), 0.0);
        // Clayton's `1 + sum(exp(theta H) - 1)`, over its greatest term so that it cannot overflow.
        let mut totals = Vec::from_iter(clusters.iter().map(|own| (-theta * own[2]).exp()));
        for (stay, &hazard) in data.all.iter().zip(&hazards) {
            let (cluster, own) = (stay.cluster as usize, theta * hazard);
            totals[cluster] -= (own - theta * clusters[cluster][2]).exp() * (-own).exp_m1();
            sum -= own * f64::from(stay.has_event());
        }
        for (total, &[events, _, most]) in totals.iter().zip(&clusters) {
            sum += (1.0 / theta + events) * (total.ln() + theta * most);
            sum -= (1..events as u64).map(|earlier| (theta * earlier as f64).ln_1p()).sum::<f64>();
        }
        // As REML does, for the arms' hazards having been estimated.
        sum + 0.5
            * by_arm(&|expected| expected / (1.0 + theta * expected)).map(f64::ln).sum::<f64>()
    };
    let cv = golden_section(misfit, 0.0, MAX_CV_RATE, 1e-6).0;
    let cv = if cv < 1e-3 { 0.0 } else { cv };
    let [count, events, squares] = [0, 1, 2].map(|power| by_arm(&|own| own.powi(power)).sum());
    let noise = 1.0 / Evidence::typical_size(count, events, squares);
    let searle = Evidence { noise, between_df, within_df: data.all.len() as f64 - count };
    let limit = searle.limit(cv * cv / (1.0 + cv * cv), 0.025);
    Some([cv, (limit / (1.0 - limit)).sqrt().min(MAX_CV_RATE)])
}
