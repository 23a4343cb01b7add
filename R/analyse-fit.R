# The call into the engine, and why a fit fails.

# What src/rust/src/analysis.rs describes, with NA for a claim that cannot be tested.
run_fit <- function(claims, trial) {
  claims$.trial <- fit_index(claims)
  given <- lapply(imputations_of(trial), engine_people)
  part <- function(name) lapply(given, `[[`, name)
  solve_scenarios(wrap__engine_analyse, claims, TRUE, part("data"), part("effects"))
}

# The `data`, and the covariates' `effects`.
engine_people <- function(trial) {
  # A code that is the same for all need not be repeated.
  codes <- lapply(trial$people, function(x) if (min(x) == max(x)) x[1L] else x)
  data <- c(
    trial$outcomes, codes[names(codes) != "count"],
    conditional = trial$conditional, by_period = trial$by_period,
    sure_strata = length(with_sure_strata(trial)) > 0L
  )
  effects <- as.list(do.call(c, lapply(trial$covariates, `[[`, "effect")))
  data <- lapply(data, as.double)
  # R would not see the engine's need for the memory that reading has left behind.
  if (length(data$y) * length(effects) > 2e6) gc()
  list(data = data, effects = effects)
}

# Numbers the sets of claims that share a fit.
fit_index <- function(claims) {
  group_index(lapply(c("analysis", "correction", "average"), column_of, rows = claims))
}

# The first `count` claims must be tested. Any others come free with their fit.
fit_claims <- function(claims, trial, count) {
  asked <- take_rows(claims, seq_len(count))
  each_imputation(imputations_of(trial), function(trial) {
    check_fit_is_possible(asked, trial)
    check_subgroups(asked, trial)
  })
  found <- run_fit(claims, trial)
  failed <- which(is.na(found$p[seq_len(count), 1L]))
  if (length(failed) > 0L) {
    explain <- function(trial) explain_failure(asked, failed, take_rows(found, failed), trial)
    each_imputation(imputations_of(trial), explain, found$imputation[failed[1L]])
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
  if (any(is_counted_sandwich(claims))) {
    group <- group[first_rows(cluster_index(people, "x", "z"))]
    is_lone <- table(group[group >= 0L]) < 2L
    refuse_groups(row, is_lone, "is in only one cluster, and the sandwich needs two")
  }
}

# Blames the covariates if the model can be fitted without them, and then likewise the subgroup.
explain_failure <- function(claims, failed, found, trial) {
  # Enough columns determine anything.
  first <- which(!is.na(found$determined_by) & found$overspent == 0)[1L]
  if (!is.na(first)) {
    stop_column(
      trial$covariates[[found$determined_by[first]]]$column, "determines the comparison ",
      format_value(claims$test[failed[first]]), ": alone or with the other covariates it tells ",
      "the groups apart, as a copy of the arm or level does. Leave it out."
    )
  }
  first <- which(found$uninformed == 1)[1L]
  if (!is.na(first)) blame_few_clusters(take_rows(claims, failed[first]), trial)
  bare <- replace(trial, "covariates", list(list()))
  if (length(trial$covariates) > 0L && !anyNA(run_fit(claims, bare)$p)) {
    blame_covariates(take_rows(claims, failed[1L]), found, trial)
  }
  bare$people$subgroup[] <- 0L
  bare$by_period <- FALSE
  if (count_subgroups(trial) > 1L && !anyNA(run_fit(claims, bare)$p)) {
    stop_column(
      trial$columns$subgroup, "leaves too few clusters, or too little variation, to test ",
      format_value(claims$test[failed[1L]]), " in each subgroup. Merge some of them."
    )
  }
  stop_failed_fit(
    "the data leave too few clusters or people, or too little variation, to estimate its ",
    "standard errors, or it did not converge"
  )
}

blame_few_clusters <- function(row, trial) {
  is_design <- vapply(trial$covariates, is_design_covariate, NA)
  remedies <- c(
    if (!all(is_design)) "use fewer `covariates`",
    if (any(is_design)) "give `adjust_design = FALSE`",
    if (count_subgroups(trial) > 1L) "merge some values of `subgroup`"
  )
  stop_uninformed(row, class = "h2x2_failed_fit", paste0(
    ", as when a group is in only one",
    if (length(remedies) > 0L) paste(". You could", format_list(remedies, "or"))
  ))
}

blame_covariates <- function(row, found, trial) {
  if (any(found$overspent == 1)) {
    stop_covariates(
      trial$covariates, "add ", format_number(found$spent[1L]), " columns that never vary within ",
      "a cluster, which is more than ", format_number(max(trial$people$cluster)), " clusters can ",
      "bear: no degree of freedom is left between them. Use fewer, or merge their categories."
    )
  }
  causes <- c(
    ask(row, "separated"),
    if (is_sandwich(row)) "fit some cluster exactly, which leaves the sandwich nothing to go on"
  )
  is_bounded <- has_model(row, "marginal") && trial$conditional && has_bounded_link(row)
  stop_covariates(
    trial$covariates, "keep the model from being fitted, as it is without them. Together they ",
    "may ", format_list(causes, "or"), ". Use fewer, or merge rare categories.",
    if (is_bounded) {
      paste0(
        " On this link they may also predict an impossible ", ask(row, "value"),
        ", which `conditional = FALSE` avoids."
      )
    },
    class = "h2x2_failed_fit"
  )
}

# The result's numbers, with a row for each claim in each subgroup.
result_rows <- function(claims, found, trial) {
  count <- count_subgroups(trial)
  each <- rep(seq_len(row_count(claims)), each = count)
  shown <- c(estimate_figures, if (any(is_family(claims))) "p_adjusted")
  spread <- function(x) c(t(x[, rep_len(seq_len(ncol(x)), count), drop = FALSE]))
  rows <- forget(lapply(found[shown], spread), !is_family(claims)[each], "p_adjusted")
  labels <- list(
    test = claims$test[each], claim = if (any(is_given(claims, "claim"))) claims$claim[each],
    subgroup = rep(subgroup_names(trial), row_count(claims))
  )
  Filter(length, c(labels, rows, list(
    p_interaction = if (count > 1L) found$p_interaction[each],
    p_randomisation = found[["p_randomisation"]][each]
  )))
}
