//! The variation of counts, by moments.

use crate::numeric::root::narrow;
use crate::trial::counts::{MAX_CV_RATE, MAX_DISPERSION};

/// Its group, cluster and arm count from 0. An arm is what is constant within a cluster.
pub struct Row {
    pub group: usize,
    pub cluster: usize,
    pub arm: usize,
    pub events: f64,
    pub exposure: f64,
}

pub struct Rates {
    /// The first group's.
    pub rate: f64,
    pub follow_up: f64,
    pub cv_rate: f64,
    pub dispersion: f64,
}

/// The sums of a cluster's events and of those expected, and of the squares of each.
#[derive(Clone, Copy, Default)]
struct Cluster {
    arm: usize,
    people: u64,
    events: [f64; 2],
    expected: [f64; 2],
}

/// `None` if the events are too few. With one row a cluster, all but Poisson variation is its rate's.
pub fn estimate(rows: usize, at: &dyn Fn(usize) -> Row) -> Option<Rates> {
    let (mut groups, mut clusters) = (Vec::<[f64; 2]>::new(), Vec::<Cluster>::new());
    for row in (0..rows).map(at) {
        groups.resize(groups.len().max(row.group + 1), [0.0; 2]);
        groups[row.group] =
            [groups[row.group][0] + row.events, groups[row.group][1] + row.exposure];
    }
    for row in (0..rows).map(at) {
        clusters.resize(clusters.len().max(row.cluster + 1), Cluster::default());
        let (own, expected) = (
            &mut clusters[row.cluster],
            groups[row.group][0] / groups[row.group][1] * row.exposure,
        );
        (own.arm, own.people) = (row.arm, own.people + u64::from(expected > 0.0));
        own.events = [own.events[0] + row.events, own.events[1] + row.events * row.events];
        own.expected = [own.expected[0] + expected, own.expected[1] + expected * expected];
    }
    clusters.retain(|cluster| cluster.people > 0);
    let (mut repeats, mut if_poisson) = (0.0, 0.0);
    for Cluster { events, expected, .. } in clusters.iter().filter(|cluster| cluster.people > 1) {
        repeats += events[1] - events[0];
        if_poisson +=
            (events[0].powi(2) - events[1]) * expected[1] / (expected[0].powi(2) - expected[1]);
    }
    let dispersion = if clusters.iter().all(|cluster| cluster.people == 1) {
        0.0
    } else {
        (if_poisson != 0.0).then(|| (repeats / if_poisson - 1.0).clamp(0.0, MAX_DISPERSION))?
    };
    Some(Rates {
        rate: groups[0][0] / groups[0][1],
        follow_up: groups.iter().map(|group| group[1]).sum::<f64>() / rows as f64,
        cv_rate: rate_variation(&clusters, dispersion)?,
        dispersion,
    })
}

/// That at which the clusters' ratios of observed to expected events scatter as they should.
fn rate_variation(clusters: &[Cluster], dispersion: f64) -> Option<f64> {
    let mut is_seen = vec![false; clusters.iter().map(|cluster| cluster.arm + 1).max()?];
    clusters.iter().for_each(|cluster| is_seen[cluster.arm] = true);
    let df =
        Some(clusters.len() - is_seen.iter().filter(|&&seen| seen).count()).filter(|&df| df > 0)?;
    let shortfall = |cv: f64| {
        let weighted =
            clusters.iter().map(|&Cluster { arm, events, expected: [mean, squares], .. }| {
                let variance =
                    cv * cv + 1.0 / mean + dispersion * (1.0 + cv * cv) * squares / (mean * mean);
                (arm, 1.0 / variance, events[0] / mean)
            });
        let mut sums = vec![(0.0, 0.0); is_seen.len()];
        for (arm, weight, ratio) in weighted.clone() {
            sums[arm] = (sums[arm].0 + weight * ratio, sums[arm].1 + weight);
        }
        let square = |(arm, weight, ratio): (usize, f64, f64)| {
            weight * (ratio * sums[arm].1 / sums[arm].0 - 1.0).powi(2)
        };
        df as f64 - weighted.map(square).sum::<f64>()
    };
    Some(match [0.0, MAX_CV_RATE].map(|cv| (cv, shortfall(cv))) {
        [(_, at_none), _] if at_none >= 0.0 => 0.0,
        [_, (_, at_most)] if at_most <= 0.0 => MAX_CV_RATE,
        [none, most] => narrow(shortfall, none, most, 1e-11),
    })
}
