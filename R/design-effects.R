# A 2 by 2 that is given by its effects: their scale, and the four groups that follow.

four_names <- c("neither", "x", "z", "both")
group_names <- c(
  neither = "neither treatment", x = "X alone", z = "Z alone", both = "both treatments"
)

is_ratio <- function(rows) {
  column_of(rows, "measure") != "difference"
}

no_effect <- function(rows) {
  as.double(is_ratio(rows))
}

# An effect on the scale on which effects add, and back.
to_link <- function(rows, effect) {
  ifelse(rep_len(is_ratio(rows), length(effect)), log(abs(effect)), effect)
}

from_link <- function(rows, effect) {
  ifelse(rep_len(is_ratio(rows), length(effect)), exp(effect), effect)
}

# An effect on a risk or rate means nothing without its measure, so that is always shown.
name_measure <- function(rows) {
  if (any(moves_variance(rows))) rows$measure <- column_of(rows, "measure")
  rows
}

# The four of a design that is given by effects. NA for any other, or for a continuous outcome.
four_groups_of <- function(rows) {
  cells <- groups_of(rows, any_given(rows, base_columns))$cells
  value <- function(group) if (is.null(cells)) rep(NA_real_, row_count(rows)) else cells[, group]
  lapply(stats::setNames(c(1L, 3L, 2L, 4L), four_names), value)
}

# The values of a 2 by 2: all four, with NA for those left out.
check_four_groups <- function(x, name) {
  if (is.list(x) && all(lengths(x) == 1L)) x <- unlist(x)
  base <- outcome_with_table(name)$base
  values <- check_numbers(unname(x), name, if (is.null(base)) finite_rule else rules[[base]])
  named <- name_key(names(x))
  if (!"neither" %in% named || !all(named %in% four_names) || anyDuplicated(named) > 0L) {
    stop_argument(
      name, "must be named `neither` and any of `x`, `z` and `both`, once each, but ",
      if (is.null(names(x))) {
        "has no names"
      } else {
        paste("is named", format_some(format_elements(names(x))))
      },
      ". For example: c(neither = 0.3, x = 0.22). Any other trial is a table. ", table_example
    )
  }
  stats::setNames(values[match(four_names, named)], four_names)
}

with_effects_of <- function(rows, values) {
  known <- replace(values, c(FALSE, is.na(values[2:3]), FALSE), values[["neither"]])
  effects <- effects_of_groups(rows, lapply(known, rep, row_count(rows)))
  stated <- effect_columns[!is.na(values[-1L]) | !is.na(values[["both"]])]
  replace(rows, stated, effects[stated])
}

# `values` is a list of the four, in the order of `four_names`.
effects_of_groups <- function(rows, values, ready = TRUE) {
  columns <- stats::setNames(values, paste0(".", four_names))
  solve_scenarios(wrap__engine_effects_of_groups, c(without_claims(rows), columns), ready)
}

check_scale <- function(rows, name) {
  value <- rows[[name]]
  logarithm <- is_ratio(rows) & value <= 0
  first <- value[which(logarithm)[1L]]
  reject_rows(logarithm, rows, name, "a ratio above 0", paste0(
    "Give the ratio itself, not its logarithm: exp(", format_value(first), ") is ",
    format_number(exp(first)), ". For a difference, use `measure = \"difference\"`."
  ))
}

check_possible_values <- function(rows, marked) {
  values <- four_groups_of(rows)
  for_kinds(rows, outcomes, function(outcome, own) {
    for (group in four_names[-1L]) {
      bad <- which(own & marked & !is_unsolved(rows) & !is_between(values[[group]], outcome$range))
      if (length(bad) > 0L) reject_impossible(rows, bad, group, values[[group]][bad[1L]])
    }
  })
}

reject_impossible <- function(rows, bad, group, value) {
  row <- take_rows(rows, bad[1L])
  outcome <- outcome_of(row)
  causes <- list(x = c(1L, 3L), z = 2:3, both = 3:1)[[group]]
  cause <- Find(function(name) !is.na(row[[name]]), effect_columns[causes])
  stop_argument(
    cause, "= ", format_number(row[[cause]], 6L), ", as ", with_article(column_of(row, "measure")),
    ", makes the ", outcome$value, " with ", group_names[[group]], " ", format_number(value),
    if (row_count(rows) > 1L) locate(bad, "row"), ", from `", outcome$base, "` = ",
    format_value(row[[outcome$base]]), ". All four ", outcome$table, " must be ",
    outcome$ends[1L], "."
  )
}

# An effect that is left out is none, which a test with a margin, or the joint test, can use.
assume_no_effect <- function(rows, unsolved) {
  for (effect in Filter(function(effect) anyNA(rows[[effect]]), names(margin_columns))) {
    usable <- tests_effect(rows, effect) & (rows$test == "joint" | !is.na(tested_margin(rows)))
    own <- which(usable & !unsolved)
    if (length(own) > 0L) rows[[effect]][own] <- assumed_effect(rows, effect)[own]
  }
  rows
}

# An effect on a risk or rate that is left out is none, since it moves their variance.
assumed_effect <- function(rows, effect) {
  ifelse(is.na(rows[[effect]]) & moves_variance(rows), no_effect(rows), rows[[effect]])
}

# Whether each row's test uses this effect.
uses_effect <- function(test, effect) {
  used <- unlist(effects_used, use.names = FALSE)
  test %in% rep(names(effects_used), lengths(effects_used))[used == effect]
}

tests_effect <- function(rows, effect) {
  uses_effect(rows$test, effect) & !has_table(rows)
}

# A comparison for which no detectable effect was found keeps its table, and has no `effect`.
lacks_solved_effect <- function(rows) {
  if (is.null(rows[["effect"]])) {
    FALSE
  } else {
    is_general(rows) & column_of(rows, "solved") == "effect" & is.na(rows$effect)
  }
}
