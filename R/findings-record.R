# What an analysis keeps: facts, from which its words are made when it is shown. Format 2 has
#
# claims      the plan's rows that it tested, with stand-ins for the numbers that they assumed
# found       what src/rust/src/analysis.rs describes of them, less the covariance of the groups
# trial       what trial_facts() lists. It quotes how each column was read, and any allocation.
# doubts      what analysis_doubts() lists
# flow        what trial_flow() lists
# beside      what beside_estimates() lists
# curves      any that survival_curves() lists
# groups, subgroups, counts, fit, covariance, interaction, per_time, time   its other figures

subgroup_names <- function(trial) {
  trial[["subgroups"]]
}

count_subgroups <- function(trial) {
  max(length(subgroup_names(trial)), 1L)
}

fitted_covariates <- function(trial) {
  Filter(function(covariate) covariate$kept > 0, trial$covariates)
}

is_imputed <- function(trial) {
  !is.null(trial[["imputed"]])
}

lost_clusters <- function(flow) {
  pmax(flow$clusters - flow$analysed, 0)
}

is_standardised <- function(row, trial) {
  can_standardise(row) && length(fitted_covariates(trial)) > 0L && !trial$conditional &&
    !trial$has_sure_group
}

is_design_covariate <- function(covariate) {
  covariate$column$role == "allocation"
}

is_indicator <- function(covariate) {
  isTRUE(covariate$column[["is_indicator"]])
}

with_sure_strata <- function(trial) {
  Filter(function(covariate) !is.null(covariate[["sure"]]), trial$covariates)
}

counted_noun <- function(row) {
  if (are_totals(row)) "rows" else ask(row, "counted")
}

interval_level <- function(claims) {
  1 - claims$alpha * 2 / column_of(claims, "sides")
}

over_time_names <- c("cac", "cac_subcluster", "iac", "sd_x")

# The first claim's fitted rates of decay and `sd_x`, or NULL.
over_time_of <- function(found) {
  known_figures(found$over_time[1L, ], over_time_names)
}

known_figures <- function(figures, names) {
  if (!all_na(figures)) stats::setNames(figures, names)[!is.na(figures)]
}

worded_groups <- function(row) {
  words <- do.call(paste, c(unname(ask(row, "group_words")), sep = ", "))
  c(if (has_baseline(row)) "Baseline", words)
}

# Whether a cluster has more than one row.
is_clustered <- function(rows) {
  !are_totals(rows) || ask(rows, "row_unit") != "cluster"
}

has_correlations <- function(rows, found) {
  is_clustered(rows) && !anyNA(found$correlations)
}

# Unweighted values of whole clusters count each of those equally.
fitted_average <- function(row) {
  c(if (!is_clustered(row)) ask(row, "totals_average"), average_of(row))[1L]
}

# An analysis's words, with the placeholders of fill_words(): those of its print, `before` and
# `after` its table, and those of its report. One of an earlier format has them already.
words_of <- function(notes) {
  if (!is.null(notes[["words"]])) {
    return(notes$words)
  }
  record <- notes$record
  row <- take_rows(record$claims, 1L)
  cautions <- analysis_cautions(record)
  printed <- replace(cautions, 1L, paste(cautions[1L], drift_remedy))
  c(analysis_notes(record, if (is.null(record$doubts$drift)) cautions else printed), list(
    methods = methods_paragraphs(record), cautions = cautions,
    correlation = correlation_sentences(record$claims, record$trial, record$found),
    groups = worded_groups(row), arms = ask(row, "arm_words"),
    subgroup = record$trial$subgroup_label
  ))
}

is_secondary <- function(claims) {
  isTRUE(claims[[".is_secondary"]][1L])
}
