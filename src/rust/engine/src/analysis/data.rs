//! A trial's rows, and the fit that its analysis makes of them.

use crate::claim::rule::Model;
use crate::claim::test::Test;
use crate::schedule::Monitor;
use crate::simulation::data::{cells::CellData, summary::Summary, units::UnitData, Person};
use crate::simulation::fit::{self, estimates::Estimates, rows};
use crate::trial::allocation::Arms;
use crate::trial::fixed::FixedEffects;
use crate::trial::Trial;
use std::collections::{BTreeMap, BTreeSet};

/// The caller makes sure that they fit the trial's table and schedule.
pub struct Data {
    /// A count's outcome is its rate.
    pub people: Vec<Person>,
    /// For each of them: 1, or a count's exposure.
    pub precisions: Vec<f64>,
}

impl Data {
    /// The clusters in each arm or, with a schedule, in all.
    pub fn clusters(&self, trial: &Trial) -> Arms {
        let by_arm = trial.clustering.periods().is_none();
        let arm = |person: &Person| if by_arm { person.arm } else { 0 };
        let clusters: BTreeSet<_> =
            self.people.iter().map(|person| (arm(person), person.cluster)).collect();
        (0..trial.groups.arms())
            .map(|arm| clusters.range((arm, 0)..(arm + 1, 0)).count() as u64)
            .collect()
    }

    pub fn subclusters(&self) -> usize {
        BTreeSet::from_iter(self.people.iter().map(|person| (person.cluster, person.subcluster)))
            .len()
    }

    /// Whether each person has one level, and all of their cluster's periods.
    fn is_closed_cohort(&self) -> bool {
        let (mut periods, mut people) = (BTreeMap::<u64, u64>::new(), BTreeMap::<_, u64>::new());
        for person in &self.people {
            *periods.entry(person.cluster).or_default() |= 1 << person.period;
            *people.entry((person.cluster, person.number, person.slot)).or_default() |=
                1 << person.period;
        }
        people.iter().all(|((cluster, ..), own)| periods[cluster] == *own)
    }

    /// The simulator's, unless the data lack the shape that its sufficient statistics need.
    pub(super) fn fit<const L: usize>(
        &self,
        test: &Test,
        monitor: &Monitor,
    ) -> Option<Estimates<L>> {
        let (Test { trial, analysis, .. }, people) = (test, &self.people);
        let (Trial { groups, clustering, .. }, is_gee) = (trial, analysis.model == Model::Gee);
        let is_even = self.precisions.iter().all(|&precision| precision == self.precisions[0]);
        if !is_even || clustering.is_cohort() && !self.is_closed_cohort() {
            return match is_gee {
                true => rows::gee::fit(
                    (trial, analysis.correction),
                    (people, &self.precisions),
                    monitor,
                ),
                false => rows::reml::fit(trial, people, monitor),
            };
        }
        if clustering.is_layered() {
            let data = UnitData::of_people(
                people,
                &FixedEffects::of(groups, clustering),
                clustering.is_cohort(),
            );
            return fit::of_units(trial, analysis).fit(&data).cloned();
        }
        let used = (0..groups.arms()).map(|arm| groups.slots(arm).count());
        match analysis.model {
            Model::Lmm | Model::Satterthwaite => {
                fit::of_summary(analysis).fit(&Summary::of_people(people, used)).cloned()
            }
            _ => fit::of_cells(trial, analysis).fit(&CellData::of_people(people, used)).cloned(),
        }
    }
}
