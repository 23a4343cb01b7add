# Written by tools/document from src/rust/engine. Do not edit.

engine_choices <- list(
  test = c("cluster", "individual", "interaction", "joint", "I-U"),
  estimand = c("controlled", "natural"),
  within = c("simple", "blocked"),
  size_model = c("approximate", "gamma"),
  measure = c("difference", "risk ratio", "odds ratio", "rate ratio", "hazard ratio"),
  z_unit = c("person", "subcluster"),
  decay = c("none", "cluster", "both"),
  average = c("model", "people", "clusters"),
  model = c("linear", "marginal", "logistic"),
  covariance = c("model", "sandwich", "CR2"),
  degrees = c("counted", "Satterthwaite", "Bell-McCaffrey"),
  adjust = c("none", "bonferroni", "holm", "dunnett"),
  success = c("each", "all", "any"),
  suspects = c("usual", "long", "shared")
)
least_risk <- 1e-12
max_clusters <- 1000000000
min_cluster_size <- 3
max_cluster_size <- 1000000000
max_simulated_clusters <- 100000
max_cv_rate <- 10
max_dispersion <- 100
max_arms <- 12
max_levels <- 12
max_periods <- 60
max_sequences <- 60
max_claims <- 20
max_randomised <- 10000
max_balanced_columns <- 200
max_listed_allocations <- 50000000
