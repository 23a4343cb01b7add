//! What a search must reach: the power of one claim, or that of a family.

use crate::claim::rule::{Outlook, Rule};
use crate::claim::test::{if_possible, or_no_power, Test};
use crate::family::{formula::Formula, Family};
use crate::schedule::Monitor;
use crate::trial::allocation::{Allocation, Arms};
use crate::trial::icc::Variations;
use crate::trial::Trial;
use crate::{Problem, Result};
use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::btree_map::{BTreeMap, Entry};

/// Goals that are solved together share their arms and sizes.
pub struct Goal<'a> {
    /// One, or those of the `family`.
    pub tests: Vec<Test<'a>>,
    pub family: Option<Family>,
    pub target: f64,
    monitor: Monitor<'a>,
    /// A lone test's critical values by whole degrees of freedom, which a search meets again and again.
    rules: RefCell<BTreeMap<u64, Rule>>,
}

/// A goal at one cluster size and planned allocation.
pub struct Sized<'g, 'a> {
    goal: &'g Goal<'a>,
    tests: Cow<'g, [Test<'a>]>,
    /// `None` if clusters of this size are too small to approximate.
    variations: Option<Variations>,
}

impl<'a> Goal<'a> {
    pub fn new(
        tests: Vec<Test<'a>>,
        family: Option<Family>,
        target: f64,
        monitor: Monitor<'a>,
    ) -> Self {
        Self { tests, family, target, monitor, rules: RefCell::default() }
    }

    pub fn trial(&self) -> &Trial<'a> {
        &self.tests[0].trial
    }

    /// Below alpha, the I-U power can dip before it rises.
    pub fn is_tiny(&self) -> bool {
        self.target <= self.tests[0].analysis.alpha
    }

    pub fn may_weaken_with_size(&self) -> bool {
        self.tests.iter().any(Test::may_weaken_with_size)
    }

    /// `share` replaces the planned share of the second of two arms.
    pub fn sized(&self, m_bar: f64, share: Option<f64>) -> Result<Sized<'_, 'a>> {
        let sized = |test: &Test<'a>| {
            let test = test.clone().with_cluster_size(m_bar);
            match share {
                Some(share) => test.with_allocation(Allocation::Treated(share)),
                None => test,
            }
        };
        let is_own = share.is_none() && m_bar == self.trial().clustering.m_bar;
        let tests =
            if is_own { Cow::from(&self.tests) } else { self.tests.iter().map(sized).collect() };
        let variations = if_possible(Variations::of(&tests[0].trial))?;
        Ok(Sized { goal: self, tests, variations })
    }

    /// Lets a search be stopped at any power, unless that is over as soon as a look at the clock.
    fn checked_monitor(&self) -> Result<&Monitor<'a>> {
        let clustering = &self.trial().clustering;
        let is_quick =
            self.family.is_none() && clustering.rho_upper.is_none() && !clustering.is_layered();
        if !is_quick || self.may_weaken_with_size() {
            self.monitor.check()?;
        }
        Ok(&self.monitor)
    }

    fn rule(&self, outlook: Outlook) -> Result<Rule> {
        let df = outlook.df;
        if outlook != df.into() || df.fract() > 0.0 {
            return self.tests[0].rule_at(outlook);
        }
        Ok(match self.rules.borrow_mut().entry(df.to_bits()) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(slot) => *slot.insert(self.tests[0].rule_at(df)?),
        })
    }
}

impl Sized<'_, '_> {
    pub fn variations(&self) -> Option<&Variations> {
        self.variations.as_ref()
    }

    pub fn tests(&self) -> &[Test<'_>] {
        &self.tests
    }

    /// A joint test that few clusters barely inform can have degrees of freedom only at small sizes.
    fn rule(&self, variations: &Variations, arms: &Arms, stretch: f64) -> Result<Rule> {
        let test = &self.tests[0];
        self.goal.rule(match test.outlook(variations, arms) {
            Err(Problem::TooFewDegrees) if stretch > 1.0 && test.claim.parts.len() > 1 => {
                let least = test.clone().with_cluster_size(test.trial.clustering.m_bar / stretch);
                least.outlook(&Variations::of(&least.trial)?, arms)
            }
            other => other,
        }?)
    }

    /// With these clusters analysed. No size up to `stretch` times smaller has more. An impossible
    /// trial has none.
    pub fn power(&self, arms: &Arms, stretch: f64) -> Result<f64> {
        let Some(variations) = &self.variations else { return Ok(0.0) };
        let monitor = self.goal.checked_monitor()?;
        or_no_power(match self.goal.family {
            Some(family) => {
                Formula::new((family, &self.tests), variations, (arms, stretch), monitor)
                    .and_then(|formula| formula.aimed_power())
            }
            None => self
                .rule(variations, arms, stretch)
                .and_then(|rule| self.tests[0].power_bound(&rule, variations, arms, stretch)),
        })
    }

    /// Whether that is at least `level`, which is often quicker to tell.
    pub fn passes(&self, level: f64, arms: &Arms, stretch: f64) -> Result<bool> {
        let Some(variations) = &self.variations else { return Ok(level <= 0.0) };
        let monitor = self.goal.checked_monitor()?;
        let passes = match self.goal.family {
            Some(family) => {
                Formula::new((family, &self.tests), variations, (arms, stretch), monitor)
                    .and_then(|formula| formula.passes(level))
            }
            None => self
                .rule(variations, arms, stretch)
                .and_then(|rule| self.tests[0].passes(level, &rule, variations, arms, stretch)),
        };
        Ok(if_possible(passes)?.unwrap_or(level <= 0.0))
    }

    pub fn reaches(&self, arms: &Arms, stretch: f64) -> Result<bool> {
        self.passes(self.goal.target, arms, stretch)
    }
}
