# What follows from the kind of outcome. Each kind is a list, in a file of its own, of:
#
# name, value       what it is called, and what each group has
# table, base       the fields that hold its groups' values, or that of the first if effects follow
# rule              what those values obey
# measures          those of its effects, the usual one first
# analyses          likewise
# side              where an effect lies if nothing says: 1 above none, -1 below
# variance          GEE's variance function, in a word
# range, limits     the ends of its values, if any, and those in words
# note              for the console, if any
# format(x)         a value in a grid
# state(x, row)     a value in a sentence, which `unit(row)` follows
# difference(x, row, digits), large(rows)   a difference in words, and one that suggests a slip
# assumption(row)   its variation, as the end of a sentence on what is assumed
# check(rows, own)  refuses what its `own` rows, or the others, cannot have
# cautions(rows, own), doubts(rows, own)   about likely slips, and any about the formula
# scarce_words      the events on which its normal approximation rests, and what a group has whose
#                   fit fails for want of them
# counts_events     whether a plan gives those that each group expects

#' @include outcome-continuous.R outcome-binary.R outcome-count.R
NULL

outcomes <- list(continuous = continuous_outcome, binary = binary_outcome, count = count_outcome)

table_columns <- unname(vapply(outcomes, `[[`, "", "table"))
base_columns <- unname(unlist(lapply(outcomes, `[[`, "base")))

# Each row's place in `outcomes`.
outcome_index <- function(rows) {
  index <- rep(1L, row_count(rows))
  for (name in names(outcome_by_column)) {
    if (!is.null(rows[[name]])) index[!is.na(rows[[name]])] <- outcome_by_column[[name]]
  }
  index
}

outcome_by_column <- stats::setNames(
  rep(seq_along(outcomes)[-1L], 2L), c(table_columns[-1L], base_columns)
)

is_outcome <- function(rows, name) {
  outcome_index(rows) == match(name, names(outcomes))
}

# Only then is the variance free of the groups' values, and an effect a difference in any units.
is_continuous <- function(rows) {
  outcome_index(rows) == 1L
}

# That of the first row.
outcome_of <- function(rows) {
  outcomes[[outcome_index(rows)[1L]]]
}

# For each row, the first value of one part of its outcome.
outcome_part <- function(rows, part) {
  unlist(lapply(outcomes, function(outcome) outcome[[part]][1L]), use.names = FALSE)[
    outcome_index(rows)
  ]
}

# For each row, whether its outcome lists its value.
outcome_allows <- function(rows, part, values) {
  allowed <- lapply(seq_along(outcomes), function(i) values %in% outcomes[[i]][[part]])
  do.call(cbind, allowed)[cbind(seq_along(values), outcome_index(rows))]
}

# `f(outcome, own)` for each kind that some rows have, where `own` marks those.
for_outcomes <- function(rows, f) {
  index <- outcome_index(rows)
  lapply(sort(unique(index)), function(i) f(outcomes[[i]], index == i))
}

outcome_with_table <- function(name) {
  outcomes[[match(name, table_columns)]]
}

# For each row, the value of whichever of these columns it has.
whichever_given <- function(rows, names) {
  values <- column_of(rows, names[1L])
  for (name in intersect(names[-1L], names(rows))) {
    values[is_given(rows, name)] <- rows[[name]][is_given(rows, name)]
  }
  values
}

any_given <- function(rows, names) {
  given <- logical(row_count(rows))
  for (column in .subset(rows, names)) if (!is.null(column)) given <- given | !is.na(column)
  given
}

has_base <- function(rows) {
  any_given(rows, base_columns)
}

first_value <- function(rows) {
  first <- per_row(tables_of(rows), function(table) stats::na.omit(c(t(table)))[[1L]], NA_real_)
  ifelse(is.na(first), whichever_given(rows, base_columns), first)
}

check_outcomes <- function(rows) {
  for (name in intersect(c(table_columns, base_columns), names(rows))) {
    other <- setdiff(c(table_columns, base_columns), name)
    rival <- Find(function(other) any(is_given(rows, name) & is_given(rows, other)), other)
    if (!is.null(rival)) {
      reject_rows(
        is_given(rows, name) & is_given(rows, rival), rows, rival,
        paste0("left out with `", name, "`"),
        "A table holds the effects, and a trial is sized for one outcome."
      )
    }
  }
  index <- outcome_index(rows)
  for (i in seq_along(outcomes)) outcomes[[i]]$check(rows, index == i)
  if (!is.null(rows[["measure"]])) check_outcome_allows(rows, "measure", "measures")
  if (any(index > 1L)) check_scaled_outcomes(rows, index > 1L)
}

check_outcome_allows <- function(rows, name, part) {
  values <- column_of(rows, name)
  bad <- !outcome_allows(rows, part, values)
  if (any(bad)) {
    outcome <- outcome_of(take_rows(rows, which(bad)[1L]))
    other <- Find(function(other) values[bad][1L] %in% other[[part]], outcomes)
    reject_rows(
      bad, rows, name,
      paste(format_list(format_elements(outcome[[part]]), "or"), "for a", outcome$name, "outcome"),
      if (!is.null(other$base)) paste0(
        "For a ", other$name, " outcome, give ",
        format_list(paste0("`", c(other$base, other$table), "`"), "or"), "."
      )
    )
  }
}

# What holds for every outcome whose variance follows from its values.
check_scaled_outcomes <- function(rows, scaled) {
  for_outcomes(rows, function(outcome, own) {
    refuse <- function(marked, name, allowed, hint) {
      reject_rows(
        own & scaled & marked, rows, name, paste(allowed, "for a", outcome$name, "outcome"), hint
      )
    }
    refuse(!is.na(rows$sigma2_y), "sigma2_y", "left out", paste0(
      "The ", outcome$table, " set its variance, so give no `sd` or `sigma2_y` with `",
      outcome$base, "` or `", outcome$table, "`."
    ))
    for (name in c("r2_cluster", "r2_individual")) {
      refuse(rows[[name]] > 0, name, "0", "Plan it unadjusted.")
    }
    refuse(
      column_of(rows, "sd_z") > 0, "sd_z", "0",
      "Its default analysis, \"gee\", stays valid if the effect varies, but has less power."
    )
  })
  for (name in intersect(c(effect_columns, margin_columns), names(rows))) check_scale(rows, name)
  check_possible_values(rows)
}

icc_phrase <- function(row) {
  paste("an intracluster correlation coefficient (ICC) of", format_input(row$rho))
}
