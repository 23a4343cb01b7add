//! The best cluster size and number of clusters in each arm.
//!
//! Branch and bound over boxes of sizes and treated clusters. The control clusters follow from
//! those two: the most that the money affords, which is the budget or else the best cost so far.

use super::arms::{Arms, FEWEST_IN_ARM};
use super::purchase::{Allocation, Leader, Purchase};
use super::{cheapest, CLUSTER_SIZES, MAX_CLUSTERS};
use crate::numeric::whole::first_passing;
use crate::schedule::Monitor;
use crate::Result;

type Span = (u64, u64);

#[derive(Clone, Copy)]
struct Region {
    sizes: Span,
    treated: Span,
}

struct Search<'a> {
    purchase: &'a Purchase<'a>,
    /// The fewest clusters that an arm may recruit.
    fewest: u64,
    leader: Leader,
}

pub fn best(purchase: &Purchase, monitor: &Monitor) -> Result<Option<Allocation>> {
    let lost = purchase.claims[0].trial.design.cluster_attrition;
    let kept = |control: u64| Arms { control, treated: 0 }.after_loss(lost).control;
    let fewest =
        first_passing(2, (2, MAX_CLUSTERS / 2), |k| Ok((kept(k) >= FEWEST_IN_ARM).then_some(())))?;
    let Some((fewest, ())) = fewest else { return Ok(None) };
    let mut search = Search { purchase, fewest, leader: Leader::default() };

    // The best design with the given share rules out most regions from the start.
    if let Some(at) = cheapest::best(&Purchase { chooses_arms: false, ..*purchase }, monitor)? {
        search.visit(at.m_bar, at.arms.treated)?;
    }
    let mut regions =
        vec![Region { sizes: CLUSTER_SIZES, treated: (fewest, MAX_CLUSTERS - fewest) }];
    // Level by level, so that a good design is known before any region is searched closely.
    while !regions.is_empty() {
        for region in std::mem::take(&mut regions) {
            monitor.check()?;
            if search.is_promising(region)? {
                search.visit(middle(region.sizes), middle(region.treated))?;
                regions.extend(region.halves().into_iter().flatten());
            }
        }
    }
    Ok(search.leader.allocation())
}

fn middle((low, high): Span) -> u64 {
    ((low as f64 * high as f64).sqrt() as u64).min(high - 1).max(low)
}

impl Region {
    /// Split along the side that is relatively longer. A single design has no halves.
    fn halves(self) -> Option<[Self; 2]> {
        let stretch = |(low, high): Span| high as f64 / low as f64;
        let split = |span: Span| [(span.0, middle(span)), (middle(span) + 1, span.1)];
        if stretch(self.sizes) > stretch(self.treated) {
            Some(split(self.sizes).map(|sizes| Self { sizes, ..self }))
        } else {
            (stretch(self.treated) > 1.0)
                .then(|| split(self.treated).map(|treated| Self { treated, ..self }))
        }
    }
}

fn design(m_bar: u64, treated: u64, control: u64) -> Allocation {
    Allocation { arms: Arms { control, treated }, m_bar }
}

impl Search<'_> {
    fn most_controls(&self, m_bar: u64, treated: u64) -> Result<Option<u64>> {
        let budget =
            self.purchase.budget.or(self.leader.allocation().map(|at| self.purchase.cost(at)));
        let limited = Purchase { budget, ..*self.purchase };
        let range = (self.fewest, MAX_CLUSTERS - treated);
        let too_dear = first_passing(treated, range, |control| {
            Ok((!limited.affords(design(m_bar, treated, control))).then_some(()))
        })?;
        Ok(Some(too_dear.map_or(range.1, |(control, ())| control - 1))
            .filter(|&most| most >= range.0))
    }

    /// Whether the region's largest design, at the price of its smallest, would lead.
    fn is_promising(&self, Region { sizes, treated }: Region) -> Result<bool> {
        let Some(control) = self.most_controls(sizes.0, treated.0)? else { return Ok(false) };
        let largest = design(sizes.1, treated.1, control);
        match self.purchase.budget {
            Some(_) => Ok(self.leader.trails(self.purchase.bound(largest, largest)?)),
            None => self.purchase.powers_all(largest),
        }
    }

    /// Offers the best design with this size and these treated clusters, if it could lead.
    fn visit(&mut self, m_bar: u64, treated: u64) -> Result<()> {
        let (purchase, step) = (self.purchase, self.purchase.step);
        let Some(most) = self.most_controls(m_bar, treated)? else { return Ok(()) };
        let range = ((treated + self.fewest + step - 1) / step, (treated + most) / step);
        let at = |steps: u64| design(m_bar, treated, steps * step - treated);
        let passes = |steps: u64| Ok(purchase.powers_all(at(steps))?.then_some(()));
        let steps = match purchase.budget {
            _ if range.0 > range.1 => None,
            Some(_) => Some(range.1),
            None if passes(range.1)?.is_none() => None,
            None => first_passing(range.1, range, passes)?.map(|(steps, ())| steps),
        };
        steps.map_or(Ok(()), |steps| self.leader.offer(purchase, at(steps)))
    }
}
