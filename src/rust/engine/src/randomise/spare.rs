//! Which arms get each stratum's spare clusters, when there are too many ways to list.
//!
//! Drawing strata independently would hardly ever meet the arms' totals. So this is a Markov chain
//! that keeps them: an arm passes a spare cluster on, and the arm that is then over passes one on in
//! turn, until one comes back. Each way is as likely as the number of allocations that have it.

use super::chance::Chance;
use super::quotas::Quotas;

pub struct Spare<'a> {
    quotas: &'a Quotas,
    /// For each arm, the strata in which it has one.
    pub held: Vec<Vec<usize>>,
    /// For each stratum, its open arms that have none.
    lacking: Vec<Vec<usize>>,
}

impl<'a> Spare<'a> {
    pub fn new(quotas: &'a Quotas, chance: &mut Chance) -> Self {
        let arms = 0..quotas.arms.len();
        let mut own = Self { quotas, held: vec![Vec::new(); arms.len()], lacking: Vec::new() };
        for (i, stratum) in quotas.strata.iter().enumerate() {
            let mut open = stratum.open.clone();
            for _ in 0..stratum.spare {
                let neediest = (0..open.len()).min_by_key(|&at| own.excess(open[at]));
                own.held[open.remove(neediest.unwrap_or(0))].push(i);
            }
            own.lacking.push(open);
        }
        while let Some(mut arm) = arms.clone().find(|&arm| own.excess(arm) > 0) {
            while own.excess(arm) > 0 {
                arm = own.pass_on(arm, chance);
            }
        }
        own
    }

    fn excess(&self, arm: usize) -> isize {
        self.held[arm].len() as isize - self.quotas.spare[arm] as isize
    }

    /// Offers one of an arm's to another, by Barker's rule. Gives the arm that then has it.
    fn pass_on(&mut self, from: usize, chance: &mut Chance) -> usize {
        let place = chance.below(self.held[from].len());
        let stratum = self.held[from][place];
        let others = &mut self.lacking[stratum];
        let pick = chance.below(others.len());
        let (to, floors, sizes) =
            (others[pick], &self.quotas.strata[stratum].floors, &self.quotas.arms);
        // The arms' sizes cancel once the totals hold again, and keep these odds near even.
        let (moving, staying) = (sizes[to] * (floors[from] + 1), sizes[from] * (floors[to] + 1));
        if chance.below(moving + staying) >= moving {
            return from;
        }
        others[pick] = from;
        self.held[from].swap_remove(place);
        self.held[to].push(stratum);
        to
    }

    /// A sweep offers each spare cluster about once.
    pub fn stir(&mut self, sweeps: usize, chance: &mut Chance) {
        let arms = self.held.len();
        for start in (0..arms).cycle().take(sweeps * arms) {
            for _ in 0..(self.quotas.spare[start] + arms - 1) / arms {
                let mut arm = self.pass_on(start, chance);
                while arm != start {
                    arm = self.pass_on(arm, chance);
                }
            }
        }
    }
}
