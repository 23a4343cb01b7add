# Written by tools/document from src/rust/engine. Do not edit.

engine_choices <- list(
  test = c("cluster", "individual", "interaction", "joint", "I-U"),
  estimand = c("controlled", "natural"),
  within = c("simple", "blocked"),
  size_model = c("approximate", "gamma")
)
max_clusters <- 1000000000
min_cluster_size <- 3
max_cluster_size <- 1000000000
max_simulated_clusters <- 100000
