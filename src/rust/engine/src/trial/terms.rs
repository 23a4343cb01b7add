//! The random effects of a model. A *level* of a term is the observations that share one draw of it.

use crate::choice::choice;

/// A model has at most this many. Its cluster's comes first, and each follows those that it implies.
pub const MAX_TERMS: usize = crate::numeric::newton::N;

/// The most that `are_crossed`.
pub const MAX_CROSSED: usize = 3;
pub type ByCrossed = [f64; MAX_CROSSED];

/// The periods that a model can have, unless its terms `are_crossed`.
pub const MAX_LAGS: usize = 64;

/// A value for each of a model's terms, in their order, and then zeros.
pub type ByTerm = [f64; MAX_TERMS];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    /// R knows its correlation by this.
    pub name: &'static str,
    pub by: By,
    pub over_time: OverTime,
}

/// Each lies within the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum By {
    Cluster,
    Subcluster,
    Person,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OverTime {
    Constant,
    /// Drawn anew in each period.
    Each,
    /// Constant while in the second arm, and otherwise 0.
    Slope,
}

choice! {
    /// Whose correlations fall with the time between two periods. Subclusters follow their cluster.
    Decay { None = "none", Cluster = "cluster", Both = "both" }
}

impl Decay {
    pub fn reaches(self, by: By) -> bool {
        self == Self::Both || self == Self::Cluster && by != By::Person
    }

    /// That of a deviation with itself `lag` periods later, from that in `adjacent` periods.
    #[inline]
    pub fn correlation(self, by: By, adjacent: f64, lag: usize) -> f64 {
        adjacent.powi(if self.reaches(by) { lag } else { lag.min(1) } as i32)
    }
}

/// Where an observation was made. A part that the model does not tell apart is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub cluster: u32,
    pub subcluster: u32,
    pub person: u32,
    pub period: u32,
}

impl Place {
    /// Tells those of one kind apart, within their cluster.
    #[inline(always)]
    pub fn of(self, by: By) -> u64 {
        match by {
            By::Cluster => 0,
            By::Subcluster => u64::from(self.subcluster) << 32,
            By::Person => u64::from(self.subcluster) << 32 | u64::from(self.person),
        }
    }
}

impl Term {
    pub const CLUSTER: Self = Self::new("cluster", By::Cluster, OverTime::Constant);
    pub const PERIOD: Self = Self::new("period", By::Cluster, OverTime::Each);
    pub const SUBCLUSTER: Self = Self::new("subcluster", By::Subcluster, OverTime::Constant);
    pub const UNIT: Self = Self::new("subcluster_period", By::Subcluster, OverTime::Each);
    pub const PERSON: Self = Self::new("person", By::Person, OverTime::Constant);
    pub const SLOPE: Self = Self::new("slope", By::Cluster, OverTime::Slope);

    const fn new(name: &'static str, by: By, over_time: OverTime) -> Self {
        Self { name, by, over_time }
    }

    /// Whether observations that share it always share the `other` too.
    pub fn implies(self, other: Self) -> bool {
        other.by <= self.by && [OverTime::Constant, self.over_time].contains(&other.over_time)
    }

    /// Tells its levels within one cluster apart.
    #[inline(always)]
    pub fn level_at(self, place: Place) -> u64 {
        let who = match self.by {
            By::Cluster => 0,
            By::Subcluster => place.subcluster,
            By::Person => place.person,
        };
        let when = if self.over_time == OverTime::Each { place.period } else { 0 };
        u64::from(who) << 32 | u64::from(when)
    }
}

/// Those of one model. Under `decay`, a constant term and that of each period together make one
/// deviation: their sum is its variance, and the first's share its correlation in adjacent periods.
/// A person's second term is the residual.
#[derive(Clone, Copy, Debug)]
pub struct Terms {
    list: [Term; MAX_TERMS],
    count: usize,
    pub decay: Decay,
}

