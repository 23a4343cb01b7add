//! What a trial costs, and what it buys for a set of goals.

use super::goal::Goal;
use crate::trial::allocation::{Arms, ByArm};
use crate::trial::schedule::BASELINE;
use crate::trial::Trial;
use crate::Result;

/// For each arm or sequence, the cost of a cluster, and that of one more in its mean size.
#[derive(Debug)]
pub struct Costs {
    cluster: ByArm<f64>,
    person: ByArm<f64>,
}

impl Costs {
    /// From the costs by arm and by level. The last of each serves for any beyond it.
    pub fn new(trial: &Trial, by_arm: &[f64], by_level: &[f64]) -> Self {
        let groups = &trial.groups;
        let at = |costs: &[f64], place: usize| costs[place.min(costs.len() - 1)];
        let person = |arm: usize| {
            let shares = groups.shares[groups.of_arm(arm)].iter().enumerate();
            let extra = shares.map(|(level, share)| share * (at(by_level, level) - by_level[0]));
            by_level[0] + extra.sum::<f64>()
        };
        if let Some(periods) = trial.clustering.periods() {
            let measure =
                |(_, arm): (usize, usize)| if arm == BASELINE { by_level[0] } else { person(arm) };
            return Self {
                cluster: periods.schedule.sequences().map(|_| by_arm[0]).collect(),
                person: periods.schedule.sequences().map(|all| all.map(measure).sum()).collect(),
            };
        }
        Self {
            cluster: (0..groups.arms()).map(|arm| at(by_arm, arm)).collect(),
            person: (0..groups.arms()).map(person).collect(),
        }
    }

    /// Whether so many sizes would have one cost, but for rounding, that no search could try them.
    pub fn hides_people(&self) -> bool {
        let most = |costs: &[f64]| costs.iter().copied().fold(0.0, f64::max);
        most(&self.cluster) > 1e12 * most(&self.person)
    }

    /// For the clusters recruited. Equal costs of people give equal totals however arms are split.
    pub fn total(&self, arms: &Arms, m_bar: f64) -> f64 {
        let over_arms = |cost: &dyn Fn(usize) -> f64| -> f64 {
            arms.iter().enumerate().map(|(arm, &clusters)| clusters as f64 * cost(arm)).sum()
        };
        over_arms(&|arm| self.cluster[arm])
            + arms.total() as f64 * m_bar * self.person[0]
            + m_bar * over_arms(&|arm| self.person[arm] - self.person[0])
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    pub arms: Arms,
    pub m_bar: u64,
    /// In a bound, the design stands for every size from this one up to `m_bar`.
    pub from_size: u64,
    /// The planned share of the second of two arms, where the search chooses it.
    pub share: Option<f64>,
}

impl Design {
    pub fn new(arms: Arms, m_bar: u64, share: Option<f64>) -> Self {
        Self { arms, m_bar, from_size: m_bar, share }
    }

    fn stretch(&self) -> f64 {
        self.m_bar as f64 / self.from_size as f64
    }
}

/// The aim, then two tie-breaks. Less is better.
type Score = (f64, f64, f64);

/// A search for the least cost that reaches every goal or, with a budget, for the most power in the
/// weakest.
#[derive(Clone, Copy)]
pub struct Purchase<'g, 'a> {
    pub goals: &'g [Goal<'a>],
    pub costs: &'g Costs,
    pub budget: Option<f64>,
    /// The number of clusters is a multiple of this.
    pub step: u64,
}

