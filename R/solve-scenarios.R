# The path that every planner function takes: cross the scenarios, check them, call the engine.

# The design's rows crossed with `settings`, the names of arguments in the caller's `frame`.
# An argument that was left out takes the plan's own column, where there is one.
cross_scenarios <- function(design, settings, frame, solved) {
  solves <- unknowns[[solved]]
  settings <- c(settings, analysis_columns)
  columns <- replace(settings, settings == "power", "target_power")
  is_left_out <- function(name) {
    eval(call("missing", as.name(name)), frame) || name %in% optional_columns &&
      is.null(frame[[name]])
  }
  left_out <- vapply(settings, is_left_out, NA)
  unused <- c(columns[!left_out], setdiff(c("target_power", "budget", "choose_pi_x"), columns))
  rows <- read_design(design, "design", c(unused, simulation_columns, "cost"))
  if ("power" %in% settings[left_out]) warn_if_power_was_typed(rows)
  unsolved <- rep_len(is_unsolved(rows), row_count(rows))
  keeps_family <- all(left_out[c("test", "adjust", "success")])
  inherits <- left_out & columns %in% names(rows)
  for (i in which(inherits)) {
    rows[[columns[i]]] <- inherit_setting(rows[[columns[i]]], settings[i], unsolved, frame)
  }
  given <- settings[!inherits & !(left_out & settings %in% optional_columns)]
  values <- lapply(stats::setNames(nm = given), check_setting, frame)
  sizes <- c(lengths(values), design = length(unsolved))
  check_rows(sizes, names(sizes))
  crossed <- cross_values(c(values, list(row = seq_along(unsolved))))
  names(crossed)[names(crossed) == "power"] <- "target_power"

  kept <- is_own(names(rows)) |
    names(rows) %in% c(design_columns, columns[inherits], if (keeps_family) "family")
  together <- column_of(rows, "one_trial")
  rows <- c(
    take_rows(rows[kept], crossed$row), crossed[names(crossed) != "row"],
    list(.origin = crossed$row)
  )
  # A table of one arm has only its levels to compare.
  if ("test" %in% intersect(given, settings[left_out])) {
    rows$test[count_arms(rows) == 1L] <- "individual"
  }
  rows <- with_tests_spelt_out(rows)
  rows <- if (any(is_together(rows))) {
    unite_trials(rows, solved)
  } else {
    share_stored_effects(rows[names(rows) != "family"], together[rows$.origin], NULL)
  }
  rows <- complete_trials(rows, unsolved[rows$.origin], solves, rows[[".trial"]])
  check_meanings(rows)
  warn_incomplete(!is_complete(rows, solves))
  warn_beyond_margin(rows)
  rows
}

with_tests_spelt_out <- function(rows) {
  if (!any(is_general(rows))) {
    return(rows)
  }
  tests <- spell_out_tests(rows)
  check_rows(sum(lengths(tests)), "test")
  rows <- replace(
    take_rows(rows, rep(seq_along(tests), lengths(tests))), "test", list(unlist(tests))
  )
  claims_of(rows)
  replace(rows, "test", list(as_inert_test(rows$test)))
}

check_setting <- function(name, frame) {
  if (name == "n" && eval(quote(missing(n)), frame)) reject_missing("n", rules$n$allowed)
  if (name == "power") check_numbers(frame$power, name) else check_field(frame[[name]], name)
}

# A blank cell takes the argument's default.
inherit_setting <- function(column, name, unsolved, frame) {
  if (name == "n") {
    check_field(column, name, unsolved, "row")
  } else if (name %in% optional_columns) {
    column
  } else {
    replace(column, is.na(column), frame[[name]])
  }
}

warn_incomplete <- function(incomplete) {
  if (any(incomplete)) {
    warn_h2x2(
      "The result is NA in ", format_places(which(incomplete)),
      ", where the plan given had no solution.",
      class = "h2x2_unreachable"
    )
  }
}

