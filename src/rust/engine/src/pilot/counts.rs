//! The variation of counts, by moments.

use super::lags::{Correlogram, Deviation, Visit};
use crate::numeric::root::narrow;
use crate::trial::counts::{MAX_CV_RATE, MAX_DISPERSION};
use crate::trial::terms::{By, Place, Term, Terms};

/// Its group, cluster and arm count from 0. An arm is what is constant within a cluster. With
/// periods, each of the three is that in one period, and `place` links them.
pub struct Row {
    pub place: Place,
    pub group: usize,
    pub cluster: usize,
    pub arm: usize,
    pub events: f64,
    pub exposure: f64,
}

pub struct Rates {
    pub cv_rate: f64,
    pub dispersion: f64,
    /// With periods: the clusters' autocorrelation and the people's, and how badly those fit.
    pub over_time: Option<([f64; 2], f64)>,
}

/// The sums of a cluster's events and of those expected, and of the squares of each.
#[derive(Clone, Copy, Default)]
struct Cluster {
    place: Place,
    arm: usize,
    people: u64,
    events: [f64; 2],
    expected: [f64; 2],
}

/// `None` if the events are too few. With one row a cluster, all but Poisson variation is its rate's.
pub fn estimate(rows: usize, at: &dyn Fn(usize) -> Row, terms: Terms) -> Option<Rates> {
    let (mut groups, mut clusters) = (Vec::<[f64; 2]>::new(), Vec::<Cluster>::new());
    for row in (0..rows).map(at) {
        groups.resize(groups.len().max(row.group + 1), [0.0; 2]);
        groups[row.group] =
            [groups[row.group][0] + row.events, groups[row.group][1] + row.exposure];
    }
    let mut visits = Vec::new();
    if terms.contains(&Term::PERSON) {
        visits.try_reserve_exact(rows).ok()?;
    }
    for row in (0..rows).map(at) {
        clusters.resize(clusters.len().max(row.cluster + 1), Cluster::default());
        let (own, expected) = (
            &mut clusters[row.cluster],
            groups[row.group][0] / groups[row.group][1] * row.exposure,
        );
        (own.arm, own.people) = (row.arm, own.people + u64::from(expected > 0.0));
        own.place = row.place;
        if terms.contains(&Term::PERSON) {
            visits.push(Visit { place: row.place, events: row.events, expected });
        }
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
    let cv_rate = rate_variation(&clusters, dispersion)?;
    let over_time = terms.contains(&Term::PERIOD).then(|| {
        let [cluster, person] = correlograms(&clusters, visits, cv_rate, dispersion);
        let fits = [cluster.fit(terms.decay, By::Cluster), person.fit(terms.decay, By::Person)];
        (fits.map(|fit| fit.0), fits[0].1 + fits[1].1)
    });
    Some(Rates { cv_rate, dispersion, over_time })
}

/// For each, its ratio of observed to expected events, over its arm's mean and less 1, with the
/// precision of that ratio.
fn deviations(clusters: &[Cluster], cv: f64, dispersion: f64) -> Vec<(f64, f64)> {
    let weighted =
        clusters.iter().map(|&Cluster { arm, events, expected: [mean, squares], .. }| {
            let variance =
                cv * cv + 1.0 / mean + dispersion * (1.0 + cv * cv) * squares / (mean * mean);
            (arm, 1.0 / variance, events[0] / mean)
        });
    let mut sums = vec![(0.0, 0.0); count_by_arm(clusters).len()];
    for (arm, weight, ratio) in weighted.clone() {
        sums[arm] = (sums[arm].0 + weight * ratio, sums[arm].1 + weight);
    }
    weighted.map(|(arm, weight, ratio)| (ratio * sums[arm].1 / sums[arm].0 - 1.0, weight)).collect()
}

fn count_by_arm(clusters: &[Cluster]) -> Vec<f64> {
    let mut counts = vec![0.0; clusters.iter().map(|own| own.arm + 1).max().unwrap_or(0)];
    clusters.iter().for_each(|own| counts[own.arm] += 1.0);
    counts
}

/// That at which those scatter as they should.
fn rate_variation(clusters: &[Cluster], dispersion: f64) -> Option<f64> {
    let df: f64 = count_by_arm(clusters).iter().map(|count| (count - 1.0).max(0.0)).sum();
    (df > 0.0).then_some(())?;
    let shortfall = |cv: f64| {
        let all = deviations(clusters, cv, dispersion).into_iter();
        df - all.map(|(value, weight)| weight * value.powi(2)).sum::<f64>()
    };
    Some(match [0.0, MAX_CV_RATE].map(|cv| (cv, shortfall(cv))) {
        [(_, at_none), _] if at_none >= 0.0 => 0.0,
        [_, (_, at_most)] if at_most <= 0.0 => MAX_CV_RATE,
        [none, most] => narrow(shortfall, none, most, 1e-11),
    })
}

/// Those of clusters and of people, from `clusters` that are cluster-periods.
fn correlograms(
    clusters: &[Cluster],
    mut visits: Vec<Visit>,
    cv_rate: f64,
    dispersion: f64,
) -> [Correlogram; 2] {
    let counts = count_by_arm(clusters);
    // An arm's mean takes a share of each deviation, and all of a lone one's.
    let deviation = |(own, (value, weight)): (&Cluster, (f64, f64))| {
        let visit = Visit { place: own.place, events: own.events[0], expected: own.expected[0] };
        let left = 1.0 - 1.0 / counts[own.arm];
        (left > 0.0).then(|| Deviation { visit, value: value / left.sqrt(), weight })
    };
    let all = clusters.iter().zip(deviations(clusters, cv_rate, dispersion));
    let mut all = Vec::from_iter(all.filter_map(deviation));
    all.sort_unstable_by_key(|own| (own.visit.place.cluster, own.visit.place.period));
    visits.sort_unstable_by_key(|own| own.place);
    Correlogram::both(&all, &visits, cv_rate, dispersion)
}
