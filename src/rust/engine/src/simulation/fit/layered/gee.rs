//! Generalised estimating equations with a working correlation for each kind of pair: in one unit,
//! of one person, or only in one cluster. All is in units of each cell's standard deviation.

use crate::numeric::dense::dot;
use crate::numeric::symmetric::{sum, vector};
use crate::processor::accelerated;
use crate::simulation::data::units::{Unit, UnitData};
use crate::simulation::fit::estimates::{Estimates, Ratios};
use crate::simulation::fit::products::{Products, Rows};
use crate::simulation::fit::{pairs::Pairs, sandwich::Sandwich, Fit, Model};
use crate::trial::outcome::Outcome;
use crate::trial::Trial;

/// For the squared step, in standard errors.
const TOLERANCE: f64 = 1e-13;
const MAX_STEPS: u32 = 100;

#[derive(Clone, Debug)]
pub struct LayeredGee<const L: usize> {
    model: Model,
    outcome: Outcome,
    corrected: bool,
    /// By occasion and slot.
    means: Vec<[f64; L]>,
    inverse_sds: Vec<[f64; L]>,
    slopes: Vec<[f64; L]>,
    /// The data, with the sums of Pearson residuals as their totals.
    residuals: Vec<Unit<L>>,
    work: Products,
    estimates: Estimates<L>,
}

impl<const L: usize> LayeredGee<L> {
    pub fn new(trial: &Trial, corrected: bool) -> Self {
        let model = Model::of(trial);
        let by_occasion = vec![[0.0; L]; model.terms.occasions.len()];
        Self {
            outcome: trial.outcome,
            corrected,
            means: by_occasion.clone(),
            inverse_sds: by_occasion.clone(),
            slopes: by_occasion,
            residuals: Vec::new(),
            work: Products::new(model.terms.count),
            model,
            estimates: Estimates::default(),
        }
    }

    /// Each group's plain mean, and no effect of periods.
    fn start(&self, data: &UnitData<L>) -> Vec<f64> {
        let mut sums = vec![(0.0, 0.0); self.model.terms.count];
        for unit in &data.units {
            let occasion = &self.model.terms.occasions[unit.occasion];
            for slot in 0..L {
                let (total, people) = &mut sums[occasion.first + occasion.place(slot)];
                (*total, *people) = (*total + unit.totals[slot], *people + unit.people[slot]);
            }
        }
        let link = self.outcome.link();
        sums.into_iter().map(|(total, n)| if n > 0.0 { link.of(total / n) } else { 0.0 }).collect()
    }

    /// `None` if a mean is impossible.
    fn move_to(&mut self, estimates: &[f64]) -> Option<()> {
        let link = self.outcome.link();
        for (i, occasion) in self.model.terms.occasions.iter().enumerate() {
            let shift = occasion.shift.map_or(0.0, |column| estimates[column]);
            let means: [f64; L] = vector(|slot| {
                link.inverse(estimates[occasion.first + occasion.place(slot)] + shift)
            });
            means.iter().all(|&mean| self.outcome.allows(mean)).then_some(())?;
            self.means[i] = means;
            self.inverse_sds[i] = means.map(|mean| 1.0 / self.outcome.variance_at(mean).sqrt());
            self.slopes[i] = vector(|slot| link.slope(means[slot]) * self.inverse_sds[i][slot]);
        }
        Some(())
    }

    /// Finds the residuals, and gives the sum of their squares.
    #[inline(always)]
    fn refill(&mut self, data: &UnitData<L>) -> f64 {
        let is_binary = matches!(self.outcome, Outcome::Binary { .. });
        let mut squares = if is_binary { 0.0 } else { data.scatter };
        self.residuals.clone_from(&data.units);
        for unit in &mut self.residuals {
            let (means, scales) = (self.means[unit.occasion], self.inverse_sds[unit.occasion]);
            let Unit { people, totals, .. } = *unit;
            unit.totals = vector(|c| (totals[c] - people[c] * means[c]) * scales[c]);
            squares += sum::<L>(vector(|c| match is_binary {
                true => {
                    (totals[c] * (1.0 - 2.0 * means[c]) + people[c] * means[c].powi(2))
                        * scales[c].powi(2)
                }
                false => unit.totals[c].powi(2) / people[c].max(1.0),
            }));
        }
        squares
    }

