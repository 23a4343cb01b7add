//! Draws a trial's sufficient statistics, with no effects and a within-cluster variance of 1.
//!
//! The fit's errors and variances do not depend on the effects, so they are added afterwards.

use super::binomial::Binomial;
use super::sizes::{round_at_random, Sizes};
use super::summary::{count, Summary};
use crate::factorial::design::{Design, Within};
use crate::factorial::sizes::{SizeList, Spread};
use crate::planner::arms::Arms;
use crate::Result;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{ChiSquared, StandardNormal};

/// All that the drawn trials depend on, apart from the seed. Rows with one key can share them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DrawKey {
    arms: Arms,
    within: Within,
    spread: (u64, usize),
    numbers: [u64; 4],
}

impl DrawKey {
    pub fn of(design: &Design, arms: Arms) -> Self {
        Self {
            arms,
            within: design.within,
            spread: match design.spread {
                Spread::Cv(cv, _) => (cv.to_bits(), 0),
                Spread::Listed(list) => (0, list as *const SizeList as usize),
            },
            numbers: [design.m_bar, design.pi_z, design.attrition, variance_ratio(design)]
                .map(f64::to_bits),
        }
    }
}

fn variance_ratio(design: &Design) -> f64 {
    let (cluster_share, residual_share) = design.variance_shares();
    cluster_share / residual_share
}

/// Draws trials of one design into buffers that it reuses.
#[derive(Clone, Debug)]
pub struct Sampler {
    rng: ChaCha8Rng,
    size_model: Sizes,
    sizes: Vec<f64>,
    /// In each cluster, the people on Z and off it.
    people: Vec<[u64; 2]>,
    controls: usize,
    within: Within,
    pi_z: f64,
    on_z: Binomial,
    lost: Option<Binomial>,
    variance_ratio: f64,
    summary: Summary,
}

impl Sampler {
    pub fn new(design: &Design, arms: Arms, seed: i64) -> Result<Self> {
        Ok(Self {
            rng: ChaCha8Rng::seed_from_u64(seed as u64),
            size_model: Sizes::of(design)?,
            sizes: vec![0.0; arms.total() as usize],
            people: vec![[0; 2]; arms.total() as usize],
            controls: arms.control as usize,
            within: design.within,
            pi_z: design.pi_z,
            on_z: Binomial::new(design.pi_z),
            lost: (design.attrition > 0.0).then(|| Binomial::new(design.attrition)),
            variance_ratio: variance_ratio(design),
            summary: Summary::default(),
        })
    }

    /// The trial with this number, which has a random stream of its own.
    pub fn draw(&mut self, trial: u64) -> &Summary {
        let rng = &mut self.rng;
        start_stream(rng, trial);
        self.size_model.draw(&mut self.sizes, rng);
        // A loop for each step, with its choices made outside, lets the processor overlap clusters.
        for (people, &size) in self.people.iter_mut().zip(&self.sizes) {
            *people = [0, round_at_random(size, rng)];
        }
        let people = &mut self.people;
        match self.within {
            Within::Simple => allocate(people, |all| self.on_z.draw(all, rng)),
            Within::Blocked => allocate(people, |all| round_at_random(count(all) * self.pi_z, rng)),
        }
        if let Some(lost) = self.lost {
            people.iter_mut().flatten().for_each(|group| *group -= lost.draw(*group, rng));
        }
        let (control, treated) = people.split_at(self.controls);
        for (arm, clusters) in self.summary.arms.iter_mut().zip([control, treated]) {
            arm.refill(clusters.iter().copied());
            arm.clusters.iter_mut().for_each(|cluster| cluster.mean = rng.sample(StandardNormal));
            for cluster in &mut arm.clusters {
                cluster.mean *= (self.variance_ratio + cluster.inverse_size).sqrt();
            }
            if arm.contrast > 0.0 {
                arm.slope = rng.sample::<f64, _>(StandardNormal) / arm.contrast.sqrt();
            }
        }
        self.summary.residual = ChiSquared::new(self.summary.residual_df() as f64)
            .map_or(0.0, |chi_square| rng.sample(chi_square));
        &self.summary
    }
}

/// Moves to Z as many of each cluster's people as `chosen` says.
fn allocate(people: &mut [[u64; 2]], mut chosen: impl FnMut(u64) -> u64) {
    for [on_z, off_z] in people {
        *on_z = chosen(*off_z);
        *off_z -= *on_z;
    }
}

fn start_stream(rng: &mut ChaCha8Rng, stream: u64) {
    *rng = ChaCha8Rng::from_seed(rng.get_seed());
    rng.set_stream(stream);
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::factorial::design::{Effects, Estimand};
    use crate::factorial::outcome::Outcome;
    use crate::factorial::sizes::SizeModel;

    pub fn design(m_bar: f64, cv: f64, rho: f64) -> Design<'static> {
        Design {
            effects: Effects { x: 0.0, z: 0.0, xz: 0.0 },
            estimand: Estimand::Controlled,
            outcome: Outcome::Continuous { sd: 1.0 },
            margins: Effects::default(),
            cluster_attrition: 0.0,
            rho,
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
            Sampler::new(&design(50.0, 0.6, 0.05), Arms::of(100_000, 0.5), 1).unwrap();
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
        let mut sampler = Sampler::new(&design(20.0, 0.6, 0.05), Arms::of(10, 0.5), 1).unwrap();
        let alone = sampler.clone().draw(7).residual;
        assert_ne!(sampler.draw(3).residual, alone);
        assert_eq!(sampler.draw(7).residual, alone);
    }
}
