//! The CR2 covariance of some contrasts, with Bell and McCaffrey's degrees of freedom for one, and
//! Pustejovsky and Tipton's for several. `vignette("methods")` has the formulas.

use super::leverage::multiply;
use super::{apart, Contributions};
use crate::numeric::dense::{dot, Dense};
use crate::processor::accelerated;

/// The sandwich must expect this share of every contrast's variance under the working model.
pub const LEAST_SHARE: f64 = 0.9;

/// A cluster's `J a` for each contrast in turn, in its own `columns`.
struct Pull<'c> {
    columns: &'c [usize],
    start: usize,
    copies: f64,
}

/// What a matrix `G` of the contrasts, for one pair of clusters, adds to the sandwich's variance.
#[inline(always)]
pub fn spread_of(size: usize, g: impl Fn(usize, usize) -> f64) -> f64 {
    let (mut trace, mut squares) = (0.0, 0.0);
    for s in 0..size {
        let own = g(s, s);
        trace += own;
        squares += own * own + (0..s).map(|t| 2.0 * g(s, t) * g(t, s)).sum::<f64>();
    }
    squares + trace * trace
}

/// From `eta`, for so many contrasts. `None` below 1, which one contrast never is. What is whole
/// but for rounding is whole.
pub fn usable_df(eta: f64, contrasts: usize) -> Option<f64> {
    let df = if contrasts == 1 && eta > 0.0 { eta.max(1.0) } else { eta + 1.0 - contrasts as f64 };
    Some(if (df - df.round()).abs() < 1e-8 * df { df.round() } else { df }).filter(|&df| df >= 1.0)
}

/// Combines the `pulls`, `M c`, so that the `contrasts` have the covariance `I`. Gives its root.
pub fn standardise(contrasts: &[impl AsRef<[f64]>], pulls: &mut [Vec<f64>]) -> Dense {
    let covariance = |s: usize, t: usize| dot(contrasts[s].as_ref(), &pulls[t]);
    let root = Dense::symmetric(pulls.len(), covariance).cholesky();
    for s in 0..pulls.len() {
        let (earlier, own) = pulls.split_at_mut(s);
        for (t, other) in earlier.iter().enumerate() {
            own[0].iter_mut().zip(other).for_each(|(x, other)| *x -= root.at(s, t) * other);
        }
        own[0].iter_mut().for_each(|x| *x /= root.at(s, s));
    }
    root
}

impl Contributions {
    /// Gives `eta` for contrasts with these weights on the estimates, and leaves their `covariance`.
    /// `None` if the sandwich expects too little of that.
    #[inline]
    pub fn assess(&self, contrasts: &[Vec<f64>], covariance: &mut Dense) -> Option<f64> {
        if let Some(guard) = &self.guard {
            guard.in_general(contrasts, covariance)?;
        }
        let quick = match contrasts {
            [only] if self.are_apart => apart::assess(self, only),
            _ => None,
        };
        let Some((variance, eta)) = quick else { return self.in_general(contrasts, covariance) };
        covariance.reset(1);
        covariance.row_mut(0)[0] = variance;
        Some(eta)
    }

    fn in_columns(&self, contrast: &[f64]) -> Vec<f64> {
        let mut own = vec![0.0; self.inverse.size];
        for (at, &weight) in contrast.iter().enumerate().filter(|(_, &weight)| weight != 0.0) {
            match self.gradients.get(at) {
                Some(slopes) => own.iter_mut().zip(slopes).for_each(|(x, by)| *x += weight * by),
                None => own[at] = weight,
            }
        }
        own
    }

