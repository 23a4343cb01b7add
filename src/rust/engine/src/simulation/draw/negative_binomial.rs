//! The sum of a cell's counts, and of their squares, without drawing every person.
//!
//! Going up from 0, a binomial draw says how many people have more than each count. The last few
//! each get a uniform, which one vector instruction compares with the tail for eight at a time.

use super::binomial::Binomial;
use crate::numeric::count;
use rand::Rng;
use rand_distr::{Distribution, Gamma, Poisson};
use statrs::function::gamma::ln_gamma;

const FEW: usize = 64;
const LANES: usize = 8;
/// Counts whose chance has a lower logarithm are left out.
const NEGLIGIBLE: f64 = -40.0;

/// A gamma variate with a mean of 1.
#[derive(Clone, Copy, Debug)]
pub struct Multiplier(Option<Gamma<f64>>);

impl Multiplier {
    pub fn new(variance: f64) -> Self {
        Self((variance > 1e-24).then(|| Gamma::new(1.0 / variance, variance).ok()).flatten())
    }

    #[inline]
    pub fn draw(&self, rng: &mut impl Rng) -> f64 {
        self.0.map_or(1.0, |gamma| gamma.sample(rng))
    }
}

/// Counts whose variance is `mean (1 + dispersion mean)`.
#[derive(Clone, Copy, Debug)]
pub struct NegativeBinomial {
    dispersion: f64,
    multiplier: Multiplier,
}

/// A place on the way up the distribution.
struct Walk {
    count: f64,
    chance: f64,
    /// The chance of more.
    tail: f64,
    mean: f64,
    /// The next chance is this one's times `(first + growth count) / (count + 1)`.
    first: f64,
    growth: f64,
}

impl Walk {
    #[inline(always)]
    fn step(&mut self) {
        self.chance *= (self.first + self.growth * self.count) / (self.count + 1.0);
        self.count += 1.0;
        // Rounding leaves a little of the tail, which no later chance would take.
        let is_spent = self.chance < 1e-18 && self.count > self.mean;
        self.tail = if is_spent { 0.0 } else { self.tail - self.chance };
    }
}

impl NegativeBinomial {
    pub fn new(dispersion: f64) -> Self {
        Self { dispersion, multiplier: Multiplier::new(dispersion) }
    }

    pub fn one(&self, mean: f64, rng: &mut impl Rng) -> f64 {
        Poisson::new(mean * self.multiplier.draw(rng)).map_or(0.0, |events| events.sample(rng))
    }

    #[inline(always)]
    pub fn sums(&self, people: u64, mean: f64, rng: &mut impl Rng) -> [f64; 2] {
        if mean * (1.0 + 4.0 * self.dispersion) >= 10.0 * count(people) {
            let counts = (0..people).map(|_| self.one(mean, rng));
            return counts.fold([0.0; 2], |[sum, squares], y| [sum + y, squares + y * y]);
        }
        let mut walk = self.start(mean);
        let (mut sum, mut squares) =
            (count(people) * walk.count, count(people) * walk.count.powi(2));
        let mut pass = |people: f64, count: f64| {
            (sum, squares) = (sum + people, squares + people * (2.0 * count + 1.0));
        };
        let (mut left, mut reach) = (people, 1.0);
        while left > FEW as u64 {
            left =
                Binomial::new((walk.tail / reach).clamp(0.0, 1.0 - f64::EPSILON)).draw(left, rng);
            pass(count(left), walk.count);
            reach = walk.tail;
            walk.step();
        }
        let mut uniforms = [i32::MAX; FEW];
        uniforms[..left as usize].iter_mut().for_each(|u| *u = (rng.next_u32() >> 1) as i32);
        let (used, scale) =
            (&uniforms[..(left as usize + LANES - 1) / LANES * LANES], 2f64.powi(31) / reach);
        while left > 0 {
            let (limit, mut below) = ((walk.tail * scale) as i32, [0u32; LANES]);
            for block in used.chunks_exact(LANES) {
                below.iter_mut().zip(block).for_each(|(n, &u)| *n += u32::from(u < limit));
            }
            left = below.iter().sum::<u32>().into();
            pass(count(left), walk.count);
            walk.step();
        }
        [sum, squares]
    }

    /// At the least count that is not negligible.
    #[inline(always)]
    fn start(&self, mean: f64) -> Walk {
        let excess = Some(self.dispersion * mean).filter(|&excess| excess > 1e-7).unwrap_or(0.0);
        let at_zero = if excess > 0.0 { -excess.ln_1p() / self.dispersion } else { -mean };
        let (count, ln_chance) =
            if at_zero > NEGLIGIBLE { (0.0, at_zero) } else { first_likely(mean, excess, at_zero) };
        let (chance, shrink) = (ln_chance.exp(), 1.0 / (1.0 + excess));
        Walk {
            count,
            chance,
            tail: 1.0 - chance,
            mean,
            first: mean * shrink,
            growth: excess * shrink,
        }
    }
}

/// With the logarithm of its chance.
#[inline(never)]
fn first_likely(mean: f64, excess: f64, at_zero: f64) -> (f64, f64) {
    let ln_chance = |k: f64| {
        let size = mean / excess;
        let rising = match excess > 0.0 {
            true => ln_gamma(size + k) - ln_gamma(size) + k * (excess / (1.0 + excess)).ln(),
            false => k * mean.ln(),
        };
        at_zero + rising - ln_gamma(k + 1.0)
    };
    let (mut low, mut high) = (0.0, mean.floor());
    while high - low > 1.0 {
        let middle = (0.5 * (low + high)).floor();
        *(if ln_chance(middle) > NEGLIGIBLE { &mut high } else { &mut low }) = middle;
    }
    (high, ln_chance(high))
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::SeedableRng;

    #[test]
    fn sums_have_the_moments_of_so_many_independent_counts() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let draws = 20_000;
        for people in [1u32, 9, 64, 65, 700, 5000] {
            for (mean, dispersion) in
                [(0.01, 0.0), (0.01, 3.0), (1.0, 0.5), (7.0, 0.0), (60.0, 0.0), (150.0, 0.01)]
            {
                let counts = NegativeBinomial::new(dispersion);
                let (n, variance) = (f64::from(people), mean * (1.0 + dispersion * mean));
                let drawn: Vec<_> =
                    (0..draws).map(|_| counts.sums(people.into(), mean, &mut rng)).collect();
                let assert_mean = |of: &dyn Fn(&[f64; 2]) -> f64, expected: f64| {
                    let gaps = || drawn.iter().map(|sums| of(sums) - expected);
                    let z = gaps().sum::<f64>() / gaps().map(|gap| gap * gap).sum::<f64>().sqrt();
                    assert!(z.abs() < 4.5, "{people}, {mean}, {dispersion}: {z}");
                };
                assert_mean(&|sums| sums[0], n * mean);
                assert_mean(&|sums| sums[1], n * (variance + mean * mean));
                assert_mean(&|sums| (sums[0] - n * mean).powi(2), n * variance);
            }
        }
    }
}
