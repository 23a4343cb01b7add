//! The fixed effects of a trial's model: one for each period, then for each class at any
//! baseline, then for each group.

use super::schedule::BASELINE;
use crate::trial::clustering::Clustering;
use crate::trial::groups::{Groups, MAX_LEVELS};

/// An arm in a period. All of its units have the same fixed effects.
#[derive(Clone, Debug)]
pub struct Occasion {
    pub period: usize,
    /// Or `BASELINE`.
    pub arm: usize,
    /// The arm whose slots its people are in. Those who keep a level have that of their sequence.
    pub levels_from: usize,
    /// The column of its period's effect, unless others are measured from that period.
    pub shift: Option<usize>,
    /// The first column of its arm's groups or, at a baseline, of the classes.
    pub first: usize,
    /// Each slot's place among those columns.
    places: [u8; MAX_LEVELS],
    /// For each of those columns, the group whose mean it has.
    pub groups: Vec<usize>,
}

impl Occasion {
    /// The place among its columns of a slot's.
    #[inline(always)]
    pub fn place(&self, slot: usize) -> usize {
        self.places[slot].into()
    }

    /// The group whose mean a slot has.
    #[inline(always)]
    pub fn group(&self, slot: usize) -> usize {
        self.groups[self.place(slot)]
    }

    /// The column of a slot's group.
    #[inline(always)]
    pub fn column(&self, slot: usize) -> usize {
        self.first + self.place(slot)
    }

    /// Those in which a slot's row is 1, its group's first.
    #[inline(always)]
    pub fn columns(&self, slot: usize) -> impl Iterator<Item = usize> {
        [self.column(slot)].into_iter().chain(self.shift)
    }
}

/// An occasion's `period`, `arm` and `levels_from`.
type Key = (usize, usize, usize);

#[derive(Clone, Debug)]
pub struct FixedEffects {
    pub count: usize,
    pub occasions: Vec<Occasion>,
    /// Each sequence's occasions. Without a schedule an arm is a sequence, with one.
    pub sequences: Vec<Vec<usize>>,
    /// The column of each group that exists.
    pub columns: Vec<Option<usize>>,
    /// For each group, a number that it shares with those that periods let it be compared with.
    families: Option<Vec<usize>>,
}

impl FixedEffects {
    pub fn of(groups: &Groups, clustering: &Clustering) -> Self {
        Self::new(groups, clustering, false)
    }

    /// Groups that have a mean `by_period` leave effects only for a baseline's periods.
    pub fn new(groups: &Groups, clustering: &Clustering, by_period: bool) -> Self {
        let (arms, periods) = (groups.arms(), clustering.periods());
        let with_levels = |own: Vec<(usize, usize)>| {
            let leading = groups.leading(own.iter().map(|at| at.1).filter(|&arm| arm != BASELINE));
            let from = |arm: usize| match arm {
                _ if clustering.keeps_levels() => leading,
                BASELINE => leading * usize::from(groups.observed != 0),
                own => own,
            };
            Vec::from_iter(own.into_iter().map(|(period, arm)| (period, arm, from(arm))))
        };
        let sequences: Vec<_> = match periods {
            Some(periods) => {
                periods.schedule.sequences().map(Vec::from_iter).map(with_levels).collect()
            }
            None => (0..arms).map(|arm| vec![(0, arm, arm)]).collect(),
        };
        let mut pairs = sequences.concat();
        pairs.sort_unstable();
        pairs.dedup();

        // An arm or baseline joins the periods that it is in. Each such family has one effect spare.
        let mut family: Vec<usize> = (0..=arms).collect();
        let node = |arm: usize| arm.min(arms);
        for pair in pairs.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let (kept, merged) = (family[node(pair[0].1)], family[node(pair[1].1)]);
            family.iter_mut().filter(|at| **at == merged).for_each(|at| *at = kept);
        }
        let (mut count, mut is_anchored, mut shifts) = (0, vec![false; arms + 1], Vec::new());
        for (i, &(period, arm, _)) in pairs.iter().enumerate() {
            shifts.push(match i > 0 && pairs[i - 1].0 == period {
                true => shifts[i - 1],
                false if by_period && arm != BASELINE => None,
                false => std::mem::replace(&mut is_anchored[family[node(arm)]], true)
                    .then(|| next(&mut count)),
            });
        }
        let at_baseline = pairs.iter().filter(|pair| pair.1 == BASELINE);
        let classes =
            at_baseline.flat_map(|pair| groups.slots(pair.2)).map(|g| groups.at_baseline(g));
        let (mut classes, baseline) = (Vec::from_iter(classes), count);
        classes.sort_unstable();
        classes.dedup();
        count += classes.len();
        let columns: Vec<_> =
            (0..groups.means.len()).map(|g| groups.exists(g).then(|| next(&mut count))).collect();
        let occasion = |(&(period, arm, levels_from), &shift): (&Key, &Option<usize>)| {
            let is_baseline = arm == BASELINE;
            let own = if is_baseline { classes.clone() } else { groups.slots(arm).collect() };
            let mut places = [0; MAX_LEVELS];
            for (place, group) in places.iter_mut().zip(groups.slots(levels_from)) {
                let group =
                    if is_baseline { groups.at_baseline(group) } else { groups.in_arm(group, arm) };
                *place = own.partition_point(|&other| other < group) as u8;
            }
            let first = if is_baseline { baseline } else { columns[own[0]].unwrap_or(0) };
            Occasion { period, arm, levels_from, shift, first, places, groups: own }
        };
        let place = |pair: &Key| pairs.partition_point(|other| other < pair);
        Self {
            count,
            occasions: pairs.iter().zip(&shifts).map(occasion).collect(),
            sequences: sequences.iter().map(|all| all.iter().map(place).collect()).collect(),
            families: periods
                .map(|_| (0..columns.len()).map(|group| family[group / groups.levels]).collect()),
            columns,
        }
    }

    /// The columns of its groups.
    pub fn second_arm(&self) -> std::ops::Range<usize> {
        let own = self.occasions.iter().find(|at| at.arm == 1);
        own.map_or(0..0, |at| at.first..at.first + at.groups.len())
    }

    /// Whether the periods' effects leave a contrast of the groups to be estimated.
    pub fn can_estimate(&self, weights: &[f64]) -> bool {
        let Some(families) = &self.families else { return true };
        let size = weights.iter().fold(0f64, |size, weight| size.max(weight.abs()));
        families.iter().all(|family| {
            let own = weights.iter().zip(families).filter(|(_, other)| *other == family);
            own.map(|(weight, _)| weight).sum::<f64>().abs() <= 1e-9 * size
        })
    }
}

fn next(count: &mut usize) -> usize {
    *count += 1;
    *count - 1
}
