//! Binomial draws whose number of trials changes with every draw.

use rand::RngCore;
use rand_distr::Distribution;
use std::sync::Arc;

/// Above this, rejection sampling is worth its set-up.
const MAX_COUNTED: u64 = 1024;

#[derive(Clone, Copy, Debug)]
pub struct Binomial {
    p: f64,
    /// The binary digits of `p`, the first in the top bit.
    digits: u64,
}

impl Binomial {
    pub fn new(p: f64) -> Self {
        Self { p, digits: (p * 2f64.powi(64)) as u64 }
    }

    /// Compares every person's uniform with `p` at once, a binary digit at a time. Each digit
    /// settles half of those left, so `p = 0.5` takes one round and any `p` about `log2(people)`.
    #[inline(always)]
    pub fn draw(&self, people: u64, rng: &mut impl RngCore) -> u64 {
        if people > MAX_COUNTED {
            return by_rejection(people, self.p, rng);
        }
        let (mut successes, mut undecided, mut digits) = (0, people, self.digits);
        while digits != 0 && undecided != 0 {
            let settled = heads(undecided, rng);
            successes += settled * (digits >> 63);
            undecided -= settled;
            digits <<= 1;
        }
        successes
    }
}

/// Looks the usual numbers of people up in their distribution functions, which takes one uniform
/// and no branch that is hard to predict.
#[derive(Clone, Debug)]
pub struct Tabled {
    beyond: Binomial,
    /// For each number of people in turn, the chance of at most each smaller count, times 2^32.
    limits: Arc<[u32]>,
}

impl Tabled {
    const MOST_PEOPLE: usize = 128;

    /// `None` where counting coins takes two rounds at most.
    pub fn of(binomial: Binomial) -> Option<Self> {
        if binomial.digits << 2 == 0 {
            return None;
        }
        let (mut at_most, mut limits) = (vec![1.0; Self::MOST_PEOPLE], Vec::new());
        for people in 1..=Self::MOST_PEOPLE {
            let mut below = 0.0;
            for chance in &mut at_most[..people] {
                (*chance, below) = (*chance + binomial.p * (below - *chance), *chance);
                limits.push((*chance * 2f64.powi(32)).round() as u32);
            }
        }
        Some(Self { beyond: binomial, limits: limits.into() })
    }

    #[inline(always)]
    pub fn draw(&self, people: u64, rng: &mut impl RngCore) -> u64 {
        if people > Self::MOST_PEOPLE as u64 {
            return self.beyond.draw(people, rng);
        }
        let (people, uniform) = (people as usize, rng.next_u32());
        let limits = &self.limits[(people * people - people) / 2..][..people];
        limits.partition_point(|&limit| limit <= uniform) as u64
    }
}

#[inline(never)]
fn by_rejection(people: u64, p: f64, rng: &mut impl RngCore) -> u64 {
    rand_distr::Binomial::new(people, p).map_or(0, |large| large.sample(rng))
}

/// The heads among one or more fair coins.
#[inline(always)]
fn heads(mut coins: u64, rng: &mut impl RngCore) -> u64 {
    if coins <= 32 {
        return u64::from((rng.next_u32() >> (32 - coins)).count_ones());
    }
    let mut count = 0;
    while coins > 64 {
        count += rng.next_u64().count_ones();
        coins -= 64;
    }
    u64::from(count + (rng.next_u64() >> (64 - coins)).count_ones())
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;
    use statrs::distribution::DiscreteCDF;

    #[test]
    fn counted_draws_follow_the_binomial_distribution_function() {
        assert_binomial(|p| {
            let binomial = Binomial::new(p);
            move |people, rng: &mut ChaCha8Rng| binomial.draw(people, rng)
        });
    }

    #[test]
    fn tabled_draws_do_too() {
        assert_binomial(|p| {
            let tabled = Tabled::of(Binomial::new(p + 1e-9)).unwrap();
            move |people, rng: &mut ChaCha8Rng| tabled.draw(people, rng)
        });
    }

    fn assert_binomial<F: Fn(u64, &mut ChaCha8Rng) -> u64>(sampler: impl Fn(f64) -> F) {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let draws = 100_000;
        for people in [0, 1, 32, 33, 64, 65, 128, 129, 300, 5000] {
            for p in [0.0, 0.013, 0.25, 0.5, 0.7] {
                let (draw, mut counts) = (sampler(p), vec![0; people as usize + 1]);
                for _ in 0..draws {
                    counts[draw(people, &mut rng) as usize] += 1;
                }
                let exact = statrs::distribution::Binomial::new(p, people).unwrap();
                let mut below = 0;
                for (k, count) in (0..).zip(counts) {
                    below += count;
                    let gap = f64::from(below) / f64::from(draws) - exact.cdf(k);
                    // Kolmogorov's bound at a level of 1e-5.
                    assert!(gap.abs() < 2.5 / f64::from(draws).sqrt(), "{people}, {p}, {k}");
                }
            }
        }
    }
}
