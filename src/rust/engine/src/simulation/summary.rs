//! The sufficient statistics of one trial's data.

/// One cluster that has people in it.
#[derive(Clone, Copy, Debug)]
pub struct Cluster {
    pub inverse_size: f64,
    /// The share of its people on Z.
    pub share: f64,
    pub mean: f64,
}

/// The clusters that have one level of X.
#[derive(Clone, Debug, Default)]
pub struct Arm {
    pub clusters: Vec<Cluster>,
    pub people: u64,
    pub people_on_z: u64,
    pub largest: u64,
    /// `sum(k (m - k) / m)`, the within-cluster information on the effect of Z.
    pub contrast: f64,
    /// The pooled within-cluster estimate of that effect, or 0 if there is no contrast.
    pub slope: f64,
}

impl Arm {
    pub fn clear(&mut self) {
        let mut clusters = std::mem::take(&mut self.clusters);
        clusters.clear();
        *self = Self { clusters, ..Self::default() };
    }

    /// Adds a cluster of one or more people. `mean` is given one over that number.
    #[inline]
    pub fn add(&mut self, people: u64, on_z: u64, mean: impl FnOnce(f64) -> f64) {
        // Signed integers convert to doubles in one instruction.
        let count = |people: u64| people as i64 as f64;
        let inverse_size = 1.0 / count(people);
        let share = count(on_z) * inverse_size;
        self.clusters.push(Cluster { inverse_size, share, mean: mean(inverse_size) });
        self.people += people;
        self.people_on_z += on_z;
        self.largest = self.largest.max(people);
        self.contrast += share * count(people - on_z);
    }
}

#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// Control, then treated.
    pub arms: [Arm; 2],
    /// The sum of squares left within clusters after each arm's slope.
    pub residual: f64,
}

/// One row of person-level data.
#[derive(Clone, Copy, Debug)]
pub struct Person {
    pub cluster: u64,
    pub x: bool,
    pub z: bool,
    pub y: f64,
}

impl Summary {
    pub fn people(&self) -> u64 {
        self.arms[0].people + self.arms[1].people
    }

    pub fn clusters(&self) -> u64 {
        (self.arms[0].clusters.len() + self.arms[1].clusters.len()) as u64
    }

    /// The arms whose effect of Z can be estimated within clusters.
    pub fn arms_with_contrast(&self) -> u64 {
        self.arms.iter().map(|arm| u64::from(arm.contrast > 0.0)).sum()
    }

    pub fn residual_df(&self) -> u64 {
        self.people() - self.clusters() - self.arms_with_contrast()
    }

    /// Reduces person-level data, so that the fit can be compared with other software's.
    pub fn of_people(people: &[Person]) -> Self {
        let mut clusters = std::collections::BTreeMap::<u64, Vec<Person>>::new();
        people.iter().for_each(|person| clusters.entry(person.cluster).or_default().push(*person));
        let mut summary = Self::default();
        let mut products = [0.0; 2];
        for members in clusters.values() {
            let mean = members.iter().map(|person| person.y).sum::<f64>() / members.len() as f64;
            let on_z = || members.iter().filter(|person| person.z);
            let arm = usize::from(members[0].x);
            summary.arms[arm].add(members.len() as u64, on_z().count() as u64, |_| mean);
            products[arm] += on_z().map(|person| person.y - mean).sum::<f64>();
            summary.residual += members.iter().map(|person| (person.y - mean).powi(2)).sum::<f64>();
        }
        for (arm, product) in summary.arms.iter_mut().zip(products) {
            if arm.contrast > 0.0 {
                arm.slope = product / arm.contrast;
                summary.residual -= arm.slope * product;
            }
        }
        summary
    }
}
