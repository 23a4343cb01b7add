//! The best cluster size and number of clusters in each of two arms.
//!
//! Branch and bound over boxes of sizes and treated clusters. The control clusters follow from
//! those two: the most that the money affords, which is the budget or else the best cost so far.
//!
//! A natural effect moves with the share treated, so that a further cluster can cost power. There
//! the boxes span control clusters too, and are judged only once their share is nearly fixed. They
//! also span them where a further cluster can cost a test its level.

use super::purchase::{Design, Leader, Purchase};
use super::{cheapest, halvings, search_by_level, size_steps, Span, MAX_CLUSTERS};
use crate::claim::level::{least_sandwich_inflation, TOLERATED_INFLATION};
use crate::claim::test::Test;
use crate::numeric::whole::first_passing;
use crate::schedule::Monitor;
use crate::trial::allocation::{Arms, FEWEST_IN_ARM};
use crate::Result;

/// The most by which the ratio of the arms may vary in a box whose share counts as nearly fixed.
const NARROW: f64 = 1.5;

#[derive(Clone, Copy)]
struct Region {
    /// In steps.
    sizes: Span,
    treated: Span,
    controls: Span,
}

struct Search<'g, 'a> {
    purchase: Purchase<'g, 'a>,
    moves_with_share: bool,
    /// Whether designs whose tests would not hold their level are ruled out.
    is_guarded: bool,
    leader: Leader,
}

/// The best design whose tests hold their level, and whether that ruled out a better one.
pub fn best(purchase: &Purchase, monitor: &Monitor) -> Result<(Option<Design>, bool)> {
    // A second search is rare, and adds nothing to the progress.
    match search(purchase, false, monitor)? {
        Some(at) if !may_hold_level(purchase, &at.arms, &at.arms) => {
            Ok((search(purchase, true, &monitor.part(0.0))?, true))
        }
        found => Ok((found, false)),
    }
}

fn tests<'g, 'a>(purchase: &Purchase<'g, 'a>) -> impl Iterator<Item = &'g Test<'a>> {
    purchase.goals.iter().flat_map(|goal| &goal.tests)
}

fn may_hold_level(purchase: &Purchase, fewest: &Arms, most: &Arms) -> bool {
    let (fewest, most) = (purchase.analysed(fewest), purchase.analysed(most));
    tests(purchase)
        .all(|test| least_sandwich_inflation(test, &fewest, &most) <= TOLERATED_INFLATION)
}

fn search(purchase: &Purchase, is_guarded: bool, monitor: &Monitor) -> Result<Option<Design>> {
    let kept = |control: u64| purchase.analysed(&Arms::pair(control, 0))[0];
    let fewest =
        first_passing(2, (2, MAX_CLUSTERS / 2), |k| Ok((kept(k) >= FEWEST_IN_ARM).then_some(())))?;
    let Some((fewest, ())) = fewest else { return Ok(None) };
    let moves_with_share = tests(purchase).any(Test::depends_on_planned_shares);
    let mut search =
        Search { purchase: *purchase, moves_with_share, is_guarded, leader: Leader::default() };
    let arm = (fewest, MAX_CLUSTERS - fewest);

    // The best design with the given share rules out most regions from the start.
    if let Some(at) = cheapest::best(purchase, &monitor.part(0.1))? {
        search.visit(at.m_bar, at.arms[1], arm)?;
    }
    let (step, sizes) = size_steps(purchase.trial());
    let splits_controls = moves_with_share || is_guarded;
    let depth = |at: &Region| {
        halvings(at.sizes)
            + halvings(at.treated)
            + f64::from(splits_controls) * halvings(at.controls)
    };
    let split = |region: Region| {
        let Some(part) = search.promising_part(region)? else { return Ok(None) };
        search.visit(middle(part.sizes) * step, middle(part.treated), part.controls)?;
        Ok(part.halves(splits_controls))
    };
    let whole = Region { sizes, treated: arm, controls: arm };
    search_by_level(whole, depth, split, &monitor.part(0.9))?;
    Ok(search.leader.winner())
}

fn middle((low, high): Span) -> u64 {
    ((low as f64 * high as f64).sqrt() as u64).min(high - 1).max(low)
}

fn stretch((low, high): Span) -> f64 {
    high as f64 / low as f64
}

