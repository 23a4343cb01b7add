//! The simulator's fast path: up to four groups, with no covariates and no tied events. A step of
//! Newton's then needs only the people at risk at each event, which are counted once.

use super::newton::{newton_step, ROUGH};
use super::risk_sets::{add_product, length_of};
use super::stays::Stays;
use crate::numeric::dense::Dense;
use crate::numeric::lanes::{Lanes, WIDTH};
use crate::processor::accelerated;
use std::array::from_fn;

/// From the true coefficients it needs two or three. Any other trial is left to the general way.
const MOST_STEPS: usize = 8;

type Square = [Lanes; WIDTH];

/// Up to an event: the baseline hazard, and its integrals of the mean row and of that's square.
#[derive(Clone, Copy, Debug, Default)]
struct Integrals {
    hazard: f64,
    mean: Lanes,
    square: Square,
}

#[derive(Clone, Debug, Default)]
pub struct FewGroups {
    /// For each event, from the last: each group's weight at risk, and the event's own with its place.
    at_risk: Vec<(Lanes, f64, usize)>,
    /// Before the first event, and then after each.
    integrals: Vec<Integrals>,
    /// Their weighted sums over the people of each cluster and group.
    cells: Vec<Integrals>,
}

#[inline(always)]
fn add_square(sum: &mut Square, multiple: f64, x: Lanes) {
    sum.iter_mut().zip((x * multiple).0).for_each(|(row, by)| *row = *row + x * by);
}

impl FewGroups {
    /// The coefficients and the root of their information. Each cluster's own is added to its `sums`.
    pub fn fit(
        &mut self,
        data: &Stays,
        weights: &[f64],
        sums: &mut [Lanes],
    ) -> Option<(Vec<f64>, Dense)> {
        accelerated!({
            self.at_risk.resize(data.all.len() + 1, Default::default());
            let (mut count, mut at_risk, mut events) = (0, Lanes::ZERO, Lanes::ZERO);
            for (place, stay) in data.all.iter().enumerate().rev() {
                let weight = stay.people * weights[stay.cluster as usize];
                let own = data.rows[stay.row as usize] * weight;
                (at_risk, events) = (at_risk + own, events + own * f64::from(stay.has_event()));
                self.at_risk[count] = (at_risk, weight, place);
                count += usize::from(stay.has_event());
            }
            let (beta, root, risks) = maximise(data, &self.at_risk[..count], events)?;
            self.contribute(data, (weights, risks, count), sums);
            Some((beta, root))
        })
    }

    #[inline(always)]
    fn contribute(
        &mut self,
        data: &Stays,
        (weights, risks, count): (&[f64], Lanes, usize),
        sums: &mut [Lanes],
    ) {
        let (mut so_far, constant) = (Integrals::default(), data.rows[0]);
        self.integrals.resize(count + 1, so_far);
        for (&(at_risk, weight, place), to) in
            self.at_risk[..count].iter().rev().zip(&mut self.integrals[1..])
        {
            let inverse = 1.0 / (at_risk * risks).sum();
            let (mean, hazard, stay) =
                (at_risk * risks * inverse - constant, weight * inverse, &data.all[place]);
            (so_far.hazard, so_far.mean) = (so_far.hazard + hazard, so_far.mean + mean * hazard);
            add_square(&mut so_far.square, hazard, mean);
            *to = so_far;
            let score = &mut sums[stay.cluster as usize * length_of(1) + WIDTH];
            *score = *score + (data.rows[stay.row as usize] - mean) * weight;
        }
        self.cells.clear();
        self.cells.resize(weights.len() * data.columns, Integrals::default());
        let mut passed = 0;
        for stay in &data.all {
            passed += usize::from(stay.has_event());
            let own = &self.integrals[passed];
            let sum = &mut self.cells[stay.cluster as usize * data.columns + stay.row as usize];
            sum.hazard += own.hazard * stay.people;
            sum.mean = sum.mean + own.mean * stay.people;
            sum.square = from_fn(|i| sum.square[i] + own.square[i] * stay.people);
        }
        let clusters = self.cells.chunks_exact(data.columns).zip(weights);
        for (sums, (cells, weight)) in sums.chunks_exact_mut(length_of(1)).zip(clusters) {
            for ((cell, &x), risk) in cells.iter().zip(&data.rows).zip((risks * *weight).0) {
                let half = [x * (0.5 * cell.hazard) - cell.mean];
                (0..WIDTH).for_each(|i| sums[i] = sums[i] + cell.square[i] * risk);
                add_product(sums, risk, &[x], &half);
                add_product(sums, risk, &half, &[x]);
                sums[WIDTH] = sums[WIDTH] - (x * cell.hazard - cell.mean) * risk;
            }
        }
    }
}

/// With the groups' relative hazards at which the information was found.
#[inline(always)]
fn maximise(
    data: &Stays,
    steps: &[(Lanes, f64, usize)],
    events: Lanes,
) -> Option<(Vec<f64>, Dense, Lanes)> {
    let mut beta = data.start.clone();
    for _ in 0..MOST_STEPS {
        let risks = Lanes(from_fn(|i| beta.get(i).map_or(0.0, |own| own.exp())));
        let (mut expected, mut square) = (Lanes::ZERO, Square::default());
        for &(at_risk, weight, _) in steps {
            let mean = at_risk * risks * (1.0 / (at_risk * risks).sum());
            expected = expected + mean * weight;
            add_square(&mut square, -weight, mean);
        }
        (0..WIDTH).for_each(|i| square[i].0[i] += expected.0[i]);
        square[0].0[0] += events.sum();
        let [a, b, c, d] = square;
        let (step, root, gain) = newton_step(&[a, b, c, d, events - expected], data);
        root.has_rank().then_some(())?;
        beta.iter_mut().zip(&step).for_each(|(own, by)| *own += by);
        if gain < ROUGH.0 && step.iter().all(|own| own.abs() < ROUGH.1) {
            return Some((beta, root, risks));
        }
    }
    None
}