impl Terms {
    /// The cluster's, and each other that the model `has`. Subclusters have their own in each period
    /// if clusters do.
    pub fn of(has: impl Fn(Term) -> bool, decay: Decay) -> Self {
        let mut terms = Self { list: [Term::CLUSTER; MAX_TERMS], count: 1, decay };
        for term in [Term::PERIOD, Term::SUBCLUSTER, Term::UNIT, Term::PERSON, Term::SLOPE] {
            let is_in = match term {
                Term::UNIT => has(Term::PERIOD) && has(Term::SUBCLUSTER),
                _ => has(term),
            };
            if is_in {
                terms.list[terms.count] = term;
                terms.count += 1;
            }
        }
        if !(has(Term::PERIOD) || has(Term::PERSON) && decay == Decay::Both) {
            terms.decay = Decay::None;
        }
        terms
    }

    /// Whether each is a random intercept, and nothing more.
    pub fn are_intercepts(&self) -> bool {
        self.decay == Decay::None && self[self.count - 1] != Term::SLOPE
    }

    /// Whether they are intercepts, and any two besides the cluster's cross each other.
    pub fn are_crossed(&self) -> bool {
        self.are_intercepts() && (self.count < 3 || !self.contains(&Term::SUBCLUSTER))
    }

    /// Those who have any, from the outside in.
    pub fn depths(&self) -> impl Iterator<Item = By> + '_ {
        self.iter().filter(|term| term.over_time == OverTime::Constant).map(|term| term.by)
    }

    /// The value for a term, or 0 if the model lacks it.
    #[inline]
    pub fn value(&self, term: Term, values: &ByTerm) -> f64 {
        let is_it = |own: &Term| (own.by, own.over_time) == (term.by, term.over_time);
        self.iter().position(is_it).map_or(0.0, |at| values[at])
    }

    /// What the terms `by` someone add to the covariance of two observations, at each lag in turn.
    /// All is in units of the residual variance, which is left out.
    pub fn covariances(&self, by: By, ratios: &ByTerm, by_lag: &mut [f64]) {
        let ratio = |over_time| self.value(Term::new("", by, over_time), ratios);
        let (lasting, passing) = (ratio(OverTime::Constant), ratio(OverTime::Each));
        let own = passing + f64::from(by == By::Person);
        // A search looks a little below 0, where a variance may cancel. The tangent serves there.
        let is_possible = lasting.min(own) > -0.02 * lasting.max(own);
        let (decay, adjacent) = (self.decay, lasting / (lasting + own));
        for (lag, covariance) in by_lag.iter_mut().enumerate() {
            *covariance = match lag {
                0 => lasting + passing,
                _ if lag == 1 || !decay.reaches(by) => lasting,
                _ if is_possible => (lasting + own) * decay.correlation(by, adjacent, lag),
                _ if lasting.abs() > own.abs() => lasting - (lag - 1) as f64 * own,
                _ => 0.0,
            };
        }
    }

    /// For each term, the correlation of two observations that share only it and those it implies.
    /// Any two periods are adjacent, and in the first arm, so a slope has none.
    pub fn correlations(&self, ratios: &ByTerm) -> Vec<f64> {
        let own = || self.iter().zip(ratios).filter(|(&term, _)| term != Term::SLOPE);
        let total = self.total(ratios);
        let shared = |term: Term| -> f64 {
            own().filter(|(&other, _)| term.implies(other)).map(|(_, ratio)| ratio).sum()
        };
        own().map(|(&term, _)| shared(term) / total).collect()
    }

    /// An observation's variance in the first arm, over the residual one.
    pub fn total(&self, ratios: &ByTerm) -> f64 {
        let own = self.iter().zip(ratios).filter(|(&term, _)| term != Term::SLOPE);
        1.0 + own.map(|(_, ratio)| ratio).sum::<f64>()
    }

    /// The correlation in adjacent periods of someone's deviation, if they have one that decays.
    pub fn rate(&self, by: By, ratios: &ByTerm) -> Option<f64> {
        let mut by_lag = [0.0; 2];
        self.covariances(by, ratios, &mut by_lag);
        let has_own = self.contains(if by == By::Person { &Term::PERSON } else { &Term::PERIOD });
        let rate = by_lag[1] / (by_lag[0] + f64::from(by == By::Person));
        (self.decay.reaches(by) && has_own && !rate.is_nan()).then_some(rate)
    }
}

impl std::ops::Deref for Terms {
    type Target = [Term];

    #[inline(always)]
    fn deref(&self) -> &[Term] {
        &self.list[..self.count]
    }
}
