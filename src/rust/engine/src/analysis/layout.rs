//! The columns of a real trial's `X`: the plan's, then for each later subgroup its differences in
//! each mean, then the covariates'.

use crate::fit::estimates::Coding;
use crate::fit::rows::Rows;
use crate::trial::groups::{MAX_ARMS, MAX_LEVELS};
use crate::trial::{fixed::FixedEffects, schedule::BASELINE, Trial};
use std::ops::Range;

pub struct Layout {
    pub fixed: FixedEffects,
    pub slots: usize,
    pub subgroups: usize,
    /// The columns before it are the same in all subgroups.
    first_mean: usize,
    /// By period, by arm and then any baseline, and by level: its row in the first subgroup.
    places: Vec<[[u32; MAX_LEVELS]; MAX_ARMS + 1]>,
}

impl Layout {
    /// Subgroups that are `by_period` share any baseline.
    pub fn of(trial: &Trial, (subgroups, by_period): (usize, bool)) -> Self {
        let fixed = FixedEffects::new(&trial.groups, &trial.clustering, by_period);
        let divided = fixed.occasions.iter().filter(|at| !by_period || at.arm != BASELINE);
        let first_mean = divided.map(|at| at.first).fold(fixed.count, usize::min);
        let (groups, slots) = (&trial.groups, trial.groups.most_slots());
        let periods = fixed.occasions.last().map_or(0, |last| last.period + 1);
        let mut places = vec![[[0; MAX_LEVELS]; MAX_ARMS + 1]; periods];
        for (i, at) in fixed.occasions.iter().enumerate().rev() {
            for slot in (0..groups.slots(at.levels_from).count()).rev() {
                let is_own = |&level: &usize| match at.arm {
                    BASELINE => groups.class(level) == groups.class(at.group(slot)),
                    _ => level == at.group(slot) % groups.levels,
                };
                for level in (0..groups.levels).filter(is_own) {
                    places[at.period][at.arm.min(MAX_ARMS)][level] = (i * slots + slot) as u32;
                }
            }
        }
        Self { fixed, slots, subgroups, first_mean, places }
    }

    fn means_in_each(&self) -> usize {
        self.fixed.count - self.first_mean
    }

    /// Those of the groups and any baseline, in all the subgroups. The covariates' follow.
    pub fn means(&self) -> Range<usize> {
        self.first_mean..self.first_mean + self.subgroups * self.means_in_each()
    }

    /// The columns that sum to a mean in a subgroup, from that which the plan gives it.
    pub fn columns_of(&self, planned: usize, subgroup: usize) -> impl Iterator<Item = usize> {
        let own = (subgroup > 0 && planned >= self.first_mean)
            .then_some(planned + subgroup * self.means_in_each());
        [planned].into_iter().chain(own)
    }

    /// The rows without their covariates, in the order of `row_at`.
    pub fn rows(&self) -> Rows {
        let planned = Rows::of_occasions(&self.fixed, self.slots);
        let mut rows = Rows::new(self.means().end);
        for subgroup in 0..self.subgroups {
            for row in 0..planned.count() {
                let own = self.columns_of(planned.leads[row] as usize, subgroup).skip(1);
                rows.push(
                    planned.led_entries(row).into_iter().chain(own.map(|at| (at as u32, 1.0))),
                );
            }
        }
        rows
    }

    pub fn row_at(&self, subgroup: usize, (period, arm): (usize, usize), level: usize) -> usize {
        let place = self.places[period][arm.min(MAX_ARMS)][level] as usize;
        subgroup * self.fixed.occasions.len() * self.slots + place
    }

    /// `None` at a baseline.
    pub fn group_of(&self, rows: &Rows, row: usize) -> Option<usize> {
        self.fixed.columns.iter().position(|&own| own == Some(rows.leads[row] as usize))
    }

    pub fn subgroup_of(&self, rows: &Rows, row: usize) -> usize {
        let later = self.fixed.count..self.means().end;
        let mut columns = rows.entries(row).map(|(column, _)| column as usize);
        let own = if later.is_empty() { None } else { columns.find(|at| later.contains(at)) };
        own.map_or(0, |column| (column - self.first_mean) / self.means_in_each())
    }

    pub fn coding(&self, subgroup: usize) -> Coding {
        let own = |column: &Option<usize>| {
            column.map_or(Vec::new(), |planned| self.columns_of(planned, subgroup).collect())
        };
        Coding(self.fixed.columns.iter().map(own).collect())
    }
}
