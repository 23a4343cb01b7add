//! The random effects of a model. A *level* of a term is the observations that share one draw of it.

/// A model has at most this many. Its cluster's comes first, and that with the most levels last.
pub const MAX_TERMS: usize = crate::numeric::newton::N;

/// A value for each of a model's terms, in their order, and then zeros.
pub type ByTerm = [f64; MAX_TERMS];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    /// R knows its correlation by this.
    pub name: &'static str,
    pub by: By,
    pub over_time: OverTime,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
}

/// Where an observation was made. A part that the model does not tell apart is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub cluster: u32,
    pub subcluster: u32,
    pub person: u32,
    pub period: u32,
}

impl Term {
    pub const CLUSTER: Self = Self::new("cluster", By::Cluster, OverTime::Constant);
    pub const SUBCLUSTER: Self = Self::new("subcluster", By::Subcluster, OverTime::Constant);
    pub const PERIOD: Self = Self::new("period", By::Cluster, OverTime::Each);
    pub const PERSON: Self = Self::new("person", By::Person, OverTime::Constant);

    const fn new(name: &'static str, by: By, over_time: OverTime) -> Self {
        Self { name, by, over_time }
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

/// Those of one model.
#[derive(Clone, Copy, Debug)]
pub struct Terms {
    list: [Term; MAX_TERMS],
    count: usize,
}

impl Terms {
    /// The cluster's, and each other that the model `has`.
    pub fn of(has: impl Fn(Term) -> bool) -> Self {
        let mut terms = Self { list: [Term::CLUSTER; MAX_TERMS], count: 1 };
        for term in [Term::PERIOD, Term::SUBCLUSTER, Term::PERSON] {
            if has(term) {
                terms.list[terms.count] = term;
                terms.count += 1;
            }
        }
        terms
    }
}

impl std::ops::Deref for Terms {
    type Target = [Term];

    #[inline(always)]
    fn deref(&self) -> &[Term] {
        &self.list[..self.count]
    }
}
