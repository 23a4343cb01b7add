# The claims that an analysis tests.

first_claims <- function(plan) {
  rows <- read_stored_plan(plan, "plan", is_put_to_use = TRUE)
  if (!is.null(rows[["power"]])) check_first_row_is_solved(rows)
  rows$.scenarios <- rep(max(rows$.scenario), row_count(rows))
  claims <- first_scenario(rows)
  check_meanings(claims)
  check_pooled_observed(claims)
  claims
}

# The plan's claims, or those that the user asks for instead. `.is_planned` marks the plan's own,
# `.is_rescaled` those that it has on another scale, and `.lost_margin` any of these that had one.
chosen_claims <- function(plan, kind, test, measure, analysis, average) {
  claims <- first_claims(plan)
  claims <- by_method(if (is.null(kind)) claims else as_secondary(claims, kind), analysis, average)
  claims$.is_planned <- rep(TRUE, row_count(claims))
  claims$.lost_margin <- claims$.is_rescaled <- !claims$.is_planned
  if (!is.null(measure)) claims <- on_measure(claims, check_choice(measure, "measure"))
  if (!is.null(test)) claims <- with_tests(claims, test)
  changes <- claims[c(".is_rescaled", ".has_other_analysis", ".has_other_average")]
  if (any(!claims$.is_planned, unlist(changes))) {
    complete_trials(claims[names(claims) != "n"], unsolved = TRUE)
  }
  if (!all(claims$.is_planned)) {
    others <- take_rows(claims, !claims$.is_planned)
    check_meanings(others)
    check_pooled_observed(others, "test")
  }
  claims
}

# `.has_other_analysis` and `.has_other_average` mark the claims that these change.
by_method <- function(claims, analysis, average) {
  given <- list(analysis = analysis, average = average)
  for (name in names(given)) {
    planned <- column_of(claims, name)
    own <- if (is.null(given[[name]])) planned else check_choice(given[[name]], name)
    claims[[name]] <- rep_len(own, length(planned))
    claims[[paste0(".has_other_", name)]] <- own != planned
  }
  if (any(claims$.has_other_average)) check_parts(claims)
  claims$correction <- claims$correction | !has_degrees(claims, "counted")
  forget(claims, claims$.has_other_analysis, "cluster_covariates")
}

on_measure <- function(claims, measure) {
  if (measure == column_of(claims, "measure")[1L]) {
    return(claims)
  }
  row <- replace(take_rows(claims, 1L), "measure", measure)
  check_outcome_allows(row, "measure", "measures")
  if (!measure %in% ask(claims, "measures")) {
    allowed <- format_list(format_elements(ask(claims, "measures")), "or")
    reject(measure, "measure", allowed, hint = paste(
      "Give `kind`: \"time\" for the time to an event, or \"binary\" for whether there was one",
      "by a time to which everyone was followed."
    ))
  }
  if (any(has_model(claims, "logistic"))) {
    reject(measure, "measure", "\"odds ratio\" for a logistic mixed model",
           hint = analysis_hints$other_measure)
  }
  breaks_family <- !all_na(tested_margin(with_members(claims)$rows))
  claims$.lost_margin <- !is.na(tested_margin(claims))
  claims <- forget(hold_sides(claims), claims$.lost_margin, "claim")
  claims <- forget(claims, TRUE, c(effect_columns, margin_columns))
  claims$test[claims$.lost_margin] <- without_margin(claims$test[claims$.lost_margin])
  claims$measure[] <- measure
  claims$.is_rescaled[] <- TRUE
  take_rows(without_family(claims, breaks_family), !duplicated(claims$test))
}

without_family <- function(rows, marked) {
  forget(rows, marked, c("family", "adjust", "success"))
}

# A test that the `claims` have keeps its level, name and family.
with_tests <- function(claims, test) {
  tests <- check_field(test, "test")
  asked <- replace(take_rows(claims, rep(1L, length(tests))), "test", list(tests))
  asked$claim <- names_of_tests(test)
  asked <- with_tests_spelt_out(asked)
  asked <- take_rows(asked, !duplicated(asked$test))
  own <- match(asked$test, claims$test)
  rows <- as_other_tests(take_rows(claims, or_else(own, 1L)), is.na(own), asked$test)
  names <- or_else(column_of(asked, "claim"), column_of(rows, "claim"))
  rows$claim <- if (!all_na(names)) names
  rows
}

# The rows that are `marked` take these tests. One whose side nothing states has two sides.
as_other_tests <- function(rows, marked, tests) {
  rows$test[marked] <- tests[marked]
  for (mark in c(".is_planned", ".is_rescaled", ".lost_margin")) rows[[mark]][marked] <- FALSE
  rows <- forget(without_family(rows, marked), marked, c("claim", ".side"))
  rows <- forget(rows, marked & rows$test %in% two_effect_tests, margin_columns)
  has_no_side <- is_multiple(rows) | is.na(better_side(rows)) & is.na(tested_margin(rows))
  with_two_sides(rows, marked & has_no_side)
}

# At the level that keeps each one's interval.
with_two_sides <- function(rows, marked) {
  is_open <- marked & column_of(rows, "sides") == 1
  rows$alpha[is_open] <- 2 * rows$alpha[is_open]
  forget(rows, is_open, "sides")
}

# A factorial trial's paper gives its interaction, planned or not. That comes last.
with_interaction <- function(claims) {
  row <- replace(take_rows(claims, 1L), "test", "interaction")
  is_wanted <- min(dim(table_of(row))) > 1L && !any(is_interaction(claims))
  test <- if (is_wanted) tryCatch(unlist(spell_out_tests(row)), h2x2_error = function(error) NULL)
  if (is.null(test)) {
    return(claims)
  }
  index <- c(seq_len(row_count(claims)), 1L)
  as_other_tests(take_rows(claims, index), duplicated(index), c(claims$test, test))
}
