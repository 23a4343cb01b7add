# The call into the engine, and why a fit fails.

# What the engine finds for each claim.
fit_claims <- function(claims, trial) {
  check_fit_is_possible(claims, trial)
  settings <- lapply(c("analysis", "correction"), column_of, rows = claims)
  claims$.trial <- group_index(settings, row_count(claims))
  # A code that is the same for all need not be repeated.
  codes <- lapply(trial$people, function(x) if (min(x) == max(x)) x[1L] else x)
  data <- c(trial$outcomes, codes[names(codes) != "count"])
  found <- solve_scenarios(engine_analyse, claims, TRUE, lapply(data, as.double), list())
  found[1:7] <- lapply(found[1:7], c)
  if (anyNA(found$p)) {
    stop_failed_fit(
      "the data leave too few clusters or people, or too little variation, to estimate its ",
      "standard errors, or it did not converge"
    )
  }
  found
}

check_fit_is_possible <- function(claims, trial) {
  row <- take_rows(claims, 1L)
  people <- trial$people
  group <- as.integer(people$x * count_levels(row) + people$z)
  outcomes <- list(y = trial$outcomes$y, group = group[trial$outcomes$cell])
  if (any(people$x < 0)) outcomes <- take_rows(outcomes, outcomes$group >= 0L)
  ask(row, "check_groups", outcomes$y, outcomes$group)
  if (any(column_of(claims, "analysis") == "gee")) {
    group <- group[first_rows(cluster_index(people, "x", "z"))]
    is_lone <- table(group[group >= 0L]) < 2L
    refuse_groups(row, is_lone, "is in only one cluster, and the sandwich needs two")
  }
}
