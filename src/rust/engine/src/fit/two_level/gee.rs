//! Generalised estimating equations for the groups' means, with an exchangeable correlation.
//!
//! The mean model is saturated, so one fit serves every link, by the delta method. All is in units
//! of each cell's standard deviation, where a cluster's working covariance is `(1 - r) I + r 1 1'`.

use super::arms::ArmFit;
use super::contribute;
use super::leverage::Unshrinker;
use crate::claim::analysis::{Covariance, Method};
use crate::fit::estimates::Estimates;
use crate::fit::two_level::cells::{ArmCells, CellData};
use crate::fit::Fit;
use crate::numeric::symmetric::{dot, sum, vector, Symmetric};
use crate::processor::accelerated;
use crate::trial::{average::Average, link::Link, outcome::Outcome};

/// For the squared step, in standard errors.
const TOLERANCE: f64 = 1e-13;
const MAX_STEPS: u32 = 200;

#[derive(Clone, Debug)]
pub struct Gee<const L: usize> {
    outcome: Outcome,
    method: Method,
    arms: Vec<Arm<L>>,
    influences: Vec<[f64; L]>,
    fits: Vec<ArmFit<L>>,
    estimates: Estimates,
}

/// A cluster's people in each cell, then the sums of their deviations from the cell's plain mean.
type Cluster<const L: usize> = [[f64; L]; 2];

/// One arm's data, and its current estimates.
#[derive(Clone, Debug)]
struct Arm<const L: usize> {
    used: usize,
    clusters: Vec<Cluster<L>>,
    means: [f64; L],
    people: [f64; L],
    squares: [f64; L],
    /// The sums, over clusters, of the products of all their numbers.
    products: [[Cluster<L>; L]; 2],
    /// From the plain means, now and after the next step.
    shifts: [f64; L],
    next_shifts: [f64; L],
    /// The means at which the variances are taken.
    held: [f64; L],
    inverse_sds: [f64; L],
    /// Of the information, less a factor `1 / (1 - r)`.
    information: Symmetric<L>,
    inverse: Symmetric<L>,
}

/// The share of a cluster's summed residuals that the correlation takes from each person's.
#[inline(always)]
fn pull(size: f64, r: f64) -> f64 {
    r / (1.0 + (size - 1.0) * r)
}

impl<const L: usize> Arm<L> {
    fn new(used: usize) -> Self {
        let zero = [0.0; L];
        Self {
            used,
            clusters: Vec::new(),
            means: zero,
            people: zero,
            squares: zero,
            products: [[[zero; 2]; L]; 2],
            shifts: zero,
            next_shifts: zero,
            held: zero,
            inverse_sds: zero,
            information: Symmetric::default(),
            inverse: Symmetric::default(),
        }
    }

    #[inline(always)]
    fn refill(&mut self, data: &ArmCells<L>, average: Average) {
        let weighed = (average == Average::Clusters).then(|| data.with_equal_clusters());
        let data = weighed.as_ref().unwrap_or(data);
        let pooled = data.pooled();
        // A spare slot takes a mean that every outcome can have.
        let means: [f64; L] =
            vector(|c| if c < self.used { pooled.totals[c] / pooled.people[c] } else { 0.5 });
        self.clusters.clear();
        self.clusters.extend(
            data.clusters.iter().map(|cells| {
                [cells.people, vector(|c| cells.totals[c] - cells.people[c] * means[c])]
            }),
        );
        (self.means, self.people, self.next_shifts) = (means, pooled.people, [0.0; L]);
        self.squares = vector(|c| data.squares[c] - means[c] * pooled.totals[c]);
        self.products = self.sum_products(|_| 1.0);
    }

    /// The products with the people and perhaps the deviations, each cluster weighted by its size.
    #[inline(always)]
    fn sum_products<const N: usize>(&self, weight: impl Fn(f64) -> f64) -> [[Cluster<L>; L]; N] {
        let mut sums = [[[[0.0; L]; 2]; L]; N];
        accelerated!(for cluster in &self.clusters {
            let weight = weight(sum(cluster[0]));
            let weighted: Cluster<L> =
                [vector(|c| cluster[0][c] * weight), vector(|c| cluster[1][c] * weight)];
            for (sums, factors) in sums.iter_mut().zip(cluster) {
                for (sum, &factor) in sums.iter_mut().zip(factors) {
                    *sum = [
                        vector(|c| sum[0][c] + weighted[0][c] * factor),
                        vector(|c| sum[1][c] + weighted[1][c] * factor),
                    ];
                }
            }
        });
        sums
    }

