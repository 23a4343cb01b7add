//! Draws outcomes whose deviations have any covariance over periods: a cluster's, then each of its
//! subclusters', then their people's. A measurement has no effects, and is in the outcome's unit.

use super::binomial::Binomial;
use super::multipliers::multiply;
use super::negative_binomial::NegativeBinomial;
use super::normals::{Latent, Normals};
use super::stream::Stream;
use crate::distribution::normal::CdfTable;
use crate::trial::clustering::Clustering;
use crate::trial::fixed::{FixedEffects, Occasion};
use crate::trial::layers::Periods;
use crate::trial::outcome::Outcome;
use crate::trial::terms::By;
use crate::trial::Trial;
use crate::Result;
use rand::Rng;
use rand_distr::StandardNormal;

/// The people of one sequence.
struct Sequence {
    occasions: Vec<Occasion>,
    times: Vec<usize>,
    /// By slot, each period's risk or rate.
    means: Vec<Vec<f64>>,
    /// By slot, or one for all.
    normals: Vec<Normals>,
}

pub struct Timed<'a> {
    pub outcome: Outcome,
    periods: Periods<'a>,
    sequences: Vec<Sequence>,
    /// That of the cluster at hand.
    sequence: usize,
    /// Its deviations by slot and period, or its multipliers; and with those of the subcluster at hand.
    cluster: Vec<f64>,
    unit: Vec<f64>,
    normals: Vec<f64>,
}

impl<'a> Timed<'a> {
    /// `None` if intercepts describe the trial, and nobody need be drawn alone.
    pub fn of(trial: &Trial<'a>, fixed: &FixedEffects) -> Result<Option<Self>> {
        let (clustering, outcome) = (&trial.clustering, trial.outcome);
        let is_needed = match outcome {
            _ if !clustering.layers.terms().are_intercepts()
                || clustering.subclusters().is_some() =>
            {
                true
            }
            Outcome::Continuous { .. } | Outcome::Time(_) => false,
            Outcome::Binary { .. } => clustering.is_cohort(),
            Outcome::Count(_) => true,
        };
        let Some(periods) = clustering.periods().filter(|_| is_needed) else { return Ok(None) };
        let responses = trial.responses()?;
        let sequence = |own: &Vec<usize>| {
            let occasions = || own.iter().map(|&at| &fixed.occasions[at]);
            let means = |slot: usize| occasions().map(|at| responses[at.group(slot)]).collect();
            Sequence {
                occasions: occasions().cloned().collect(),
                times: occasions().map(|at| at.period).collect(),
                means: (0..trial.groups.most_slots()).map(means).collect(),
                normals: Vec::new(),
            }
        };
        let sequences = fixed.sequences.iter().map(sequence).collect();
        let (cluster, unit, normals) = Default::default();
        let mut timed = Self { outcome, periods, sequences, sequence: 0, cluster, unit, normals };
        timed.set_variances(clustering);
        Ok(Some(timed))
    }

    pub fn set_variances(&mut self, of: &Clustering) {
        let mut known = Latent::new();
        for sequence in &mut self.sequences {
            let mut normals = |risks: &[f64]| {
                Normals::new(of, &self.periods, &sequence.occasions, risks, &mut known)
            };
            sequence.normals = match self.outcome {
                Outcome::Continuous { .. } => vec![normals(&[])],
                Outcome::Binary { .. } => {
                    sequence.means.iter().map(|risks| normals(risks)).collect()
                }
                _ => Vec::new(),
            };
        }
    }

    /// In a cohort with a binary outcome, over all its sequences and levels.
    pub fn largest_miss(&self, of: &Clustering) -> f64 {
        let of_sequence = |Sequence { occasions, means, normals, .. }: &Sequence| {
            let each = normals.iter().zip(means);
            each.map(|(own, risks)| own.largest_miss(of, &self.periods, occasions, risks))
                .fold(0.0, f64::max)
        };
        self.sequences.iter().map(of_sequence).fold(0.0, f64::max)
    }