impl Region {
    /// Split along the side that is relatively longest. A single design has no halves.
    fn halves(self, splits_controls: bool) -> Option<[Self; 2]> {
        let split = |span: Span| [(span.0, middle(span)), (middle(span) + 1, span.1)];
        let controls = if splits_controls { stretch(self.controls) } else { 1.0 };
        let arms = stretch(self.treated).max(controls);
        if stretch(self.sizes) > arms {
            Some(split(self.sizes).map(|sizes| Self { sizes, ..self }))
        } else if controls > stretch(self.treated) {
            Some(split(self.controls).map(|controls| Self { controls, ..self }))
        } else {
            (arms > 1.0).then(|| split(self.treated).map(|treated| Self { treated, ..self }))
        }
    }
}

fn design(m_bar: u64, treated: u64, control: u64) -> Design {
    let arms = Arms::pair(control, treated);
    let share = arms.treated_share();
    Design::new(arms, m_bar, Some(share))
}

impl Search<'_, '_> {
    fn allows(&self, fewest: &Arms, most: &Arms) -> bool {
        !self.is_guarded || may_hold_level(&self.purchase, fewest, most)
    }

    fn most_controls(&self, m_bar: u64, treated: u64, controls: Span) -> Result<Option<u64>> {
        let limited = self.leader.limit(&self.purchase);
        let range = (controls.0, controls.1.min(MAX_CLUSTERS - treated));
        let too_dear = first_passing(range.1, range, |control| {
            Ok((!limited.affords(&design(m_bar, treated, control))).then_some(()))
        })?;
        Ok(Some(too_dear.map_or(range.1, |(control, ())| control - 1))
            .filter(|&most| most >= range.0))
    }

    /// The affordable part, if its largest design at the price of its smallest would lead.
    fn promising_part(&self, region: Region) -> Result<Option<Region>> {
        let (Region { sizes, treated, controls }, (step, _)) =
            (region, size_steps(self.purchase.trial()));
        let sizes = (sizes.0 * step, sizes.1 * step);
        let Some(most) = self.most_controls(sizes.0, treated.0, controls)? else { return Ok(None) };
        let part = Region { controls: (controls.0, most), ..region };
        let largest = design(sizes.1, treated.1, most);
        if !self.allows(&Arms::pair(controls.0, treated.0), &largest.arms) {
            return Ok(None);
        }
        // With so unequal arms, the larger may do better with fewer.
        let dips = self.purchase.dips(&design(sizes.1, treated.0.min(controls.0), most));
        let would_lead = |pi_x: f64| {
            let fewer = |back: u64| match most > treated.1 {
                true => Arms::pair(most.saturating_sub(back).max(controls.0), treated.1),
                false => Arms::pair(most, treated.1.saturating_sub(back).max(treated.0)),
            };
            (0..=dips).try_fold(false, |any, back| {
                let at = Design {
                    share: Some(pi_x),
                    from_size: sizes.0,
                    arms: fewer(back),
                    m_bar: sizes.1,
                };
                Ok(any
                    || match self.purchase.budget {
                        Some(_) => self.leader.may_trail(&self.purchase, &at)?,
                        None => self.purchase.powers_all(&at)?,
                    })
            })
        };
        let share = |treated: u64, control: u64| Arms::pair(control, treated).treated_share();
        let is_promising = if self.moves_with_share {
            let (least, greatest) = (share(treated.0, most), share(treated.1, controls.0));
            stretch(treated) * stretch(part.controls) > NARROW
                || would_lead(least)?
                || would_lead(greatest)?
                || would_lead(0.5 * (least + greatest))?
        } else {
            would_lead(largest.arms.treated_share())?
        };
        Ok(is_promising.then_some(part))
    }

    /// Offers the best design with this size and these treated clusters, if it could lead.
    fn visit(&mut self, m_bar: u64, treated: u64, controls: Span) -> Result<()> {
        let (purchase, step) = (self.purchase, self.purchase.step);
        let Some(most) = self.most_controls(m_bar, treated, controls)? else { return Ok(()) };
        let range = ((treated + controls.0 + step - 1) / step, (treated + most) / step);
        let at = |steps: u64| design(m_bar, treated, steps * step - treated);
        let passes = |steps: u64| Ok(purchase.powers_all(&at(steps))?.then_some(()));
        let steps = match purchase.budget {
            _ if range.0 > range.1 => None,
            Some(_) => {
                let fewer =
                    range.1.saturating_sub(purchase.dips(&at(range.1))).max(range.0)..range.1;
                fewer.map(at).try_for_each(|at| self.leader.offer(&purchase, at))?;
                Some(range.1)
            }
            None if passes(range.1)?.is_none() => None,
            None => first_passing(range.1, range, passes)?.map(|(steps, ())| steps),
        };
        let found = steps.map(at).filter(|at| self.allows(&at.arms, &at.arms));
        found.map_or(Ok(()), |at| self.leader.offer(&purchase, at))
    }
}
