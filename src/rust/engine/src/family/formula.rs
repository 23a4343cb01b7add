//! The chances that each, all and any of a family's claims succeed.
//!
//! Each claim's chance at its first step is exact. The rest is counted over evenly spread points.

use super::count::{count, Member};
use super::points::{BLOCK, MAX_POINTS};
use super::sample::{scales, Normals};
use super::{rule_at_share, Adjust, Family, Success};
use crate::claim::covariance::Loadings;
use crate::claim::rule::Rule;
use crate::claim::test::Test;
use crate::numeric::dense::Dense;
use crate::trial::allocation::Arms;
use crate::trial::icc::Variations;
use crate::trial::variation::Variation;
use crate::Result;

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
