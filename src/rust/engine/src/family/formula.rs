//! The chances that each, all and any of a family's claims succeed.
//!
//! Each claim's chance at its first step is exact. The rest is counted over evenly spread points.

use super::count::{count, Member};
use super::dunnett::KnownRejections;
use super::points::{BLOCK, MAX_POINTS};
use super::sample::{mean_square, Normals};
use super::{rule_at_share, Adjust, Chances, Family, Success};
use crate::claim::covariance::Loadings;
use crate::claim::rule::{Outlook, Rule};
use crate::claim::test::Test;
use crate::numeric::{dense::Dense, memo::Memo};
use crate::schedule::Monitor;
use crate::trial::allocation::Arms;
use crate::trial::icc::{merged, Variations, Weighted, MANY_VARIATIONS};
use crate::trial::variation::Variation;
use crate::Result;

/// Shares of the points and grains of the variations, each with the distance within which it finds
/// a chance. The last gains only by its grain.
const ROUGH: [(f64, f64, f64); 3] =
    [(1.0 / 32.0, 0.25, 0.02), (1.0 / 8.0, 0.1, 0.007), (1.0, 0.05, 0.001)];
/// ICCs with less weight than this are left out.
const NEGLIGIBLE_WEIGHT: f64 = 1e-6;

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
pub struct Formula<'t, 'a> {
    family: Family,
    tests: &'t [Test<'a>],
    arms: &'t Arms,
    stretch: f64,
    together: Loadings,
    alone: Vec<Loadings>,
    outlooks: Vec<Outlook>,
    variations: Vec<Weighted>,
    monitor: &'t Monitor<'t>,
    /// Each claim's at each step, by the steps' shares and the degrees of freedom.
    rules: Memo<Result<Vec<Rule>>>,
    rejections: KnownRejections,
}

impl<'t, 'a> Formula<'t, 'a> {
    pub fn new(
        (family, tests): (Family, &'t [Test<'a>]),
        all: &Variations,
        (arms, stretch): (&'t Arms, f64),
        monitor: &'t Monitor,
    ) -> Result<Self> {
        let mut variations = all.among(&tests[0].trial, arms)?.weighted();
        variations.retain(|&(_, weight)| weight > NEGLIGIBLE_WEIGHT);
        let total: f64 = variations.iter().map(|(_, weight)| weight).sum();
        variations.iter_mut().for_each(|(_, weight)| *weight /= total);
        Ok(Self {
            together: Test::loadings_of(tests, &arms.counts())?,
            alone: tests.iter().map(|test| test.loadings(&arms.counts())).collect::<Result<_>>()?,
            outlooks: tests.iter().map(|test| test.outlook(all, arms)).collect::<Result<_>>()?,
            rules: Memo::default(),
            rejections: Memo::default(),
            family,
            tests,
            arms,
            stretch,
            variations,
            monitor,
        })
    }

    pub fn chances(&self) -> Result<Chances> {
        self.chances_over(&self.variations, 1.0)
    }

    pub fn aimed_power(&self) -> Result<f64> {
        Ok(self.chances()?.aimed_at(self.family.success))
    }

    /// Whether that is at least `level`, by the quickest way that leaves no doubt.
    pub fn passes(&self, level: f64) -> Result<bool> {
        let roughly = |(effort, grain, error): (f64, f64, f64)| {
            let fewer = merged(&self.variations, grain);
            if fewer.is_none() && effort == 1.0 {
                return Ok(None);
            }
            let chances = self.chances_over(fewer.as_ref().unwrap_or(&self.variations), effort)?;
            let rough = chances.aimed_at(self.family.success);
            Ok(((rough - level).abs() > error).then_some(rough > level))
        };
        // The bounds visit every variation, so with many they come after the roughest counts.
        let bounds_place = if self.variations.len() > MANY_VARIATIONS { 2 } else { 0 };
        for (place, rough) in ROUGH.into_iter().enumerate() {
            let bounded = if place == bounds_place { self.passes_by_bounds(level)? } else { None };
            if let Some(verdict) = bounded.map_or_else(|| roughly(rough), |sure| Ok(Some(sure)))? {
                return Ok(verdict);
            }
        }
        Ok(self.aimed_power()? >= level)
    }

    fn passes_by_bounds(&self, level: f64) -> Result<Option<bool>> {
        let (strictest, success) = (1.0 / self.tests.len() as f64, self.family.success);
        let [low, high] = match self.family.adjust {
            Adjust::None => [1.0; 2],
            Adjust::Bonferroni => [strictest; 2],
            Adjust::Holm | Adjust::Dunnett => [strictest, 1.0],
        };
        if Chances::limits(&self.exact(high)?)[1].aimed_at(success) < level {
            return Ok(Some(false));
        }
        Ok((Chances::limits(&self.exact(low)?)[0].aimed_at(success) >= level).then_some(true))
    }

