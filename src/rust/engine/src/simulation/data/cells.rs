//! A trial's data as each cluster's two cells, off Z and on it.

use crate::simulation::draw::people::{by_cluster, Person};
use crate::trial::outcome::ByCell;

/// One cluster that has people in it.
#[derive(Clone, Copy, Debug, Default)]
pub struct ClusterCells {
    pub people: [f64; 2],
    /// The sum of their outcomes: for a binary one, the events.
    pub totals: [f64; 2],
}

#[derive(Clone, Debug, Default)]
pub struct CellData {
    /// Control, then treated.
    pub arms: [Vec<ClusterCells>; 2],
    /// The sum of squared outcomes, of all people.
    pub squares: ByCell,
    /// The outcome's unit, in the units of these data.
    pub unit: f64,
}

impl CellData {
    /// An arm as if it were one cluster.
    pub fn pooled(&self, arm: usize) -> ClusterCells {
        self.arms[arm].iter().fold(ClusterCells::default(), |sum, cluster| ClusterCells {
            people: [0, 1].map(|cell| sum.people[cell] + cluster.people[cell]),
            totals: [0, 1].map(|cell| sum.totals[cell] + cluster.totals[cell]),
        })
    }

    /// Reduces person-level data, so that a fit can be compared with other software's.
    pub fn of_people(people: &[Person]) -> Self {
        let mut data = Self { unit: 1.0, ..Self::default() };
        for members in by_cluster(people) {
            let (arm, mut cluster) = (usize::from(members[0].x), ClusterCells::default());
            for person in members {
                let cell = usize::from(person.z);
                cluster.people[cell] += 1.0;
                cluster.totals[cell] += person.y;
                data.squares[arm][cell] += person.y * person.y;
            }
            data.arms[arm].push(cluster);
        }
        data
    }
}
