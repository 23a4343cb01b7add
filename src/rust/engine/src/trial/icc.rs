//! An ICC that is known only as a distribution.

use super::allocation::Arms;
use super::clustering::Clustering;
use super::imbalance::shares_left;
use super::variation::{Parts, Variation};
use super::Trial;
use crate::distribution::normal;
use crate::numeric::quadrature::gauss_nodes;
use crate::Result;
use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeMap;

/// The ratio of the standard deviations between and within clusters, `sqrt(rho / (1 - rho))`, is
/// normal, and 0 where that is negative.
#[derive(Clone, Copy, Debug)]
pub struct IccDistribution {
    mean: f64,
    sd: f64,
}

fn ratio_of(rho: f64) -> f64 {
    (rho / (1.0 - rho)).sqrt()
}

fn icc_of(ratio: f64) -> f64 {
    (ratio * ratio / (1.0 + ratio * ratio)).min(1.0 - f64::EPSILON)
}

impl IccDistribution {
    /// Under 1e-11 of it lies beyond this many standard deviations.
    const REACH: f64 = 7.0;

    /// `None` if the ICC is certain.
    pub fn of(clustering: &Clustering) -> Option<Self> {
        Self::between(clustering.rho, clustering.rho_upper?)
    }

    fn between(median: f64, upper: f64) -> Option<Self> {
        let (upper, mean) = (ratio_of(upper), ratio_of(median));
        let sd = (upper - mean) / normal::critical(0.05);
        (sd > 1e-12 * mean.max(1e-20)).then_some(Self { mean, sd })
    }

    /// The chance of at most this `icc`, given its median and 97.5% point.
    pub fn share_below(icc: f64, median: f64, upper: f64) -> f64 {
        let below = |own: Self| normal::cdf((ratio_of(icc) - own.mean) / own.sd);
        Self::between(median, upper).map_or(f64::from(icc >= median), below)
    }

    /// The ICC at this standard normal deviate.
    pub fn at(self, deviate: f64) -> f64 {
        icc_of((self.mean + self.sd * deviate).max(0.0))
    }

    /// ICCs with weights that average a power to about 1e-9. Power changes fastest where the ratio
    /// is near `knee`, and from there on with its logarithm, so panels double in width.
    fn nodes(self, knee: f64) -> Vec<(f64, f64)> {
        let zero = -self.mean / self.sd;
        let mut nodes = Vec::new();
        if zero > -Self::REACH {
            nodes.push((0.0, normal::cdf(zero)));
        }
        let mut from = zero.max(-Self::REACH);
        while from < Self::REACH {
            let width = (0.8 * (from - zero)).max(knee / self.sd).clamp(1e-9, 3.0);
            let panel = gauss_nodes(from, from + width);
            nodes.extend(panel.map(|(u, weight)| (self.at(u), weight * normal::density(u))));
            from += width;
        }
        nodes
    }
}

pub type Weighted = (Variation, f64);

/// The variation at each ICC that a design allows for.
#[derive(Clone, Debug)]
pub struct Variations {
    pub at_median: Variation,
    /// With their weights. Empty if the ICC is certain.
    others: Vec<Weighted>,
    working: OnceCell<Result<Vec<Weighted>>>,
}

impl Variations {
    pub fn of(trial: &Trial) -> Result<Self> {
        let clustering = &trial.clustering;
        let nodes =
            IccDistribution::of(clustering).map_or(Vec::new(), |icc| icc.nodes(knee(clustering)));
        let at_icc = trial.variation_by_icc();
        let at = |(rho, weight)| Ok((at_icc(rho)?, weight));
        Ok(Self {
            at_median: at_icc(clustering.rho)?,
            others: nodes.into_iter().map(at).collect::<Result<_>>()?,
            working: OnceCell::new(),
        })
    }

    /// The `trial`'s [`Trial::working_variations`], which are found once.
    pub fn working(&self, trial: &Trial) -> Result<&[Weighted]> {
        self.working
            .get_or_init(|| trial.working_variations())
            .as_deref()
            .map_err(|problem| *problem)
    }

