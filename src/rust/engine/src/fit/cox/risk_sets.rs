//! The sums over time of Cox's partial likelihood, in which Efron's method makes a step of each
//! tied event.
//!
//! The first column is given a constant of 1 besides its distance from the risk set's mean. That
//! stands for the baseline hazard, and leaves every contrast of the groups as it was.

use super::stays::{Stay, Stays};
use crate::numeric::lanes::{add_to, Lanes, WIDTH};

/// At some coefficients.
#[derive(Clone, Debug, Default)]
pub struct RiskSets {
    /// That of each cluster's people.
    pub weights: Vec<f64>,
    /// Each row's hazard, over the greatest.
    pub risks: Vec<f64>,
    pub ln_likelihood: f64,
    /// The lower triangle of the information, row by row, and then the score.
    pub sums: Vec<Lanes>,
    /// For each event, from the last: the baseline hazard, and the mean row less the constant.
    hazards: Vec<f64>,
    means: Vec<Lanes>,
    /// For each row, its people's weighted events and baseline hazards.
    by_row: Vec<[f64; 2]>,
    /// The places at which each run of tied events starts and ends.
    ties: Vec<(u32, u32)>,
}

/// The lanes of a square matrix and a vector.
#[inline(always)]
pub const fn length_of(width: usize) -> usize {
    width * (WIDTH * width + 1)
}

/// Adds a multiple of `a b'`, at least on and below the diagonal.
#[inline(always)]
pub fn add_product(sum: &mut [Lanes], multiple: f64, a: &[Lanes], b: &[Lanes]) {
    for (at, (rows, own)) in sum.chunks_exact_mut(WIDTH * a.len()).zip(a).enumerate() {
        for (row, by) in rows.chunks_exact_mut(a.len()).zip((*own * multiple).0) {
            add_to(row, by, &b[..=at]);
        }
    }
}

/// What is told of time as it passes.
pub trait Passage {
    /// A step of the baseline `hazard`, at which those at risk have this `mean`.
    fn step(&mut self, hazard: f64, mean: &[Lanes]);
    /// The same for the mean with which the next events are compared, of which it is this `share`.
    fn compare(&mut self, _is_first: bool, _share: f64, _mean: &[Lanes]) {}
    fn end(&mut self, stay: &Stay);
}

/// Tells of each stay's baseline hazard.
pub struct Cumulative<F>(pub f64, pub F);

impl<F: FnMut(&Stay, f64)> Passage for Cumulative<F> {
    #[inline(always)]
    fn step(&mut self, hazard: f64, _: &[Lanes]) {
        self.0 += hazard;
    }

    #[inline(always)]
    fn end(&mut self, stay: &Stay) {
        self.1(stay, self.0);
    }
}

impl RiskSets {
    /// Takes up these data.
    pub fn find_ties(&mut self, data: &Stays) {
        self.ties.clear();
        for (place, stay) in (0..).zip(&data.all).filter(|(_, stay)| stay.has_event()) {
            match self.ties.last_mut() {
                Some((first, end)) if data.all[*first as usize].time() == stay.time() => *end += 1,
                _ => self.ties.push((place, place + 1)),
            }
        }
    }

    /// Moves to these coefficients.
    #[inline(always)]
    pub fn set(&mut self, data: &Stays, beta: &[Lanes]) {
        let width = data.width();
        let linear = |x: &[Lanes]| x.iter().zip(beta).map(|(&x, &by)| (x * by).sum()).sum::<f64>();
        self.risks.clear();
        self.risks.extend(data.rows.chunks_exact(width).map(linear));
        let greatest = self.risks.iter().copied().fold(f64::MIN, f64::max);
        self.risks.iter_mut().for_each(|own| *own = (*own - greatest).exp());
        self.by_row.clear();
        self.by_row.resize(self.risks.len(), [0.0; 2]);
        self.sums.clear();
        self.sums.resize(length_of(width), Lanes::ZERO);
        self.go_back(data, width);

        let mut by_row = std::mem::take(&mut self.by_row);
        let tally = |stay: &Stay, hazard: f64| {
            by_row[stay.row as usize][1] += self.weight(stay) * hazard;
        };
        self.go_forward(data, &mut Cumulative(0.0, tally));
        let (information, score) = self.sums.split_at_mut(WIDTH * width * width);
        let rows = data.rows.chunks_exact(width).zip(&self.risks);
        for ((x, risk), &[events, hazard]) in rows.zip(&by_row) {
            add_product(information, risk * hazard, x, x);
            add_to(score, events - risk * hazard, x);
            self.ln_likelihood += events * (linear(x) - greatest);
            information[0].0[0] += events;
        }
        self.by_row = by_row;
    }

    #[inline(always)]
    pub fn weight(&self, stay: &Stay) -> f64 {
        stay.people * self.weights[stay.cluster as usize]
    }

