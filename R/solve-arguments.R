# From a design and a planner function's arguments to a row for each scenario and test.

# `settings` names the arguments in the caller's `frame`. One that was left out takes the plan's own
# column, where there is one. Each row notes its `.design_row`, and what that said of itself.
cross_with_arguments <- function(design, settings, frame) {
  settings <- c(settings, analysis_columns)
  columns <- stats::setNames(replace(settings, settings == "power", "target_power"), settings)
  left_out <- vapply(settings, FUN.VALUE = NA, function(name) {
    is_missing(name, frame) || name %in% optional_columns && is.null(frame[[name]])
  })
  unused <- c(columns[!left_out], setdiff(c("target_power", "budget", "choose_pi_x"), columns))
  rows <- read_design(design, "design", c(unused, simulation_columns, "cost"), is_put_to_use = TRUE)
  is_open <- lacks_size_model(rows)
  if (any(is_open) && holds_results(names(design))) {
    is_open <- is_open & is_given(read_stored_plan(design, "design"), "size_model")
  }
  rows <- with_size_model(rows, is_open)
  if ("power" %in% settings[left_out]) check_power_is_not_typed(rows, design)
  notes <- list(
    .design_row = seq_len(row_count(rows)), .had_one_trial = column_of(rows, "one_trial"),
    .had_no_solution = rep_len(is_unsolved(rows), row_count(rows))
  )
  # The usual analysis has no test without a correction, so that gives way to the next.
  if (!left_out[["correction"]]) rows <- forget(rows, is_assessed(rows), "analysis")
  inherited <- columns[left_out & columns %in% names(rows)]
  rows[inherited] <- Map(inherit_setting, rows[inherited], names(inherited), list(notes), c(frame))
  keeps_family <- all(left_out[c("test", "adjust", "success")])
  kept <- is_own(names(rows)) |
    names(rows) %in% c(design_columns, "label_words", inherited, if (keeps_family) "family") |
    names(rows) == "claim" & left_out[["test"]]

  given <- setdiff(settings[!left_out | !settings %in% optional_columns], names(inherited))
  values <- lapply(stats::setNames(nm = given), check_setting, frame)
  check_rows(c(lengths(values), row_count(rows)), c(given, "design"))
  crossed <- cross_values(c(stats::setNames(values, columns[given]), notes[".design_row"]))
  rows <- c(take_rows(c(rows[kept], notes), crossed$.design_row), crossed[columns[given]])
  if (!left_out[["test"]]) {
    rows$claim <- names_of_tests(frame$test)[match(rows$test, values$test)]
  }
  # A table of one arm has only its levels to compare.
  if ("test" %in% given && left_out[["test"]]) rows$test[count_arms(rows) == 1L] <- "individual"
  rows
}

check_setting <- function(name, frame) {
  if (name == "n" && is_missing(name, frame)) reject_missing("n", rules$n$allowed)
  if (name == "power") check_numbers(frame$power, name) else check_field(frame[[name]], name)
}

# A blank cell takes the argument's default.
inherit_setting <- function(column, name, notes, frame) {
  if (name == "n") {
    check_field(column, name, notes$.had_no_solution, "row")
  } else if (name %in% optional_columns) {
    column
  } else {
    replace(column, is.na(column), frame[[name]])
  }
}

with_tests_spelt_out <- function(rows) {
  if (!any(is_general(rows))) {
    return(rows)
  }
  tests <- spell_out_tests(rows)
  check_rows(sum(lengths(tests)), "test")
  source <- rep(seq_along(tests), lengths(tests))
  rows <- replace(take_rows(rows, source), "test", list(unlist(tests)))
  is_split <- is_given(rows, "claim") & lengths(tests)[source] > 1L
  if (any(is_split)) {
    rows$claim[is_split] <- paste0(rows$claim, ": ", without_backticks(rows$test))[is_split]
  }
  claims_of(rows)
  replace(rows, "test", list(as_inert_test(rows$test)))
}

# Equal arms need a multiple of their number, and a ratio one of its sum.
default_step <- function(rows) {
  is_equal <- is.na(rows$pi_x) | rows$pi_x == 0.5 | lists_field(rows, "fills", "pi_x")
  step <- replace(count_sequences(rows), !is_equal, 1)
  ratio <- is_given(rows, "ratio_x")
  if (any(ratio)) step[ratio] <- per_row(ratios_of(rows, "ratio_x"), exact_step, 1)[ratio]
  replace(as.double(step), column_of(rows, "choose_pi_x"), 1)
}

add_step <- function(rows, step) {
  step <- if (is.null(step)) default_step(rows) else check_number(step, "step")
  rows$.step <- rep_len(step, row_count(rows))
  rows
}
