//! Draws a trial's sufficient statistics, with no effects and a within-cluster variance of 1.
//!
//! The fit's errors and variances do not depend on the effects, so they are added afterwards.

use super::layout::Layout;
use super::scales::Scales;
use crate::simulation::data::summary::Summary;
use crate::simulation::Draw;
use crate::trial::allocation::Arms;
use crate::trial::clustering::Design;
use crate::Result;
use rand::Rng;
use rand_distr::{ChiSquared, Distribution, StandardNormal};

#[derive(Clone, Debug)]
pub struct MeansDraw<'a> {
    design: Design<'a>,
    layout: Layout,
    summary: Summary,
}

impl<'a> MeansDraw<'a> {
    pub fn new(design: &Design<'a>, arms: Arms, seed: i64) -> Result<Self> {
        Ok(Self {
            design: *design,
            layout: Layout::new(design, arms, seed)?,
            summary: Summary::default(),
        })
    }
}

impl Draw for MeansDraw<'_> {
    type Data = Summary;

    fn draw(&mut self, trial: u64) -> &Summary {
        let (people, rng) = self.layout.draw(trial);
        let Scales { variance_ratio, unit } = Scales::draw(&self.design, rng);
        self.summary.unit = unit;
        for (arm, clusters) in self.summary.arms.iter_mut().zip(people) {
            arm.refill(clusters);
            for cluster in &mut arm.clusters {
                let standard: f64 = StandardNormal.sample(rng);
                cluster.mean = standard * (variance_ratio + cluster.inverse_size).sqrt();
            }
            if arm.contrast > 0.0 {
                arm.slope = rng.sample::<f64, _>(StandardNormal) / arm.contrast.sqrt();
            }
            arm.complete();
        }
        self.summary.residual = ChiSquared::new(self.summary.residual_df() as f64)
            .map_or(0.0, |chi_square| rng.sample(chi_square));
        &self.summary
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::trial::clustering::{Effects, Estimand, Within};
    use crate::trial::outcome::Outcome;
    use crate::trial::sizes::{SizeModel, Spread};

    pub fn design(m_bar: f64, cv: f64, rho: f64) -> Design<'static> {
        Design {
            effects: Effects { x: 0.0, z: 0.0, xz: 0.0 },
            estimand: Estimand::Controlled,
            outcome: Outcome::Continuous { sd: 1.0 },
            margins: Effects::default(),
            cluster_attrition: 0.0,
            rho,
            rho_upper: None,
            sd_z: 0.0,
            m_bar,
            spread: Spread::Cv(cv, SizeModel::Approximate),
            pi_x: 0.5,
            pi_z: 0.5,
            within: Within::Simple,
            attrition: 0.0,
            r2_cluster: 0.0,
            r2_individual: 0.0,
        }
    }

    #[test]
    fn sizes_have_the_mean_and_spread_of_the_design() {
        let mut sampler =
            MeansDraw::new(&design(50.0, 0.6, 0.05), Arms::of(100_000, 0.5), 1).unwrap();
        let clusters = sampler.draw(0).arms.iter().flat_map(|arm| &arm.clusters);
        let sizes: Vec<f64> =
            clusters.map(|cluster| (1.0 / cluster.inverse_size).round()).collect();
        let mean = sizes.iter().sum::<f64>() / 1e5;
        let sd = (sizes.iter().map(|size| (size - mean).powi(2)).sum::<f64>() / 1e5).sqrt();
        assert!((mean - 50.0).abs() < 0.4 && (sd - 30.0).abs() < 0.4);
        assert!(sizes.iter().all(|&size| size >= 2.0));
    }

    #[test]
    fn a_trial_depends_on_its_number_and_not_on_those_drawn_before() {
        let mut sampler = MeansDraw::new(&design(20.0, 0.6, 0.05), Arms::of(10, 0.5), 1).unwrap();
        let alone = sampler.clone().draw(7).residual;
        assert_ne!(sampler.draw(3).residual, alone);
        assert_eq!(sampler.draw(7).residual, alone);
    }
}
