//! The sufficient statistics of one trial's data.

use crate::numeric::lanes::{Lanes, WIDTH};
use crate::simulation::draw::people::{by_cluster, Person};

/// One cluster that has people in it.
#[derive(Clone, Copy, Debug)]
pub struct Cluster {
    pub inverse_size: f64,
    /// The share of its people on Z.
    pub share: f64,
    pub mean: f64,
}

/// Clusters side by side. A spare lane is a cluster of no people, which has no weight.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub inverse_size: Lanes,
    pub share: Lanes,
    /// Net of the within-cluster slope, which takes that slope out of the normal equations.
    pub net_mean: Lanes,
}

/// The clusters that have one level of X.
#[derive(Clone, Debug, Default)]
pub struct Arm {
    pub clusters: Vec<Cluster>,
    pub blocks: Vec<Block>,
    pub people: u64,
    pub people_on_z: u64,
    pub largest: u64,
    /// `sum(k (m - k) / m)`, the within-cluster information on the effect of Z.
    pub contrast: f64,
    /// The pooled within-cluster estimate of that effect, or 0 if there is no contrast.
    pub slope: f64,
}

/// A number of people as a double. Signed integers convert in one instruction.
#[inline]
pub fn count(people: u64) -> f64 {
    people as i64 as f64
}

impl Arm {
    /// Starts again from each cluster's people on Z and off it, leaving out empty clusters.
    /// The means and the slope are left at 0.
    pub fn refill(&mut self, groups: &[[u64; 2]]) {
        let (mut people, mut people_on_z, mut largest, mut contrast) = (0, 0, 0, 0.0);
        self.clusters.clear();
        self.clusters.extend(groups.iter().map(|&[on_z, off_z]| {
            let inverse_size = 1.0 / count((on_z + off_z).max(1));
            let share = count(on_z) * inverse_size;
            people += on_z + off_z;
            people_on_z += on_z;
            largest = largest.max(on_z + off_z);
            contrast += share * count(off_z);
            Cluster { inverse_size, share, mean: 0.0 }
        }));
        if groups.contains(&[0, 0]) {
            let mut groups = groups.iter();
            self.clusters.retain(|_| groups.next() != Some(&[0, 0]));
        }
        (self.people, self.people_on_z, self.largest) = (people, people_on_z, largest);
        (self.contrast, self.slope) = (contrast, 0.0);
    }

    /// Fills the blocks, once the means and the slope are set.
    #[inline]
    pub fn complete(&mut self) {
        let zero = Lanes::default();
        let spare = Block { inverse_size: zero + f64::INFINITY, share: zero, net_mean: zero };
        self.blocks.clear();
        self.blocks.resize((self.clusters.len() + WIDTH - 1) / WIDTH, spare);
        for (i, cluster) in self.clusters.iter().enumerate() {
            let (block, lane) = (&mut self.blocks[i / WIDTH], i % WIDTH);
            block.inverse_size.0[lane] = cluster.inverse_size;
            block.share.0[lane] = cluster.share;
            block.net_mean.0[lane] = cluster.mean - self.slope * cluster.share;
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// Control, then treated.
    pub arms: [Arm; 2],
    /// The sum of squares left within clusters after each arm's slope.
    pub residual: f64,
    /// The standard deviation of the outcome, in the units of these data.
    pub unit: f64,
}

impl Summary {
    pub fn people(&self) -> u64 {
        self.arms[0].people + self.arms[1].people
    }

    pub fn clusters(&self) -> u64 {
        (self.arms[0].clusters.len() + self.arms[1].clusters.len()) as u64
    }

    /// The arms whose effect of Z can be estimated within clusters.
    pub fn arms_with_contrast(&self) -> u64 {
        self.arms.iter().map(|arm| u64::from(arm.contrast > 0.0)).sum()
    }

    pub fn residual_df(&self) -> u64 {
        self.people() - self.clusters() - self.arms_with_contrast()
    }

    /// Reduces person-level data, so that the fit can be compared with other software's.
    pub fn of_people(people: &[Person]) -> Self {
        let clusters = by_cluster(people);
        let mut summary = Self::default();
        for (arm, treated) in summary.arms.iter_mut().zip([false, true]) {
            let members = || clusters.iter().filter(|members| members[0].x == treated);
            let groups = members().map(|members| {
                [true, false].map(|z| members.iter().filter(|person| person.z == z).count() as u64)
            });
            arm.refill(&groups.collect::<Vec<_>>());
            let mut product = 0.0;
            for (cluster, members) in arm.clusters.iter_mut().zip(members()) {
                cluster.mean =
                    members.iter().map(|person| person.y).sum::<f64>() * cluster.inverse_size;
                for person in members {
                    product += f64::from(person.z) * (person.y - cluster.mean);
                    summary.residual += (person.y - cluster.mean).powi(2);
                }
            }
            if arm.contrast > 0.0 {
                arm.slope = product / arm.contrast;
                summary.residual -= arm.slope * product;
            }
            arm.complete();
        }
        summary
    }
}
