//! Draws the rates that are seen in each cluster's cells.

use super::layout::Layout;
use super::negative_binomial::{Multiplier, NegativeBinomial};
use super::Draw;
use crate::fit::two_level::cells::{CellData, ClusterCells};
use crate::numeric::count;
use crate::processor::accelerated;
use crate::trial::allocation::Arms;
use crate::trial::counts::Counts;
use crate::trial::Trial;
use crate::Result;

#[derive(Clone, Debug)]
pub struct CountsDraw<const L: usize> {
    layout: Layout<L>,
    /// The events expected of a person, by arm and slot.
    means: Vec<[f64; L]>,
    clusters: Multiplier,
    people: NegativeBinomial,
    per_time: f64,
    data: CellData<L>,
}

impl<const L: usize> CountsDraw<L> {
    pub fn new(trial: &Trial, counts: Counts, arms: &Arms, seed: i64) -> Result<Self> {
        let (layout, rates) = (Layout::new(trial, arms, seed)?, trial.responses()?);
        let means = |arm| trial.groups.by_slot(arm, &rates, 0.0).map(|at| at * counts.follow_up);
        Ok(Self {
            means: (0..arms.len()).map(means).collect(),
            clusters: Multiplier::new(counts.cv_rate.powi(2)),
            people: NegativeBinomial::new(counts.dispersion),
            per_time: 1.0 / counts.follow_up,
            data: CellData::new(layout.used()),
            layout,
        })
    }
}

impl<const L: usize> Draw for CountsDraw<L> {
    type Data = CellData<L>;

    fn draw(&mut self, number: u64) -> &CellData<L> {
        let (groups, rng) = self.layout.draw(number);
        for ((arm, groups), means) in self.data.arms.iter_mut().zip(groups).zip(&self.means) {
            arm.clusters.clear();
            arm.squares = [0.0; L];
            accelerated!(for group in groups.iter().filter(|&&group| group != [0; L]) {
                let (shared, mut cells) = (self.clusters.draw(rng), ClusterCells::EMPTY);
                for slot in (0..L).filter(|&slot| group[slot] > 0) {
                    let [sum, squares] = self.people.sums(group[slot], means[slot] * shared, rng);
                    (cells.people[slot], cells.totals[slot]) =
                        (count(group[slot]), sum * self.per_time);
                    arm.squares[slot] += squares * self.per_time * self.per_time;
                }
                arm.clusters.push(cells);
            });
        }
        &self.data
    }
}