    /// Draws the deviations of a new cluster.
    pub fn enter_cluster(&mut self, sequence: usize, rng: &mut Stream) {
        let Sequence { times, normals, .. } = &self.sequences[sequence];
        self.sequence = sequence;
        self.unit.clear();
        if let Outcome::Count(counts) = self.outcome {
            self.unit.resize(times.len(), 1.0);
            multiply(
                &mut self.unit,
                (&self.periods, times),
                By::Cluster,
                counts.cv_rate.powi(2),
                rng,
            );
        } else {
            self.unit.resize(normals.len() * times.len(), 0.0);
            self.add_to_unit(By::Cluster, rng);
        }
        self.cluster.clone_from(&self.unit);
    }

    /// Draws those of a new subcluster in it.
    pub fn enter_subcluster(&mut self, rng: &mut Stream) {
        self.unit.clone_from(&self.cluster);
        self.add_to_unit(By::Subcluster, rng);
    }

    fn add_to_unit(&mut self, by: By, rng: &mut Stream) {
        self.draw_normals(1.0, rng);
        let Sequence { times, normals, .. } = &self.sequences[self.sequence];
        for (own, sums) in normals.iter().zip(self.unit.chunks_exact_mut(times.len())) {
            own.add(by, &self.normals, sums);
        }
    }

    fn draw_normals(&mut self, sd: f64, rng: &mut Stream) {
        self.normals.clear();
        let times = self.sequences[self.sequence].times.iter();
        self.normals.extend(times.map(|_| sd * rng.sample::<f64, _>(StandardNormal)));
    }

    /// Those of a measurement in a sequence.
    pub fn normals_of(&self, sequence: usize) -> &Normals {
        &self.sequences[sequence].normals[0]
    }

    /// The sum of so many new `people`'s outcomes, and that of their squares, which is not drawn for
    /// measurements.
    #[inline]
    pub fn cell(&self, period: usize, slot: usize, people: f64, rng: &mut Stream) -> [f64; 2] {
        let Sequence { times, means, normals, .. } = &self.sequences[self.sequence];
        let place = if times.get(period) == Some(&period) {
            period
        } else {
            times.partition_point(|&at| at < period)
        };
        match self.outcome {
            Outcome::Continuous { .. } => {
                let own = normals[0].own_sd(place) * rng.sample::<f64, _>(StandardNormal);
                [people * self.unit[place] + people.sqrt() * own, f64::NAN]
            }
            Outcome::Binary { .. } | Outcome::Time(_) => {
                let room = normals[slot].thresholds[place] - self.unit[slot * times.len() + place];
                let risk = CdfTable::shared().at(room / normals[slot].own_sd(place).max(1e-9));
                [Binomial::new(risk).draw(people as u64, rng) as f64; 2]
            }
            Outcome::Count(counts) => {
                let mean = means[slot][place] * counts.follow_up * self.unit[place];
                NegativeBinomial::new(counts.dispersion).sums(people as u64, mean, rng)
            }
        }
    }

    /// A member of a cohort, period by period. For a measurement it may be the mean of several `people`.
    pub fn person(&mut self, slot: usize, people: f64, outcomes: &mut Vec<f64>, rng: &mut Stream) {
        outcomes.clear();
        if let Outcome::Count(counts) = self.outcome {
            let Sequence { times, means, .. } = &self.sequences[self.sequence];
            outcomes.extend(
                means[slot].iter().zip(&self.unit).map(|(rate, u)| rate * counts.follow_up * u),
            );
            multiply(outcomes, (&self.periods, times), By::Person, counts.dispersion, rng);
            return outcomes.iter_mut().for_each(|y| *y = NegativeBinomial::new(0.0).one(*y, rng));
        }
        self.draw_normals(1.0 / people.sqrt(), rng);
        let Sequence { times, normals, .. } = &self.sequences[self.sequence];
        let slot = slot.min(normals.len() - 1);
        outcomes.extend(&self.unit[slot * times.len()..][..times.len()]);
        normals[slot].add(By::Person, &self.normals, outcomes);
        outcomes
            .iter_mut()
            .zip(&normals[slot].thresholds)
            .for_each(|(y, &at)| *y = f64::from(*y < at));
    }
}
