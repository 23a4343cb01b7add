//! The Monte Carlo power of the mixed test, draw for draw as version 2.0.0 estimates it.

use super::drop_in::{Answer, PowerCurve};
use crate::schedule::Poller;
use crate::{Problem, Result};

/// The host's random number generator.
pub trait Variates {
    /// Returns to the state that the seed gives.
    fn rewind(&mut self) -> Result<()>;
    /// An `F(1, df)` draw.
    fn f(&mut self, df: f64) -> f64;
    fn chi_square(&mut self, df: f64) -> f64;
    /// A noncentral chi-square draw with one degree of freedom.
    fn noncentral_chi_square(&mut self, noncentrality: f64) -> f64;
}

/// Standard errors by which an estimate would have to stray to upset a skipped `n`.
const SAFETY: f64 = 6.0;
const DRAWS_BETWEEN_POLLS: usize = 1 << 15;

pub struct SeededMixed<'a, V> {
    variates: V,
    draws: Vec<f64>,
    poller: Poller<'a>,
    /// The share of the whole job that is done, for the host's progress bar.
    pub done: f64,
}

impl<'a, V: Variates> SeededMixed<'a, V> {
    /// `size` is the number of draws in each block, at least 1.
    pub fn new(variates: V, size: usize, poller: Poller<'a>) -> Result<Self> {
        let mut draws = Vec::new();
        draws.try_reserve_exact(size).map_err(|_| Problem::NoResources)?;
        draws.resize(size, 0.0);
        Ok(Self { variates, draws, poller, done: 0.0 })
    }

    pub fn power(&mut self, curve: &PowerCurve, n: f64) -> Result<f64> {
        let df = curve.degrees_of_freedom(n);
        // Where the exact critical value overflows, the draws do too.
        curve.rule(df.min(1.0))?;
        let mu = curve.unit.scaled(n.sqrt()).mu;
        self.variates.rewind()?;
        self.block(|rng, _| rng.f(df))?;
        self.block(|rng, f| f + rng.chi_square(1.0))?;
        let critical = type_7_quantile(&mut self.draws, 1.0 - curve.test.analysis.alpha);
        self.block(|rng, _| rng.noncentral_chi_square(mu[0] * mu[0]))?;
        self.block(|rng, numerator| numerator / (rng.chi_square(df) / df))?;
        self.block(|rng, f| f + rng.noncentral_chi_square(mu[1] * mu[1]))?;
        let rejections = self.draws.iter().filter(|&&draw| draw > critical).count();
        Ok(rejections as f64 / self.draws.len() as f64)
    }

    /// The first `n` whose estimate reaches the target. Estimates are noisy, so this is a scan.
    pub fn clusters(&mut self, curve: &PowerCurve, target: f64, max_n: f64) -> Result<Answer> {
        let mut found = None;
        if let Some(start) = self.first_candidate(curve, target, max_n)? {
            for n in start..=curve.search_range(max_n).1 {
                let power = self.power(curve, n as f64)?;
                if power >= target {
                    found = Some((n, power));
                    break;
                }
            }
        }
        Answer::of_search(found, max_n, |n| self.power(curve, n))
    }

    /// The first `n` that could reach the target if both the critical value and the count of
    /// rejections erred in its favour by the safety margin.
    fn first_candidate(&self, curve: &PowerCurve, target: f64, max_n: f64) -> Result<Option<u64>> {
        let size = self.draws.len() as f64;
        let alpha = plausible_rates(curve.test.analysis.alpha, size).1;
        let lowered = plausible_rates(target, size).0;
        if lowered <= alpha {
            return Ok(Some(curve.search_range(max_n).0));
        }
        let (mut test, mut lucky) = (curve.test.clone(), *curve);
        test.analysis.alpha = alpha;
        lucky.test = &test;
        Ok(lucky.search(lowered, max_n)?.map(|(n, _)| n))
    }

    fn block(&mut self, mut update: impl FnMut(&mut V, f64) -> f64) -> Result<()> {
        for chunk in self.draws.chunks_mut(DRAWS_BETWEEN_POLLS) {
            self.poller.check(self.done)?;
            for draw in chunk {
                *draw = update(&mut self.variates, *draw);
            }
        }
        Ok(())
    }
}

/// Wilson's interval about an observed rate, widened by a few counts for rates near 0 or 1.
fn plausible_rates(observed: f64, size: f64) -> (f64, f64) {
    let k = SAFETY * SAFETY / size;
    let centre = (observed + 0.5 * k) / (1.0 + k);
    let half = (k * observed * (1.0 - observed) + 0.25 * k * k).sqrt() / (1.0 + k) + SAFETY / size;
    (centre - half, centre + half)
}

/// Interpolates between order statistics, and leaves `values` in another order.
fn type_7_quantile(values: &mut [f64], p: f64) -> f64 {
    let position = (values.len() - 1) as f64 * p;
    let share = position.fract();
    let (_, &mut below, rest) = values.select_nth_unstable_by(position as usize, f64::total_cmp);
    match rest.iter().copied().reduce(f64::min) {
        Some(above) if share > 0.0 && above != below => (1.0 - share) * below + share * above,
        _ => below,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quantile_interpolates_between_order_statistics() {
        assert_eq!(type_7_quantile(&mut [40.0, 10.0, 30.0, 20.0], 0.75), 32.5);
        assert_eq!(type_7_quantile(&mut [7.0], 0.95), 7.0);
    }
}
