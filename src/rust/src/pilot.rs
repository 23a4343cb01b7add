//! A pilot's estimates. Its columns number their groups, clusters and the like from 1.

use crate::columns::{covariates_in, Columns};
use crate::host::{host, scheduler};
use crate::reply::{reply, Failure};
use extendr_api::prelude::*;
use h2x2_engine::pilot::counts::{self, Row};
use h2x2_engine::pilot::variances::Pilot;
use h2x2_engine::trial::terms::{By, Term, Terms};

/// Each has its column.
fn terms_of(columns: &Columns) -> Terms {
    Terms::of(|term| columns.optional(term.name).is_some(), columns.or_zero("decay").choice(0))
}

fn named(figures: &[(&str, Option<f64>)]) -> List {
    let found = figures.iter().filter_map(|&(name, value)| Some((name, Robj::from(value?))));
    List::from_pairs(Vec::from_iter(found))
}

// Of two forms of `decay`, the data favour that with the lower `misfit`. If a model is `unfit`, that says why, and `is_adjusted` which one.
#[extendr]
fn engine_pilot_variances(
    columns: List,
    treatments: List,
    covariates: List,
    poll: Function,
) -> List {
    reply(|| {
        let (columns, host) = (Columns::new(&columns), host(&poll));
        let (place, count) = (columns.places(), columns.or_na("count"));
        let terms = terms_of(&columns);
        let has = |term: Term| terms.contains(&term);
        let pilot = Pilot {
            terms,
            y: columns.optional("y").ok_or(Failure::Column("y"))?.values(),
            row: &|row| (place(row), count.given(row).unwrap_or(1.0)),
        };
        let scheduler = scheduler(&columns, &host);
        let mut fits = Vec::new();
        let effects: Vec<_> =
            covariates_in(&treatments).chain(covariates_in(&covariates)).collect();
        for used in [treatments.len(), effects.len()].into_iter().take(1 + covariates.len()) {
            match pilot.fit(&effects[..used], &scheduler.monitor())? {
                Ok(fit) => fits.push(fit),
                Err(cause) => {
                    return Ok(list!(unfit = format!("{cause:?}"), is_adjusted = !fits.is_empty()))
                }
            }
        }
        let explained = fits.get(1).map(|adjusted| pilot.explained(&fits[0], adjusted));
        let (parts, explained) =
            (explained.map_or(fits[0].parts, |own| own.0), explained.map(|own| own.1));
        let rho_subcluster = parts.icc() + parts.of(By::Subcluster) / parts.total();
        let figures = [
            ("rho", Some(parts.icc())),
            ("rho_upper", Some(pilot.upper_icc(&fits[0], &parts))),
            ("rho_subcluster", has(Term::SUBCLUSTER).then_some(rho_subcluster)),
            ("cac", has(Term::PERIOD).then_some(parts.cac())),
            ("iac", has(Term::PERSON).then_some(parts.iac())),
            ("sigma2_y", Some(parts.total())),
            ("r2_cluster", explained.map(|own| own.shares[0])),
            ("r2_individual", explained.map(|own| own.shares[1])),
            (
                "cluster_covariates",
                explained.map(|own| own.cluster_covariates as f64).filter(|&count| count > 0.0),
            ),
        ];
        let is_raised = explained.map_or([false; 2], |own| own.is_raised).to_vec();
        let misfit = fits[fits.len() - 1].deviance;
        Ok(list!(values = named(&figures), is_raised = is_raised, misfit = misfit))
    })
}

// Nothing comes back if the events are too few.
#[extendr]
fn engine_pilot_counts(columns: List, _poll: Function) -> List {
    let columns = Columns::new(&columns);
    let [group, cluster, arm, y, exposure] =
        ["group", "unit", "arm", "y", "exposure"].map(|name| columns.or_zero(name));
    let (place, terms) = (columns.places(), terms_of(&columns));
    let row = |row: usize| {
        let [group, cluster, arm] =
            [group, cluster, arm].map(|index| (index.at(row) - 1.0) as usize);
        Row {
            place: place(row),
            group,
            cluster,
            arm,
            events: y.at(row),
            exposure: exposure.at(row),
        }
    };
    counts::estimate(columns.rows(), &row, terms).map_or(list!(), |found| {
        let autocorrelation = |by: usize| found.over_time.map(|own| own.0[by]);
        let values = named(&[
            ("cv_rate", Some(found.cv_rate)),
            ("dispersion", Some(found.dispersion)),
            ("cac", autocorrelation(0)),
            ("iac", autocorrelation(1).filter(|_| terms.contains(&Term::PERSON))),
        ]);
        list!(values = values, misfit = found.over_time.map_or(0.0, |own| own.1))
    })
}

extendr_module! {
    mod pilot;
    fn engine_pilot_variances;
    fn engine_pilot_counts;
}
