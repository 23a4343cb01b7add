//! As `means`, but with each cluster's own differences between its levels, which a sandwich needs.

use super::layout::Layout;
use super::scales::Scales;
use super::{means::draw_covariates, Draw};
use crate::fit::two_level::cells::ClusterCells;
use crate::fit::two_level::summary::Summary;
use crate::numeric::count;
use crate::numeric::symmetric::{dot, vector};
use crate::trial::allocation::{Arms, ByArm};
use crate::trial::clustering::Clustering;
use crate::trial::Trial;
use crate::Result;
use rand::Rng;
use rand_distr::{ChiSquared, StandardNormal};

#[derive(Clone, Debug)]
pub struct DeviationsDraw<'a, const L: usize> {
    clustering: Clustering<'a>,
    layout: Layout<L>,
    /// The share of each arm's second slot, about which a cluster's own effect of it is centred.
    centres: ByArm<f64>,
    summary: Summary<L>,
}

impl<'a, const L: usize> DeviationsDraw<'a, L> {
    pub fn new(trial: &Trial<'a>, arms: &Arms, seed: i64) -> Result<Self> {
        let layout = Layout::new(trial, arms, seed)?;
        let (centres, summary) = (trial.groups.second_shares(), Summary::new(layout.used()));
        Ok(Self { clustering: trial.clustering, centres, summary, layout })
    }
}

impl<const L: usize> Draw for DeviationsDraw<'_, L> {
    type Data = Summary<L>;

    fn draw(&mut self, number: u64) -> &Summary<L> {
        let (people, rng) = self.layout.draw(number);
        let Scales { variance_ratio, unit } = Scales::draw(&self.clustering, rng);
        let (slope_sd, mut squares, mut drawn) = (self.clustering.sd_z * unit, 0.0, 0);
        for ((arm, groups), centre) in self.summary.arms.iter_mut().zip(people).zip(&*self.centres)
        {
            arm.refill(groups);
            arm.deviations.resize(arm.clusters.len(), ClusterCells::EMPTY);
            let (present, mut sums) = (groups.iter().filter(|&&own| own != [0; L]), [0.0; L]);
            for ((cluster, within), group) in
                arm.clusters.iter_mut().zip(&mut arm.deviations).zip(present)
            {
                let mut normal = || rng.sample::<f64, _>(StandardNormal);
                let (people, mut totals) = (vector::<L>(|slot| count(group[slot])), [0.0; L]);
                cluster.mean = normal() * (variance_ratio + cluster.inverse_size()).sqrt();
                let slope = if slope_sd > 0.0 { slope_sd * normal() } else { 0.0 };
                cluster.mean += slope * (cluster.make_up[1] - centre);
                // Each slot against those before it. These contrasts are independent.
                let mut before = people[0];
                for slot in 1..L {
                    if before * people[slot] > 0.0 {
                        let share = if L == 2 {
                            cluster.make_up[1]
                        } else {
                            people[slot] / (before + people[slot])
                        };
                        let root = (before * share).sqrt();
                        let standard = normal() + root * slope;
                        (totals[slot], squares, drawn) =
                            (root * standard, squares + standard * standard, drawn + 1);
                        (1..slot)
                            .for_each(|own| totals[own] -= root * standard * people[own] / before);
                    }
                    before += people[slot];
                }
                sums = vector(|slot| sums[slot] + totals[slot]);
                *within = ClusterCells { people, totals };
            }
            arm.slopes = arm.root.solve_transposed(arm.root.solve(sums));
            squares -= dot(arm.slopes, sums);
            arm.complete();
        }
        self.summary.count_up();
        let spare = self.summary.sizes.people - self.summary.sizes.clusters - drawn;
        let rest =
            ChiSquared::new(count(spare)).map_or(0.0, |within_cells| rng.sample(within_cells));
        (self.summary.unit, self.summary.residual) = (unit, squares.max(0.0) + rest);
        self.summary.scatter = rest;
        draw_covariates(&mut self.summary, &self.clustering, rng);
        &self.summary
    }
}
