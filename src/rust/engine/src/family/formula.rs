//! The chances that each, all and any of a family's claims succeed.
//!
//! Each claim's chance at its first step is exact. The rest is counted over evenly spread points.

use super::points::{self, Block, BLOCK, MAX_POINTS};
use super::sample::{scales, Normals, Scale};
use super::{rule_at_share, Adjust, Family, Success};
use crate::claim::covariance::Loadings;
use crate::claim::rule::Rule;
use crate::claim::test::Test;
use crate::claim::Form;
use crate::numeric::dense::{dot, Dense};
use crate::processor::accelerated;
use crate::trial::allocation::Arms;
use crate::trial::icc::Variations;
use crate::trial::variation::Variation;
use crate::Result;
use std::ops::Range;

/// Shares of the points, each with the distance within which it finds a chance.
const ROUGH: [(f64, f64); 2] = [(1.0 / 32.0, 0.02), (1.0 / 8.0, 0.007)];
/// ICCs with less weight than this are left out.
const NEGLIGIBLE_WEIGHT: f64 = 1e-6;

/// `all` and `any` are NaN if joint tests give the family too many dimensions to count.
#[derive(Clone, Debug, Default)]
pub struct Chances {
    pub each: Vec<f64>,
    pub all: f64,
    pub any: f64,
}

impl Chances {
    fn aimed_at(&self, success: Success) -> f64 {
        success.of(&self.each, self.all, self.any)
    }

    /// The least and the most that `all` and `any` can be, given `each`.
    fn limits(each: &[f64]) -> [Self; 2] {
        // A mean over ICCs can pass 1 by rounding.
        let each: Vec<f64> = each.iter().map(|chance| chance.clamp(0.0, 1.0)).collect();
        let (sum, of) =
            (each.iter().sum::<f64>(), |all, any| Self { each: each.clone(), all, any });
        let (least, most) =
            (each.iter().copied().fold(1.0, f64::min), each.iter().copied().fold(0.0, f64::max));
        [
            of((sum + 1.0 - each.len() as f64).clamp(0.0, least), most),
            of(least, sum.clamp(most, 1.0)),
        ]
    }
}

/// A family in a trial of one size.
struct Trial<'t, 'a> {
    tests: &'t [Test<'a>],
    arms: &'t Arms,
    stretch: f64,
    together: Loadings,
    alone: Vec<Loadings>,
    variations: Vec<(Variation, f64)>,
}

/// One claim at one ICC.
struct Member {
    parts: Range<usize>,
    side: f32,
    /// At each step.
    rules: Vec<Rule>,
    /// Of its parts' correlations.
    root: Dense,
}

impl Family {
    pub fn chances(&self, tests: &[Test], variations: &Variations, arms: &Arms) -> Result<Chances> {
        Trial::new(tests, variations, arms, 1.0)?.chances(self, 1.0)
    }

    pub fn aimed_power(
        &self,
        tests: &[Test],
        variations: &Variations,
        arms: &Arms,
        stretch: f64,
    ) -> Result<f64> {
        Ok(Trial::new(tests, variations, arms, stretch)?.chances(self, 1.0)?.aimed_at(self.success))
    }

    /// Whether that is at least `level`: by exact bounds, else roughly, else in full.
    pub fn passes(
        &self,
        level: f64,
        tests: &[Test],
        variations: &Variations,
        arms: &Arms,
        stretch: f64,
    ) -> Result<bool> {
        let trial = Trial::new(tests, variations, arms, stretch)?;
        let strictest = 1.0 / tests.len() as f64;
        let [low, high] = match self.adjust {
            Adjust::None => [1.0; 2],
            Adjust::Bonferroni => [strictest; 2],
            Adjust::Holm | Adjust::Dunnett => [strictest, 1.0],
        };
        if Chances::limits(&trial.exact(high)?)[1].aimed_at(self.success) < level {
            return Ok(false);
        }
        if Chances::limits(&trial.exact(low)?)[0].aimed_at(self.success) >= level {
            return Ok(true);
        }
        for (effort, error) in ROUGH {
            let rough = trial.chances(self, effort)?.aimed_at(self.success);
            if (rough - level).abs() > error {
                return Ok(rough > level);
            }
        }
        Ok(trial.chances(self, 1.0)?.aimed_at(self.success) >= level)
    }
}

