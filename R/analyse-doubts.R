# Where a trial's data contradict what its plan assumed, or are too few for its tests.

# How far a term for cluster-periods may raise a standard error without a caution.
tolerated_error_ratio <- 1.05

# Which claims have few clusters for their test, and any `drift` that the model has no term for.
analysis_doubts <- function(claims, trial, found) {
  fewest <- min(fewest_in_an_arm(trial$people), (max(trial$people$cluster) - found$spent[1L]) / 2)
  is_few <- (is_uncorrected(claims) | is_counted_sandwich(claims) | weighs_baseline(claims)) &
    fewest < few_in_arm(claims)
  is_bare <- found$spent[1L] == 0 && count_subgroups(trial) == 1L && allots_arms(claims)[1L]
  if (any(is_few) && is_bare && !are_totals(claims)) {
    is_few <- is_few & !is_even_sandwich(as_observed(claims, trial), found$correlations[, 1L])
  }
  list(has_few_clusters = is_few, drift = unmodelled_drift(claims, trial, found))
}

# The claims, in a trial of the clusters that the data have.
as_observed <- function(claims, trial) {
  people <- trial$people
  arms <- tabulate(1L + people$x[first_rows(people$cluster)])
  observed <- list(
    n = sum(arms), ratio_x = ratio_to_text(arms), cluster_attrition = 0, family = NA,
    CV = sizes_cv(rowsum(people$count, people$cluster)), sizes = NA_character_
  )
  replace(claims, names(observed), lapply(observed, rep, row_count(claims)))
}

fewest_in_an_arm <- function(people) {
  first <- take_rows(people[c("x", "subgroup")], first_rows(cluster_index(people, "x", "subgroup")))
  min(tabulate(group_index(take_rows(first, first$x >= 0))))
}

# With a `cac` of 1 the model has no term for a cluster's period. A sandwich needs none.
unmodelled_drift <- function(claims, trial, found) {
  is_steady <- isTRUE(column_of(claims, "cac")[1L] == 1)
  if (!is_steady || are_totals(claims) || all(is_sandwich(claims))) {
    return(NULL)
  }
  claims$cac[] <- 0.5
  freed <- run_fit(claims, trial)
  ratios <- if (identical(dim(freed$se), dim(found$se))) freed$se / found$se
  worst <- which.max(ratios)
  if (length(worst) > 0L && ratios[worst] > tolerated_error_ratio) {
    claim <- row(ratios)[worst]
    cac <- freed$correlations[claim, "cluster"] / freed$correlations[claim, "period"]
    list(claim = claim, cac = unname(cac), se = found$se[worst], freed_se = freed$se[worst])
  }
}
