//! Rows that are repeated more evenly than chance explains. People may well be alike, so one
//! repeated row is no evidence.

use crate::fit::blocks::check_room;
use crate::Result;

/// Chance seldom gives this many kinds of row an even number of times each.
const COPIED_KINDS: f64 = 12.0;

/// For each row, numbers from 1 in order of appearance. Rows of one `kind` are alike, and those of
/// one `cell` share their cluster, groups and period.
pub struct Rows<'a> {
    pub kind: &'a [i32],
    pub cell: &'a [i32],
    pub cluster: &'a [i32],
    pub has_few_outcomes: bool,
}

pub struct Repeats {
    /// Those whose every row is repeated.
    pub clusters: Vec<usize>,
    /// How often most rows occur, as in stacked imputations, which differ where values were missing.
    pub times: Option<usize>,
}

struct Kind {
    rows: usize,
    cluster: usize,
    /// Of few outcomes, a cell's last has the count that its planned size leaves.
    is_evidence: bool,
}

impl Rows<'_> {
    pub fn repeats(&self) -> Result<Repeats> {
        check_room(64 * self.kind.len())?;
        let (mut kinds, mut cells, mut clusters) = (Vec::new(), 0, 0);
        for ((&kind, &cell), &cluster) in self.kind.iter().zip(self.cell).zip(self.cluster) {
            if kind as usize > kinds.len() {
                let is_evidence = cell <= cells || !self.has_few_outcomes;
                kinds.push(Kind { rows: 0, cluster: cluster as usize - 1, is_evidence });
                (cells, clusters) = (cells.max(cell), clusters.max(cluster as usize));
            }
            kinds[kind as usize - 1].rows += 1;
        }
        let mut copied = [2, 3, 5, 7].into_iter().map(|times| self.copied(&kinds, clusters, times));
        Ok(Repeats {
            clusters: copied.find(|own| !own.is_empty()).unwrap_or_default(),
            times: usual_times(&kinds).filter(|_| kinds.len() >= 3 * cells as usize),
        })
    }

    /// The clusters, from 1, in which each kind's rows are a multiple of `times`.
    fn copied(&self, kinds: &[Kind], clusters: usize, times: usize) -> Vec<usize> {
        let (mut is_copied, mut evidence) = (vec![true; clusters], vec![0.0; clusters]);
        for kind in kinds {
            is_copied[kind.cluster] &= kind.rows % times == 0;
            evidence[kind.cluster] += f64::from(kind.is_evidence);
        }
        let all: f64 = evidence.iter().sum();
        let needed = COPIED_KINDS + 2.0 * f64::from(all < kinds.len() as f64);
        let is_whole = !is_copied.contains(&false)
            && (all >= needed || kinds.len() > clusters && self.is_stacked(kinds.len(), times));
        let alone = needed + (clusters as f64).log2();
        (1..=clusters)
            .filter(|i| is_whole || is_copied[i - 1] && evidence[i - 1] >= alone)
            .collect()
    }

    /// Whether the rows are one block over and over, in which some people are alike.
    fn is_stacked(&self, kinds: usize, times: usize) -> bool {
        let block = &self.kind[..self.kind.len() / times];
        kinds < block.len() && self.kind.chunks(block.len()).all(|own| own == block)
    }
}

/// Where a cell's rows are varied, chance repeats at most half of them any multiple of a number of
/// times. This asks five standard errors more.
fn usual_times(kinds: &[Kind]) -> Option<usize> {
    let mut rows = vec![0; kinds.iter().map(|kind| kind.rows).max()? + 1];
    kinds.iter().for_each(|kind| rows[kind.rows] += kind.rows);
    let times = (2..rows.len()).rev().max_by_key(|&times| rows[times])?;
    let squares: f64 = kinds.iter().map(|kind| (kind.rows as f64).powi(2)).sum();
    let (repeated, all): (usize, usize) = (rows.iter().step_by(times).sum(), rows.iter().sum());
    (repeated as f64 > 0.5 * all as f64 + 2.5 * squares.sqrt()).then_some(times)
}
