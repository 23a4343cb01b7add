# Checks what a plan says of itself before it is printed or reported, since any cell may be edited.

# Clusters drawn in about a second.
print_simulation_budget <- 3e7
report_simulation_budget <- 30 * print_simulation_budget

checked_plan <- function(stored, simulation_budget) {
  confirm_solutions(confirm_simulations(refresh_plan(stored), simulation_budget))
}

# Adds `.confirmed`, and the `.step` with which solving again gives the row. Where it does not,
# `.best` holds what its own step gives.
confirm_solutions <- function(rows) {
  count <- row_count(rows)
  rows$.confirmed <- rows$solved %in% c("power", "simulated_clusters") | is.na(rows$power)
  rows$.step <- rep(NA_real_, count)
  rows$.best <- rep(NA_character_, count)
  rows$.passed_over <- logical(count)
  has_aim <- !is.na(rows$target_power) | rows$solved == "cheapest" &
    !is.na(column_of(rows, "budget"))
  steps <- steps_to_try(rows)
  for (solved in unique(rows$solved[!rows$.confirmed & has_aim])) {
    for (attempt in seq_along(steps)) {
      rows$.step <- ifelse(rows$.confirmed, rows$.step, or_else(steps[[attempt]], rows$.step))
      open <- which(!rows$.confirmed & has_aim & rows$solved == solved & !is.na(steps[[attempt]]))
      if (length(open) == 0L) next
      given <- take_rows(rows, open)
      best <- solve_again(given, solved)
      rows$.confirmed[open] <- is_same_solution(given, best)
      rows$.passed_over[open] <- best$.passed_over %in% 1
      if (attempt == 1L) rows$.best[open] <- describe_solution(best, solved)
    }
  }
  rows
}

solve_again <- function(rows, question) {
  if (is.null(rows[[".trial"]]) && question != "effect") {
    rows$.trial <- only_where(column_of(rows, "one_trial"), whole_trials(rows))
  }
  try_rows(rows, function(rows) add_results(solve_for(rows, question)))
}

is_same_solution <- function(given, best) {
  close <- function(effect) {
    gap <- abs(given[[effect]] - best[[effect]])
    !tests_effect(given, effect) | gap <= half_last_digit(given[[effect]]) +
      1e-4 * abs(best[[effect]])
  }
  effects <- lapply(list(given, best), column_of, "effect")
  same_effect <- is.na(effects[[1L]]) |
    abs(effects[[1L]] - effects[[2L]]) <= 1e-4 * abs(effects[[2L]])
  same <- !is.na(best$power) & same_effect & given$n == best$n & given$m_bar == best$m_bar &
    given$n_treated == best$n_treated
  # A budget that buys a power of 1, to rounding, has many best designs.
  as_good <- column_of(given, "choose_pi_x") & given$power > 1 - 1e-12 &
    column_of(given, "cost") <= column_of(given, "budget")
  if (!is.null(best[[".trial"]])) as_good <- !best$.trial %in% best$.trial[!as_good %in% TRUE]
  (Reduce(`&`, lapply(effect_columns, close), same) | as_good) %in% TRUE
}

describe_solution <- function(rows, solved) {
  size <- paste(format_number(rows$n), "{clusters}")
  text <- switch(solved,
    clusters = size,
    cluster_size = paste("a mean size of", format_number(rows$m_bar)),
    effect = paste("an effect of", format_number(leading_effect(rows), 3L)),
    cheapest = paste0(
      size, " of ", format_number(rows$m_bar), " at a cost of ",
      format_number(column_of(rows, "cost"), 7L)
    )
  )
  replace(text, is.na(rows$power), NA)
}

# Repeats the simulations that this session has not run. `.unrepeated` marks those beyond `budget`.
confirm_simulations <- function(rows, budget) {
  if (is.null(rows[["sim_power"]])) {
    return(rows)
  }
  stored <- !is.na(rows$sim_power)
  doubtful <- stored & !simulation_keys(rows) %in% session$simulated
  runnable <- doubtful & !is.na(rows$nsim + rows$seed + rows$power) & is_simulable(rows)
  repeated <- runnable & cumsum(ifelse(runnable, simulation_work(rows), 0)) <= budget
  again <- with_solution(rows, rates_in(rows), wrap__engine_simulate, repeated)
  for (column in rates_in(rows)) {
    rows$.edited <- rows$.edited | differs(again[[column]], column_of(rows, column))
    rows[[column]] <- replace(column_of(rows, column), repeated, again[[column]][repeated])
  }
  if (any(repeated)) remember_simulated(take_rows(rows, repeated))
  rows$.unrepeated <- runnable & !repeated
  rows$.edited <- rows$.edited | doubtful & !runnable
  forget(rows, !stored | doubtful & !runnable, simulation_columns)
}
