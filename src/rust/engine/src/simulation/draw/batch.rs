//! Binomial draws for many cells at once, each with its own size and risk.

use super::binomial::Binomial;
use crate::processor::accelerated;
use rand::Rng;
use std::array::from_fn;
use std::sync::OnceLock;

/// The cells that are drawn side by side, in vector instructions.
pub const BATCH: usize = 8;
/// Inversion takes a step for each event, so larger cells are drawn one by one.
const SIZE_BITS: u32 = 8;
const LARGE: f64 = (1 << SIZE_BITS) as f64;

static RECIPROCALS: OnceLock<[f64; 1 << SIZE_BITS]> = OnceLock::new();

type Batch = [f64; BATCH];

/// The events in cells with these people and risks.
#[inline(always)]
pub fn draw(people: &Batch, risks: &Batch, rng: &mut impl Rng) -> Batch {
    let mut uniforms = [0.0; BATCH];
    uniforms.iter_mut().for_each(|uniform| *uniform = rng.random());
    let mut events = accelerated!({
        let sizes = from_fn(|i| if people[i] < LARGE { people[i] } else { 0.0 });
        let rarer = from_fn(|i| if risks[i] > 0.5 { 1.0 - risks[i] } else { risks[i] });
        let drawn = quantiles(&sizes, &rarer, uniforms);
        from_fn(|i| if risks[i] > 0.5 { sizes[i] - drawn[i] } else { drawn[i] })
    });
    for i in (0..BATCH).filter(|&i| people[i] >= LARGE) {
        events[i] = Binomial::new(risks[i]).draw(people[i] as u64, rng) as f64;
    }
    events
}

/// Takes the chance of 0, 1, 2... events from each uniform, and counts the steps that leave some.
#[inline(always)]
fn quantiles(sizes: &Batch, risks: &Batch, mut left: Batch) -> Batch {
    let odds: Batch = from_fn(|i| risks[i] / (1.0 - risks[i]));
    let mut chance = powers(from_fn(|i| 1.0 - risks[i]), sizes);
    let mut growth: Batch = from_fn(|i| odds[i] * sizes[i]);
    let mut events = [0.0; BATCH];
    for reciprocals in RECIPROCALS.get_or_init(|| from_fn(|k| 1.0 / (k + 1) as f64)).chunks_exact(4)
    {
        for reciprocal in reciprocals {
            for i in 0..BATCH {
                left[i] -= chance[i];
                events[i] += if left[i] >= 0.0 { 1.0 } else { 0.0 };
                chance[i] *= growth[i] * reciprocal;
                growth[i] -= odds[i];
            }
        }
        if left.iter().fold(true, |spent, &left| spent & (left < 0.0)) {
            break;
        }
    }
    // Rounding can leave a little of a uniform after the last chance.
    from_fn(|i| if events[i] < sizes[i] { events[i] } else { sizes[i] })
}

/// For whole exponents, by their binary digits from the highest down.
#[inline(always)]
fn powers(bases: Batch, exponents: &Batch) -> Batch {
    let (mut powers, mut left) = ([1.0; BATCH], *exponents);
    for digit in (0..SIZE_BITS).rev().map(|bit| f64::from(1 << bit)) {
        for i in 0..BATCH {
            let is_set = left[i] >= digit;
            powers[i] = powers[i] * powers[i] * if is_set { bases[i] } else { 1.0 };
            left[i] -= if is_set { digit } else { 0.0 };
        }
    }
    powers
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::SeedableRng;
    use statrs::distribution::DiscreteCDF;

    #[test]
    fn mixed_cells_each_follow_their_binomial_distribution_function() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let risks = [0.0, 1e-9, 0.013, 0.3, 0.5, 0.8, 0.999, 1.0];
        let (mut sizes, draws) = ([0, 1, 2, 7, 100, 255, 256, 3000], 100_000);
        for _ in 0..BATCH {
            sizes.rotate_left(1);
            let mut counts = sizes.map(|n: u32| vec![0; n as usize + 1]);
            for _ in 0..draws {
                let events = draw(&sizes.map(f64::from), &risks, &mut rng);
                counts.iter_mut().zip(events).for_each(|(counts, k)| counts[k as usize] += 1);
            }
            for ((n, p), counts) in sizes.into_iter().zip(risks).zip(counts) {
                let exact = statrs::distribution::Binomial::new(p, n.into()).unwrap();
                let mut below = 0;
                for (k, count) in (0..).zip(counts) {
                    below += count;
                    let gap = f64::from(below) / f64::from(draws) - exact.cdf(k);
                    // Kolmogorov's bound at a level of 1e-5.
                    assert!(gap.abs() < 2.5 / f64::from(draws).sqrt(), "{n}, {p}, {k}");
                }
            }
        }
    }
}
