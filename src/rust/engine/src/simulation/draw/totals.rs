//! Draws the totals of a continuous outcome in each cluster's cells, with no effects and a
//! within-cluster variance of 1. As with means, the effects are added afterwards.

use super::layout::Layout;
use super::scales::Scales;
use super::Draw;
use crate::fit::two_level::cells::{CellData, ClusterCells};
use crate::numeric::count;
use crate::numeric::symmetric::vector;
use crate::trial::allocation::{Arms, ByArm};
use crate::trial::clustering::Clustering;
use crate::trial::Trial;
use crate::Result;
use rand::Rng;
use rand_distr::{ChiSquared, StandardNormal};

#[derive(Clone, Debug)]
pub struct TotalsDraw<'a, const L: usize> {
    clustering: Clustering<'a>,
    layout: Layout<L>,
    /// The share of each arm's second slot, about which a cluster's own effect of it is centred.
    centres: ByArm<f64>,
    data: CellData<L>,
}

impl<'a, const L: usize> TotalsDraw<'a, L> {
    pub fn new(trial: &Trial<'a>, arms: &Arms, seed: i64) -> Result<Self> {
        let layout = Layout::new(trial, arms, seed)?;
        Ok(Self {
            clustering: trial.clustering,
            centres: trial.groups.second_shares(),
            data: CellData::new(layout.used()),
            layout,
        })
    }
}

impl<const L: usize> Draw for TotalsDraw<'_, L> {
    type Data = CellData<L>;

    fn draw(&mut self, number: u64) -> &CellData<L> {
        let (groups, rng) = self.layout.draw(number);
        let Scales { variance_ratio, unit } = Scales::draw(&self.clustering, rng);
        let (intercept_sd, slope_sd) = (variance_ratio.sqrt(), self.clustering.sd_z * unit);
        self.data.unit = unit;
        for ((arm, groups), centre) in
            self.data.arms.iter_mut().zip(groups).zip(self.centres.iter())
        {
            let mut spare_people = [0.0; L];
            arm.squares = [0.0; L];
            arm.clusters.clear();
            for group in groups.iter().filter(|&&group| group != [0; L]) {
                let mut normal = || rng.sample::<f64, _>(StandardNormal);
                let (intercept, slope) = (intercept_sd * normal(), slope_sd * normal());
                let mut cluster =
                    ClusterCells { people: vector(|i| count(group[i])), totals: [0.0; L] };
                for (slot, people) in
                    cluster.people.into_iter().enumerate().filter(|&(_, n)| n > 0.0)
                {
                    let mean = intercept
                        + slope * (f64::from(slot == 1) - centre)
                        + normal() / people.sqrt();
                    cluster.totals[slot] = people * mean;
                    arm.squares[slot] += people * mean * mean;
                    spare_people[slot] += people - 1.0;
                }
                arm.clusters.push(cluster);
            }
            for (squares, df) in arm.squares.iter_mut().zip(spare_people) {
                *squares += ChiSquared::new(df).map_or(0.0, |about_means| rng.sample(about_means));
            }
        }
        &self.data
    }
}
