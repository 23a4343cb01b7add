//! Maximises the REML likelihood over `lambda >= 0`.

use super::estimates::Estimates;
use super::likelihood::Profile;
use crate::numeric::root::narrow;
use crate::simulation::data::summary::Summary;
use crate::simulation::Fit;

/// For `lambda`, relative to its scale. Standard errors are then good to half of this.
const TOLERANCE: f64 = 1e-6;
/// Ends the search on data with no variance within clusters.
const LARGEST_LAMBDA: f64 = 1e30;
/// The ratio between successive points of the scan.
const SCAN_RATIO: f64 = 1.6;

/// A linear mixed model with a random intercept.
#[derive(Clone, Copy, Debug)]
pub struct Reml;

impl Fit<Summary> for Reml {
    fn fit(&mut self, data: &Summary) -> Option<Estimates> {
        fit(data).map(|best| estimates(&best, data))
    }
}

pub fn estimates(best: &Profile, data: &Summary) -> Estimates {
    Estimates {
        arms: best.arms,
        shared_error: [[0.0; 2]; 2],
        dispersion: best.residual_variance(data),
        singular: best.lambda == 0.0,
        unit: data.unit,
        nearby: None,
    }
}

/// The fit, or `None` if the data cannot identify the model.
pub fn fit(data: &Summary) -> Option<Profile> {
    let has_both_levels = data.arms.iter().all(|arm| (1..arm.people).contains(&arm.people_on_z));
    if !has_both_levels || data.people() <= 4 {
        return None;
    }
    let best = if data.people() == data.clusters() {
        // With one person to a cluster, every `lambda` gives the same estimates and errors.
        Profile::at(data, 0.0)
    } else if data.clusters() + data.arms_with_contrast() <= 4 || data.residual_df() == 0 {
        // Nothing is left from which to estimate the variance between clusters, or that within.
        return None;
    } else {
        well_determined(data).or_else(|| best_of_scan(data))?
    };
    (best.squares > 0.0 && best.squares.is_finite()).then_some(best)
}

/// The usual case: a root found by secant steps, where most clusters inform `lambda`.
///
/// A second maximum needs large and small clusters to tell different stories, which they can do
/// only where few clusters are informative. Anything doubtful is left to the scan.
fn well_determined(data: &Summary) -> Option<Profile> {
    let clusters = data.clusters() as f64;
    let mut old = Profile::at(data, 2.0 * clusters / data.people() as f64);
    // Exact when the clusters are of one size.
    let mut lambda = old.lambda + (old.pull / old.penalty - 1.0) * old.scale();
    for _ in 0..10 {
        if !(lambda > 0.0 && lambda < LARGEST_LAMBDA) {
            return None;
        }
        let new = Profile::at(data, lambda);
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
fn best_of_scan(data: &Summary) -> Option<Profile> {
    let offset = 1.0 / data.arms[0].largest.max(data.arms[1].largest) as f64;
    let mut best: Option<Profile> = None;
    let mut offer = |candidate: Profile| {
        if best.map_or(true, |leader| candidate.deviance(data) < leader.deviance(data)) {
            best = Some(candidate);
        }
    };
    let mut low = Profile::at(data, 0.0);
    if low.score() >= 0.0 {
        offer(low);
    }
    while !low.only_worsens(data) && low.lambda < LARGEST_LAMBDA {
        let high = Profile::at(data, (low.lambda + offset) * SCAN_RATIO - offset);
        if low.score() < 0.0 && high.score() >= 0.0 {
            offer(refine(data, &low, high));
        }
        low = high;
    }
    best
}

fn refine(data: &Summary, low: &Profile, mut high: Profile) -> Profile {
    let (below, above) = ((low.lambda, low.score()), (high.lambda, high.score()));
    let score = |lambda: f64| {
        let profile = Profile::at(data, lambda);
        if profile.score() >= 0.0 {
            high = profile;
        }
        profile.score()
    };
    narrow(score, below, above, TOLERANCE * low.scale());
    high
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulation::draw::means::{tests::design, MeansDraw};
    use crate::simulation::Draw;
    use crate::trial::allocation::Arms;
    use crate::trial::clustering::Design;
    use crate::trial::sizes::{SizeList, Spread};

    /// The most by which a fine grid beats the fit, and the number of fits with two maxima.
    fn shortfall(sampler: &mut MeansDraw, trials: u64) -> (f64, u32) {
        let (mut worst, mut bimodal) = (0f64, 0);
        for trial in 0..trials {
            let data = sampler.draw(trial);
            let Some(fitted) = fit(data) else { continue };
            let grid = (0..150).map(|i| Profile::at(data, 1e-4 * (1.1f64.powi(i) - 1.0)));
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
        let listed = |rho| Design { spread: Spread::Listed(&one_giant), ..design(35.0, 0.0, rho) };
        let mut bimodal = 0;
        for (n, design) in [
            (4, design(20.0, 1.0, 0.05)),
            (8, design(30.0, 1.5, 0.05)),
            (14, design(100.0, 1.9, 0.02)),
            (20, design(6.0, 1.9, 0.3)),
            (40, design(50.0, 1.3, 0.01)),
            (40, design(50.0, 0.6, 0.05)),
            (14, listed(0.05)),
            (14, listed(0.3)),
        ] {
            let (worst, count) =
                shortfall(&mut MeansDraw::new(&design, Arms::of(n, 0.5), 1).unwrap(), 3000);
            assert!(worst < 1e-8, "n {n}, {design:?}: {worst}");
            bimodal += count;
        }
        assert!(bimodal > 100);
    }
}
