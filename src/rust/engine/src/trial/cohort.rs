//! How closely one person's yes or no answers can correlate, when their risk changes.

use super::outcome::Outcome;
use super::schedule::BASELINE;
use super::terms::By;
use super::Trial;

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
        let place = |arm: usize| if arm == BASELINE { groups.arms() } else { arm };
        // Correlations never rise with the lag, so only the shortest between two arms matters.
        let mut lags = vec![vec![usize::MAX; groups.arms() + 1]; groups.arms() + 1];
        for sequence in periods.schedule.sequences() {
            let mut latest = vec![None::<usize>; lags.len()];
            for (period, arm) in sequence {
                for (lag, before) in lags[place(arm)].iter_mut().zip(&latest) {
                    *lag = before.map_or(*lag, |before| (period - before).min(*lag));
                }
                latest[place(arm)] = Some(period);
            }
        }
        let risk = |arm: usize, level: usize| {
            link.inverse(
                groups.means[if arm == groups.arms() { 0 } else { arm * groups.levels + level }],
            )
        };
        let mut pairs = Vec::new();
        for (later, lags) in lags.iter().enumerate() {
            for (earlier, &lag) in lags.iter().enumerate().filter(|(_, &lag)| lag != usize::MAX) {
                let shared = (1.0 - person) * periods.correlation(By::Cluster, lag);
                let correlation = shared + person * periods.correlation(By::Person, lag);
                let steps = if periods.decay.reaches(By::Person) { lag as f64 } else { 1.0 };
                pairs.extend((0..groups.levels).map(|level| {
                    let risks = [risk(earlier, level), risk(later, level)];
                    let ratio = risks[0] * (1.0 - risks[1]) / (risks[1] * (1.0 - risks[0]));
                    let bound = ratio.min(1.0 / ratio).sqrt();
                    let own = (bound - shared) / person;
                    Pair {
                        risks,
                        correlation,
                        bound,
                        iac: own.abs().powf(1.0 / steps).copysign(own),
                    }
                }));
            }
        }
        pairs.into_iter().min_by(|a, b| a.iac.total_cmp(&b.iac))
    }
}
