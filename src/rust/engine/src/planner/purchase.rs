//! What a trial costs, and what it buys for a set of claims.

use crate::claim::rule::Rule;
use crate::claim::test::{or_no_power, Claim, Trial};
use crate::trial::allocation::Arms;
use crate::trial::icc::Variations;
use crate::Result;
use std::cell::RefCell;
use std::collections::hash_map::{Entry, HashMap};

/// Each cost is for control, then treated: by X for a cluster, by Z for a person.
#[derive(Clone, Copy, Debug)]
pub struct Costs {
    pub cluster: [f64; 2],
    pub person: [f64; 2],
}

impl Costs {
    /// For the clusters recruited.
    pub fn total(&self, arms: Arms, m_bar: f64, pi_z: f64) -> f64 {
        let person = self.person[0] + pi_z * (self.person[1] - self.person[0]);
        arms.control as f64 * self.cluster[0]
            + arms.treated as f64 * self.cluster[1]
            + arms.total() as f64 * m_bar * person
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Allocation {
    pub arms: Arms,
    pub m_bar: u64,
    /// In a bound, the design stands for every size from this one up to `m_bar`.
    pub from_size: u64,
    /// The nominal share treated.
    pub pi_x: f64,
}

impl Allocation {
    pub fn new(arms: Arms, m_bar: u64, pi_x: f64) -> Self {
        Self { arms, m_bar, from_size: m_bar, pi_x }
    }
}

/// The aim, then two tie-breaks. Less is better.
pub type Score = (f64, f64, f64);

/// A search for the least cost that powers every claim or, with a budget, for the most power in the
/// weakest claim.
#[derive(Clone, Copy, Debug)]
pub struct Purchase<'a> {
    pub claims: &'a [Claim<'a>],
    pub costs: Costs,
    pub budget: Option<f64>,
    /// The number of clusters is a multiple of this.
    pub step: u64,
    /// Whether the search chooses the share of clusters that is treated.
    pub chooses_arms: bool,
    pub rules: &'a Rules,
}

/// Critical values by claim and degrees of freedom, which a search meets again and again.
#[derive(Debug, Default)]
pub struct Rules(RefCell<HashMap<(usize, u64), Rule>>);

impl Rules {
    fn get(&self, claim: usize, trial: &Trial, arms: Arms) -> Result<Rule> {
        Ok(match self.0.borrow_mut().entry((claim, trial.degrees_of_freedom(arms).to_bits())) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(slot) => *slot.insert(trial.rule(arms)?),
        })
    }
}

impl<'a> Purchase<'a> {
    pub fn cost(&self, at: Allocation) -> f64 {
        self.costs.total(at.arms, at.m_bar as f64, self.claims[0].trial.design.pi_z)
    }

    /// A budget that equals a cost must afford it, however the sum was rounded.
    pub fn affords(&self, at: Allocation) -> bool {
        self.budget.map_or(true, |budget| self.cost(at) <= budget * (1.0 + 1e-13))
    }

    fn power(&self, claim: usize, at: Allocation) -> Result<f64> {
        let mut trial = self.claims[claim].trial.with_cluster_size(at.m_bar as f64);
        trial.design = trial.design.with_share(at.pi_x);
        let arms = at.arms.after_loss(trial.design.cluster_attrition);
        let stretch = at.m_bar as f64 / at.from_size as f64;
        or_no_power(Variations::of(&trial.design).and_then(|variations| {
            trial.power_bound(&self.rules.get(claim, &trial, arms)?, &variations, arms, stretch)
        }))
    }

    /// Minus the least power.
    fn weakness(&self, at: Allocation) -> Result<f64> {
        let least = (0..self.claims.len())
            .try_fold(1.0, |least, claim| Ok(self.power(claim, at)?.min(least)))?;
        // Some tests have one power for every split of the clusters, apart from rounding.
        Ok(if self.chooses_arms { -(least * 1e12).round() / 1e12 } else { -least })
    }

    pub fn powers_all(&self, at: Allocation) -> Result<bool> {
        (0..self.claims.len()).try_fold(true, |all, claim| {
            Ok(all && self.power(claim, at)? >= self.claims[claim].target)
        })
    }

    /// Of equal costs, the one with more power. Of equal powers, the cheaper among those compared.
    /// Then the one whose treated share is nearest to that given.
    pub fn score(&self, at: Allocation) -> Result<Score> {
        let (cost, weakness) = (self.cost(at), self.weakness(at)?);
        let given = self.claims[0].trial.design.pi_x;
        let shift = (at.pi_x - given).abs();
        Ok(if self.budget.is_some() { (weakness, cost, shift) } else { (cost, weakness, shift) })
    }

    /// The best score of any design that is no smaller than `least` and no larger than `most`.
    pub fn bound(&self, least: Allocation, most: Allocation) -> Result<Score> {
        Ok(match self.budget {
            Some(_) => (self.weakness(most)?, f64::INFINITY, 0.0),
            None => (self.cost(least), -1.0, 0.0),
        })
    }
}

/// The best design so far.
#[derive(Default)]
pub struct Leader(Option<(Score, Allocation)>);

impl Leader {
    pub fn trails(&self, score: Score) -> bool {
        self.0.map_or(true, |(leading, _)| score < leading)
    }

    pub fn offer(&mut self, purchase: &Purchase, at: Allocation) -> Result<()> {
        // Power takes far longer than cost to compute.
        if purchase.budget.is_some() || self.trails((purchase.cost(at), -1.0, 0.0)) {
            let score = purchase.score(at)?;
            if self.trails(score) {
                self.0 = Some((score, at));
            }
        }
        Ok(())
    }

    pub fn allocation(&self) -> Option<Allocation> {
        self.0.map(|(_, at)| at)
    }
}
