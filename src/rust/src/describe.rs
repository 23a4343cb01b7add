//! The figures that checks, print and reports need of a row.

use crate::job::run;
use crate::reply::{column, wide_column};
use extendr_api::prelude::*;
use h2x2_engine::claim::{analysis::Degrees, level, rule::Outlook, Form};
use h2x2_engine::planner::MAX_CLUSTERS;
use h2x2_engine::trial::{cohort::Pair, fixed::FixedEffects};
use h2x2_engine::Problem;

#[extendr]
fn engine_fewest_clusters(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let (scenarios, step) = (job.scenarios, job.columns.get("step")?);
        let fewest = job.by_row(|row| {
            let step = step.count(row).max(1);
            Ok((scenarios.trial(row).steps(step, MAX_CLUSTERS).0 * step) as f64)
        })?;
        Ok(list!(fewest = fewest))
    })
}

// Each group's mean or risk, whether or not it is possible, and its share of its arm.
// With a schedule, the arms' planned shares are of the cluster-periods.
#[extendr]
fn engine_groups(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let scenarios = job.scenarios;
        let found = job.by_row(|row| {
            let (trial, link) = (scenarios.trial(row), scenarios.link(row));
            let cells = trial.groups.means.iter().map(|&mean| link.inverse(mean)).collect();
            Ok([cells, trial.arm_shares().to_vec(), trial.groups.shares])
        })?;
        let of = |figure: usize| wide_column(&found, |row| &row[figure]);
        Ok(list!(cells = of(0), arm_shares = of(1), shares = of(2)))
    })
}

// In a cohort with a binary outcome, and otherwise NA.
#[extendr]
fn engine_tightest_pair(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let scenarios = job.scenarios;
        let found = job.by_row(|row| Ok(scenarios.trial(row).tightest_pair()))?;
        let of = |figure: fn(Pair) -> f64| column(&found, |pair| pair.map(figure));
        Ok(list!(
            earlier = of(|pair| pair.risks[0]),
            later = of(|pair| pair.risks[1]),
            correlation = of(|pair| pair.correlation),
            bound = of(|pair| pair.bound),
            iac = of(|pair| pair.iac)
        ))
    })
}

// The effects that give the means or risks `neither`, `x`, `z` and `both`. Without the last there
// is no interaction.
#[extendr]
fn engine_effects_of_groups(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let (scenarios, given) =
            (job.scenarios, ["neither", "x", "z", "both"].map(|name| job.columns.or_na(name)));
        let effects = job.by_row(|row| {
            let link = scenarios.link(row);
            let [neither, x, z, both] = given.map(|mean| link.of(mean.at(row)));
            let both = if both.is_nan() { x + z - neither } else { both };
            let size = [neither, x, z, both].iter().fold(0f64, |size, mean| size.max(mean.abs()));
            // Groups with no effect between them must not leave one of 1e-17.
            let tidy = |effect: f64| if effect.abs() < 1e-14 * size { 0.0 } else { effect };
            Ok(scenarios
                .factorial(row)
                .effects([neither, z, x, both])
                .map(|at| link.measured(tidy(at))))
        })?;
        let of = |effect: usize| column(&effects, |effects| effects[effect]);
        Ok(list!(delta_x = of(0), delta_z = of(1), delta_xz = of(2)))
    })
}

// A claim's `value` is that of its first part. It is `void` if no part differs from its null.
#[extendr]
fn engine_claim(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let scenarios = job.scenarios;
        let found = job.by_row(|row| {
            let test = scenarios.test(row);
            let (parts, groups) = (&test.claim.parts, &test.trial.groups);
            let figures = [
                scenarios.link(row).measured(parts[0].value),
                parts.len() as f64,
                f64::from(
                    parts.iter().all(|part| part.distance().abs() <= 1e-13 * part.margin.abs()),
                ),
                f64::from(parts.iter().all(|part| part.is_within(groups))),
                f64::from(
                    test.trial.clustering.periods().is_some() && {
                        let terms = FixedEffects::of(&test.trial.groups, &test.trial.clustering);
                        !parts.iter().all(|part| terms.can_estimate(&part.weights))
                    },
                ),
            ];
            Ok((figures, parts[0].weights.clone()))
        })?;
        let of = |figure: usize| column(&found, |row| row.0[figure]);
        let weights = wide_column(&found, |row| &row.1);
        Ok(list!(
            value = of(0),
            parts = of(1),
            void = of(2),
            within = of(3),
            confounded = of(4),
            weights = weights
        ))
    })
}

// `df` is 0 if a test has too few. One that finds its own in the data expects `own_df`. The design
// effect is NA where the approximation fails.
#[extendr]
fn engine_describe(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let (scenarios, n) = (job.scenarios, job.columns.get("n")?);
        let found = job.by_row(|row| {
            let test = scenarios.test(row);
            let arms = test.trial.analysed(n.count(row));
            let (is_counted, is_assessed) = (
                test.analysis.method.degrees == Degrees::Counted,
                test.analysis.method.is_assessed(),
            );
            let own = (!is_counted).then(|| test.planned_outlook(&arms));
            let least = |own: Outlook| {
                own.second_df
                    .filter(|_| test.claim.form == Form::Both)
                    .map_or(own.df, |df| df.min(own.df))
            };
            let df = match own {
                Some(Err(Problem::TooFewDegrees)) if is_assessed => Some(0.0),
                Some(own) if is_assessed => own.ok().map(least),
                _ => Some(test.corrected_df(&arms)),
            };
            Ok([df, own.and_then(|own| own.ok()).map(least), test.trial.design_effect()])
        })?;
        let of = |figure: usize| column(&found, |row| row[figure]);
        Ok(list!(df = of(0), own_df = of(1), design_effect = of(2)))
    })
}

// The level at which each claim of a family is tested first.
#[extendr]
fn engine_first_level(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let (scenarios, n) = (job.scenarios, job.columns.get("n")?);
        let level = job.by_trial(|rows, _| {
            let tests = scenarios.tests(rows);
            let arms = tests[0].trial.analysed(n.count(rows[0]));
            let shares = scenarios.family(rows[0]).map(|of| of.planned_step_shares(&tests, &arms));
            let share = shares.transpose()?.map_or(1.0, |shares| shares[0]);
            Ok(tests.iter().map(|test| share * test.analysis.alpha).collect())
        })?;
        Ok(list!(level = level))
    })
}

#[extendr]
fn engine_inflation(columns: List, lists: List, poll: Function) -> List {
    run(columns, lists, poll, |job| {
        let (scenarios, n) = (job.scenarios, job.columns.get("n")?);
        let inflation = job.by_row(|row| {
            let test = scenarios.test(row);
            Ok(level::inflation(&test, &test.trial.analysed(n.count(row))))
        })?;
        Ok(list!(inflation = inflation))
    })
}

extendr_module! {
    mod describe;
    fn engine_fewest_clusters;
    fn engine_groups;
    fn engine_tightest_pair;
    fn engine_effects_of_groups;
    fn engine_claim;
    fn engine_describe;
    fn engine_first_level;
    fn engine_inflation;
}
