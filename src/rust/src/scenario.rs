//! Turns rows of columns into the engine's designs and analyses.

use crate::columns::{Column, Columns};
use crate::reply::{Failure, Reply};
use extendr_api::prelude::*;
use h2x2_engine::claim::rule::{Analysis, Test};
use h2x2_engine::claim::test::Trial;
use h2x2_engine::distribution::noncentral_t::Tails;
use h2x2_engine::trial::clustering::{Design, Effects};
use h2x2_engine::trial::outcome::Outcome;
use h2x2_engine::trial::sizes::{SizeList, Spread};

pub struct Scenarios<'a> {
    delta_x: Column<'a>,
    delta_z: Column<'a>,
    delta_xz: Column<'a>,
    margin_x: Column<'a>,
    margin_z: Column<'a>,
    sigma2_y: Column<'a>,
    p0: Column<'a>,
    measure: Column<'a>,
    rho: Column<'a>,
    rho_upper: Column<'a>,
    sd_z: Column<'a>,
    m_bar: Column<'a>,
    cv: Column<'a>,
    size_model: Column<'a>,
    /// A position in `size_lists`, counted from 1, or 0 for none.
    sizes: Column<'a>,
    size_lists: Vec<SizeList>,
    pi_x: Column<'a>,
    pi_z: Column<'a>,
    within: Column<'a>,
    attrition: Column<'a>,
    cluster_attrition: Column<'a>,
    r2_cluster: Column<'a>,
    r2_individual: Column<'a>,
    test: Column<'a>,
    model: Column<'a>,
    estimand: Column<'a>,
    alpha: Column<'a>,
    sides: Column<'a>,
    side: Column<'a>,
    correction: Column<'a>,
    far_tail: Column<'a>,
}

impl<'a> Scenarios<'a> {
    pub fn new(columns: &'a Columns) -> Reply<Self> {
        Ok(Self {
            delta_x: columns.or_na("delta_x"),
            delta_z: columns.or_na("delta_z"),
            delta_xz: columns.or_na("delta_xz"),
            margin_x: columns.or_na("margin_x"),
            margin_z: columns.or_na("margin_z"),
            sigma2_y: columns.get("sigma2_y")?,
            p0: columns.or_na("p0"),
            measure: columns.or_zero("measure"),
            rho: columns.get("rho")?,
            rho_upper: columns.or_na("rho_upper"),
            sd_z: columns.or_zero("sd_z"),
            m_bar: columns.get("m_bar")?,
            cv: columns.get("CV")?,
            size_model: columns.or_zero("size_model"),
            sizes: columns.or_zero("sizes"),
            size_lists: Vec::new(),
            pi_x: columns.get("pi_x")?,
            pi_z: columns.get("pi_z")?,
            within: columns.or_zero("within"),
            attrition: columns.or_zero("attrition"),
            cluster_attrition: columns.or_zero("cluster_attrition"),
            r2_cluster: columns.or_zero("r2_cluster"),
            r2_individual: columns.or_zero("r2_individual"),
            test: columns.or_zero("test"),
            model: columns.or_zero("analysis"),
            estimand: columns.get("estimand")?,
            alpha: columns.or_na("alpha"),
            sides: columns.or_na("sides"),
            side: columns.or_zero(".side"),
            correction: columns.or_zero("correction"),
            far_tail: columns.or_zero("far_tail"),
        })
    }

    /// With the lists of cluster sizes to which the `sizes` column points.
    pub fn with_sizes(columns: &'a Columns, size_lists: &List) -> Reply<Self> {
        let lists = size_lists.values().map(|sizes| sizes.as_real_slice().map(SizeList::new));
        let size_lists = lists.collect::<Option<_>>().ok_or(Failure::Column("sizes"))?;
        Ok(Self { size_lists, ..Self::new(columns)? })
    }

    pub fn trial(&self, row: usize) -> Trial<'_> {
        Trial { design: self.design(row), analysis: self.analysis(row) }
    }

    /// An effect that is `NA` counts as none.
    pub fn design(&self, row: usize) -> Design<'_> {
        let outcome = match self.p0.given(row) {
            Some(p0) => Outcome::Binary { p0, link: self.measure.choice(row) },
            None => Outcome::Continuous { sd: self.sigma2_y.at(row).sqrt() },
        };
        let effect =
            |column: Column| column.given(row).map_or(0.0, |given| outcome.link().effect_of(given));
        let list =
            (self.sizes.at(row) as usize).checked_sub(1).and_then(|i| self.size_lists.get(i));
        Design {
            effects: Effects {
                x: effect(self.delta_x),
                z: effect(self.delta_z),
                xz: effect(self.delta_xz),
            },
            margins: Effects { x: effect(self.margin_x), z: effect(self.margin_z), xz: 0.0 },
            estimand: self.estimand.choice(row),
            outcome,
            rho: self.rho.at(row),
            rho_upper: self.rho_upper.given(row),
            sd_z: self.sd_z.at(row) / outcome.unit(),
            m_bar: self.m_bar.at(row),
            spread: list
                .map_or(Spread::Cv(self.cv.at(row), self.size_model.choice(row)), Spread::Listed),
            pi_x: self.pi_x.at(row),
            pi_z: self.pi_z.at(row),
            within: self.within.choice(row),
            attrition: self.attrition.at(row),
            cluster_attrition: self.cluster_attrition.at(row),
            r2_cluster: self.r2_cluster.at(row),
            r2_individual: self.r2_individual.at(row),
        }
    }

    pub fn analysis(&self, row: usize) -> Analysis {
        let (test, one_sided) = (self.test.choice(row), self.sides.at(row) == 1.0);
        let margin = match test {
            Test::Cluster => self.margin_x.given(row),
            Test::Individual => self.margin_z.given(row),
            _ => None,
        };
        Analysis {
            test,
            model: self.model.choice(row),
            one_sided,
            directional: one_sided || margin.is_some(),
            side: self.side.at(row),
            alpha: self.alpha.at(row),
            correction: self.correction.flag(row),
            tails: if self.far_tail.flag(row) { Tails::Both } else { Tails::Near },
        }
    }
}
