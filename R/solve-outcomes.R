# Several outcomes of one trial. They differ in their kind or their label.

#' @include field.R
NULL

# What all the outcomes of a trial have in common.
trial_columns <- c(
  "m_bar", "CV", "sizes", "pi_x", "pi_z", ratio_columns, "observed", "within", "cluster_attrition",
  "subcluster_size", "z_unit", "schedule", fields_in("search", "price", "prices"), "budget", "n"
)

outcome_index <- function(rows) {
  group_index(list(kind_index(rows, outcomes), outcome_names(rows)))
}

joins_outcomes <- function(rows) {
  together <- column_of(rows, "one_trial")
  any(together) && !is_constant(outcome_index(rows)[together])
}

# `index` numbers each outcome's scenarios. Those of different outcomes pair up in their order.
join_outcomes <- function(rows, index) {
  if (!joins_outcomes(rows)) {
    return(index)
  }
  present <- intersect(c(trial_columns, "plan_trial"), names(rows))
  shared <- group_index(c(lapply(present, column_of, rows = rows), list(shapes_of(rows))))
  rank <- rank_within(list(shared, outcome_index(rows)), index)
  together <- column_of(rows, "one_trial")
  group_index(list(shared * together, ifelse(together, rank, index)))
}

# The same of a stored plan.
whole_trials <- function(rows) {
  join_outcomes(rows, rows$.scenario)
}

check_outcomes_are_joined <- function(rows, trial) {
  reject_rows(
    is_family(rows), rows, if (any(column_of(rows, "adjust") != "none")) "adjust" else "success",
    "left out for several outcomes in one trial",
    "Their correlation is not known. For Bonferroni's method, divide `alpha` among them."
  )
  together <- column_of(rows, "one_trial")
  outcome <- outcome_index(rows)
  counts <- tabulate(trial[!duplicated(group_index(list(trial, outcome)))])
  short <- which(together & counts[trial] < length(unique(outcome[together])))[1L]
  if (!is.na(short)) {
    pair <- c(short, which(together & !outcome %in% outcome[trial == trial[short]])[1L])
    differs <- function(name) !is_constant(column_of(rows, name)[pair])
    causes <- c(
      sprintf("`%s`", Filter(differs, intersect(trial_columns, names(rows)))),
      if (!is_constant(shapes_of(rows)[pair])) "their groups"
    )
    stop_argument(
      "one_trial", "finds no scenario of ", outcome_names(rows)[pair[2L]], " to go with row ",
      rows$.design_row[short], ". Each outcome needs as many scenarios as the others, of the same ",
      "clusters and groups",
      if (length(causes) > 0L) paste(", but they differ in", format_list(causes)),
      ". If they are separate trials, size them in separate calls."
    )
  }
}

# With one test, `one_trial` has nothing to join unless the rows are outcomes.
check_outcomes_are_named <- function(rows) {
  scales <- intersect(c("sigma2_y", table_columns, base_columns), names(rows))
  scales <- names(Filter(Negate(is_constant), rows[scales]))
  is_asked <- all(column_of(rows, "one_trial") & !rows$.had_one_trial) && is_constant(rows$test)
  if (is_asked && length(scales) > 0L) {
    stop_argument(
      "one_trial", "has only one test to size, in rows that differ in ", format_names(scales),
      ". If they are different outcomes, name each with h2x2_label(outcome = ). If they are ",
      "scenarios, leave it out."
    )
  }
}
