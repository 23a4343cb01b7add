//! What is wanted of all the scores, in memory that does not grow with their number.

use crate::Result;

/// Shows every score to its argument, in runs, each time that it is called.
pub type Pass<'a> = dyn Fn(&mut dyn FnMut(&[f64])) -> Result<()> + 'a;

const DIGIT: u32 = 16;
const BINS: usize = 60;

/// The furthest value that ties with this one, on the side of `sign`.
pub fn tied(value: f64, sign: f64) -> f64 {
    value + sign * 1e-9 * value.abs().max(1.0)
}

pub fn count_up_to(pass: &Pass, limit: f64) -> Result<usize> {
    let mut count = 0;
    pass(&mut |scores| count += scores.iter().filter(|&&score| score <= limit).count())?;
    Ok(count)
}

/// The score of this `rank`, from 0, and the greatest. Scores are not negative, so they rank as
/// their bits do, and each pass settles more of those.
pub fn ranked(pass: &Pass, mut rank: usize) -> Result<(f64, f64)> {
    let (mut settled, mut greatest) = (0u64, 0u64);
    for shift in (0..u64::BITS).step_by(DIGIT as usize).rev() {
        let (mut counts, mut few) = (vec![0u32; 1 << DIGIT], Vec::new());
        pass(&mut |scores| {
            for bits in scores.iter().map(|score| score.to_bits()) {
                greatest = greatest.max(bits);
                if (bits ^ settled) >> shift >> DIGIT == 0 {
                    counts[usize::from((bits >> shift) as u16)] += 1;
                    few.extend(Some(bits).filter(|_| few.len() < counts.len()));
                }
            }
        })?;
        if few.len() < counts.len() {
            settled = *few.select_nth_unstable(rank).1;
            break;
        }
        for &count in counts.iter() {
            let Some(left) = rank.checked_sub(count as usize) else { break };
            (rank, settled) = (left, settled + (1 << shift));
        }
    }
    Ok((f64::from_bits(settled), f64::from_bits(greatest)))
}

/// In even steps of the scores' root, from 0 to the `greatest`.
#[derive(Default)]
pub struct Histogram {
    pub greatest: f64,
    pub acceptable: Vec<f64>,
    pub others: Vec<f64>,
}

impl Histogram {
    pub fn of(pass: &Pass, limit: f64, greatest: f64) -> Result<Self> {
        let (mut counts, scale) = ([[0u32; BINS]; 2], BINS as f32 / (greatest as f32).sqrt());
        pass(&mut |scores| {
            for &score in scores {
                let bin = ((score as f32).sqrt() * scale) as u8;
                counts[usize::from(score > limit)][usize::from(bin).min(BINS - 1)] += 1;
            }
        })?;
        let [acceptable, others] = counts.map(|own| own.iter().map(|&n| n.into()).collect());
        Ok(Self { greatest, acceptable, others })
    }
}
