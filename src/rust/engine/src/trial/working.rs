//! The working model of a planned trial's sandwich, from which its degrees of freedom follow.

use super::average::Average;
use super::clustering::Clustering;
use super::information::{sizes::whole_sizes, Moments};
use super::layers::{Layers, Periods};
use super::outcome::Outcome;
use super::sizes::{SizeModel, Spread};
use super::variation::{Parts, Variation};
use super::Trial;
use crate::Result;

/// Beyond this size the shares of a cluster's parts hardly change, and rounding would grow.
const LARGEST_LAYERED: f64 = 1e6;

impl Trial<'_> {
    /// Each group's standard deviation on the link's scale, by the variance function alone.
    pub fn working_spreads(&self) -> Result<Vec<f64>> {
        let means = self.responses()?.into_iter().enumerate();
        let of = |(group, mean)| {
            if self.groups.exists(group) {
                self.outcome.spread_at(mean)
            } else {
                0.0
            }
        };
        Ok(means.map(of).collect())
    }

    /// Counts have one working correlation for all their groups.
    fn working_clustering(&self) -> Result<Clustering<'_>> {
        let mut of = self.clustering;
        if let Outcome::Count(counts) = self.outcome {
            let rates = self.responses()?;
            let own = (0..rates.len()).filter(|&group| self.groups.exists(group));
            let rate = own.map(|group| rates[group]).sum::<f64>() / self.groups.count() as f64;
            let lasting = counts.lasting_variance(1.0) / counts.person_variance(rate);
            of.rho = counts.icc(rate).min(0.999);
            of.layers.periods =
                of.periods().map(|own| Periods { iac: own.iac.map(|iac| iac * lasting), ..own });
        }
        if of.average == Average::Clusters {
            of.spread = Spread::Cv(0.0, SizeModel::Gamma);
        }
        let is_independent = of.average != Average::Model;
        Ok(if is_independent {
            Clustering { rho: 0.0, layers: Layers::default(), ..of }
        } else {
            of
        })
    }

    /// At the median ICC, for clusters of each typical size, with its chance.
    pub fn working_variations(&self) -> Result<Vec<(Variation, f64)>> {
        let of = self.working_clustering()?;
        let sizes = of.spread.typical_sizes(of.m_bar).into_iter();
        if !of.is_layered() {
            let (cluster, person) = of.variance_shares();
            let at = |size: f64| {
                let within = person / (size * (1.0 - of.attrition));
                Variation::Plain(Parts { between: cluster + within, within, slope: 0.0 })
            };
            return Ok(sizes.map(|(size, chance)| (at(size), chance)).collect());
        }
        let even = Clustering { spread: Spread::Cv(0.0, SizeModel::Gamma), ..of };
        let (moments, shrink) =
            (Moments::of(&self.groups, &even, None), (LARGEST_LAYERED / of.m_bar).min(1.0));
        let at = |size: f64| {
            let sizes = whole_sizes(&Clustering { m_bar: (size * shrink).max(1.0), ..even });
            Variation::Layered(moments.information_over(&even, &sizes).into())
        };
        Ok(sizes.map(|(size, chance)| (at(size), chance)).collect())
    }
}