    #[inline(always)]
    fn working_ratios(&self, data: &UnitData<L>, squares: f64) -> Option<(Ratios, f64, bool)> {
        let (mut sums, mut pairs) = ([0.0; 3], [0.0; 3]);
        let (mut people, mut largest, mut longest) = (0.0, 0f64, 0f64);
        for cluster in &data.clusters {
            let units = &self.residuals[cluster.units.clone()];
            let (mut by_level, mut size, length) = ([0.0; L], 0.0, units.len() as f64);
            for unit in units {
                (by_level, size) = (vector(|c| by_level[c] + unit.totals[c]), size + unit.size);
                (sums[1], pairs[1]) =
                    (sums[1] + sum(unit.totals).powi(2), pairs[1] + unit.size.powi(2));
                largest = largest.max(unit.size);
            }
            (sums[0], pairs[0]) = (sums[0] + sum(by_level).powi(2), pairs[0] + size * size);
            if self.model.has_people {
                let of_means =
                    sum::<L>(vector(|c| by_level[c].powi(2) / units[0].people[c].max(1.0)));
                (sums[2], pairs[2]) = (
                    sums[2] + of_means + length * cluster.person_scatter,
                    pairs[2] + size * length,
                );
            }
            (people, longest) = (people + size, longest.max(length));
        }
        Pairs { sums, counts: pairs, squares, people, largest, longest }
            .working_ratios(self.model.intercepts())
    }

    /// The estimates, their ratios, and whether those are singular. Leaves the factorised products in `work`.
    #[inline(always)]
    fn iterate(&mut self, data: &UnitData<L>) -> Option<(Vec<f64>, Ratios, bool)> {
        let mut estimates = self.start(data);
        self.move_to(&estimates)?;
        for _ in 0..MAX_STEPS {
            let squares = self.refill(data);
            let (ratios, variance, is_singular) = self.working_ratios(data, squares)?;
            let rows = Rows { terms: &self.model.terms, slopes: &self.slopes };
            self.work.values.fill(0.0);
            self.work.add_cells(rows, &self.residuals);
            for cluster in &data.clusters {
                self.work.absorb(rows, &self.residuals[cluster.units.clone()], ratios);
            }
            let score = self.work.score().to_vec();
            self.work.factorise()?;
            let step = self.work.solution();
            if dot(&step, &score) < TOLERANCE * variance {
                return Some((estimates, ratios, is_singular));
            }
            estimates = (0..8).find_map(|halvings| {
                let next =
                    estimates.iter().zip(&step).map(|(at, by)| at + by * 0.5f64.powi(halvings));
                Some(next.collect::<Vec<f64>>()).filter(|next| self.move_to(next).is_some())
            })?;
        }
        None
    }
}

impl<const L: usize> Fit<UnitData<L>, L> for LayeredGee<L> {
    fn fit(&mut self, data: &UnitData<L>) -> Option<&Estimates<L>> {
        let (estimates, ratios, is_singular) = accelerated!(self.iterate(data))?;
        let (terms, mut seen) = (&self.model.terms, vec![0; self.model.terms.count]);
        let rows = Rows { terms, slopes: &self.slopes };
        let mut sandwich = Sandwich::new(self.work.inverse(), self.corrected);
        accelerated!(data.clusters.iter().try_for_each(|cluster| {
            let units = &self.residuals[cluster.units.clone()];
            self.work.values.fill(0.0);
            self.work.add_cells(rows, units);
            seen.iter_mut()
                .enumerate()
                .for_each(|(i, n)| *n += u32::from(self.work.at(i, i) > 0.0));
            self.work.absorb(rows, units, ratios);
            sandwich.add(&self.work)
        }))?;
        // One cluster that holds all that is known of a group leaves its spread unknown.
        terms.columns.iter().flatten().all(|&column| seen[column] > 1).then_some(())?;
        self.estimates.joint =
            Some(self.model.joint(&estimates, |i, j| sandwich.covariance.at(i, j)));
        Some(self.estimates.finish(ratios, is_singular, data.unit))
    }
}