impl<'t, 'a> Trial<'t, 'a> {
    fn new(tests: &'t [Test<'a>], all: &Variations, arms: &'t Arms, stretch: f64) -> Result<Self> {
        let mut variations = all.among(&tests[0].trial, arms)?.weighted();
        variations.retain(|&(_, weight)| weight > NEGLIGIBLE_WEIGHT);
        let total: f64 = variations.iter().map(|(_, weight)| weight).sum();
        variations.iter_mut().for_each(|(_, weight)| *weight /= total);
        let together = Test::loadings_of(tests, &arms.counts())?;
        let alone =
            tests.iter().map(|test| test.loadings(&arms.counts())).collect::<Result<_>>()?;
        Ok(Self { tests, arms, stretch, together, alone, variations })
    }

    fn dfs(&self, variation: &Variation) -> Result<Vec<f64>> {
        let df = |(test, own): (&Test, _)| test.df(own, variation, self.arms, self.stretch);
        self.tests.iter().zip(&self.alone).map(df).collect()
    }

    /// Each claim's power at this share of its level.
    fn exact(&self, share: f64) -> Result<Vec<f64>> {
        let mut each = vec![0.0; self.tests.len()];
        let mut rules: Vec<Option<Rule>> = vec![None; each.len()];
        for (variation, weight) in &self.variations {
            for (i, df) in self.dfs(variation)?.into_iter().enumerate() {
                let rule = match rules[i].filter(|rule| rule.student.df() == df) {
                    Some(rule) => rule,
                    None => *rules[i].insert(rule_at_share(&self.tests[i], share, df)?),
                };
                each[i] += weight * rule.power(&self.tests[i].signal(&self.alone[i], variation)?);
            }
        }
        Ok(each)
    }

    fn chances(&self, family: &Family, effort: f64) -> Result<Chances> {
        let mut sum = Chances { each: vec![0.0; self.tests.len()], ..Chances::default() };
        let (mut known, mut next_block) = ((Vec::new(), Vec::new()), 0);
        for (variation, weight) in &self.variations {
            let dfs = self.dfs(variation)?;
            // An ICC with little weight needs few points, and their errors average out.
            let shares = family.step_shares(
                self.tests,
                (&self.together, variation),
                &dfs,
                effort * weight,
            )?;
            let correlations = self.together.at(variation).correlations();
            let members = self.members(&shares, &dfs, &correlations)?;
            for (i, member) in members.iter().enumerate() {
                let signal = self.tests[i].signal(&self.alone[i], variation)?;
                sum.each[i] += weight * member.rules[0].power(&signal);
            }
            let Some(normals) = Normals::new(&correlations) else {
                (sum.all, sum.any) = (f64::NAN, f64::NAN);
                continue;
            };
            if known.0 != dfs {
                known = (dfs.clone(), scales(&dfs));
            }
            let dimensions = normals.dimensions() + if self.variations.len() > 1 { 3 } else { 0 };
            let points = MAX_POINTS >> [3, 3, 3, 2, 2, 2, 1, 1, 1, 0][dimensions.min(9)];
            let blocks = (effort * weight * (points / BLOCK) as f64).ceil() as usize;
            let range = next_block..next_block + blocks;
            next_block += blocks;
            let counts = count(&members, &self.means(variation), &normals, &known.1, range);
            let share = weight / (blocks * BLOCK) as f64;
            sum.each.iter_mut().zip(counts.each).for_each(|(sum, later)| *sum += share * later);
            (sum.all, sum.any) = (sum.all + share * counts.all, sum.any + share * counts.any);
        }
        sum.each.iter_mut().for_each(|each| *each = each.min(1.0));
        let [low, high] = Chances::limits(&sum.each);
        Ok(Chances {
            all: sum.all.clamp(low.all, high.all),
            any: sum.any.clamp(low.any, high.any),
            ..sum
        })
    }

    fn members(&self, shares: &[f64], dfs: &[f64], correlations: &Dense) -> Result<Vec<Member>> {
        let mut start = 0;
        let member = |(test, &df): (&Test, &f64)| {
            let parts = start..start + test.claim.parts.len();
            start = parts.end;
            let own = |i: usize, j: usize| correlations.at(parts.start + i, parts.start + j);
            let rules = shares.iter().map(|&share| rule_at_share(test, share, df));
            Ok(Member {
                root: Dense::symmetric(parts.len(), own).cholesky(),
                parts,
                side: test.claim.side as f32,
                rules: rules.collect::<Result<_>>()?,
            })
        };
        self.tests.iter().zip(dfs).map(member).collect()
    }

    /// Of every part's Wald statistic.
    fn means(&self, variation: &Variation) -> Vec<f32> {
        let of_test = |(test, own): (&Test, &Loadings)| -> Vec<f32> {
            let own = own.at(variation);
            let mu = |part: usize| test.mu(part, own.variance(part)).clamp(-1e30, 1e30);
            (0..test.claim.parts.len()).map(|part| mu(part) as f32).collect()
        };
        self.tests.iter().zip(&self.alone).flat_map(of_test).collect()
    }
}

impl Member {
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

/// The points at which all and any succeed, and those at which each does after its first step.
fn count(
    members: &[Member],
    means: &[f32],
    normals: &Normals,
    scales: &[Scale],
    blocks: Range<usize>,
) -> Chances {
    let count = members.len();
    let mut sum = Chances { each: vec![0.0; count], ..Chances::default() };
    let (mut values, mut statistics) = (vec![[0.0; BLOCK]; means.len()], vec![[0.0; BLOCK]; count]);
    let (mut on_side, mut rejected) = (vec![[0; BLOCK]; count], vec![[0; BLOCK]; count]);
    for block in blocks {
        values.iter_mut().zip(means).for_each(|(values, &mean)| values.fill(mean));
        normals.add_to(&mut values, 1, block);
        let mut scale = [0.0; BLOCK];
        accelerated!({
            for (i, member) in members.iter().enumerate() {
                if i == 0 || member.rules[0].student.df() != members[i - 1].rules[0].student.df() {
                    scale = scales[i].at(points::block(0, block));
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