    /// Takes the last step. `None` if a cell is empty, or its mean has no variance.
    #[inline(always)]
    fn move_on(&mut self, outcome: Outcome, floor: Option<f64>) -> Option<()> {
        self.shifts = self.next_shifts;
        let means: [f64; L] = vector(|c| self.means[c] + self.shifts[c]);
        self.held = floor.map_or(means, |least| means.map(|mean| outcome.held(mean, least)));
        let variances: [f64; L] = vector(|c| outcome.variance_at(self.held[c]));
        self.inverse_sds = vector(|c| 1.0 / variances[c].sqrt());
        variances.iter().all(|&variance| variance > 0.0).then_some(())
    }

    /// The sums of a cluster's Pearson residuals in each cell. They are linear in its numbers.
    #[inline(always)]
    fn residuals(&self, [people, deviations]: Cluster<L>) -> [f64; L] {
        vector(|c| (deviations[c] - people[c] * self.shifts[c]) * self.inverse_sds[c])
    }

    #[inline(always)]
    fn residual_sum(&self, cluster: Cluster<L>) -> f64 {
        sum(self.residuals(cluster))
    }

    /// Finds the next step, and gives its squared length in standard errors.
    #[inline(always)]
    fn step(&mut self, r: f64) -> Option<f64> {
        let [pulled] = self.sum_products(|size| pull(size, r));
        let own = |c: usize| -self.people[c] * self.shifts[c] * self.inverse_sds[c];
        let score = vector(|c| own(c) - self.residual_sum(pulled[c]));
        let element = |c: usize, d: usize| self.people[c] * f64::from(c == d) - pulled[c][0][d];
        self.information = Symmetric::from_fn(element).padded(self.used);
        self.inverse = self.information.inverse()?;
        let step = self.inverse.times(score);
        self.next_shifts = vector(|c| self.shifts[c] + step[c] / self.inverse_sds[c]);
        Some(dot(step, score))
    }

    /// A cluster's information and score.
    #[inline(always)]
    fn contribution(&self, cluster: Cluster<L>, r: f64) -> (Symmetric<L>, [f64; L]) {
        let (people, residuals) = (cluster[0], self.residuals(cluster));
        let pull = pull(sum(people), r);
        (
            Symmetric::from_fn(|c, d| people[c] * (f64::from(c == d) - pull * people[d])),
            vector(|c| residuals[c] - pull * people[c] * sum(residuals)),
        )
    }

    /// What carries each cell's unit to the link's scale.
    #[inline(always)]
    fn spreads(&self, outcome: Outcome) -> [f64; L] {
        vector(|c| outcome.spread_at(self.held[c]))
    }

    /// The estimates on the link's scale, given their `covariance` in the cells' units.
    #[inline(always)]
    fn fit(&self, outcome: Outcome, covariance: Symmetric<L>) -> ArmFit<L> {
        let spreads = self.spreads(outcome);
        let carried = Symmetric::from_fn(|c, d| covariance.0[c][d] * spreads[c] * spreads[d]);
        ArmFit::of_cells(vector(|c| outcome.link().of(self.means[c] + self.shifts[c])), carried)
    }

    /// Each cluster's, in the arm's coefficients.
    #[inline(always)]
    fn contributions(
        &self,
        outcome: Outcome,
        r: f64,
    ) -> impl ExactSizeIterator<Item = (Symmetric<L>, [f64; L])> + '_ {
        let scales = self.spreads(outcome).map(|spread| 1.0 / spread);
        let carry = move |x: [f64; L]| {
            vector::<L>(|c| if c == 0 { dot(x, scales) } else { x[c] * scales[c] })
        };
        self.clusters.iter().map(move |&cluster| {
            let (mut share, score) = self.contribution(cluster, r);
            share.0.iter_mut().for_each(|row| *row = carry(*row));
            let element = |c: usize, d: usize| match c {
                0 => dot(vector(|i| share.0[i][d]), scales),
                _ => share.0[c][d] * scales[c],
            };
            (Symmetric::from_fn(element), carry(score))
        })
    }

    /// `None` if one cluster holds all that is known of a cell, which leaves its spread unknown.
    #[inline(always)]
    fn sandwich(
        &self,
        (outcome, corrected): (Outcome, bool),
        r: f64,
        influences: &mut Vec<[f64; L]>,
    ) -> Option<ArmFit<L>> {
        let (inverse, unshrinker) = (self.inverse, Unshrinker::new(self.information, self.inverse));
        influences.resize(self.clusters.len(), [0.0; L]);
        // Apart from the sum, so that several clusters share each vector instruction.
        for (influence, &cluster) in influences.iter_mut().zip(&self.clusters) {
            let (share, score) = self.contribution(cluster, r);
            *influence =
                inverse.times(if corrected { unshrinker.apply(score, share) } else { score });
        }
        let mut total = Symmetric::<L>::default();
        influences.iter().for_each(|own| total += Symmetric::from_fn(|c, d| own[c] * own[d]));
        (self.clusters.len() > 1 && !total.0[0][0].is_nan()).then(|| self.fit(outcome, total))
    }
}

