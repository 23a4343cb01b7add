//! What is assumed about a trial, apart from its number of clusters.

/// The effects of the cluster-level treatment, the individual-level one, and their interaction.
#[derive(Clone, Copy, Debug)]
pub struct Effects {
    pub x: f64,
    pub z: f64,
    pub xz: f64,
}

impl Effects {
    pub fn map(self, f: impl Fn(f64) -> f64) -> Self {
        Self { x: f(self.x), z: f(self.z), xz: f(self.xz) }
    }
}

/// How people are randomised within a cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Within {
    Simple,
    Blocked,
}

/// How cluster sizes vary about their mean.
#[derive(Clone, Copy, Debug)]
pub enum Spread<'a> {
    Cv(f64),
    Listed(&'a SizeList),
}

/// Real cluster sizes. A design rescales them to its own mean.
#[derive(Debug)]
pub struct SizeList {
    /// Each distinct size in rising order, with how often it occurs.
    tally: Vec<(f64, usize)>,
    len: usize,
    mean: f64,
}

impl SizeList {
    pub fn new(sizes: &[f64]) -> Self {
        let mut sorted = sizes.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let mut tally: Vec<(f64, usize)> = Vec::new();
        for &size in &sorted {
            match tally.last_mut() {
                Some((last, count)) if *last == size => *count += 1,
                _ => tally.push((size, 1)),
            }
        }
        Self { tally, len: sorted.len(), mean: sorted.iter().sum::<f64>() / sorted.len() as f64 }
    }

    /// Each distinct size, rescaled to the mean `m_bar`, with how often it occurs.
    pub fn rescaled(&self, m_bar: f64) -> impl Iterator<Item = (f64, usize)> + '_ {
        // A mean that lost its last digits in a CSV file leaves whole sizes whole.
        let ratio = m_bar / self.mean;
        let scale = if (ratio - 1.0).abs() < 1e-12 { 1.0 } else { ratio };
        self.tally.iter().map(move |&(size, count)| (size * scale, count))
    }

    /// The mean of `f` over the rescaled sizes.
    pub fn average(&self, m_bar: f64, f: impl Fn(f64) -> f64) -> f64 {
        let total: f64 = self.rescaled(m_bar).map(|(size, count)| count as f64 * f(size)).sum();
        total / self.len as f64
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Design<'a> {
    pub effects: Effects,
    pub sigma2_y: f64,
    pub rho: f64,
    pub m_bar: f64,
    pub spread: Spread<'a>,
    pub pi_x: f64,
    pub pi_z: f64,
    pub within: Within,
    pub attrition: f64,
    pub r2_cluster: f64,
    pub r2_individual: f64,
}

impl Design<'_> {
    /// The variances left by the covariates, between and within clusters, as shares of `sigma2_y`.
    pub fn variance_shares(&self) -> (f64, f64) {
        (self.rho * (1.0 - self.r2_cluster), (1.0 - self.rho) * (1.0 - self.r2_individual))
    }

    /// The effects in units of the within-cluster standard deviation that the covariates leave.
    pub fn standardised_effects(&self) -> Effects {
        let residual_sd = self.sigma2_y.sqrt() * self.variance_shares().1.sqrt();
        self.effects.map(|effect| effect / residual_sd)
    }

    /// The cluster-level parameters, each of which costs a degree of freedom.
    pub fn cluster_parameters(&self) -> u64 {
        2 + u64::from(self.r2_cluster > 0.0)
    }

    pub fn degrees_of_freedom(&self, n: f64) -> f64 {
        n - self.cluster_parameters() as f64
    }
}
