//! The variances of a continuous or binary outcome, by REML.

use crate::fit::block::Block;
use crate::fit::blocks::Blocks;
use crate::fit::covariates::{rows_of, standard_of, Covariate};
use crate::fit::general::{Rank, Reml};
use crate::fit::{limits::Evidence, rows::Rows, Fit};
use crate::schedule::Monitor;
use crate::trial::layers::Components;
use crate::trial::terms::{Place, Term, Terms};
use crate::Result;

/// The least share of a variance that covariates are taken to leave.
const LEAST_LEFT: f64 = 1e-6;
/// Covariates that leave more than this share have raised a variance, beyond rounding.
const RAISED: f64 = 1.005;

pub struct Pilot<'a> {
    pub terms: Terms,
    pub y: &'a [f64],
    /// Each row's place, and the people that it stands for.
    pub row: &'a dyn Fn(usize) -> (Place, f64),
}

/// Why a model could not be fitted.
#[derive(Clone, Copy, Debug)]
pub enum Unfit {
    NoClustersLeft,
    NoResidual,
}

#[derive(Clone, Copy, Debug)]
pub struct Fitted {
    pub parts: Components,
    columns: usize,
    /// Of those, the ones that lie wholly between clusters.
    between: usize,
    shape: Shape,
}

/// With periods, a cluster's size is that in one of them.
#[derive(Clone, Copy, Debug, Default)]
struct Shape {
    clusters: f64,
    units: f64,
    people: f64,
    squared_sizes: f64,
}

/// What covariates explain, between clusters and within them.
#[derive(Clone, Copy, Debug)]
pub struct Explained {
    pub shares: [f64; 2],
    pub is_raised: [bool; 2],
    pub cluster_covariates: usize,
}

impl Pilot<'_> {
    pub fn has(&self, term: Term) -> bool {
        self.terms.contains(&term)
    }

    pub fn fit(
        &self,
        effects: &[Covariate],
        monitor: &Monitor,
    ) -> Result<std::result::Result<Fitted, Unfit>> {
        let mut intercept = Rows::new(1);
        intercept.push([(0, 1.0)]);
        let (rows, numbers) =
            rows_of(&intercept, effects, &mut (0..self.y.len()).map(|at| (at, 0)))?;
        let [largest, mean, sd] = standard_of(self.y);
        let block = |at: usize| {
            let (place, count) = (self.row)(at);
            Block::new(place, numbers[at], count, count * (self.y[at] / largest - mean) / sd, 0.0)
        };
        let mut data =
            Blocks::gather(self.terms, rows, &mut (0..self.y.len()).map(block), monitor)?;
        let rank = Rank::of(&data, &|_| true)?;
        data.rows.keep_only(&rank.kept)?;
        let between = rank.between.len();
        if between >= data.clusters.len() {
            return Ok(Err(Unfit::NoClustersLeft));
        }
        let mut reml = Reml::new(Some(*monitor));
        let fit = reml.fit(&data).filter(|fit| fit.residual > 1e-10);
        monitor.check()?;
        let Some(fit) = fit else { return Ok(Err(Unfit::NoResidual)) };
        let residual = fit.residual * (largest * sd).powi(2);
        let of = |term: Term| {
            self.terms.iter().position(|&own| own == term).map_or(0.0, |i| fit.ratios[i] * residual)
        };
        let (cluster, person) = (of(Term::CLUSTER), of(Term::PERSON));
        let parts =
            Components { cluster, unit: of(Term::SUBCLUSTER) + of(Term::PERIOD), person, residual };
        Ok(Ok(Fitted { parts, columns: data.rows.columns, between, shape: self.shape_of(&data) }))
    }

    fn shape_of(&self, data: &Blocks) -> Shape {
        let mut shape = Shape { clusters: data.clusters.len() as f64, ..Shape::default() };
        let (mut units, mut sizes) = (Vec::new(), Vec::new());
        for cluster in &data.clusters {
            data.unit_sizes(cluster, (&mut units, &mut sizes));
            let periods = if self.has(Term::PERIOD) { sizes.len() as f64 } else { 1.0 };
            let size = sizes.iter().sum::<f64>() / periods;
            shape.units += sizes.len() as f64;
            shape.people += size;
            shape.squared_sizes += size * size;
        }
        shape
    }

    /// The variance between clusters, and that within. A subcluster's is neither.
    pub fn halves(&self, parts: &Components) -> [f64; 2] {
        [
            parts.cluster + f64::from(self.has(Term::PERIOD)) * parts.unit,
            parts.person + parts.residual,
        ]
    }

    pub fn icc(&self, parts: &Components) -> f64 {
        self.halves(parts)[0] / parts.total()
    }

    /// The parts of the variance that, less the shares explained, are those of the `adjusted` fit.
    pub fn explained(&self, plain: &Fitted, adjusted: &Fitted) -> (Components, Explained) {
        let (before, after) = (self.halves(&plain.parts), self.halves(&adjusted.parts));
        let cluster_covariates = adjusted.between.saturating_sub(plain.between);
        let are_all_between =
            self.terms.len() == 1 && cluster_covariates + plain.columns == adjusted.columns;
        let left = [after[0] / before[0], if are_all_between { 1.0 } else { after[1] / before[1] }];
        let kept = left.map(|left| if left.is_nan() { 1.0 } else { left.clamp(LEAST_LEFT, 1.0) });
        let restored = |half: usize, part: fn(&Components) -> f64| match kept[half] > LEAST_LEFT {
            true => part(&adjusted.parts) / kept[half],
            false => part(&plain.parts),
        };
        let parts = Components {
            cluster: restored(0, |parts| parts.cluster),
            unit: if self.has(Term::PERIOD) {
                restored(0, |parts| parts.unit)
            } else {
                adjusted.parts.unit
            },
            person: restored(1, |parts| parts.person),
            residual: restored(1, |parts| parts.residual),
        };
        let (shares, is_raised) = (kept.map(|kept| 1.0 - kept), left.map(|left| left > RAISED));
        (parts, Explained { shares, is_raised, cluster_covariates })
    }

    /// Searle's upper 97.5% limit for the ICC that these `parts` have.
    pub fn upper_icc(&self, plain: &Fitted, parts: &Components) -> f64 {
        let Shape { clusters, units, people, squared_sizes } = plain.shape;
        let size = Evidence::typical_size(clusters, people, squared_sizes);
        // Subclusters leave more of the variance within clusters in a cluster's mean.
        let share =
            f64::from(self.has(Term::SUBCLUSTER)) * parts.unit / (parts.unit + parts.residual);
        let noise = (1.0 - share) / size + share * clusters / units;
        let within_df = if share > 0.0 { units } else { people } - clusters;
        let between_df = clusters - plain.between as f64;
        Evidence { noise, between_df, within_df }.limit(self.icc(parts), 0.025)
    }
}
