//! The whole sizes over which a layered trial's information is averaged, each with its chance.

use crate::distribution::normal;
use crate::trial::clustering::Clustering;
use crate::trial::sizes::{gamma_parameters, Spread, NEGLIGIBLE_CV, SMALLEST};
use statrs::function::gamma::gamma_lr;

const STRATA: usize = 48;
const MOST_LISTED: usize = 256;

/// How many subclusters of this `size` a cluster has on average.
pub fn mean_subclusters(size: u64, clustering: &Clustering) -> f64 {
    let (m_bar, size) = (clustering.m_bar, size as f64);
    if clustering.spread.cv() >= NEGLIGIBLE_CV {
        return whole_sizes(clustering).iter().map(|&(m, p)| p * (m / size).ceil()).sum();
    }
    let (fewer, more) = ((m_bar.floor() / size).ceil(), (m_bar.ceil() / size).ceil());
    fewer + (more - fewer) * m_bar.fract()
}

/// Those recruited. A fraction is rounded at random, as the simulator does.
pub fn whole_sizes(clustering: &Clustering) -> Vec<(f64, f64)> {
    let m_bar = clustering.m_bar;
    let sizes = match clustering.spread {
        Spread::Listed(list) => listed(list.rescaled(m_bar).collect()),
        Spread::Cv(cv, _) if cv < NEGLIGIBLE_CV => vec![(m_bar, 1.0)],
        Spread::Cv(cv, _) => gamma(m_bar, cv),
    };
    let mut whole: Vec<(f64, f64)> = Vec::new();
    for (size, chance) in sizes {
        let ends = [(size.floor(), 1.0 - size.fract()), (size.floor() + 1.0, size.fract())];
        for (size, share) in ends.into_iter().filter(|&(size, share)| size.min(share) > 0.0) {
            match whole.iter_mut().rev().take(2).find(|(known, _)| *known == size) {
                Some((_, sum)) => *sum += chance * share,
                None => whole.push((size, chance * share)),
            }
        }
    }
    whole
}

/// A long list is cut into runs, which its means stand for.
fn listed(tally: Vec<(f64, usize)>) -> Vec<(f64, f64)> {
    let total: usize = tally.iter().map(|&(_, count)| count).sum();
    let mean = |run: &[(f64, usize)]| {
        let count = run.iter().map(|&(_, count)| count).sum::<usize>() as f64;
        let sum: f64 = run.iter().map(|&(size, count)| size * count as f64).sum();
        (if run.len() == 1 { run[0].0 } else { sum / count }, count / total as f64)
    };
    tally.chunks((tally.len() + MOST_LISTED - 1) / MOST_LISTED).map(mean).collect()
}

/// The mean of each stratum. Their edges are even in the cube root, which is nearly normal.
fn gamma(m_bar: f64, cv: f64) -> Vec<(f64, f64)> {
    let (shape, scale) = gamma_parameters(m_bar, cv);
    // The chance below a deviate's edge, and the part of the mean that lies there.
    let below = |deviate: f64| {
        if shape > 1e4 {
            let chance = normal::cdf(deviate);
            return (chance, chance - normal::density(deviate) / shape.sqrt());
        }
        let centre = (shape - 1.0 / 3.0).max(0.1).cbrt();
        let edge = (centre + deviate / (3.0 * shape.max(1.0).powf(1.0 / 6.0))).powi(3);
        match edge > 0.0 && shape > 1e-12 {
            true => (gamma_lr(shape, edge), gamma_lr(shape + 1.0, edge)),
            false => (f64::from(edge > 0.0), 0.0),
        }
    };
    let deviate = |edge: usize| 9.0 * edge as f64 / STRATA as f64 - 4.0;
    let edges: Vec<_> = [(0.0, 0.0)]
        .into_iter()
        .chain((1..STRATA).map(deviate).map(below))
        .chain([(1.0, 1.0)])
        .collect();
    let stratum = |ends: &[(f64, f64)]| {
        let chance = ends[1].0 - ends[0].0;
        (chance > 1e-12)
            .then(|| (SMALLEST + shape * scale * (ends[1].1 - ends[0].1) / chance, chance))
    };
    edges.windows(2).filter_map(stratum).collect()
}

/// Those who are left of so many people.
pub fn kept(people: f64, attrition: f64) -> Vec<(f64, f64)> {
    let mean = people * (1.0 - attrition);
    if attrition < 1e-9 {
        return vec![(people, 1.0)];
    }
    if mean > 12.0 {
        let step = (3.0 * mean * attrition).sqrt();
        return vec![(mean - step, 1.0 / 6.0), (mean, 2.0 / 3.0), (mean + step, 1.0 / 6.0)];
    }
    let mut chance = attrition.powf(people);
    let next = |left: u32| {
        let (left, own) = (f64::from(left), chance);
        chance *= (people - left) / (left + 1.0) * (1.0 - attrition) / attrition;
        (left, own)
    };
    (0..=people.min(40.0) as u32)
        .map(next)
        .filter(|&(left, p)| left > 0.0 && p > 1e-14 * mean)
        .collect()
}
