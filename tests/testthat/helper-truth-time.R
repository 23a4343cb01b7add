# Random trials with decay, a slope, both layers, or a cohort or counts over periods, for the sweep
# for truth.

draw_timed_case <- function() {
  case <- one_of(draw_count_case, draw_table_case, draw_table_case)()
  case <- draw_schedule_case(with_layered_sizes(case))
  is_count <- case$argument == "rates"
  is_even <- nrow(unique(case$table$ratio_z)) == 1
  if (all(case$argument != "means", is_even, !identical(case$design$dispersion, 0))) {
    case$design$iac <- sometimes(0.6, 0.15 + 0.35 * is_count)
  }
  takes_slope <- case$argument == "means" & nrow(case$table$cells) == 2
  doctors <- list(
    subcluster_size = one_of(2, 4), rho_subcluster = 0.25,
    z_unit = sample(c("person", "subcluster"[is_even]), 1)
  )
  case$design <- c(
    case$design, sometimes(0.5 * !is_count, doctors),
    decay = sample(c("none", "cluster", rep("both", length(case$design$iac))), 1),
    sd_x = sometimes(0.6 * takes_slope, 0.5 * typical_effect[["continuous"]])
  )
  if (is_count) case$variance <- timed_count_variance
  case
}

# Exact with one level. With more, simulation checks it.
timed_count_variance <- function(row, case, weights, rho) {
  schedule <- case$table$schedule
  if (row$CV + row$attrition > 0 || ncol(weights) > 1 || row$m_bar %% 1 > 0) {
    return(c(NA, NA))
  }
  rates <- c(link_of(case$measure)$linkinv(case$table$cells))
  clusters <- table_arms(row, case$table$sequences)
  total <- Reduce(`+`, lapply(seq_along(clusters), function(i) {
    periods <- which(!is.na(schedule[i, ]))
    arms <- schedule[i, periods] + 1
    own <- rates[pmax(arms, 1)]
    kernels <- time_kernels(row, periods)
    cluster <- row$cv_rate^2 * kernels$cluster
    person <- row$dispersion * (1 + cluster) * kernels$person +
      diag(1 / (own * row$follow_up), length(own))
    x <- cbind(outer(arms, seq_along(rates), `==`), outer(periods, seq_len(ncol(schedule)), `==`)) /
      if (case$measure == "difference") own else 1
    clusters[i] * crossprod(x, solve(cluster + person / row$m_bar, x))
  }))
  c(estimable_variance(total, weights), layered_df(row, weights, clusters))
}

random_timed_findings <- function() {
  case <- draw_timed_case()
  tryCatch(table_findings(case), h2x2_bad_argument = function(error) {
    if (!grepl("Frechet", conditionMessage(error))) stop(error)
  })
}