    #[inline(never)]
    fn in_general(&self, contrasts: &[Vec<f64>], covariance: &mut Dense) -> Option<f64> {
        let q = contrasts.len();
        let contrasts = Vec::from_iter(contrasts.iter().map(|own| self.in_columns(own)));
        let mut xs = Vec::from_iter(contrasts.iter().map(|own| self.inverse.mix_rows(own)));
        let root = standardise(&contrasts, &mut xs);
        let [mut sandwich, mut expected, mut g] = [(); 3].map(|()| Dense::zeros(q));
        let (mut pulls, mut values, mut errors) = (Vec::new(), Vec::new(), vec![0.0; q]);
        let [mut own, mut informed, mut lost] = [(); 3].map(|()| vec![Vec::new(); q]);
        let (mut a, mut b, mut alone) = (Vec::new(), Vec::new(), 0.0);
        let slack = if self.is_rough { 1e9 } else { 1.0 };
        accelerated!(self.try_each(
            #[inline(always)]
            |cluster, run, score| {
                let columns = self.columns_of(run);
                pulls.try_reserve(1).and(values.try_reserve(q * columns.len())).ok()?;
                pulls.push(Pull { columns, start: values.len(), copies: run.copies });
                for s in 0..q {
                    own[s].clear();
                    own[s].extend(columns.iter().map(|&column| xs[s][column]));
                    multiply(&cluster.information, &own[s], 1.0, &mut informed[s]);
                    cluster.unshrink(&own[s], slack * dot(&own[s], &informed[s]));
                    lost[s].clone_from(&cluster.lost);
                    multiply(&cluster.inverse, &cluster.extra, 1.0, &mut a);
                    a.iter_mut().zip(&own[s]).for_each(|(a, x)| *a += x);
                    multiply(&cluster.information, &a, 1.0, &mut b);
                    values.extend_from_slice(&b);
                    errors[s] = dot(&a, score);
                    for t in 0..=s {
                        let value = dot(&own[s], &informed[t]) - dot(&lost[s], &lost[t]);
                        g.row_mut(s)[t] = value;
                        g.row_mut(t)[s] = value;
                    }
                }
                errors.iter().enumerate().for_each(|(s, by)| {
                    sandwich.row_mut(s).iter_mut().zip(&errors).for_each(|(sum, e)| *sum += by * e)
                });
                expected.add(run.copies, &g);
                alone += run.copies * spread_of(q, |s, t| g.at(s, t));
                Some(())
            }
        ))?;
        let spare = Dense::symmetric(q, |s, t| expected.at(s, t) - LEAST_SHARE * f64::from(s == t));
        spare.cholesky().has_rank().then_some(())?;
        *covariance = root.times(&sandwich).times(&root.transposed());
        let size = values.len() as f64 / (q * pulls.len()) as f64;
        let (count, cube) = (pulls.len() as f64, (self.inverse.size as f64).powi(3));
        let pairs = match count * size * (count - size) < (2.0 * cube).max(500.0) {
            true => self.pair_by_pair(&pulls, &values, q),
            false => self.by_sums(&pulls, &values, q),
        };
        // One contrast's is for the variance that it expects, and several's for that of the model.
        let mean = if q == 1 { expected.at(0, 0) } else { 1.0 };
        Some((q * (q + 1)) as f64 * mean * mean / (alone + pairs))
    }

    /// What all the pairs of two clusters add, where they are few beside the columns.
    fn pair_by_pair(&self, pulls: &[Pull], values: &[f64], q: usize) -> f64 {
        let (mut sum, mut spread) = (0.0, vec![0.0; self.inverse.size]);
        for (i, own) in pulls.iter().enumerate() {
            let reach = |s: usize| {
                spread.fill(0.0);
                own.entries(values, s).for_each(|(column, value)| spread[column] = value);
                self.inverse.mix_rows(&spread)
            };
            let reaches = Vec::from_iter((0..q).map(reach));
            for (j, other) in pulls[..=i].iter().enumerate() {
                let count = own.copies * if j < i { 2.0 * other.copies } else { own.copies - 1.0 };
                let g =
                    |s, t: usize| other.entries(values, s).map(|(at, x)| x * reaches[t][at]).sum();
                sum += count * spread_of(q, g);
            }
        }
        sum
    }

    /// The same in a time that is linear in the clusters.
    fn by_sums(&self, pulls: &[Pull], values: &[f64], q: usize) -> f64 {
        let (mut sum, mut products) = (0.0, Dense::default());
        for (s, t) in (0..q).flat_map(|s| (0..=s).map(move |t| (s, t))) {
            products.reset(self.inverse.size);
            for own in pulls {
                for (row, a) in own.entries(values, s) {
                    let sums = products.row_mut(row);
                    own.entries(values, t).for_each(|(at, b)| sums[at] += own.copies * a * b);
                }
            }
            let (left, right) = (products.times(&self.inverse), self.inverse.times(&products));
            let squares = (0..left.size).map(|i| dot(left.row(i), right.row(i))).sum::<f64>();
            let crossed = if s == t { squares } else { left.trace_with(&left) };
            sum += (squares + crossed) * if s == t { 1.0 } else { 2.0 };
        }
        let with_itself = |own: &Pull| {
            let g = |s: usize, t: usize| -> f64 {
                let row = |at: usize| {
                    own.entries(values, t).map(move |(j, b)| b * self.inverse.at(at, j))
                };
                own.entries(values, s).map(|(at, a)| a * row(at).sum::<f64>()).sum()
            };
            own.copies * spread_of(q, g)
        };
        (sum - pulls.iter().map(with_itself).sum::<f64>()).max(0.0)
    }
}

impl Pull<'_> {
    #[inline(always)]
    fn entries<'v>(
        &'v self,
        values: &'v [f64],
        contrast: usize,
    ) -> impl Iterator<Item = (usize, f64)> + 'v {
        let own = &values[self.start + contrast * self.columns.len()..];
        self.columns.iter().copied().zip(own.iter().copied())
    }
}
