//! Draws a trial's sufficient statistics, with no effects and a within-cluster variance of 1.
//!
//! The fit's errors and variances do not depend on the effects, so they are added afterwards.

use super::layout::Layout;
use super::scales::Scales;
use super::{stream::Stream, Draw};
use crate::fit::two_level::summary::Summary;
use crate::trial::allocation::Arms;
use crate::trial::clustering::Clustering;
use crate::trial::Trial;
use crate::Result;
use rand::Rng;
use rand_distr::{ChiSquared, Distribution, StandardNormal};

#[derive(Clone, Debug)]
pub struct MeansDraw<'a, const L: usize> {
    clustering: Clustering<'a>,
    layout: Layout<L>,
    summary: Summary<L>,
}

impl<'a, const L: usize> MeansDraw<'a, L> {
    pub fn new(trial: &Trial<'a>, arms: &Arms, seed: i64) -> Result<Self> {
        let layout = Layout::new(trial, arms, seed)?;
        Ok(Self { clustering: trial.clustering, summary: Summary::new(layout.used()), layout })
    }
}

impl<const L: usize> Draw for MeansDraw<'_, L> {
    type Data = Summary<L>;

    fn draw(&mut self, number: u64) -> &Summary<L> {
        let (people, rng) = self.layout.draw(number);
        let Scales { variance_ratio, unit } = Scales::draw(&self.clustering, rng);
        self.summary.unit = unit;
        for (arm, clusters) in self.summary.arms.iter_mut().zip(people) {
            arm.refill(clusters);
            for cluster in &mut arm.clusters {
                let standard: f64 = StandardNormal.sample(rng);
                cluster.mean = standard * (variance_ratio + cluster.inverse_size()).sqrt();
            }
            let mut standard = [0.0; L];
            for slot in (1..L).filter(|&slot| arm.root.is_pivot(slot)) {
                standard[slot] = rng.sample(StandardNormal);
            }
            arm.slopes = arm.root.solve_transposed(standard);
            arm.complete();
        }
        self.summary.count_up();
        self.summary.residual = ChiSquared::new(self.summary.sizes.residual_df() as f64)
            .map_or(0.0, |chi_square| rng.sample(chi_square));
        draw_covariates(&mut self.summary, &self.clustering, rng);
        &self.summary
    }
}

pub fn draw_covariates<const L: usize>(
    summary: &mut Summary<L>,
    of: &Clustering,
    rng: &mut Stream,
) {
    if let Some(count) = of.cluster_covariates {
        let all = 0..count * summary.sizes.clusters as usize;
        summary.covariates.clear();
        summary.covariates.extend(all.map(|_| rng.sample::<f64, _>(StandardNormal)));
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::trial::allocation::Allocation;
    use crate::trial::clustering::Within;
    use crate::trial::groups::Groups;
    use crate::trial::outcome::Outcome;
    use crate::trial::sizes::{SizeModel, Spread};

    pub fn clustering(m_bar: f64, cv: f64, rho: f64) -> Clustering<'static> {
        Clustering {
            layers: Default::default(),
            average: crate::trial::average::Average::Model,
            cluster_attrition: 0.0,
            rho,
            rho_upper: None,
            sd_z: 0.0,
            m_bar,
            spread: Spread::Cv(cv, SizeModel::Approximate),
            within: Within::Simple,
            attrition: 0.0,
            r2_cluster: 0.0,
            r2_individual: 0.0,
            cluster_covariates: None,
        }
    }

    /// Two equal arms, and equal levels.
    pub fn sampler<const L: usize>(clustering: Clustering, n: u64) -> MeansDraw<L> {
        let groups = Groups::randomised(L, vec![0.0; 2 * L], vec![1.0 / L as f64; 2 * L]);
        let (allocation, outcome) = (Allocation::Treated(0.5), Outcome::Continuous { sd: 1.0 });
        MeansDraw::new(&Trial { groups, allocation, clustering, outcome }, &allocation.arms(n), 1)
            .unwrap()
    }

    #[test]
    fn sizes_have_the_mean_and_spread_of_the_design() {
        let mut sampler = sampler::<2>(clustering(50.0, 0.6, 0.05), 100_000);
        let clusters = sampler.draw(0).arms.iter().flat_map(|arm| &arm.clusters);
        let sizes: Vec<f64> =
            clusters.map(|cluster| (1.0 / cluster.inverse_size()).round()).collect();
        let mean = sizes.iter().sum::<f64>() / 1e5;
        let sd = (sizes.iter().map(|size| (size - mean).powi(2)).sum::<f64>() / 1e5).sqrt();
        assert!((mean - 50.0).abs() < 0.4 && (sd - 30.0).abs() < 0.4);
        assert!(sizes.iter().all(|&size| size >= 2.0));
    }

    #[test]
    fn a_trial_depends_on_its_number_and_not_on_those_drawn_before() {
        let mut sampler = sampler::<3>(clustering(20.0, 0.6, 0.05), 10);
        let alone = sampler.clone().draw(7).residual;
        assert_ne!(sampler.draw(3).residual, alone);
        assert_eq!(sampler.draw(7).residual, alone);
    }
}
