//! Generalised estimating equations, with a precision for each row.

use super::stack::{runs, sorted, Stack};
use super::Place;
use crate::numeric::dense::dot;
use crate::schedule::Monitor;
use crate::simulation::data::Person;
use crate::simulation::fit::estimates::Estimates;
use crate::simulation::fit::{pairs::Pairs, sandwich::Sandwich, Model};
use crate::trial::{outcome::Outcome, Trial};
use std::collections::BTreeMap;

/// For the squared step, in standard errors.
const TOLERANCE: f64 = 1e-13;
const MAX_STEPS: u32 = 200;

struct Equations<'d> {
    model: Model,
    outcome: Outcome,
    people: &'d [Person],
    precisions: &'d [f64],
    places: Vec<Place>,
    rows: Vec<usize>,
}

/// A row's slope and residual, over its standard deviation.
type Pearson = (f64, f64);

impl Equations<'_> {
    /// Each group's weighted mean, and no effect of periods.
    fn start(&self) -> Vec<f64> {
        let mut sums = vec![(0.0, 0.0); self.model.terms.count];
        for (person, precision) in self.people.iter().zip(self.precisions) {
            for term in self.model.terms_of(person).take(1) {
                sums[term] = (sums[term].0 + precision * person.y, sums[term].1 + precision);
            }
        }
        let link = self.outcome.link();
        sums.into_iter().map(|(total, n)| if n > 0.0 { link.of(total / n) } else { 0.0 }).collect()
    }

    /// `None` if a mean is impossible.
    fn residuals(&self, estimates: &[f64]) -> Option<Vec<Pearson>> {
        let link = self.outcome.link();
        let of_row = |(person, precision): (&Person, &f64)| {
            let mean = link.inverse(self.model.terms_of(person).map(|term| estimates[term]).sum());
            let scale = (precision / self.outcome.variance_at(mean)).sqrt();
            self.outcome.allows(mean).then(|| (link.slope(mean) * scale, (person.y - mean) * scale))
        };
        self.people.iter().zip(self.precisions).map(of_row).collect()
    }

    fn clusters(&self) -> impl Iterator<Item = &[usize]> {
        runs(&self.rows, |row| self.places[row].cluster)
    }

    fn pairs(&self, residuals: &[Pearson]) -> Pairs {
        let squares = residuals.iter().map(|(_, residual)| residual * residual).sum();
        let mut pairs = Pairs { squares, people: residuals.len() as f64, ..Pairs::default() };
        let mut most = [1f64; 3];
        for kind in (0..3).filter(|&kind| self.model.intercepts()[kind]) {
            for rows in self.clusters() {
                let mut sums = BTreeMap::<u64, (f64, f64)>::new();
                for &row in rows {
                    let Place { cluster, unit, person, .. } = self.places[row];
                    let (sum, size) = sums.entry([cluster, unit, person][kind]).or_default();
                    (*sum, *size) = (*sum + residuals[row].1, *size + 1.0);
                }
                for (sum, size) in sums.into_values() {
                    pairs.sums[kind] += sum * sum;
                    pairs.counts[kind] += size * size;
                    most[kind] = most[kind].max(size);
                }
            }
        }
        Pairs { largest: most[1], longest: most[2], ..pairs }
    }

    fn stack(&self, rows: &[usize], residuals: &[Pearson]) -> Stack {
        let terms = self.model.terms.count;
        Stack::of((&self.places, rows), terms, self.model.intercepts(), |row, x| {
            self.model.terms_of(&self.people[row]).for_each(|term| x[term] = residuals[row].0);
            x[terms] = residuals[row].1;
        })
    }
}

/// A person's variance is the outcome's over their precision.
pub fn fit<const L: usize>(
    (trial, corrected): (&Trial, bool),
    (people, precisions): (&[Person], &[f64]),
    monitor: &Monitor,
) -> Option<Estimates<L>> {
    let (model, places) = (Model::of(trial), Vec::from_iter(people.iter().map(Place::of)));
    let rows = sorted(&places, model.has_people);
    let all = Equations { model, outcome: trial.outcome, people, precisions, places, rows };
    let mut estimates = all.start();
    let mut residuals = all.residuals(&estimates)?;
    for _ in 0..MAX_STEPS {
        monitor.check().ok()?;
        let (ratios, variance, singular) =
            all.pairs(&residuals).working_ratios(all.model.intercepts())?;
        let (mut products, _) = all.stack(&all.rows, &residuals).products(ratios);
        let score = products.score().to_vec();
        products.factorise()?;
        let step = products.solution();
        if dot(&step, &score) < TOLERANCE * variance {
            let mut sandwich = Sandwich::new(products.inverse(), corrected);
            for rows in all.clusters() {
                sandwich.add(&all.stack(rows, &residuals).products(ratios).0)?;
            }
            let joint = Some(all.model.joint(&estimates, |i, j| sandwich.covariance.at(i, j)));
            return Some(
                Estimates { joint, ..Estimates::default() }.finish(ratios, singular, 1.0).clone(),
            );
        }
        (estimates, residuals) = (0..8).find_map(|halvings| {
            let next = estimates.iter().zip(&step).map(|(at, by)| at + by * 0.5f64.powi(halvings));
            let next: Vec<f64> = next.collect();
            all.residuals(&next).map(|residuals| (next, residuals))
        })?;
    }
    None
}
