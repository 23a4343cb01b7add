//! Counts the points at which a family's claims succeed.

use super::points::{self, Block, BLOCK};
use super::sample::{Normals, Scale};
use super::Chances;
use crate::claim::rule::Rule;
use crate::claim::Form;
use crate::numeric::dense::{dot, Dense};
use crate::processor::accelerated;
use std::ops::Range;

/// One claim at one ICC.
pub struct Member<'r> {
    pub parts: Range<usize>,
    pub side: f32,
    /// At each step.
    pub rules: &'r [Rule],
    /// Of its parts' correlations.
    pub root: Dense,
}

impl Member<'_> {
    fn df(&self) -> f64 {
        self.rules[0].student.df()
    }

    /// What must pass its critical value, and whether it is on the side that counts.
    #[inline(always)]
    fn judge(&self, values: &[Block], scale: &Block, statistic: &mut Block, on_side: &mut Flags) {
        let (rule, parts) = (&self.rules[0], &values[self.parts.clone()]);
        if rule.form == Form::Single {
            for i in 0..BLOCK {
                let t = self.side * parts[0][i] / scale[i];
                statistic[i] = if rule.side.is_some() { t } else { t.abs() };
                on_side[i] = u32::from(t > 0.0);
            }
            return;
        }
        on_side.fill(1);
        let mut t = vec![0.0; parts.len()];
        for i in 0..BLOCK {
            for (part, t) in t.iter_mut().enumerate() {
                let scale = if part == 1 && rule.is_separate() { 1.0 } else { scale[i] };
                *t = f64::from(parts[part][i]) / f64::from(scale);
            }
            statistic[i] = if rule.form == Form::Both {
                t[0].abs().min(t[1].abs() * rule.critical / rule.second_critical)
            } else {
                self.root.solve_lower(&mut t);
                dot(&t, &t)
            } as f32;
        }
    }
}

/// Whole numbers as wide as the statistics, so that both fill the same vectors.
type Flags = [u32; BLOCK];

/// The points at which all and any succeed, and those at which each does after its first step. If
/// their variances are estimated `apart`, that is the correlation of those estimates.
pub fn count(
    (members, apart): (&[Member], Option<f64>),
    means: &[f32],
    normals: &Normals,
    blocks: Range<usize>,
) -> Chances {
    let count = members.len();
    let mut sum = Chances { each: vec![0.0; count], ..Chances::default() };
    let (mut values, mut statistics) = (vec![[0.0; BLOCK]; means.len()], vec![[0.0; BLOCK]; count]);
    let (mut on_side, mut rejected) = (vec![[0; BLOCK]; count], vec![[0; BLOCK]; count]);
    let scales: Vec<_> = members.iter().map(|member| Scale::of(member.df())).collect();
    for block in blocks {
        values.iter_mut().zip(means).for_each(|(values, &mean)| values.fill(mean));
        normals.add_to(&mut values, 1, block);
        let mut scale = [0.0; BLOCK];
        accelerated!({
            for (i, member) in members.iter().enumerate() {
                if let Some(correlation) = apart {
                    let (shared, own) = (points::block(0, block), points::spare_block(i, block));
                    let [a, b] = [correlation, 1.0 - correlation].map(|part| part.sqrt() as f32);
                    scale = scales[i].at(&std::array::from_fn(|at| a * shared[at] + b * own[at]));
                } else if i == 0 || member.df() != members[i - 1].df() {
                    scale = match member.df().is_finite() {
                        true => scales[i].at(points::block(0, block)),
                        false => [1.0; BLOCK],
                    };
                }
                member.judge(&values, &scale, &mut statistics[i], &mut on_side[i]);
            }
            step_down(members, &statistics, &mut rejected);
            let mut successes = [0; BLOCK];
            for (i, member) in members.iter().enumerate() {
                let (first, mut later) = (member.rules[0].critical as f32, 0);
                for point in 0..BLOCK {
                    let succeeds = rejected[i][point] & on_side[i][point];
                    successes[point] += succeeds;
                    later += succeeds & u32::from(statistics[i][point] <= first);
                }
                sum.each[i] += f64::from(later);
            }
            sum.all +=
                f64::from(successes.iter().map(|&n| u32::from(n == count as u32)).sum::<u32>());
            sum.any += f64::from(successes.iter().map(|&n| u32::from(n > 0)).sum::<u32>());
        });
    }
    sum
}

#[inline(always)]
fn step_down(members: &[Member], statistics: &[Block], rejected: &mut [Flags]) {
    rejected.fill([0; BLOCK]);
    let mut is_open = [1; BLOCK];
    for step in 0..members[0].rules.len() {
        let mut passed = [0; BLOCK];
        for ((member, statistic), rejected) in members.iter().zip(statistics).zip(&mut *rejected) {
            let critical = member.rules[step].critical as f32;
            for point in 0..BLOCK {
                rejected[point] |= is_open[point] & u32::from(statistic[point] > critical);
                passed[point] += rejected[point];
            }
        }
        is_open.iter_mut().zip(passed).for_each(|(open, n)| *open &= u32::from(n > step as u32));
    }
}
