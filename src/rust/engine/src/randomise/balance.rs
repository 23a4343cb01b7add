//! The columns that an allocation is to balance.

use crate::fit::covariates::{standard_of, Covariate};
use crate::numeric::lanes::{Lanes, WIDTH};

/// With categories as indicators.
pub const MAX_COLUMNS: usize = 200;

/// So many columns are summed at once.
const BAND: usize = 2 * WIDTH;

/// Centred, and scaled so that a score is the sum over arms of `|total|^2 / clusters`.
pub struct Balance {
    pub columns: usize,
    /// For each band of columns, each cluster's values.
    bands: Vec<Vec<[Lanes; 2]>>,
}

impl Balance {
    /// None of the covariates may be constant.
    pub fn new(covariates: &[Covariate]) -> Self {
        let mut own = Self { columns: 0, bands: Vec::new() };
        for covariate in covariates {
            match covariate {
                Covariate::Number(values) => own.push(values, 1.0),
                Covariate::Category(codes) => {
                    let count = covariate.width() as f64 + 1.0;
                    for category in 1..=count as usize {
                        let is_own = codes.iter().map(|&code| f64::from(code == category as f64));
                        own.push(&Vec::from_iter(is_own), (count - 1.0) / count);
                    }
                }
            }
        }
        own
    }

    fn push(&mut self, values: &[f64], weight: f64) {
        // These keep the digits of values that differ little beside their size, as dates do.
        let gaps = Vec::from_iter(values.iter().map(|value| value - values[0]));
        let ([largest, mean, sd], lane) = (standard_of(&gaps), self.columns % BAND);
        self.bands.resize(self.columns / BAND + 1, vec![[Lanes::ZERO; 2]; values.len()]);
        for (row, gap) in self.bands[self.columns / BAND].iter_mut().zip(gaps) {
            row[lane / WIDTH].0[lane % WIDTH] = (gap / largest - mean) / sd * weight.sqrt();
        }
        self.columns += 1;
    }

    pub fn at(&self, cluster: usize, column: usize) -> f64 {
        self.bands[column / BAND][cluster][column % BAND / WIDTH].0[column % WIDTH]
    }

    /// The clusters at `order[place]` are in the arms of these `places`. The last arm has the rest.
    #[inline(always)]
    pub fn score(&self, order: &[u32], places: &[Vec<u32>]) -> f64 {
        let mut score = Lanes::ZERO;
        let squared = |[a, b]: [Lanes; 2], size: usize| (a * a + b * b) / size.max(1) as f64;
        let add = |[a, b]: [Lanes; 2], [c, d]: [Lanes; 2]| [a + c, b + d];
        for band in &self.bands {
            let mut others = [Lanes::ZERO; 2];
            for own in &places[..places.len() - 1] {
                let rows = own.iter().map(|&place| band[order[place as usize] as usize]);
                let total = rows.fold([Lanes::ZERO; 2], add);
                (score, others) = (score + squared(total, own.len()), add(others, total));
            }
            score = score + squared(others, places[places.len() - 1].len());
        }
        score.sum()
    }
}
