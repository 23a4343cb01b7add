//! Turns rows of columns into the engine's trials and tests.

use crate::columns::{Column, Columns};
use crate::lists::Lists;
use crate::reply::Reply;
use h2x2_engine::claim::analysis::{Analysis, Method};
use h2x2_engine::claim::test::Test;
use h2x2_engine::claim::{Claim, Part};
use h2x2_engine::distribution::noncentral_t::Tails;
use h2x2_engine::factorial::effects::Factorial;
use h2x2_engine::factorial::words::{Word, Worded};
use h2x2_engine::family::Family;
use h2x2_engine::trial::allocation::{Allocation, Arms};
use h2x2_engine::trial::average::Average;
use h2x2_engine::trial::clustering::Clustering;
use h2x2_engine::trial::counts::Counts;
use h2x2_engine::trial::groups::Groups;
use h2x2_engine::trial::layers::{Layers, Periods, Randomised, Subclusters};
use h2x2_engine::trial::link::{Link, Measure};
use h2x2_engine::trial::outcome::Outcome;
use h2x2_engine::trial::schedule::Schedule;
use h2x2_engine::trial::sizes::Spread;
use h2x2_engine::trial::times::Times;
use h2x2_engine::trial::Trial;

macro_rules! scenarios {
    (needed: $($needed:ident)+; or_zero: $($zero:ident)+; or_na: $($na:ident)+;) => {
        /// Each field is the column of its name. One that R holds as text points into `lists`.
        #[allow(non_snake_case)]
        pub struct Scenarios<'a> {
            lists: &'a Lists,
            $($needed: Column<'a>,)+ $($zero: Column<'a>,)+ $($na: Column<'a>,)+
        }

        impl<'a> Scenarios<'a> {
            pub fn new(columns: &Columns<'a>, lists: &'a Lists) -> Reply<Self> {
                Ok(Self {
                    lists,
                    $($needed: columns.get(stringify!($needed))?,)+
                    $($zero: columns.or_zero(stringify!($zero)),)+
                    $($na: columns.or_na(stringify!($na)),)+
                })
            }
        }
    };
}

scenarios! {
    needed: sigma2_y rho m_bar CV pi_x pi_z estimand;
    or_zero: measure sd_z size_model sizes within attrition cluster_attrition r2_cluster
        r2_individual means risks rates dispersion accrual z_unit schedule decay sd_x average
        ratio_x ratio_z observed test comparison model covariance degrees correction far_tail
        family adjust success;
    or_na: delta_x delta_z delta_xz margin_x margin_z margin p0 rate0 follow_up cv_rate
        subcluster_size rho_subcluster cac iac rho_upper cluster_covariates alpha sides side;
}

impl<'a> Scenarios<'a> {
    fn is_timed(&self, row: usize) -> bool {
        self.measure.choice::<Measure>(row) == Measure::HazardRatio
    }

    /// Cox's model weighs people equally.
    fn average(&self, row: usize) -> Average {
        match self.average.choice(row) {
            Average::Model if self.is_timed(row) => Average::People,
            chosen => chosen,
        }
    }

    fn outcome(&self, row: usize) -> Outcome {
        let link = self.measure.choice::<Measure>(row).link();
        let follow_up = self.follow_up.given(row).unwrap_or(1.0);
        if self.is_timed(row) {
            let (accrual, attrition) = (self.accrual.at(row), self.attrition.at(row));
            Outcome::Time(Times::new(follow_up, accrual, attrition, self.cv_rate.given(row)))
        } else if self.rate0.given(row).is_some() || self.rates.flag(row) {
            let (cv_rate, dispersion) = (self.cv_rate.at(row), self.dispersion.at(row));
            Outcome::Count(Counts { link, follow_up, cv_rate, dispersion })
        } else if self.p0.given(row).is_some() || self.risks.flag(row) {
            Outcome::Binary { link }
        } else {
            Outcome::Continuous { sd: self.sigma2_y.at(row).sqrt() }
        }
    }

    /// A standard deviation in the outcome's unit.
    fn standardised(&self, column: Column, row: usize) -> f64 {
        column.given(row).filter(|&sd| sd > 0.0).map_or(0.0, |sd| sd / self.outcome(row).unit())
    }

