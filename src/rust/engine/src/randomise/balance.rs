//! The columns that an allocation is to balance.

use crate::fit::covariates::{standard_of, Covariate};
use crate::numeric::lanes::{Lanes, WIDTH};

/// With categories as indicators.
pub const MAX_COLUMNS: usize = 200;

/// So many columns are summed at once.
const BAND: usize = 2 * WIDTH;

type Band = [Lanes; 2];

#[inline(always)]
fn add([a, b]: Band, [c, d]: Band) -> Band {
    [a + c, b + d]
}

/// Centred, and scaled so that a score is the sum over arms of `|total|^2 / clusters`.
pub struct Balance {
    pub columns: usize,
    /// For each band of columns, each cluster's values.
    bands: Vec<Vec<Band>>,
    /// Each arm's clusters that are already placed and, for each band, their totals.
    pub placed: Vec<usize>,
    placed_totals: Vec<Vec<Band>>,
}

impl Balance {
    /// Of the clusters that it `has`, among which a column that never varies counts for nothing.
    pub fn new(covariates: &[Covariate], has: &[bool], arms: usize) -> Self {
        let (bands, placed, placed_totals) = (Vec::new(), vec![0; arms], Vec::new());
        let mut own = Self { columns: 0, bands, placed, placed_totals };
        let clusters = Vec::from_iter((0..has.len()).filter(|&cluster| has[cluster]));
        for covariate @ (Covariate::Number(all) | Covariate::Category(all)) in covariates {
            let values = Vec::from_iter(clusters.iter().map(|&cluster| all[cluster]));
            let mut push =
                |values: &[f64], weight| own.push(values, weight, (&clusters, has.len()));
            if let Covariate::Number(_) = covariate {
                push(&values, 1.0);
                continue;
            }
            let categories = (1..=covariate.width() + 1).map(|code| code as f64);
            let categories = Vec::from_iter(categories.filter(|code| values.contains(code)));
            let count = categories.len() as f64;
            for category in categories {
                let is_own = values.iter().map(|&code| f64::from(code == category));
                push(&Vec::from_iter(is_own), (count - 1.0) / count);
            }
        }
        own.placed_totals = vec![vec![[Lanes::ZERO; 2]; arms]; own.bands.len()];
        own
    }

    /// The `values` are those of some `clusters`, out of so many.
    fn push(&mut self, values: &[f64], weight: f64, (clusters, count): (&[usize], usize)) {
        if values.iter().all(|&value| value == values[0]) {
            return;
        }
        // These keep the digits of values that differ little beside their size, as dates do.
        let gaps = Vec::from_iter(values.iter().map(|value| value - values[0]));
        let ([largest, mean, sd], lane) = (standard_of(&gaps), self.columns % BAND);
        self.bands.resize(self.columns / BAND + 1, vec![[Lanes::ZERO; 2]; count]);
        for (&cluster, gap) in clusters.iter().zip(gaps) {
            self.bands[self.columns / BAND][cluster][lane / WIDTH].0[lane % WIDTH] =
                (gap / largest - mean) / sd * weight.sqrt();
        }
        self.columns += 1;
    }

    /// That of the `free` clusters, once those that are `held` have their `arms`.
    pub fn given(&self, free: &[usize], held: &[usize], arms: &[u8]) -> Self {
        let (mut placed, mut placed_totals) = (self.placed.clone(), self.placed_totals.clone());
        for (cluster, arm) in held.iter().map(|&cluster| (cluster, usize::from(arms[cluster]))) {
            placed[arm] += 1;
            for (totals, band) in placed_totals.iter_mut().zip(&self.bands) {
                totals[arm] = add(totals[arm], band[cluster]);
            }
        }
        let bands = self.bands.iter().map(|band| free.iter().map(|&own| band[own]).collect());
        Self { columns: self.columns, bands: bands.collect(), placed, placed_totals }
    }

    pub fn score_of(&self, arms: &[u8]) -> f64 {
        let all = self.given(&[], &Vec::from_iter(0..arms.len()), arms);
        all.score(&[], &vec![Vec::new(); self.placed.len()])
    }

    pub fn placed_total(&self, arm: usize, column: usize) -> f64 {
        self.placed_totals[column / BAND][arm][column % BAND / WIDTH].0[column % WIDTH]
    }

    pub fn at(&self, cluster: usize, column: usize) -> f64 {
        self.bands[column / BAND][cluster][column % BAND / WIDTH].0[column % WIDTH]
    }

    /// The clusters at `order[place]` are in the arms of these `places`. The last arm has the rest.
    #[inline(always)]
    pub fn score(&self, order: &[u32], places: &[Vec<u32>]) -> f64 {
        let (mut score, last) = (Lanes::ZERO, places.len() - 1);
        let size = |arm: usize| (self.placed[arm] + places[arm].len()).max(1) as f64;
        let squared = |[a, b]: Band, arm: usize| (a * a + b * b) / size(arm);
        for (band, placed) in self.bands.iter().zip(&self.placed_totals) {
            let mut others = [Lanes::ZERO; 2];
            for (arm, own) in places[..last].iter().enumerate() {
                let rows = own.iter().map(|&place| band[order[place as usize] as usize]);
                let total = rows.fold(placed[arm], add);
                (score, others) = (score + squared(total, arm), add(others, total));
            }
            score = score + squared(others, last);
        }
        score.sum()
    }
}
