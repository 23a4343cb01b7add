//! How cluster sizes vary.

use crate::choice::choice;
use crate::numeric::dense::Dense;

choice! {
    /// How the formulas allow for a CV: to second order, or over the simulator's distribution.
    SizeModel { Approximate = "approximate", Gamma = "gamma" }
}

/// A size with a CV is this plus a gamma variate.
pub const SMALLEST: f64 = 2.0;
/// Below this CV, clusters are of one size.
pub const NEGLIGIBLE_CV: f64 = 1e-12;

/// The shape and scale of that variate.
pub fn gamma_parameters(m_bar: f64, cv: f64) -> (f64, f64) {
    let (mean, sd) = (m_bar - SMALLEST, cv * m_bar);
    ((mean / sd).powi(2), sd * (sd / mean))
}

/// How cluster sizes vary about their mean.
#[derive(Clone, Copy, Debug)]
pub enum Spread<'a> {
    Cv(f64, SizeModel),
    Listed(&'a SizeList),
}

impl Spread<'_> {
    pub fn cv(self) -> f64 {
        match self {
            Self::Cv(cv, _) => cv,
            Self::Listed(list) => list.cv,
        }
    }

    /// With their chances: Gauss and Laguerre's three for gamma sizes of this mean and CV.
    pub fn typical_sizes(self, m_bar: f64) -> Vec<(f64, f64)> {
        if self.cv() < 1e-6 || m_bar <= SMALLEST {
            return vec![(m_bar, 1.0)];
        }
        let (shape, scale) = gamma_parameters(m_bar, self.cv());
        let recurrence = Dense::symmetric(3, |i, j| match i - j {
            0 => 2.0 * i as f64,
            1 => (i as f64 * (shape + j as f64)).sqrt(),
            _ => 0.0,
        });
        let size = |(node, vector): (f64, Vec<f64>)| {
            ((m_bar + scale * node).max(SMALLEST), vector[0].powi(2))
        };
        recurrence.eigen().into_iter().map(size).collect()
    }
}

/// Real cluster sizes. A design rescales them to its own mean.
#[derive(Debug)]
pub struct SizeList {
    /// Each distinct size in rising order, with how often it occurs.
    tally: Vec<(f64, usize)>,
    len: usize,
    mean: f64,
    /// As R's `sd()` gives it.
    cv: f64,
}

impl SizeList {
    pub fn new(sizes: &[f64]) -> Self {
        let mut sorted = sizes.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let mut tally: Vec<(f64, usize)> = Vec::new();
        for &size in &sorted {
            match tally.last_mut() {
                Some((last, count)) if *last == size => *count += 1,
                _ => tally.push((size, 1)),
            }
        }
        let len = sorted.len();
        let mean = sorted.iter().sum::<f64>() / len as f64;
        let squares: f64 = sorted.iter().map(|size| (size / mean - 1.0).powi(2)).sum();
        Self { tally, len, mean, cv: (squares / (len.max(2) - 1) as f64).sqrt() }
    }

    /// Each distinct size, rescaled to the mean `m_bar`, with how often it occurs.
    pub fn rescaled(&self, m_bar: f64) -> impl Iterator<Item = (f64, usize)> + '_ {
        // A mean that lost its last digits in a CSV file leaves whole sizes whole.
        let ratio = m_bar / self.mean;
        let scale = if (ratio - 1.0).abs() < 1e-12 { 1.0 } else { ratio };
        self.tally.iter().map(move |&(size, count)| (size * scale, count))
    }

    /// The mean of `f` over the rescaled sizes.
    pub fn average(&self, m_bar: f64, f: impl Fn(f64) -> f64) -> f64 {
        let total: f64 = self.rescaled(m_bar).map(|(size, count)| count as f64 * f(size)).sum();
        total / self.len as f64
    }
}
