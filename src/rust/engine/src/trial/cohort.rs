//! How closely one person's yes or no answers can correlate, when their risk changes.

use super::fixed::FixedEffects;
use super::outcome::Outcome;
use super::terms::By;
use super::Trial;
use std::collections::BTreeMap;

/// One person's outcomes in two periods.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub risks: [f64; 2],
    pub correlation: f64,
    /// Fréchet's, which events that always come together reach.
    pub bound: f64,
    /// The `iac` that would just reach it. Below 0 if none is low enough.
    pub iac: f64,
}

impl Pair {
    pub fn is_possible(&self) -> bool {
        self.correlation <= self.bound
    }
}

impl Trial<'_> {
    /// In a cohort with a binary outcome, the pair that allows the least `iac`.
    pub fn tightest_pair(&self) -> Option<Pair> {
        let Outcome::Binary { link } = self.outcome else { return None };
        let periods = self.clustering.periods().filter(|of| of.iac.is_some())?;
        let (groups, person) = (&self.groups, self.clustering.variances().person);
        // Correlations never rise with the lag, so only the shortest between two groups matters.
        let (fixed, mut lags) = (FixedEffects::of(groups, &self.clustering), BTreeMap::new());
        for sequence in &fixed.sequences {
            let occasions = || sequence.iter().map(|&at| &fixed.occasions[at]);
            for slot in 0..occasions().next().map_or(0, |at| groups.slots(at.levels_from).count()) {
                let mut latest = BTreeMap::new();
                for at in occasions() {
                    for (&earlier, before) in &latest {
                        let lag = lags.entry((at.group(slot), earlier)).or_insert(usize::MAX);
                        *lag = usize::min(at.period - before, *lag);
                    }
                    latest.insert(at.group(slot), at.period);
                }
            }
        }
        let pairs = lags.into_iter().map(|((later, earlier), lag)| {
            let shared = (1.0 - person) * periods.correlation(By::Cluster, lag);
            let correlation = shared + person * periods.correlation(By::Person, lag);
            let steps = if periods.decay.reaches(By::Person) { lag as f64 } else { 1.0 };
            let risks = [earlier, later].map(|group| link.inverse(groups.means[group]));
            let ratio = risks[0] * (1.0 - risks[1]) / (risks[1] * (1.0 - risks[0]));
            let bound = ratio.min(1.0 / ratio).sqrt();
            let own = (bound - shared) / person;
            Pair { risks, correlation, bound, iac: own.abs().powf(1.0 / steps).copysign(own) }
        });
        pairs.min_by(|a, b| a.iac.total_cmp(&b.iac))
    }
}
