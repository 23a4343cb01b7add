# Which rows of a plan are the tests of one scenario.

# The columns that some row has solved for.
solved_columns <- function(rows) {
  solved <- rows[["solved"]]
  c(
    if (any(is_stepped_search(solved))) "n",
    if (any(solved %in% c("cluster_size", "cheapest"))) "m_bar",
    if (any(solved == "cheapest" & column_of(rows, "choose_pi_x"))) "pi_x",
    if (any(solved == "effect")) moved_columns(take_rows(rows, solved == "effect"))
  )
}

# Those that solving for these rows' effects changes.
moved_columns <- function(rows) {
  general <- is_general(rows)
  c(
    Filter(function(name) any(is_given(rows, name)), unname(table_columns)),
    if (any(general & by_effects(rows))) {
      c(effect_columns, Filter(function(name) any(is_given(rows, name)), base_columns))
    } else {
      unique(unlist(effects_used[unique(rows$test[!general])], use.names = FALSE))
    }
  )
}

per_test_columns <- function() {
  c(effect_columns, margin_columns, "better", setdiff(analysis_columns, "test"), "target_power")
}

# Numbers the sets of rows that are given as one trial. Rows of one design belong together even if
# each test has an effect or a level of its own, as in a sheet. A column splits a design only if a
# test has several values in it.
given_trial_index <- function(rows, solved) {
  count <- row_count(rows)
  if ("pi_x" %in% solved) rows <- at_allocation(rows, 0.5, digits = 10L)
  values <- function(names) lapply(intersect(names, names(rows)), column_of, rows = rows)
  shared <- c(
    design_columns, fields_in("family", "search", "price", "prices"), "budget", "n", "plan_trial"
  )
  named <- if (!is.null(rows[["label_words"]])) list(outcome_names(rows))
  design <- group_index(c(values(setdiff(shared, c(per_test_columns(), solved))), named), count)
  own <- lapply(Filter(Negate(is_constant), values(setdiff(per_test_columns(), solved))), \(x) {
    value <- match(x, x)
    splits <- design %in% design[rank_within(list(design, rows$test), value) > 1L]
    has_blanks <- design %in% design[is.na(x)]
    list(by_value = value * (splits & !has_blanks), by_order = value * (splits & has_blanks))
  })
  trial <- group_index(c(list(design), lapply(own, `[[`, "by_value")))
  # Blanks and solutions cannot be matched across tests, so such rows pair up in their order.
  rest <- group_index(c(lapply(own, `[[`, "by_order"), values(solved)), count)
  group_index(list(trial, rank_within(list(trial, rows$test), rest)))
}

# Numbers each row's scenario: the rows given as one trial, unless their effects say otherwise.
scenario_index <- function(rows) {
  solved <- solved_columns(rows)
  trial <- given_trial_index(rows, solved)
  if ("pi_x" %in% solved) rows <- at_allocation(rows, 0.5, digits = 10L)
  # Each detectable effect has a trial of its own, and says so.
  is_assumed <- column_of(rows, "solved") != "effect"
  parts <- lapply(effect_columns, function(effect) {
    value <- assumed_effect(rows, effect)
    counts <- is_assumed & effect_counts(rows, effect)
    match(value, value) * (trial %in% trial[counts & value != first_in(trial, value, counts)])
  })
  group_index(c(list(trial), parts))
}

# Whether an effect bears on a row's power. Every effect moves a risk, and so its variance.
effect_counts <- function(rows, effect) {
  moves_variance(rows) | tests_effect(rows, effect) | !is_word(rows$test)
}

# The rows without what the `question` will replace.
before_solving <- function(rows, question) {
  rows$solved <- rep(question, row_count(rows))
  unknown <- if (question != "effect") solved_columns(rows)
  if ("pi_x" %in% unknown) rows <- at_allocation(rows, 0.5, digits = 10L)
  rows[!names(rows) %in% c(unknown, if ("pi_x" %in% unknown) "ratio_x")]
}

# The groups of `index` where rows are `together`, with every other row alone.
only_where <- function(together, index) {
  ifelse(together, index, max(index) + seq_along(together))
}

trials_of_one_size <- function(rows) {
  group_index(rows[c(".scenario", "n", "m_bar", "pi_x")], row_count(rows))
}

# A row for each of its tests.
first_scenario <- function(rows) {
  own <- which(rows$.scenario == 1L)
  take_rows(rows, own[!duplicated(rows$test[own])])
}

is_stepped_search <- function(solved) {
  solved %in% c("clusters", "simulated_clusters", "cheapest")
}
