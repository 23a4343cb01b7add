# Reads a stored or edited plan, and brings its results up to date.

# Any data frame that describes whole trials, checked. Its results are as they were stored.
# `.scenario` numbers the rows that are the tests of one trial, so nothing later need guess.
read_stored_plan <- function(x, name, is_put_to_use = FALSE) {
  rows <- read_design(x, name, is_put_to_use = is_put_to_use)
  require_columns(
    rows, "n", name,
    "Turn a design into a plan with h2x2_power(), h2x2_clusters() or another planner function."
  )
  unsolved <- is_unsolved(rows)
  check_field(rows[["n"]], "n", unsolved, "row")
  groups <- Filter(
    function(group) any(group %in% names(rows)), list(cost_columns, simulation_columns)
  )
  for (column in setdiff(c(plan_columns, unlist(groups)), optional_columns)) {
    rows[[column]] <- column_of(rows, column)
  }
  tests <- spell_out_tests(rows)
  reject_rows(
    lengths(tests) > 1L, rows, "test", "one comparison in each row of a plan",
    "Give the plan to a planner function."
  )
  rows$test <- unlist(tests)
  rows <- share_stored_effects(rows, is_together(rows), solved_columns(rows))
  has_family <- any(is_family(rows), is_given(rows, "family"))
  rows <- complete_trials(rows, unsolved, trial = if (has_family) scenario_index(rows))
  rows <- with_stored_size_model(rows)
  c(rows, list(.scenario = scenario_index(rows)))
}

has_stored_power <- function(rows) {
  power <- try_rows(rows, add_results)$power
  !is.na(power + rows$power) & !differs(power, rows$power, slack_from_effects(rows))
}

read_plan <- function(x, name, ...) {
  announce_edits(refresh_plan(read_stored_plan(x, name, ...)))
}

# The rows with their results computed again, and `.edited` where those had changed.
refresh_plan <- function(stored) {
  rows <- add_results(stored)
  has_moved <- function(column) differs(column_of(rows, column), column_of(stored, column))
  changed <- differs(rows$power, stored$power, slack_from_effects(stored)) |
    differs(rows$people, stored$people, 1 + 1e-3 * stored$people * (stored$m_bar %% 1 > 0)) |
    differs(rows$n_treated, stored$n_treated) | has_moved("power_all") | has_moved("power_any") |
    is.na(stored$power) & !is.na(rows$power) & rows$solved != "power"
  rows$solved[changed] <- "power"
  # What is no longer a solution tells scenarios apart.
  if (any(changed)) rows$.scenario <- scenario_index(rows)
  rows <- forget(rows, changed, c("effect", "target_power", "budget", simulation_columns))
  found <- is_given(rows, "effect")
  if (any(found)) rows$effect[found] <- leading_effect(rows)[found]
  rows$.edited <- changed | has_moved("cost") | has_moved("power_at_rho") & rows$solved != "effect"
  if (is.null(rows[["sim_power"]])) rows else refresh_simulation(rows)
}

# The standard error follows from the other two, so it shows an edit to any of the three.
refresh_simulation <- function(rows) {
  se <- sqrt(rows$sim_power * (1 - rows$sim_power) / rows$nsim)
  from_rounding <- pmin(sqrt(half_last_digit(rows$sim_power) / rows$nsim), 1e-3)
  changed <- differs(se, rows$sim_se, from_rounding)
  rows$sim_se <- or_else(rows$sim_se, se)
  rows$.edited <- rows$.edited | changed
  forget(rows, changed, simulation_columns)
}

# Half a unit in the last decimal place that a column was stored with.
half_last_digit <- function(stored) {
  stored <- stored[!is.na(stored)]
  fits <- function(digits) all(abs(stored - round(stored, digits)) < 1e-12 * pmax(1, abs(stored)))
  0.5 * 10^-Find(fits, 2:6, nomatch = 6L) + 5e-7
}

# Agreement to the digits stored is no edit.
differs <- function(computed, stored, slack = 0) {
  gap <- abs(computed - stored) - slack - half_last_digit(stored) - 1e-12 * abs(stored)
  !is.na(gap) & gap > 0
}

# A spreadsheet that rounds a solved effect moves the power, by at most twice as large a share.
slack_from_effects <- function(rows) {
  slack <- 0
  for (effect in effect_columns) {
    solved <- rows$solved == "effect" & tests_effect(rows, effect)
    share <- half_last_digit(rows[[effect]][solved]) / effect_distance(rows) / ifelse(
      is_ratio(rows), rows[[effect]], 1
    )
    slack <- slack + ifelse(solved & !is.na(share), pmin(2 * share, 0.005), 0)
  }
  slack
}

announce_edits <- function(rows) {
  if (any(rows$.edited)) {
    inform_h2x2(
      "The plan has been edited in ", format_places(which(rows$.edited)),
      ", or this version corrects it. Its results were computed again, and any target or ",
      "simulation that no longer applies was dropped.",
      class = "h2x2_edited"
    )
  }
  rows
}

# In a plan `power` is a result, so a round number typed over it would change nothing.
check_power_is_not_typed <- function(rows, plan) {
  power <- column_of(rows, "power")
  is_target <- (power == column_of(rows, "target_power")) %in% TRUE
  typed <- which(power == round(power, 3L) & power < 1 & !is_target)
  if (length(typed) > 0L && !all(has_stored_power(read_stored_plan(plan, "design"))[typed])) {
    stop_argument(
      "power", "is ", format_value(power[typed[1L]]), ", which is not the plan's result. For a ",
      "new target, edit `target_power`, or give the argument `power`."
    )
  }
}

check_first_row_is_solved <- function(rows) {
  if (is.na(rows$power[1L])) {
    stop_argument(
      "plan", "has no solution in its first row, which is the one used. ",
      "Put another first, or use subset(plan, !is.na(power))."
    )
  }
}