    fn dfs(&self, variation: &Variation) -> Result<Vec<f64>> {
        let at = |i: usize| {
            self.tests[i].outlook_at(
                self.outlooks[i],
                (&self.alone[i], variation),
                (self.arms, self.stretch),
            )
        };
        (0..self.tests.len()).map(|i| Ok(at(i)?.df)).collect()
    }

    fn rule(&self, claim: usize, share: f64, df: f64) -> Result<Rule> {
        rule_at_share(&self.tests[claim], share, Outlook { df, ..self.outlooks[claim] })
    }

    /// Each claim's power at this share of its level.
    fn exact(&self, share: f64) -> Result<Vec<f64>> {
        let mut each = vec![0.0; self.tests.len()];
        let mut rules: Vec<Option<Rule>> = vec![None; each.len()];
        for (variation, weight) in &self.variations {
            for (i, df) in self.dfs(variation)?.into_iter().enumerate() {
                let rule = match rules[i].filter(|rule| rule.student.df() == df) {
                    Some(rule) => rule,
                    None => *rules[i].insert(self.rule(i, share, df)?),
                };
                each[i] += weight * rule.power(&self.tests[i].signal(&self.alone[i], variation)?);
            }
        }
        Ok(each)
    }

    fn chances_over(&self, variations: &[Weighted], effort: f64) -> Result<Chances> {
        let mut sum = Chances { each: vec![0.0; self.tests.len()], ..Chances::default() };
        let mut next_block = 0;
        for (variation, weight) in variations {
            self.monitor.check()?;
            let dfs = self.dfs(variation)?;
            // An ICC with little weight needs few points, and their errors average out.
            let shares = self.family.step_shares(
                self.tests,
                (&self.together, variation),
                &dfs,
                (effort * weight, &self.rejections),
            )?;
            let correlations = self.together.at(variation).correlations();
            let rules = self.rules.get(&[&shares, &dfs], || self.rules_at(&shares, &dfs));
            let members = self.members((*rules).as_ref().map_err(|e| *e)?, &correlations);
            for (i, member) in members.iter().enumerate() {
                let signal = self.tests[i].signal(&self.alone[i], variation)?;
                sum.each[i] += weight * member.rules[0].power(&signal);
            }
            let Some(normals) = Normals::new(&correlations) else {
                (sum.all, sum.any) = (f64::NAN, f64::NAN);
                continue;
            };
            let dimensions = normals.dimensions() + if self.variations.len() > 1 { 3 } else { 0 };
            let points = MAX_POINTS >> [3, 3, 3, 2, 2, 2, 1, 1, 1, 0][dimensions.min(9)];
            let blocks = (effort * weight * (points / BLOCK) as f64).ceil() as usize;
            let range = next_block..next_block + blocks;
            next_block += blocks;
            let apart =
                self.tests[0].analysis.method.is_assessed().then(|| mean_square(&correlations));
            let counts = count((&members, apart), &self.means(variation), &normals, range);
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

    fn rules_at(&self, shares: &[f64], dfs: &[f64]) -> Result<Vec<Rule>> {
        let mut rules = Vec::new();
        for (claim, &df) in dfs.iter().enumerate() {
            for &share in shares {
                rules.push(self.rule(claim, share, df)?);
            }
        }
        Ok(rules)
    }

    fn members<'r>(&self, rules: &'r [Rule], correlations: &Dense) -> Vec<Member<'r>> {
        let mut start = 0;
        let member = |(test, rules): (&Test, &'r [Rule])| {
            let parts = start..start + test.claim.parts.len();
            start = parts.end;
            let own = |i: usize, j: usize| correlations.at(parts.start + i, parts.start + j);
            let root = Dense::symmetric(parts.len(), own).cholesky();
            Member { root, parts, side: test.claim.side as f32, rules }
        };
        self.tests.iter().zip(rules.chunks(rules.len() / self.tests.len())).map(member).collect()
    }

    /// Of every part's Wald statistic.
    fn means(&self, variation: &Variation) -> Vec<f32> {
        let of_test = |claim: usize| -> Vec<f32> {
            let (test, own, loss) =
                (&self.tests[claim], self.alone[claim].at(variation), self.outlooks[claim].loss);
            let mu = |part: usize| test.mu(part, loss * own.variance(part)).clamp(-1e30, 1e30);
            (0..test.claim.parts.len()).map(|part| mu(part) as f32).collect()
        };
        (0..self.tests.len()).flat_map(of_test).collect()
    }
}