impl<const L: usize> Fit<CellData<L>> for Gee<L> {
    fn fit(&mut self, data: &CellData<L>) -> Option<&Estimates> {
        let r = accelerated!(self.iterate(data))?;
        self.estimates.set_arms(&self.fits, r / (1.0 - r), 1.0, data.unit);
        Some(&self.estimates)
    }
}

impl<const L: usize> Gee<L> {
    pub fn new(outcome: Outcome, method: Method) -> Self {
        Self {
            outcome,
            method,
            arms: Vec::new(),
            influences: Vec::new(),
            fits: Vec::new(),
            estimates: Estimates::default(),
        }
    }

    /// Leaves the arms' estimates, and gives the correlation.
    #[inline(always)]
    fn iterate(&mut self, data: &CellData<L>) -> Option<f64> {
        if self.arms.is_empty() {
            self.arms = data.arms.iter().map(|arm| Arm::new(arm.used)).collect();
        }
        for (arm, data) in self.arms.iter_mut().zip(&data.arms) {
            arm.refill(data, self.method.average);
        }
        let takes_sure_groups = self.method.is_assessed() && self.outcome.link() == Link::Identity;
        let cells = self
            .arms
            .iter()
            .flat_map(|arm| (0..arm.used).map(|c| (arm.means[c] * arm.people[c], arm.people[c])));
        let floor = if takes_sure_groups { self.outcome.least_mean(cells) } else { None };
        for _ in 0..MAX_STEPS {
            for arm in &mut self.arms {
                arm.move_on(self.outcome, floor)?;
            }
            let r = if self.method.average == Average::Model { self.correlation()? } else { 0.0 };
            let mut distance = 0.0;
            for arm in &mut self.arms {
                distance += arm.step(r)?;
            }
            if distance < TOLERANCE {
                return self.finish(r).map(|()| r);
            }
        }
        None
    }

    #[inline(always)]
    fn finish(&mut self, r: f64) -> Option<()> {
        let (outcome, corrected) = (self.outcome, self.method.covariance == Covariance::Cr2);
        self.fits.clear();
        for arm in &self.arms {
            self.fits.push(match self.method.is_assessed() {
                true => arm.fit(outcome, arm.inverse),
                false => arm.sandwich((outcome, corrected), r, &mut self.influences)?,
            });
        }
        if self.method.is_assessed() {
            let all = self.estimates.contributions.get_or_insert_with(Default::default);
            contribute::start(all, &self.fits);
            for (place, arm) in self.arms.iter().enumerate() {
                contribute::arm(all, (place, arm.used), arm.contributions(outcome, r))?;
            }
        }
        Some(())
    }

    /// The mean product of Pearson residuals over pairs, over their mean square, and at least 0.
    #[inline(always)]
    fn correlation(&self) -> Option<f64> {
        let (mut squares, mut squared_sums, mut people, mut squared_sizes) = (0.0, 0.0, 0.0, 0.0);
        for arm in &self.arms {
            for c in 0..L {
                let about_centre = arm.squares[c] + arm.people[c] * arm.shifts[c].powi(2);
                squares += about_centre * arm.inverse_sds[c].powi(2);
                people += arm.people[c];
                squared_sizes += sum(arm.products[0][c][0]);
            }
            let sums = |half: usize| vector(|c| arm.residual_sum(arm.products[half][c]));
            squared_sums += arm.residual_sum([sums(0), sums(1)]);
        }
        let pairs = squared_sizes - people;
        let r =
            if pairs > 0.0 { (squared_sums - squares) * people / (pairs * squares) } else { 0.0 };
        (r < 1.0).then(|| r.max(0.0))
    }
}
