# An analysis as it is kept: see findings-record.R. No number that its plan assumed is in it.

# `extra` has the `claims` and `found` of any interaction that was not asked for.
new_analysis <- function(claims, trial, found, extra) {
  row <- take_rows(claims, 1L)
  rows <- result_rows(claims, found, trial)
  observe <- function(count) over_imputations(trial, function(own) observed_groups(own, row, count))
  groups <- observe(1L)
  finest <- if (count_subgroups(trial) > 1L) observe(count_subgroups(trial)) else groups
  # A baseline is of no one follow-up.
  if (trial$by_period && has_baseline(row)) finest <- take_rows(finest, -1L)
  finest <- with_standardised(finest, row, trial, found)
  per_time <- if (!is.null(groups[["rate"]])) person_time(rate = groups$rate[1L])
  record <- list(
    format = 2L, version = package_release(), claims = with_stand_ins(claims),
    found = found[names(found) != "covariance"], trial = trial_facts(claims, trial),
    doubts = analysis_doubts(claims, trial, found),
    groups = if (count_subgroups(trial) > 1L) groups else finest,
    subgroups = if (count_subgroups(trial) > 1L) finest, per_time = per_time,
    time = c(trial$time, trial$time_unit)[1L], counts = trial_counts(trial, row),
    fit = fit_figures(row, found), covariance = claims_covariance(claims, found, trial),
    curves = if (isTRUE(ask(row, "has_curves"))) survival_curves(trial, row),
    flow = trial$flow, beside = beside_estimates(claims, trial, per_time),
    interaction = if (isTRUE(extra$found$p[1L] >= 0)) {
      c(result_rows(extra$claims, extra$found, trial), claim_facts(extra$claims, 1L, per_time))
    }
  )
  notes <- list(
    rows = Filter(is.numeric, rows), record = record, labels = trial$labels,
    arguments = trial$arguments,
    facts = claim_facts(claims, count_subgroups(trial), per_time)
  )
  structure(
    new_frame(rows, "h2x2_analysis"),
    correlations = found$correlations[1L, ], dropped = trial$dropped, notes = notes
  )
}

# What the model and the tests take from the claims. Any number that was assumed is 0.5.
with_stand_ins <- function(claims) {
  present <- c(base_columns, "rho", "m_bar", "CV", "sigma2_y", "cv_rate", "iac")
  present <- c(present, "subcluster_size", "rho_subcluster")
  positive <- c("r2_cluster", "r2_individual", "cluster_covariates", "sd_x", "sd_z")
  stated <- c(
    "claim", analysis_columns, "family", "measure", "estimand", margin_columns, "better",
    names(ratio_columns), ratio_columns, "observed", "z_unit", "schedule", "decay", ".scenarios",
    ".is_planned", ".is_rescaled", ".lost_margin", ".are_totals", "average",
    ".has_other_analysis", ".has_other_average", ".is_secondary"
  )
  own <- function(names) claims[intersect(names, names(claims))]
  table <- stand_in_table(claims)
  c(
    own(stated), lapply(own(present), function(x) 0 * x + 0.5),
    lapply(own(positive), function(x) 0.5 * (x > 0)),
    lapply(own("cac"), function(x) replace(x, x < 1, 0.5)),
    lapply(own(effect_columns), function(x) NA * x),
    lapply(own(table_columns), function(x) replace(x, !is.na(x), table)),
    list(.side = replace(test_side(claims), !is_directional(claims), 1))
  )
}

trial_facts <- function(claims, trial) {
  kept <- c(
    "subgroups", "subgroup_label", "conditional", "dropped", "losses", "readings", "event_words",
    "repeated", "unused", "by_period", "has_sure_group"
  )
  c(trial[kept], list(
    covariates = lapply(trial$covariates, covariate_facts), imputed = trial[["imputed"]],
    outcome = trial$columns$outcome$header,
    allocation = allocation_facts(claims, trial)
  ))
}

# Its `values` are its ends, or its categories.
covariate_facts <- function(covariate) {
  column <- covariate$column
  kinds <- c(
    constant = covariate$width == 0, date = !is.null(column$dates),
    number = is.null(covariate$effect$category), category = TRUE
  )
  kind <- names(which(kinds))[1L]
  c(covariate[intersect(c("label", "width", "kept", "sure"), names(covariate))], list(
    column = column[intersect(c("header", "role", "is_indicator"), names(column))], kind = kind,
    values = switch(kind,
      date = format(as_dates(column, column$values), "%Y-%m-%d"),
      number = format_number(column$values), category = show_values(column, distinct_values(column))
    )
  ))
}

# For each claim, `count` times over.
claim_facts <- function(claims, count, per_time) {
  row <- take_rows(claims, 1L)
  shown <- if (is_ratio(row)) list(1, "") else outcome_of(row)$shown_difference(per_time)
  facts <- list(
    measure = column_of(claims, "measure"), level = interval_level(claims), alpha = claims$alpha,
    margin = tested_margin(claims), side = replace(test_side(claims), !is_directional(claims), NA),
    is_planned = claims$.is_planned & !claims$.has_other_analysis & !claims$.has_other_average,
    is_interaction = is_interaction(claims),
    by_effects = by_effects(claims), scale = shown[[1L]], unit = shown[[2L]]
  )
  lapply(facts, function(x) rep(rep_len(x, row_count(claims)), each = count))
}

trial_counts <- function(trial, row) {
  people <- trial$people
  dropped <- trial$dropped_rows
  distinct <- function(role) if (!is.null(trial$columns[[role]])) max(cluster_index(people, role))
  list(
    clusters = max(cluster_index(people)), observations = sum(people$count),
    sizes = range(rowsum(people$count, people$cluster)),
    counted = counted_noun(row),
    subclusters = distinct("subcluster"), people = distinct("person"), dropped = trial$dropped,
    unplaced = sum(is.na(dropped$group)), has_periods = !is.null(trial$columns$period)
  )
}

# Those of the first claim's model.
fit_figures <- function(row, found) {
  has_icc <- has_correlations(row, found)
  limits <- c(if (has_icc) found$limits[1L, ], NA, NA)
  list(
    analysis = column_of(row, "analysis"), correlations = if (has_icc) found$correlations[1L, ],
    over_time = over_time_of(found), working = working_figures(found),
    lower = as.double(limits[1L]), upper = as.double(limits[2L]),
    sigma = if (takes(row, "sigma2_y")) sqrt(found$residual[1L]) else NA_real_,
    singular = has_icc && found$singular[1L] == 1
  )
}

# The first claim's working correlations and their course over time, if its model is marginal.
working_figures <- function(found) {
  known_figures(found$working[1L, ], c(colnames(found$correlations), over_time_names))
}

# On the link's scale, between all the result's rows. NA for a test of several parts, and between
# two models.
claims_covariance <- function(claims, found, trial) {
  count <- count_subgroups(trial)
  model <- fit_index(claims)
  weights <- found$weights
  each <- rep(seq_along(model), each = count)
  covariance <- matrix(NA_real_, length(each), length(each))
  for (own in split(seq_along(model), replace(model, is.na(found$se[, 1L]), NA))) {
    spread <- do.call(rbind, lapply(own, function(i) diag(count) %x% weights[i, , drop = FALSE]))
    among_groups <- matrix(found$covariance[own[1L], ], ncol(spread))
    covariance[each %in% own, each %in% own] <- spread %*% among_groups %*% t(spread)
  }
  covariance
}

# The claims' groups, with nothing assumed of them.
stand_in_table <- function(claims) {
  tables_to_text(list(0 * table_of(claims) + 0.5))
}
