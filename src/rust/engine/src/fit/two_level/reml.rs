//! Maximises the REML likelihood over `lambda >= 0`.

use super::arms::ArmFit;
use super::likelihood::Profile;
use crate::fit::estimates::Estimates;
use crate::fit::two_level::summary::{Sizes, Summary};
use crate::fit::Fit;
use crate::numeric::root::narrow;

/// For `lambda`, relative to its scale. Standard errors are then good to half of this.
const TOLERANCE: f64 = 1e-6;
/// Ends the search on data with no variance within clusters.
const LARGEST_LAMBDA: f64 = 1e30;
/// The ratio between successive points of the scan.
const SCAN_RATIO: f64 = 1.6;

/// A linear mixed model with a random intercept.
#[derive(Clone, Debug, Default)]
pub struct Reml<const L: usize> {
    pub arms: Vec<ArmFit<L>>,
    pub estimates: Estimates,
}

impl<const L: usize> Fit<Summary<L>> for Reml<L> {
    fn fit(&mut self, data: &Summary<L>) -> Option<&Estimates> {
        self.maximise(data).map(|_| &self.estimates)
    }
}

impl<const L: usize> Reml<L> {
    /// The best profile, whose estimates are kept, or `None` if the data cannot identify the model.
    pub fn maximise(&mut self, data: &Summary<L>) -> Option<Profile> {
        let Sizes { people, clusters, groups, slopes } = data.sizes;
        let has_every_group = data.arms.iter().all(|arm| !arm.people[..arm.used].contains(&0));
        if !has_every_group || people <= groups {
            return None;
        }
        let mut latest = f64::NAN;
        let mut at = |lambda: f64| {
            latest = lambda;
            Profile::at(data, lambda, &mut self.arms)
        };
        let best = if people == clusters {
            // With one person to a cluster, every `lambda` gives the same estimates and errors.
            at(0.0)
        } else if clusters + slopes <= groups || data.sizes.residual_df() == 0 {
            // Nothing is left from which to estimate the variance between clusters, or that within.
            return None;
        } else {
            well_determined(&data.sizes, &mut at).or_else(|| best_of_scan(data, &mut at))?
        };
        if latest != best.lambda {
            Profile::at(data, best.lambda, &mut self.arms);
        }
        self.estimates.set_arms(&self.arms, best.lambda, best.residual_variance(data), data.unit);
        (best.squares > 0.0 && best.squares.is_finite()).then_some(best)
    }
}

/// The usual case: a root found by secant steps, where most clusters inform `lambda`.
///
/// A second maximum needs large and small clusters to tell different stories, which they can do
/// only where few clusters are informative. Anything doubtful is left to the scan.
fn well_determined(sizes: &Sizes, at: &mut impl FnMut(f64) -> Profile) -> Option<Profile> {
    let clusters = sizes.clusters as f64;
    let mut old = at(2.0 * clusters / sizes.people as f64);
    // Exact when the clusters are of one size.
    let mut lambda = old.lambda + (old.pull / old.penalty - 1.0) * old.scale();
    for _ in 0..10 {
        if !(lambda > 0.0 && lambda < LARGEST_LAMBDA) {
            return None;
        }
        let new = at(lambda);
        let gradient = (new.score() - old.score()) / (new.lambda - old.lambda);
        let step = -new.score() / gradient;
        if step.abs() < TOLERANCE * new.scale() {
            let informative = lambda * lambda * new.squared_weight_sum;
            let trusted = gradient * new.scale() > 0.5 && informative > (0.2 * clusters).max(6.0);
            return trusted.then_some(new);
        }
        (old, lambda) = (new, lambda + step);
    }
    None
}

/// Walks up from 0, refines every maximum that it passes, and keeps the highest.
///
/// A maximum narrower than one step can be missed, but is then barely above its surroundings.
fn best_of_scan<const L: usize>(
    data: &Summary<L>,
    at: &mut impl FnMut(f64) -> Profile,
) -> Option<Profile> {
    let offset = 1.0 / data.arms.iter().map(|arm| arm.largest).max()? as f64;
    let mut best: Option<Profile> = None;
    let mut offer = |candidate: Profile| {
        if best.map_or(true, |leader| candidate.deviance(data) < leader.deviance(data)) {
            best = Some(candidate);
        }
    };
    let mut low = at(0.0);
    if low.score() >= 0.0 {
        offer(low);
    }
    while !low.only_worsens(data) && low.lambda < LARGEST_LAMBDA {
        let high = at((low.lambda + offset) * SCAN_RATIO - offset);
        if low.score() < 0.0 && high.score() >= 0.0 {
            offer(refine(at, &low, high));
        }
        low = high;
    }
    best
}

fn refine(at: &mut impl FnMut(f64) -> Profile, low: &Profile, mut high: Profile) -> Profile {
    let (below, above) = ((low.lambda, low.score()), (high.lambda, high.score()));
    let score = |lambda: f64| {
        let profile = at(lambda);
        let score = profile.score();
        if score >= 0.0 {
            high = profile;
        }
        score
    };
    narrow(score, below, above, TOLERANCE * low.scale());
    high
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulation::draw::means::tests::{clustering, sampler};
    use crate::simulation::draw::{means::MeansDraw, Draw};
    use crate::trial::clustering::Clustering;
    use crate::trial::sizes::{SizeList, Spread};

    /// The most by which a fine grid beats the fit, and the number of fits with two maxima.
    fn shortfall<const L: usize>(sampler: &mut MeansDraw<L>, trials: u64) -> (f64, u32) {
        let (mut worst, mut bimodal) = (0f64, 0);
        for trial in 0..trials {
            let data = sampler.draw(trial);
            let Some(fitted) = Reml::default().maximise(data) else { continue };
            let grid =
                (0..150).map(|i| Profile::at(data, 1e-4 * (1.1f64.powi(i) - 1.0), &mut Vec::new()));
            let (mut falling, mut maxima, mut least) = (true, 0, f64::INFINITY);
            for profile in grid {
                maxima += u32::from(falling && profile.score() >= 0.0);
                falling = profile.score() < 0.0;
                least = least.min(profile.deviance(data));
            }
            worst = worst.max(fitted.deviance(data) - least);
            bimodal += u32::from(maxima > 1);
        }
        (worst, bimodal)
    }

    #[test]
    fn no_point_of_a_fine_grid_beats_the_fit_even_with_two_maxima() {
        let one_giant = SizeList::new(&[1.0, 1.0, 2.0, 2.0, 3.0, 201.0]);
        let listed =
            |rho| Clustering { spread: Spread::Listed(&one_giant), ..clustering(35.0, 0.0, rho) };
        let mut bimodal = 0;
        for (n, clustering) in [
            (4, clustering(20.0, 1.0, 0.05)),
            (8, clustering(30.0, 1.5, 0.05)),
            (14, clustering(100.0, 1.9, 0.02)),
            (20, clustering(6.0, 1.9, 0.3)),
            (40, clustering(50.0, 1.3, 0.01)),
            (40, clustering(50.0, 0.6, 0.05)),
            (14, listed(0.05)),
            (14, listed(0.3)),
        ] {
            let (worst, count) = shortfall(&mut sampler::<2>(clustering, n), 3000);
            let worst = worst.max(shortfall(&mut sampler::<3>(clustering, n), 500).0);
            assert!(worst < 1e-8, "n {n}, {clustering:?}: {worst}");
            bimodal += count;
        }
        assert!(bimodal > 100);
    }
}
