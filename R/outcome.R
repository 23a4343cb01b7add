# What is measured on each person. Besides what trial-parts.R lists, each kind has:
#
# name, value       what it is called, and what each group has
# table, base       the fields that hold its groups' values, or that of the first if effects follow
# rule              what those values obey
# measures          those of its effects, the usual one first
# model, analyses   its usual working model, and the analyses that can fit it
# side              where an effect lies if nothing says: 1 above none, -1 below
# variance, link    GEE's variance function, and its link with covariates, each in a word
# range, ends       those of its values, if any, and those in words
# work              how long it takes to simulate
# effect_axis       how plot_axis() draws a detectable effect
# note              for the console, if any
# format(x)         a value in a grid
# state(row, x)     a value in a sentence, which `unit` follows
# difference(row, x, digits), large(rows)   a difference in words, and one that suggests a slip
# shown_difference(per_time)   the multiple in which a paper gives one, and its unit
# assumption(row)   its variation, as the end of a sentence on what is assumed
# scarce_words      the events on which its normal approximation rests, and what a group has whose
#                   fit fails for want of them
# read(columns, given)   its `y` from people's data, with its `reading` in words
# check_units(claims, trial), check_groups(row, y, group)   about those data
# check_totals(row, lead), totals_words, totals_average   of one row for each cluster
# stand_ins         values for what it needs, where nothing is assumed of it
# sure_outcomes, separated   what a category has whose effect is infinite, and what that does
# averaged_over, icc_scale   what an average over people weighs, and the scale of its correlations
# in_points, check_margin(rows, own)   any measure that is typed in percentage points, and its limit
# exposure_words, has_idle_rows, takes_surv   what gives its times, and whether a time of 0 without
#                   events says nothing
# regression, model_words(row, fixed), reweighted   any model in place of GEE: by name, in full, and
#                   for another average
# usual_average, is_conditional   whose effect that gives, and whether covariates condition it
# censoring, has_curves   a paper's sentence on that, and whether an analysis keeps survival curves
# observed(outcomes, total, sizes, group)   each group's figures, as `total(x)` sums them

#' @include outcome-continuous.R outcome-binary.R outcome-count.R outcome-time.R
NULL

outcomes <- list(
  continuous = continuous_outcome, binary = binary_outcome, count = count_outcome,
  time = time_outcome
)

table_columns <- unique(vapply(outcomes, `[[`, "", "table"))
base_columns <- unique(unlist(lapply(outcomes, `[[`, "base")))

# Those that give an outcome a variance of its own.
scaled_columns <- c(table_columns[-1L], base_columns)

is_outcome <- function(rows, name) {
  kind_index(rows, outcomes) == match(name, names(outcomes))
}

# Only then is the variance free of the groups' values, and an effect a difference in any units.
is_continuous <- function(rows) {
  kind_index(rows, outcomes) == 1L
}

# Whether every effect moves the variance, and so counts in every test.
moves_variance <- function(rows) {
  ask_each(rows, outcomes, "variance") != "constant"
}

# Whether a coefficient beside covariates is another thing than an average over them.
has_curved_link <- function(rows) {
  ask_each(rows, outcomes, "link") != "identity"
}

# That of the first row.
outcome_of <- function(rows) {
  kind_of(rows, outcomes)
}

outcome_with_table <- function(name) {
  outcomes[[match(name, table_columns)]]
}

# For each row, the value of whichever of these columns it has.
whichever_given <- function(rows, names) {
  given <- rows[names[names %in% names(rows)]]
  if (length(given) == 0L) column_of(rows, names[1L]) else Reduce(or_else, given)
}

first_value <- function(rows) {
  first <- per_row(tables_of(rows), function(table) stats::na.omit(c(t(table)))[[1L]], NA_real_)
  or_else(first, whichever_given(rows, base_columns))
}

check_one_outcome <- function(rows) {
  given <- intersect(c(table_columns, base_columns), names(rows))
  for (name in given) for (rival in setdiff(given, name)) {
    reject_rows(
      is_given(rows, name) & is_given(rows, rival), rows, rival,
      paste0("left out with `", name, "`"),
      "A table holds the effects, and a trial is sized for one outcome."
    )
  }
}

check_outcome_allows <- function(rows, name, part) {
  values <- column_of(rows, name)
  bad <- !allows(rows, outcomes, part, values)
  if (any(bad)) {
    outcome <- outcome_of(take_rows(rows, which(bad)[1L]))
    other <- Find(function(other) values[bad][1L] %in% other[[part]], outcomes)
    reject_rows(
      bad, rows, name,
      paste(format_list(format_elements(outcome[[part]]), "or"), "for a", outcome$name, "outcome"),
      if (!is.null(other$base)) {
        given_by <- format_names(c(other$base, other$table), "or")
        paste0("For a ", other$name, " outcome, give ", given_by, ".")
      }
    )
  }
}

amount <- function(row, value, digits = 6L) {
  if (is_ratio(row)[1L]) format_number(value, digits) else ask(row, "difference", value, digits)
}

# As it was typed or, if it was worked out, to the digits that it earns.
given_amount <- function(row, value, is_solved = FALSE) {
  amount(row, value, if (is_typed(value) %in% TRUE && !is_solved) 6L else 3L)
}

# `marked` has an element for each group that exists.
refuse_groups <- function(row, marked, problem) {
  names <- format_elements(ask(row, "group_names")[!is.na(t(table_of(row)))])
  if (any(marked)) stop_failed_fit("the group ", names[marked][1L], " ", problem)
}

# `is_sure` has a column for each of the `problems`. A difference needs only one group without any.
refuse_sure_groups <- function(row, is_sure, problems) {
  has_others <- any(rowSums(is_sure) == 0)
  hint <- if (has_others) ", so a ratio has no estimate. `measure = \"difference\"` has one"
  for (i in seq_along(problems)[is_ratio(row) || !has_others]) {
    refuse_groups(row, is_sure[, i], paste0(problems[i], hint))
  }
}
