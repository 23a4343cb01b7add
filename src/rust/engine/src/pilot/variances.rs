//! The variances of a continuous or binary outcome, by REML.

use crate::fit::block::Block;
use crate::fit::blocks::Blocks;
use crate::fit::covariates::{rows_of, standard_of, Covariate};
use crate::fit::general::{Rank, Reml};
use crate::fit::{limits::Evidence, rows::Rows, Fit};
use crate::schedule::Monitor;
use crate::trial::terms::{By, Place, Term, Terms};
use crate::Result;
use std::collections::BTreeSet;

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

/// The variances of clusters, subclusters and people: each one's lasting part, and its passing one.
#[derive(Clone, Copy, Debug)]
pub struct Components(pub [[f64; 2]; 3]);

impl Components {
    pub fn of(&self, by: By) -> f64 {
        self.0[by as usize].iter().sum()
    }

    pub fn total(&self) -> f64 {
        self.0.iter().flatten().sum()
    }

    /// The variance between clusters, and that within. A subcluster's is neither.
    fn halves(&self) -> [f64; 2] {
        [self.of(By::Cluster), self.of(By::Person)]
    }

    pub fn icc(&self) -> f64 {
        self.of(By::Cluster) / self.total()
    }

    /// That of a subcluster's true means, with its cluster's, since a plan gives both one.
    pub fn cac(&self) -> f64 {
        let all = self.of(By::Cluster) + self.of(By::Subcluster);
        if all > 0.0 {
            (self.0[0][0] + self.0[1][0]) / all
        } else {
            0.0
        }
    }

    pub fn iac(&self) -> f64 {
        self.0[2][0] / self.of(By::Person)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Fitted {
    pub parts: Components,
    pub deviance: f64,
    columns: usize,
    /// Of those, the ones that lie wholly between clusters.
    between: usize,
    shape: Shape,
}

/// With periods, a cluster's size is that in one of them.
#[derive(Clone, Copy, Debug, Default)]
struct Shape {
    clusters: f64,
    subclusters: f64,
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
        let fit = reml.fit(&data).filter(|fit| fit.residual > 1e-10).cloned();
        monitor.check()?;
        let Some(fit) = fit else { return Ok(Err(Unfit::NoResidual)) };
        let residual = fit.residual * (largest * sd).powi(2);
        let of = |term: Term| self.terms.value(term, &fit.ratios) * residual;
        let parts = Components([
            [Term::CLUSTER, Term::PERIOD].map(of),
            [Term::SUBCLUSTER, Term::UNIT].map(of),
            [of(Term::PERSON), residual],
        ]);
        let (deviance, columns) = (reml.deviance, data.rows.columns);
        Ok(Ok(Fitted { parts, deviance, columns, between, shape: shape_of(&data) }))
    }

    /// The parts of the variance that, less the shares explained, are those of the `adjusted` fit.
    pub fn explained(&self, plain: &Fitted, adjusted: &Fitted) -> (Components, Explained) {
        let (before, after) = (plain.parts.halves(), adjusted.parts.halves());
        let cluster_covariates = adjusted.between.saturating_sub(plain.between);
        let are_all_between =
            self.terms.len() == 1 && cluster_covariates + plain.columns == adjusted.columns;
        let left = [after[0] / before[0], if are_all_between { 1.0 } else { after[1] / before[1] }];
        let kept = left.map(|left| if left.is_nan() { 1.0 } else { left.clamp(LEAST_LEFT, 1.0) });
        let restored = |half: usize, by: By| match kept[half] > LEAST_LEFT {
            true => adjusted.parts.0[by as usize].map(|part| part / kept[half]),
            false => plain.parts.0[by as usize],
        };
        let parts =
            Components([restored(0, By::Cluster), adjusted.parts.0[1], restored(1, By::Person)]);
        let (shares, is_raised) = (kept.map(|kept| 1.0 - kept), left.map(|left| left > RAISED));
        (parts, Explained { shares, is_raised, cluster_covariates })
    }

    /// Searle's upper 97.5% limit for the ICC that these `parts` have.
    pub fn upper_icc(&self, plain: &Fitted, parts: &Components) -> f64 {
        let Shape { clusters, subclusters: units, people, squared_sizes } = plain.shape;
        let size = Evidence::typical_size(clusters, people, squared_sizes);
        // Subclusters leave more of the variance within clusters in a cluster's mean.
        let share = parts.of(By::Subcluster) / (parts.total() - parts.of(By::Cluster));
        let noise = (1.0 - share) / size + share * clusters / units;
        let within_df = if share > 0.0 { units } else { people } - clusters;
        let between_df = clusters - plain.between as f64;
        Evidence { noise, between_df, within_df }.limit(parts.icc(), 0.025)
    }
}

fn shape_of(data: &Blocks) -> Shape {
    let (clusters, subclusters) =
        (data.clusters.len() as f64, data.count_of(By::Subcluster) as f64);
    let mut shape = Shape { clusters, subclusters, ..Shape::default() };
    for cluster in &data.clusters {
        let own = &data.blocks[cluster.blocks.clone()];
        let periods = BTreeSet::from_iter(own.iter().map(|block| block.place.period));
        let size = own.iter().map(|block| block.count).sum::<f64>() / periods.len() as f64;
        shape.people += size;
        shape.squared_sizes += size * size;
    }
    shape
}
