//! Prints `R/engine-constants.R`: the names and limits that R shares with the engine.

use h2x2_engine::choice::Choice;
use h2x2_engine::claim::analysis::{Covariance, Degrees, Model};
use h2x2_engine::factorial::{effects::Estimand, words::Word};
use h2x2_engine::family::{Adjust, Success, MAX_CLAIMS};
use h2x2_engine::screening::codes::Suspects;
use h2x2_engine::trial::average::Average;
use h2x2_engine::trial::clustering::Within;
use h2x2_engine::trial::counts::{MAX_CV_RATE, MAX_DISPERSION};
use h2x2_engine::trial::groups::{MAX_ARMS, MAX_LEVELS};
use h2x2_engine::trial::layers::Randomised;
use h2x2_engine::trial::link::Measure;
use h2x2_engine::trial::outcome::LEAST_RISK;
use h2x2_engine::trial::schedule::{MAX_PERIODS, MAX_SEQUENCES};
use h2x2_engine::trial::sizes::SizeModel;
use h2x2_engine::trial::terms::Decay;
use h2x2_engine::{planner, randomise, simulation};

fn names<T: Choice>(field: &str) -> String {
    format!("  {field} = c(\"{}\")", T::NAMES.join("\", \""))
}

fn main() {
    println!("# Written by tools/document from src/rust/engine. Do not edit.\n");
    let choices = [
        names::<Word>("test"),
        names::<Estimand>("estimand"),
        names::<Within>("within"),
        names::<SizeModel>("size_model"),
        names::<Measure>("measure"),
        names::<Randomised>("z_unit"),
        names::<Decay>("decay"),
        names::<Average>("average"),
        names::<Model>("model"),
        names::<Covariance>("covariance"),
        names::<Degrees>("degrees"),
        names::<Adjust>("adjust"),
        names::<Success>("success"),
        names::<Suspects>("suspects"),
    ];
    println!("engine_choices <- list(\n{}\n)", choices.join(",\n"));
    println!("least_risk <- {LEAST_RISK:e}");
    for (name, limit) in [
        ("max_clusters", planner::MAX_CLUSTERS),
        ("min_cluster_size", planner::CLUSTER_SIZES.0),
        ("max_cluster_size", planner::CLUSTER_SIZES.1),
        ("max_simulated_clusters", simulation::MAX_CLUSTERS),
        ("max_cv_rate", MAX_CV_RATE as u64),
        ("max_dispersion", MAX_DISPERSION as u64),
        ("max_arms", MAX_ARMS as u64),
        ("max_levels", MAX_LEVELS as u64),
        ("max_periods", MAX_PERIODS as u64),
        ("max_sequences", MAX_SEQUENCES as u64),
        ("max_claims", MAX_CLAIMS as u64),
        ("max_randomised", randomise::sample::MAX_CLUSTERS as u64),
        ("max_balanced_columns", randomise::balance::MAX_COLUMNS as u64),
        ("max_listed_allocations", randomise::waves::MAX_LISTED as u64),
    ] {
        println!("{name} <- {limit}");
    }
}
