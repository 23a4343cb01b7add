//! Comparisons of groups, whose weights follow from the trial's shares.

use crate::trial::groups::Groups;

/// An average that a comparison adds or takes away. Groups are places in the table.
#[derive(Clone, Debug)]
pub struct Term {
    pub coefficient: f64,
    /// Pooled by their planned shares of people.
    pub groups: Vec<usize>,
    /// With any of these, the term sets `groups` against them within each arm that has both, and
    /// averages over those arms.
    pub against: Vec<usize>,
}

impl Term {
    pub fn mean(coefficient: f64, groups: &[usize]) -> Self {
        Self { coefficient, groups: groups.to_vec(), against: Vec::new() }
    }

    fn add_to(&self, weights: &mut [f64], table: &Groups, arm_shares: &[f64]) {
        let mut add = |group: usize, weight: f64| {
            let (sum, step) = (&mut weights[group], self.coefficient * weight);
            *sum = if (*sum + step).abs() < 1e-12 * step.abs() { 0.0 } else { *sum + step };
        };
        let arm = |group: usize| group / table.levels;
        let mass = |groups: &[usize], within: usize| -> f64 {
            groups.iter().filter(|&&group| arm(group) == within).map(|&g| table.shares[g]).sum()
        };
        let (is_pool, one_arm) = (self.against.is_empty(), self.is_in_one_arm(table.levels));
        let arm_share = |arm: usize| if one_arm { 1.0 } else { arm_shares[arm] };
        let weight = |arm: usize| match is_pool {
            true => arm_share(arm) * mass(&self.groups, arm),
            false => {
                arm_share(arm)
                    * f64::from(mass(&self.groups, arm).min(mass(&self.against, arm)) > 0.0)
            }
        };
        let total: f64 = (0..table.arms()).map(weight).sum();
        for (groups, sign) in [(&self.groups, 1.0), (&self.against, -1.0)] {
            for &group in groups.iter().filter(|&&group| table.exists(group)) {
                let within = table.shares[group] / mass(groups, arm(group));
                add(group, sign * weight(arm(group)) / total * within);
            }
        }
    }

    fn is_in_one_arm(&self, levels: usize) -> bool {
        self.groups.iter().chain(&self.against).all(|g| g / levels == self.groups[0] / levels)
    }
}

#[derive(Clone, Debug)]
pub struct Comparison(pub Vec<Term>);

impl Comparison {
    /// `arm_shares` need only be in proportion.
    pub fn weights(&self, table: &Groups, arm_shares: &[f64]) -> Vec<f64> {
        let mut weights = vec![0.0; table.means.len()];
        self.0.iter().for_each(|term| term.add_to(&mut weights, table, arm_shares));
        weights
    }

    /// Whether its weights depend on the arms' shares.
    pub fn spans_arms(&self, levels: usize) -> bool {
        !self.0.iter().all(|term| term.is_in_one_arm(levels))
    }
}