# What each question replaces.
unknowns <- list(
  clusters = "n", cluster_size = "m_bar", effect = "effect", cheapest = c("n", "m_bar")
)

# The rows with the unknown of the question `solved` filled in.
solve_for <- function(rows, solved, ready, ...) {
  if (solved != "effect") rows <- add_trials(rows, solved)
  switch(solved,
    clusters = with_solution(rows, "n", engine_clusters, ready, ...),
    cluster_size = {
      check_size_is_searchable(rows)
      with_solution(rows, "m_bar", engine_cluster_size, ready)
    },
    cheapest = {
      check_size_is_searchable(rows)
      found <- with_solution(
        rows, c("n", "m_bar", ".share", ".guarded"), engine_cheapest, ready & is_priced(rows)
      )
      chosen <- column_of(rows, "choose_pi_x") & !is.na(found$n)
      at_allocation(found, ifelse(chosen, found$.share, rows$pi_x))
    },
    effect = with_moved_effects(rows, solve_scenarios(engine_effect, rows, ready))
  )
}

is_priced <- function(rows) {
  has <- function(unit, listed) {
    is_given(rows, listed) |
      is_given(rows, paste0("cost_", unit, "_control")) &
        is_given(rows, paste0("cost_", unit, "_treated"))
  }
  has("cluster", "cost_by_arm") & has("person", "cost_by_level")
}

add_results <- function(rows) {
  complete <- is_complete(rows)
  rows[c("n_treated", "people")] <- arms_of(rows)[c("n_treated", "people")]
  if (!is.null(rows[["cost_cluster_control"]])) {
    rows <- with_solution(rows, "cost", engine_cost, complete & is_priced(rows))
  }
  uncertain <- has_uncertain_icc(rows)
  rows$power_at_rho <- if (any(uncertain)) power_at_icc(rows, rows$rho, complete & uncertain)
  together <- c("power_all", "power_any")
  has_family <- any(is_family(rows))
  with_solution(
    rows[!names(rows) %in% together], c("power", if (has_family) together), engine_power, complete
  )
}

power_at_icc <- function(rows, rho, ready) {
  with_solution(at_icc(rows, rho), "power", engine_power, ready)$power
}

# `ready` marks the rows that were tried, and `explain(row)` says why one has no solution.
finish_plan <- function(rows, solved, ready = FALSE, explain = NULL) {
  count <- row_count(rows)
  rows <- add_results(rows)
  rows$solved <- rep(solved, count)
  if (is.null(rows[["target_power"]])) rows$target_power <- rep(NA_real_, count)
  warn_unreachable(rows, which(ready & is.na(rows$power)), explain)
  new_plan(rows)
}

# Equal arms need a multiple of their number, and a ratio one of its sum.
default_step <- function(rows) {
  is_equal <- is.na(rows$pi_x) | rows$pi_x == 0.5 | has_schedule(rows)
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

# A search over cluster sizes relies on power rising with size.
check_size_is_searchable <- function(rows) {
  uneven <- which(rows$CV > sqrt(3) & highest_icc(rows) > 0 & has_size_model(rows, "approximate"))
  if (length(uneven) > 0L) {
    reject(
      rows$CV[uneven[1L]], "CV", "at most 1.73 to solve for the cluster size",
      hint = paste(
        "Beyond that the approximation makes larger clusters look worse.",
        "Use `size_model = \"gamma\"`, or list typical `sizes`."
      )
    )
  }
}

# `compute(rows)`, with a power of NA in the trials that it refuses.
try_rows <- function(rows, compute) {
  count <- row_count(rows)
  trial <- if (is.null(rows[[".trial"]])) seq_len(count) else rows$.trial
  tryCatch(compute(rows), h2x2_error = function(error) {
    rows$power <- rep(NA_real_, count)
    trials <- unique(trial)
    if (length(trials) > 1L) {
      for (half in split(seq_len(count), trial %in% trials[seq_len(length(trials) / 2)])) {
        rows <- put_rows(rows, half, try_rows(take_rows(rows, half), compute))
      }
    }
    rows
  })
}