    pub fn clustering(&self, row: usize) -> Clustering<'a> {
        let by_cv = Spread::Cv(self.CV.at(row), self.size_model.choice(row));
        Clustering {
            rho: self.rho.given(row).unwrap_or(0.0),
            rho_upper: self.rho_upper.given(row),
            sd_z: self.standardised(self.sd_z, row),
            m_bar: self.m_bar.at(row),
            spread: self.sizes.pick(row, &self.lists.sizes).map_or(by_cv, Spread::Listed),
            within: self.within.choice(row),
            // People who are lost still give a time without an event.
            attrition: if self.is_timed(row) { 0.0 } else { self.attrition.at(row) },
            cluster_attrition: self.cluster_attrition.at(row),
            r2_cluster: self.r2_cluster.at(row),
            r2_individual: self.r2_individual.at(row),
            cluster_covariates: self.cluster_covariates.given(row).map(|count| count as usize),
            layers: self.layers(row),
            average: self.average(row),
        }
    }

    pub fn layers(&self, row: usize) -> Layers<'a> {
        let rho = self.rho.at(row);
        let subclusters = self.subcluster_size.given(row).map(|size| Subclusters {
            size: size as u64,
            share: (self.rho_subcluster.at(row) - rho) / (1.0 - rho),
            are_randomised: self.z_unit.choice::<Randomised>(row) == Randomised::Subcluster,
        });
        let periods = self.lists.vector(self.schedule, row).map(|schedule| Periods {
            schedule: Schedule(schedule),
            cac: self.cac.at(row),
            iac: self.iac.given(row),
            decay: self.decay.choice(row),
            sd_x: self.standardised(self.sd_x, row),
        });
        Layers { subclusters, periods }
    }

    /// Its number of levels, then its values arm by arm, with `NA` where there is no group.
    fn table(&self, row: usize) -> Option<&'a [f64]> {
        [self.means, self.risks, self.rates].into_iter().find_map(|at| self.lists.vector(at, row))
    }

    pub fn has_table(&self, row: usize) -> bool {
        self.table(row).is_some()
    }

    fn groups_of_table(&self, row: usize, table: &[f64], link: Link) -> Groups {
        let (levels, values) = (table[0] as usize, &table[1..]);
        let pair = self.pi_z.given(row).map(|share| [1.0 - share, share]);
        let ratio = self.lists.vector(self.ratio_z, row).or(pair.as_ref().map(|pair| &pair[..]));
        let part = |(value, part): (&f64, &f64)| if value.is_nan() { 0.0 } else { *part };
        let parts = ratio.unwrap_or(&[1.0]).iter().cycle();
        let mut shares: Vec<f64> = values.iter().zip(parts).map(part).collect();
        for arm in shares.chunks_mut(levels) {
            let total: f64 = arm.iter().sum();
            arm.iter_mut().for_each(|share| *share /= total);
        }
        let means = values.iter().map(|&value| if value.is_nan() { 0.0 } else { link.of(value) });
        Groups { levels, means: means.collect(), shares, observed: self.observed.count(row) as u32 }
    }

    pub fn factorial(&self, row: usize) -> Factorial {
        Factorial {
            estimand: self.estimand.choice(row),
            pi_x: self.pi_x.at(row),
            pi_z: self.pi_z.at(row),
        }
    }

    /// The row as a 2 by 2 with one of its five tests. An effect that is `NA` counts as none.
    pub fn worded(&self, row: usize) -> Worded {
        let (link, factorial) = (self.link(row), self.factorial(row));
        let effect = |column: Column| column.given(row).map_or(0.0, |given| link.effect_of(given));
        let (neither, effects) = match self.table(row) {
            Some(&[_, a, b, c, d]) => {
                (link.of(a), factorial.effects([a, b, c, d].map(|mean| link.of(mean))))
            }
            _ => (
                self.p0.given(row).or(self.rate0.given(row)).map_or(0.0, |base| link.of(base)),
                [self.delta_x, self.delta_z, self.delta_xz].map(effect),
            ),
        };
        let margins = [effect(self.margin_x), effect(self.margin_z), 0.0];
        Worded { word: self.test.choice(row), factorial, neither, effects, margins }
    }

    pub fn is_worded(&self, row: usize) -> bool {
        !self.comparison.flag(row)
    }

    pub fn link(&self, row: usize) -> Link {
        self.outcome(row).link()
    }

    pub fn allocation(&self, row: usize) -> Allocation<'a> {
        let ratio = self.lists.vector(self.ratio_x, row);
        let schedule = self.lists.vector(self.schedule, row).map(Schedule);
        let arms = || self.table(row).map_or(2, |table| (table.len() - 1) / table[0] as usize);
        match (ratio, schedule, self.pi_x.given(row)) {
            (Some(ratio), ..) => Allocation::Ratio(ratio),
            (None, Some(schedule), _) => Allocation::equal(schedule.sequences().len()),
            (None, None, Some(share)) => Allocation::Treated(share),
            (None, None, None) => Allocation::equal(arms()),
        }
    }

    /// Of `n` clusters, those recruited and those left to analyse.
    pub fn arms(&self, row: usize, n: u64) -> [Arms; 2] {
        let recruited = self.allocation(row).arms(n);
        let left = recruited.after_loss(self.cluster_attrition.at(row));
        [recruited, left]
    }

    pub fn trial(&self, row: usize) -> Trial<'a> {
        self.trial_given(row, || self.worded(row))
    }

    /// Without a table, the groups are those of the 2 by 2 that is `worded`.
    fn trial_given(&self, row: usize, worded: impl FnOnce() -> Worded) -> Trial<'a> {
        let outcome = self.outcome(row);
        let groups = match self.table(row) {
            Some(table) => self.groups_of_table(row, table, outcome.link()),
            None => {
                let Worded { factorial, neither, effects, .. } = worded();
                factorial.groups(neither, effects)
            }
        };
        Trial {
            groups,
            allocation: self.allocation(row),
            clustering: self.clustering(row),
            outcome,
        }
    }

    pub fn method(&self, row: usize) -> Method {
        Method {
            model: self.model.choice(row),
            covariance: self.covariance.choice(row),
            degrees: self.degrees.choice(row),
            average: self.average(row),
        }
    }

    pub fn test(&self, row: usize) -> Test<'a> {
        let worded = self.worded(row);
        let trial = self.trial_given(row, || worded);
        let analysis = Analysis {
            method: self.method(row),
            one_sided: self.sides.at(row) == 1.0,
            alpha: self.alpha.at(row),
            correction: self.correction.flag(row),
            tails: if self.far_tail.flag(row) { Tails::Both } else { Tails::Near },
        };
        let (claim, margin) = match self.comparison.pick(row, &self.lists.claims) {
            Some(comparisons) => {
                let margin = self.margin.given(row);
                let null = margin.map_or(0.0, |margin| trial.outcome.link().effect_of(margin));
                (
                    Claim::of(comparisons.iter().map(|of| Part::new(of, &trial, null)).collect()),
                    margin,
                )
            }
            None => {
                let margin = match worded.word {
                    Word::Cluster => self.margin_x.given(row),
                    Word::Individual => self.margin_z.given(row),
                    _ => None,
                };
                (worded.claim(&trial, analysis.method), margin)
            }
        };
        let directional = analysis.one_sided || margin.is_some();
        let side = self.side.given(row).unwrap_or_else(|| claim.assumed_side(trial.outcome));
        Test { trial, claim: Claim { directional, side, ..claim }, analysis }
    }

    pub fn family(&self, row: usize) -> Option<Family> {
        let (adjust, success) = (self.adjust.choice(row), self.success.choice(row));
        self.family.flag(row).then_some(Family { adjust, success })
    }

    /// The rows of one trial as the sets that are judged together: a family, or each row alone.
    pub fn sets<'r>(&self, rows: &'r [usize]) -> impl Iterator<Item = &'r [usize]> {
        rows.chunks(if self.family.flag(rows[0]) { rows.len() } else { 1 })
    }

    pub fn tests(&self, rows: &[usize]) -> Vec<Test<'a>> {
        rows.iter().map(|&row| self.test(row)).collect()
    }
}