impl Purchase<'_, '_> {
    pub fn trial(&self) -> &Trial<'_> {
        self.goals[0].trial()
    }

    pub fn cost(&self, at: &Design) -> f64 {
        self.costs.total(&at.arms, at.m_bar as f64)
    }

    /// A budget that equals a cost must afford it, however the sum was rounded.
    pub fn affords(&self, at: &Design) -> bool {
        self.budget.map_or(true, |budget| self.cost(at) <= budget * (1.0 + 1e-13))
    }

    pub fn analysed(&self, arms: &Arms) -> Arms {
        arms.after_loss(self.trial().clustering.cluster_attrition)
    }

    /// How many steps fewer than this design's may have more power. Another cluster in a large arm
    /// can cost a small one's sandwich more degrees of freedom than it gains.
    pub fn dips(&self, at: &Design) -> u64 {
        let is_assessed = self.goals.iter().any(|goal| goal.tests[0].analysis.method.is_assessed());
        let is_small = self.analysed(&at.arms).iter().any(|&clusters| clusters <= SMALL_ARM);
        if is_assessed && is_small {
            LONGEST_DIP
        } else {
            0
        }
    }

    /// Whether each goal's power is at least its `level`.
    pub fn all_pass(&self, at: &Design, level: impl Fn(&Goal) -> f64) -> Result<bool> {
        let arms = self.analysed(&at.arms);
        self.goals.iter().try_fold(true, |all, goal| {
            Ok(all
                && goal.sized(at.m_bar as f64, at.share)?.passes(
                    level(goal),
                    &arms,
                    at.stretch(),
                )?)
        })
    }

    pub fn powers_all(&self, at: &Design) -> Result<bool> {
        self.all_pass(at, |goal| goal.target)
    }

    /// Of equal costs, the one with more power. Of equal powers, the cheaper among those compared.
    /// Then the one whose treated share is nearest to that given.
    fn score(&self, at: &Design) -> Result<Score> {
        let arms = self.analysed(&at.arms);
        let least = self.goals.iter().try_fold(1f64, |least, goal| {
            Ok(goal.sized(at.m_bar as f64, at.share)?.power(&arms, 1.0)?.min(least))
        })?;
        // Some tests have one power for every split of the clusters, apart from rounding.
        let weakness = -at.share.map_or(least, |_| (least / SAME_POWER).round() * SAME_POWER);
        let shift =
            at.share.map_or(0.0, |share| (share - self.trial().allocation.shares()[1]).abs());
        Ok(match self.budget {
            Some(_) => (weakness, self.cost(at), shift),
            None => (self.cost(at), weakness, shift),
        })
    }
}

const SMALL_ARM: u64 = 8;
const LONGEST_DIP: u64 = 4;
const SAME_POWER: f64 = 1e-12;

/// The best design so far, with its score once that has been needed.
#[derive(Default)]
pub struct Leader(Option<(Option<Score>, Design)>);

impl Leader {
    /// The purchase with its own budget, or else with the leader's cost as one.
    pub fn limit<'g, 'a>(&self, purchase: &Purchase<'g, 'a>) -> Purchase<'g, 'a> {
        let best_cost = self.design().map(|at| purchase.cost(at));
        Purchase { budget: purchase.budget.or(best_cost), ..*purchase }
    }

    /// With a budget, whether any design that is no larger than `most` could lead.
    pub fn may_trail(&self, purchase: &Purchase, most: &Design) -> Result<bool> {
        let Some((Some((leading, ..)), _)) = self.0 else { return Ok(true) };
        let margin = most.share.map_or(-leading * f64::EPSILON, |_| 0.5 * SAME_POWER);
        purchase.all_pass(most, |_| (margin - leading).max(f64::MIN_POSITIVE))
    }

    pub fn offer(&mut self, purchase: &Purchase, at: Design) -> Result<()> {
        // A power takes far longer to compute than to rule out, and a cost needs one only in a tie.
        let is_rival = match (&mut self.0, purchase.budget) {
            (Some((Some((leading, ..)), _)), Some(_)) => {
                purchase.all_pass(&at, |_| -*leading - SAME_POWER)?
            }
            (_, Some(_)) => true,
            (Some((_, own)), None) if purchase.cost(&at) > purchase.cost(own) => false,
            (Some((score, own)), None) if purchase.cost(&at) == purchase.cost(own) => {
                *score = Some(score.map_or_else(|| purchase.score(own), Ok)?);
                true
            }
            (_, None) => {
                self.0 = Some((None, at));
                return Ok(());
            }
        };
        if is_rival {
            let score = Some(purchase.score(&at)?);
            if self.0.as_ref().map_or(true, |(leading, _)| score < *leading) {
                self.0 = Some((score, at));
            }
        }
        Ok(())
    }

    /// The design, unless all that a budget affords are too small to have any power.
    pub fn winner(&self) -> Option<Design> {
        let is_powerless = matches!(self.0, Some((Some((weakness, ..)), _)) if weakness == 0.0);
        self.design().filter(|_| !is_powerless).cloned()
    }

    pub fn design(&self) -> Option<&Design> {
        self.0.as_ref().map(|(_, at)| at)
    }
}