    /// From the last time to the first, so that risk sets only grow and no digits are lost.
    #[inline(always)]
    fn go_back(&mut self, data: &Stays, width: usize) {
        let events = self.ties.iter().map(|(first, end)| (end - first) as usize).sum();
        self.hazards.resize(events, 0.0);
        self.means.resize(events * width, Lanes::ZERO);
        let (all, mut total, mut joined) = (&data.all[..], 0.0, data.all.len());
        let [at_risk, tied] = &mut [(); 2].map(|()| vec![Lanes::ZERO; width]);
        let information = &mut self.sums[..WIDTH * width * width];
        let mut steps = self.hazards.iter_mut().zip(self.means.chunks_exact_mut(width));
        let mut ln_likelihood = 0.0;
        let join = |stay: &Stay, sum: &mut [Lanes]| {
            let (row, weight) =
                (stay.row as usize, stay.people * self.weights[stay.cluster as usize]);
            add_to(sum, weight * self.risks[row], &data.rows[row * width..][..width]);
            (weight, weight * self.risks[row])
        };
        for &(first, end) in self.ties.iter().rev() {
            let (first, end) = (first as usize, end as usize);
            for stay in &all[end..joined] {
                total += join(stay, at_risk).1;
            }
            let (mut weight, mut risk) = (0.0, 0.0);
            tied.fill(Lanes::ZERO);
            for stay in &all[first..end] {
                let own = join(stay, tied);
                (weight, risk) = (weight + own.0, risk + own.1);
                self.by_row[stay.row as usize][0] += own.0;
            }
            let share = 1.0 / (end - first) as f64;
            for (hazard, mean) in steps.by_ref().take(end - first) {
                total += share * risk;
                add_to(at_risk, share, tied);
                let inverse = 1.0 / total;
                mean.iter_mut().zip(&*at_risk).for_each(|(mean, &sum)| *mean = sum * inverse);
                add_product(information, -share * weight, mean, mean);
                mean[0].0[0] -= 1.0;
                *hazard = share * weight * inverse;
                ln_likelihood -= share * weight * total.ln();
            }
            joined = first;
        }
        self.ln_likelihood = ln_likelihood;
    }

    /// From the first time to the last. Those with tied events leave by equal shares at each step.
    #[inline(always)]
    pub fn go_forward(&self, data: &Stays, passage: &mut impl Passage) {
        let (mut left, mut passed, width) = (self.hazards.len(), 0, data.width());
        let at = |step: usize| (self.hazards[step], &self.means[step * width..][..width]);
        for &(first, end) in &self.ties {
            let (first, end) = (first as usize, end as usize);
            for stay in &data.all[passed..first] {
                passage.end(stay);
            }
            (left, passed) = (left - (end - first), end);
            if end - first == 1 {
                passage.step(at(left).0, at(left).1);
                passage.compare(true, 1.0, at(left).1);
                passage.end(&data.all[first]);
                continue;
            }
            let share = 1.0 / (end - first) as f64;
            let steps = || (0..end - first).map(|i| (i, (i + 1) as f64 * share, at(left + i)));
            for (i, at_risk, (hazard, mean)) in steps() {
                passage.step(at_risk * hazard, mean);
                passage.compare(i == 0, share, mean);
            }
            data.all[first..end].iter().for_each(|stay| passage.end(stay));
            steps().for_each(|(_, at_risk, (hazard, mean))| {
                passage.step((1.0 - at_risk) * hazard, mean)
            });
        }
        data.all[passed..].iter().for_each(|stay| passage.end(stay));
    }
}

/// Adds up each cluster's information and score, as `RiskSets::sums` holds the whole trial's.
pub struct ByCluster<'s> {
    sets: &'s RiskSets,
    rows: &'s [Lanes],
    sums: &'s mut [Lanes],
    /// So far: the baseline hazard, and its integrals of the mean and of the mean's square.
    hazard: f64,
    mean: Vec<Lanes>,
    square: Vec<Lanes>,
    compared: Vec<Lanes>,
    half: Vec<Lanes>,
}

impl<'s> ByCluster<'s> {
    pub fn new(sets: &'s RiskSets, data: &'s Stays, sums: &'s mut [Lanes]) -> Self {
        let [mean, compared, half] = [(); 3].map(|()| vec![Lanes::ZERO; data.width()]);
        let square = vec![Lanes::ZERO; WIDTH * data.width().pow(2)];
        Self { sets, rows: &data.rows, sums, hazard: 0.0, mean, square, compared, half }
    }
}

impl Passage for ByCluster<'_> {
    #[inline(always)]
    fn step(&mut self, hazard: f64, mean: &[Lanes]) {
        self.hazard += hazard;
        add_to(&mut self.mean, hazard, mean);
        add_product(&mut self.square, hazard, mean, mean);
    }

    #[inline(always)]
    fn compare(&mut self, is_first: bool, share: f64, mean: &[Lanes]) {
        if is_first {
            self.compared.fill(Lanes::ZERO);
        }
        add_to(&mut self.compared, share, mean);
    }

    #[inline(always)]
    fn end(&mut self, stay: &Stay) {
        let (width, weight) = (self.mean.len(), self.sets.weight(stay));
        let x = &self.rows[stay.row as usize * width..][..width];
        let own = &mut self.sums[stay.cluster as usize * length_of(width)..][..length_of(width)];
        let (information, score) = own.split_at_mut(WIDTH * width * width);
        let risk = weight * self.sets.risks[stay.row as usize];
        for (at, score) in score.iter_mut().enumerate() {
            self.half[at] = x[at] * (0.5 * self.hazard) - self.mean[at];
            *score = *score - (x[at] * self.hazard - self.mean[at]) * risk;
            if stay.has_event() {
                *score = *score + (x[at] - self.compared[at]) * weight;
            }
        }
        add_to(information, risk, &self.square);
        add_product(information, risk, x, &self.half);
        add_product(information, risk, &self.half, x);
    }
}