    /// The same over the imbalance that any cluster-level covariates have among these clusters.
    pub fn among(&self, trial: &Trial, arms: &Arms) -> Result<Cow<'_, Self>> {
        let Some(covariates) = trial.clustering.cluster_covariates.filter(|&count| count > 0)
        else {
            return Ok(Cow::Borrowed(self));
        };
        let panels = if self.others.is_empty() { 4 } else { 2 };
        let shares = shares_left(trial.spare_clusters(arms)?, covariates as f64, panels);
        let mut others = Vec::new();
        for (variation, weight) in self.weighted() {
            let Variation::Plain(parts) = variation else { return Ok(Cow::Borrowed(self)) };
            others.extend(shares.iter().map(|(share, own)| {
                (Variation::Plain(Parts { between: parts.between / share, ..parts }), weight * own)
            }));
        }
        Ok(Cow::Owned(Self { at_median: self.at_median.clone(), others, working: OnceCell::new() }))
    }

    /// Each variation with its weight. The weights sum to 1.
    pub fn weighted(&self) -> Vec<Weighted> {
        let total: f64 = self.others.iter().map(|(_, weight)| weight).sum();
        match self.others.is_empty() {
            true => vec![(self.at_median.clone(), 1.0)],
            false => self.others.iter().map(|(at, weight)| (at.clone(), weight / total)).collect(),
        }
    }

    /// As [`merged`].
    pub fn merged(&self, grain: f64) -> Option<Self> {
        Some(Self {
            others: merged(&self.others, grain)?,
            at_median: self.at_median.clone(),
            working: OnceCell::new(),
        })
    }

    pub fn has_strata(&self) -> bool {
        matches!(self.others.first(), Some((Variation::Plain(_), _)))
    }

    /// The mean variation in each of a few stretches of the ICC, with its weight.
    pub fn strata(&self) -> impl Iterator<Item = (Variation, f64)> {
        const ENDS: [f64; 5] = [0.1, 0.4, 0.7, 0.9, 0.98];
        let plain = |(at, weight)| match at {
            Variation::Plain(parts) if weight > 0.0 => Some((parts, weight)),
            _ => None,
        };
        let mut nodes: Vec<_> = self.weighted().into_iter().filter_map(plain).collect();
        nodes.sort_by(|a, b| a.0.between.total_cmp(&b.0.between));
        let (mut strata, mut below) = ([(Parts::default(), 0.0); ENDS.len() + 1], 0.0);
        for (at, weight) in nodes {
            let (mean, total) =
                &mut strata[ENDS.partition_point(|&end| end < below + 0.5 * weight)];
            (*total, below) = (*total + weight, below + weight);
            mean.move_towards(&at, weight / *total);
        }
        let used = strata.into_iter().filter(|&(_, weight)| weight > 0.0);
        used.map(|(parts, weight)| (Variation::Plain(parts), weight))
    }

    pub fn mean_of(&self, f: impl Fn(&Variation) -> Result<f64>) -> Result<f64> {
        if self.others.is_empty() {
            return f(&self.at_median);
        }
        let (mut sum, mut total) = (0.0, 0.0);
        for (variation, weight) in &self.others {
            sum += weight * f(variation)?;
            total += weight;
        }
        Ok(sum / total)
    }
}

/// As many as an uncertain ICC and covariates give together, and neither gives alone.
pub const MANY_VARIATIONS: usize = 150;

/// Where there are many, the mean of those whose variances agree to within a share, the `grain`.
/// That moves a power by about `grain^2 / 10` at most.
pub fn merged(all: &[Weighted], grain: f64) -> Option<Vec<Weighted>> {
    (all.len() > MANY_VARIATIONS).then_some(())?;
    let mut sums = BTreeMap::<[i64; 2], (Parts, f64)>::new();
    for &(ref variation, weight) in all.iter().filter(|(_, weight)| *weight > 0.0) {
        let Variation::Plain(at) = variation else { return None };
        let cell = [at.between, at.within].map(|part| (part.ln() / grain).floor() as i64);
        let (mean, total) = sums.entry(cell).or_default();
        *total += weight;
        mean.move_towards(at, weight / *total);
    }
    Some(sums.into_values().map(|(mean, weight)| (Variation::Plain(mean), weight)).collect())
}

/// Somewhat under the ratio at which clustering doubles the variance of a large cluster's mean.
fn knee(clustering: &Clustering) -> f64 {
    let periods = clustering.periods().map_or(1, |of| of.schedule.periods()) as f64;
    let large = periods * clustering.m_bar * (1.0 + clustering.spread.cv().powi(2));
    let own = clustering.periods().and_then(|of| of.iac).map_or(1.0, |iac| 1.0 - iac);
    0.6 * (own * (1.0 - clustering.r2_individual) / large).sqrt()
}
