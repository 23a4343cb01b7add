//! Draws the totals of a continuous outcome in each cluster's two cells, with no effects and a
//! within-cluster variance of 1. As with means, the effects are added afterwards.

use super::layout::Layout;
use super::scales::Scales;
use crate::simulation::data::cells::{CellData, ClusterCells};
use crate::simulation::data::summary::count;
use crate::simulation::Draw;
use crate::trial::allocation::Arms;
use crate::trial::clustering::Design;
use crate::Result;
use rand::Rng;
use rand_distr::{ChiSquared, StandardNormal};

#[derive(Clone, Debug)]
pub struct TotalsDraw<'a> {
    design: Design<'a>,
    layout: Layout,
    data: CellData,
}

impl<'a> TotalsDraw<'a> {
    pub fn new(design: &Design<'a>, arms: Arms, seed: i64) -> Result<Self> {
        Ok(Self {
            design: *design,
            layout: Layout::new(design, arms, seed)?,
            data: CellData::default(),
        })
    }
}

impl Draw for TotalsDraw<'_> {
    type Data = CellData;

    fn draw(&mut self, trial: u64) -> &CellData {
        let (groups, rng) = self.layout.draw(trial);
        let Scales { variance_ratio, unit } = Scales::draw(&self.design, rng);
        let (intercept_sd, slope_sd) = (variance_ratio.sqrt(), self.design.sd_z * unit);
        let centred_z = [-self.design.pi_z, 1.0 - self.design.pi_z];
        self.data.unit = unit;
        for (arm, groups) in groups.into_iter().enumerate() {
            let (mut squares, mut spare_people) = ([0.0; 2], [0.0; 2]);
            self.data.arms[arm].clear();
            for &[on_z, off_z] in groups.iter().filter(|&&group| group != [0, 0]) {
                let mut normal = || rng.sample::<f64, _>(StandardNormal);
                let (intercept, slope) = (intercept_sd * normal(), slope_sd * normal());
                let mut cluster =
                    ClusterCells { people: [count(off_z), count(on_z)], totals: [0.0; 2] };
                for (cell, people) in
                    cluster.people.into_iter().enumerate().filter(|&(_, n)| n > 0.0)
                {
                    let mean = intercept + slope * centred_z[cell] + normal() / people.sqrt();
                    cluster.totals[cell] = people * mean;
                    squares[cell] += people * mean * mean;
                    spare_people[cell] += people - 1.0;
                }
                self.data.arms[arm].push(cluster);
            }
            let about_means =
                spare_people.map(|df| ChiSquared::new(df).map_or(0.0, |chi| rng.sample(chi)));
            self.data.squares[arm] = [0, 1].map(|cell| squares[cell] + about_means[cell]);
        }
        &self.data
    }
}
