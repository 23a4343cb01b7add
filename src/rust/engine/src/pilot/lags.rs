//! How counts' multipliers correlate over periods, by moments at each lag.

use crate::numeric::minimum::golden_section;
use crate::trial::terms::{By, Decay, Place, MAX_LAGS};

/// A cluster-period, or one person's: the events seen and those expected.
#[derive(Clone, Copy, Debug)]
pub struct Visit {
    pub place: Place,
    pub events: f64,
    pub expected: f64,
}

/// A cluster-period's rate, less the 1 that is expected, and the precision of that.
pub struct Deviation {
    pub visit: Visit,
    pub value: f64,
    pub weight: f64,
}

/// Each lag's correlation, with its rough precision.
#[derive(Clone, Copy)]
pub struct Correlogram([(f64, f64); MAX_LAGS]);

/// Of two periods of a cluster: its people's summed products of events, and of those expected.
type Products = Vec<[f64; 2]>;

impl Correlogram {
    /// The clusters', and then the people's. `deviations` are sorted by cluster and period, and any
    /// cohort's `visits` by cluster, person and period.
    pub fn both(
        deviations: &[Deviation],
        mut visits: &[Visit],
        cv_rate: f64,
        dispersion: f64,
    ) -> [Self; 2] {
        let (mut pairs, mut rest) = (Vec::new(), deviations);
        let mut repeats = [[0.0; 2]; MAX_LAGS];
        while let Some(first) = rest.first() {
            let cluster = first.visit.place.cluster;
            let (own, theirs);
            (own, rest) =
                rest.split_at(rest.partition_point(|at| at.visit.place.cluster <= cluster));
            visits = &visits[visits.partition_point(|at| at.place.cluster < cluster)..];
            (theirs, visits) =
                visits.split_at(visits.partition_point(|at| at.place.cluster == cluster));
            let products = products_of(theirs);
            for (i, a) in own.iter().enumerate() {
                for b in &own[..i] {
                    let (s, t) = (&a.visit, &b.visit);
                    let [events, expected] =
                        products.get(pair_of(s, t)).map_or([0.0; 2], |own| *own);
                    let (lag, all) =
                        ((s.place.period - t.place.period) as usize, s.expected * t.expected);
                    if all > expected * (1.0 + 1e-9) {
                        repeats[lag][0] += events;
                        repeats[lag][1] +=
                            (s.events * t.events - events) * expected / (all - expected);
                    }
                    pairs.push((lag, a.value * b.value, expected / all, a.weight * b.weight));
                }
            }
        }
        let lasting =
            repeats.map(|[seen, apart]| if apart > 0.0 { seen / apart - 1.0 } else { 0.0 });
        let mut sums = [(0.0, 0.0); MAX_LAGS];
        for (lag, product, overlap, weight) in pairs {
            let own = lasting[lag] * overlap;
            sums[lag] =
                (sums[lag].0 + weight * (product - own) / (1.0 + own), sums[lag].1 + weight);
        }
        let variance = cv_rate * cv_rate;
        let of_people = |lag: usize| {
            (
                lasting[lag] / dispersion,
                repeats[lag][1] * dispersion.powi(2) / (1.0 + dispersion).powi(4),
            )
        };
        [
            Self(sums.map(|(sum, weight)| (sum / weight / variance, weight * variance * variance))),
            Self(std::array::from_fn(of_people)),
        ]
    }

    /// The correlation in adjacent periods that fits best, from 0 to 1, and its misfit. It is 0 if
    /// there is no variance to correlate.
    pub fn fit(&self, decay: Decay, by: By) -> (f64, f64) {
        const STEPS: u32 = 20;
        let misfit = |adjacent: f64| -> f64 {
            let lags = self.0.iter().enumerate().filter(|(_, own)| own.1 > 0.0);
            lags.map(|(lag, (own, weight))| {
                weight * (own - decay.correlation(by, adjacent, lag)).powi(2)
            })
            .sum()
        };
        let at = |step: u32| f64::from(step.min(STEPS)) / f64::from(STEPS);
        let better = |a: u32, b: u32| if misfit(at(b)) < misfit(at(a)) { b } else { a };
        let best = (1..=STEPS).fold(0, better);
        let (found, least) = golden_section(misfit, at(best.max(1) - 1), at(best + 1), 1e-7);
        if least < misfit(at(best)) {
            (found, least)
        } else {
            (at(best), misfit(at(best)))
        }
    }
}

fn pair_of(later: &Visit, earlier: &Visit) -> usize {
    later.place.period as usize * MAX_LAGS + earlier.place.period as usize
}

/// By `pair_of` periods. Empty without a cohort.
fn products_of(visits: &[Visit]) -> Products {
    let mut products = vec![[0.0; 2]; visits.len().min(1) * MAX_LAGS * MAX_LAGS];
    for (i, s) in visits.iter().enumerate() {
        for t in visits[..i].iter().rev().take_while(|t| t.place.person == s.place.person) {
            let sum = &mut products[pair_of(s, t)];
            *sum = [sum[0] + s.events * t.events, sum[1] + s.expected * t.expected];
        }
    }
    products
}
