# An analysis as it is kept. It holds no plan, and so none of the numbers that one assumed.
# findings.R describes its notes.

# `extra` has the `claims` and `found` of any interaction that was not asked for.
new_analysis <- function(claims, trial, found, extra) {
  row <- take_rows(claims, 1L)
  rows <- result_rows(claims, found, trial)
  groups <- observed_groups(trial, row)
  finest <- groups
  if (count_subgroups(trial) > 1L) finest <- observed_groups(trial, row, count_subgroups(trial))
  finest <- with_standardised(finest, row, trial, found)
  cautions <- c(
    analysis_cautions(claims, trial, found, finest), randomisation_cautions(claims, trial)
  )
  per_time <- if (!is.null(groups[["rate"]])) person_time(rate = groups$rate[1L])
  record <- list(
    groups = if (count_subgroups(trial) > 1L) groups else finest,
    subgroups = if (count_subgroups(trial) > 1L) finest, group_words = worded_groups(row),
    subgroup_label = trial$subgroup_label, per_time = per_time,
    time = c(trial$time, trial$time_unit)[1L],
    counts = trial_counts(trial, row), fit = fit_figures(row, found),
    covariance = claims_covariance(claims, found, trial), cautions = cautions,
    methods = methods_paragraphs(claims, trial, found),
    correlation = correlation_sentences(claims, trial, found),
    interaction = if (isTRUE(extra$found$p[1L] >= 0)) {
      c(result_rows(extra$claims, extra$found, trial), claim_facts(extra$claims, 1L, per_time))
    }
  )
  notes <- c(
    analysis_notes(claims, trial, found, cautions),
    list(
      rows = Filter(is.numeric, rows), record = record,
      facts = claim_facts(claims, count_subgroups(trial), per_time)
    )
  )
  structure(
    new_frame(rows, "h2x2_analysis"),
    correlations = found$correlations[1L, ], dropped = trial$dropped, notes = notes
  )
}

worded_groups <- function(row) {
  words <- do.call(paste, c(unname(ask(row, "group_words")), sep = ", "))
  c(if (has_baseline(row)) "Baseline", words)
}

# For each claim, `count` times over.
claim_facts <- function(claims, count, per_time) {
  row <- take_rows(claims, 1L)
  shown <- if (is_ratio(row)) list(1, "") else outcome_of(row)$shown_difference(per_time)
  facts <- list(
    measure = column_of(claims, "measure"), level = interval_level(claims), alpha = claims$alpha,
    margin = tested_margin(claims), side = replace(test_side(claims), !is_directional(claims), NA),
    is_planned = claims$.is_planned, is_interaction = is_interaction(claims),
    by_effects = !has_table(claims), scale = shown[[1L]], unit = shown[[2L]]
  )
  lapply(facts, function(x) rep(rep_len(x, row_count(claims)), each = count))
}

interval_level <- function(claims) {
  1 - claims$alpha * 2 / column_of(claims, "sides")
}

trial_counts <- function(trial, row) {
  people <- trial$people
  dropped <- trial$dropped_rows
  distinct <- function(role) if (!is.null(trial$columns[[role]])) max(cluster_index(people, role))
  list(
    clusters = max(cluster_index(people)), observations = sum(people$count),
    arms = if (count_arms(row) > 1L && !has_schedule(row)) {
      list(
        clusters = tabulate(1L + people$x[first_rows(cluster_index(people))]),
        names = ask(row, "arm_words")
      )
    },
    sizes = range(rowsum(people$count, people$cluster)),
    counted = counted_noun(row),
    subclusters = distinct("subcluster"), people = distinct("person"), dropped = trial$dropped,
    unplaced = sum(is.na(dropped$group)), has_periods = has_schedule(row),
    clusters_lost = length(unique(stats::na.omit(dropped$cluster)))
  )
}

# Those of the first claim's model.
fit_figures <- function(row, found) {
  has_icc <- has_correlations(row)
  limits <- c(if (has_icc) found$limits[1L, ], NA, NA)
  is_linear <- is_continuous(row)
  list(
    analysis = column_of(row, "analysis"), correlations = if (has_icc) found$correlations[1L, ],
    over_time = over_time_of(found),
    lower = as.double(limits[1L]), upper = as.double(limits[2L]),
    sigma = if (is_linear) sqrt(found$residual[1L]) else NA_real_,
    singular = has_icc && found$singular[1L] == 1
  )
}

# The first claim's fitted rates of decay and `sd_x`, or NULL.
over_time_of <- function(found) {
  figures <- stats::setNames(found$over_time[1L, ], c("cac", "cac_subcluster", "iac", "sd_x"))
  if (!all_na(figures)) figures[!is.na(figures)]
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
