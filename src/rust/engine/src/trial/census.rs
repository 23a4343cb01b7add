//! Who a trial of a given size has, and what chance may leave it without.

use super::allocation::Arms;
use super::clustering::{Clustering, Within};
use super::information::sizes::mean_subclusters;
use super::layers::Layers;
use super::outcome::Outcome;
use super::schedule::BASELINE;
use super::sizes::Spread;
use super::Trial;

impl Layers<'_> {
    /// Over all clusters, the periods whose arm `counts`, or else 1 if `once` and any does.
    fn periods_where(&self, clusters: &Arms, once: bool, counts: &dyn Fn(usize) -> bool) -> f64 {
        let most = if once { 1 } else { usize::MAX };
        let periods = match self.periods {
            Some(of) => {
                let sequences = of.schedule.sequences().zip(clusters.iter());
                sequences
                    .map(|(all, n)| n * all.filter(|at| counts(at.1)).take(most).count() as u64)
                    .sum::<u64>()
            }
            _ => clusters.iter().enumerate().filter(|(arm, _)| counts(*arm)).map(|(_, n)| n).sum(),
        };
        periods as f64
    }

    /// The clusters that are ever outside the first arm.
    pub fn treated(&self, clusters: &Arms) -> f64 {
        self.periods_where(clusters, true, &|arm| arm != 0 && arm != BASELINE)
    }

    /// The people recruited, in mean sizes. A cohort's count once.
    pub fn recruitments(&self, clusters: &Arms) -> f64 {
        self.periods_where(clusters, self.is_cohort(), &|_| true)
    }

    /// The cluster-periods that are measured, at baseline too.
    pub fn measured(&self, clusters: &Arms) -> f64 {
        self.periods_where(clusters, false, &|_| true)
    }

    /// Those of them that are in an arm, or in any.
    pub fn in_arm(&self, clusters: &Arms, arm: Option<usize>) -> f64 {
        self.periods_where(clusters, false, &|own| own == arm.unwrap_or(own) && own != BASELINE)
    }
}

impl Trial<'_> {
    /// Each group's measurements before any loss of people. NaN where there is no group.
    pub fn group_sizes(&self, clusters: &Arms) -> Vec<f64> {
        let (groups, Clustering { m_bar, layers, .. }) = (&self.groups, self.clustering);
        let periods =
            Vec::from_iter((0..groups.arms()).map(|arm| layers.in_arm(clusters, Some(arm))));
        let size = |group: usize| match groups.exists(group) {
            true => groups.shares[group] * m_bar * periods[group / groups.levels],
            false => f64::NAN,
        };
        (0..groups.shares.len()).map(size).collect()
    }

    /// For each group, those on which its normal approximation rests: of a risk, the rarer outcome's.
    pub fn expected_events(&self, analysed: &Arms) -> Vec<f64> {
        let for_one = |mean: f64| match (self.outcome, self.outcome.link().inverse(mean)) {
            (Outcome::Continuous { .. }, _) => f64::NAN,
            (Outcome::Binary { .. }, risk) => risk.min(1.0 - risk),
            (Outcome::Count(counts), rate) => rate * counts.follow_up,
            (Outcome::Time(times), risk) => times.event_chance(risk),
        };
        let sizes = self.group_sizes(analysed).into_iter().zip(&self.groups.means);
        sizes
            .map(|(size, &mean)| size * (1.0 - self.clustering.attrition) * for_one(mean))
            .collect()
    }

    /// The degrees of freedom that are left within clusters, or within their units.
    pub fn residual_df(&self, analysed: &Arms) -> f64 {
        let (clustering, groups) = (&self.clustering, &self.groups);
        let units =
            clustering.subclusters().map_or(1.0, |of| (clustering.m_bar / of.size as f64).ceil());
        clustering.layers.measured(analysed) * (clustering.analysed_size() - units)
            - (groups.count() - groups.arms()) as f64
    }

    /// In a cluster. Gamma sizes are taken to leave its last one half full.
    pub fn subclusters(&self) -> Option<f64> {
        let size = self.clustering.subclusters()?.size;
        Some(match self.clustering.spread {
            Spread::Cv(cv, _) if cv > 0.0 => {
                (self.clustering.m_bar + (size - 1) as f64 / 2.0) / size as f64
            }
            _ => mean_subclusters(size, &self.clustering),
        })
    }

    /// The chance that randomisation and losses leave some group in no cluster or, if it
    /// `needs_two`, in only one.
    ///
    /// Clusters are taken to be of one size, and groups to be independent. That overstates it for a
    /// cohort, whose people keep their level from arm to arm.
    pub fn absence_chance(&self, analysed: &Arms, needs_two: bool) -> f64 {
        let (groups, layers) = (&self.groups, &self.clustering.layers);
        let ln_present = |group: usize| {
            let arm = group / groups.levels;
            let clusters = layers.periods_where(analysed, true, &|own| own == arm);
            let periods = if self.clustering.keeps_levels() {
                1.0
            } else {
                layers.in_arm(analysed, Some(arm)) / clusters
            };
            let missed = missed_chance(&self.clustering, groups.shares[group]).powf(periods);
            let in_one = if needs_two {
                clusters * (1.0 - missed) * missed.powf(clusters - 1.0)
            } else {
                0.0
            };
            (-(missed.powf(clusters) + in_one).min(1.0)).ln_1p()
        };
        let all = (0..groups.shares.len()).filter(|&group| groups.exists(group));
        -all.map(ln_present).sum::<f64>().exp_m1()
    }
}

/// That one cluster, in one period, has nobody to analyse in a group with this share.
fn missed_chance(clustering: &Clustering, share: f64) -> f64 {
    let size =
        clustering.subclusters().filter(|of| of.are_randomised).map_or(1.0, |of| of.size as f64);
    let (draws, lost) = ((clustering.m_bar / size).ceil(), clustering.attrition.powf(size));
    match clustering.within {
        Within::Simple => (1.0 - share * (1.0 - lost)).powf(draws),
        Within::Blocked => {
            lost.powf((draws * share).floor()) * (1.0 - (draws * share).fract() * (1.0 - lost))
        }
    }
}
