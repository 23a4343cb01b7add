# The path that every planner function takes: cross the scenarios, check them, call the engine.

# The design's rows crossed with `settings`, the names of arguments in the caller's `frame`.
# An argument that was left out takes the plan's own column, where there is one.
cross_scenarios <- function(design, settings, frame, solves = NULL) {
  settings <- c(settings, analysis_columns)
  columns <- replace(settings, settings == "power", "target_power")
  left_out <- vapply(settings, function(name) eval(call("missing", as.name(name)), frame), NA)
  unused <- c(columns[!left_out], setdiff(c("target_power", "budget"), columns))
  rows <- read_design(design, "design", c(unused, simulation_columns, "cost"))
  if ("power" %in% settings[left_out]) warn_if_power_was_typed(rows)
  unsolved <- rep_len(is_unsolved(rows), row_count(rows))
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

  kept <- is_own(names(rows)) | names(rows) %in% c(design_columns, columns[inherits])
  rows <- c(take_rows(rows[kept], crossed$row), crossed[names(crossed) != "row"])
  check_trials(rows, unsolved[crossed$row], solves)
  warn_incomplete(!is_complete(rows, solves))
  rows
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

# What a design and its analysis must satisfy together.
check_trials <- function(rows, unsolved, solves = NULL) {
  check_effects(rows, unsolved, solves)
  if (!is.null(rows[["n"]])) check_arms(rows)
}

# Whether each row's test uses this effect.
uses_effect <- function(test, effect) {
  test %in% names(Filter(function(used) effect %in% used, effects_used))
}

# When solving for effects, only the tests of two need any: they keep their ratio.
lacks_effect <- function(rows, effect, solves) {
  needed <- uses_effect(rows$test, effect)
  if ("effect" %in% solves) needed <- needed & rows$test %in% two_effect_tests
  needed & is.na(rows[[effect]])
}

check_effects <- function(rows, unsolved, solves = NULL) {
  for (effect in effect_columns) {
    lacking <- which(lacks_effect(rows, effect, solves) & !unsolved)
    if (length(lacking) > 0L) {
      stop_argument(
        effect, "is NA", if (row_count(rows) > 1L) locate(lacking, "row"), ", but the ",
        rows$test[lacking[1L]], " test needs it. ",
        "Give h2x2_design() a number other than 0, or choose another `test`."
      )
    }
  }
}

# Whether a row has every input, other than what is being solved for.
is_complete <- function(rows, solves = NULL) {
  lacking <- lapply(effect_columns, lacks_effect, rows = rows, solves = solves)
  sizes <- lapply(rows[setdiff(c("n", "m_bar"), solves)], is.na)
  !Reduce(`|`, c(lacking, sizes))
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

treated_clusters <- function(rows) {
  run_engine(engine_treated_clusters, rows[c("n", "pi_x")])$n_treated
}

default_step <- function(pi_x) {
  1 + (pi_x == 0.5)
}

fewest_clusters <- function(pi_x, step) {
  run_engine(engine_fewest_clusters, list(pi_x = pi_x, .step = step))$fewest
}

# The clusters that leave one degree of freedom.
clusters_for_one_df <- function(rows) {
  3 + (rows$r2_cluster > 0)
}

check_arms <- function(rows, needs_df = is_corrected(rows$test, rows$correction)) {
  treated <- treated_clusters(rows)
  empty <- which(treated < 1 | treated >= rows$n)[1L]
  if (!is.na(empty)) {
    share <- format_value(rows$pi_x[empty])
    reject(rows$n[empty], "n", paste("enough for a cluster in each arm with `pi_x` =", share))
  }
  fewest <- clusters_for_one_df(rows)
  short <- which(needs_df & rows$n < fewest)[1L]
  if (!is.na(short)) {
    reject(rows$n[short], "n", paste("at least", fewest[short], "to leave a degree of freedom"))
  }
}

# The rows with the unknown of the question `solved` filled in.
solve_for <- function(rows, solved, ready, ...) {
  switch(solved,
    clusters = with_solution(rows, "n", engine_clusters, ready, ...),
    cluster_size = {
      check_size_is_searchable(rows)
      with_solution(rows, "m_bar", engine_cluster_size, ready)
    },
    cheapest = {
      check_size_is_searchable(rows)
      with_solution(rows, c("n", "m_bar"), engine_cheapest, ready & is_priced(rows))
    },
    effect = {
      found <- with_solution(rows, effect_columns, engine_effect, ready)
      for (effect in effect_columns) {
        used <- uses_effect(rows$test, effect)
        rows[[effect]][used] <- found[[effect]][used]
      }
      rows
    }
  )
}

is_priced <- function(rows) {
  !is.na(Reduce(`+`, lapply(unit_cost_columns, column_of, rows = rows)))
}

add_results <- function(rows) {
  complete <- is_complete(rows)
  rows$n_treated <- treated_clusters(rows)
  rows$people <- rows$n * rows$m_bar
  if (!is.null(rows[["cost_cluster_control"]])) {
    rows <- with_solution(rows, "cost", engine_cost, complete & is_priced(rows))
  }
  with_solution(rows, "power", engine_power, complete)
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

add_step <- function(rows, step) {
  step <- if (is.null(step)) default_step(rows$pi_x) else check_number(step, "step")
  rows$.step <- rep_len(step, row_count(rows))
  rows
}

# A search over cluster sizes relies on power rising with size.
check_size_is_searchable <- function(rows) {
  uneven <- which(rows$CV > sqrt(3) & rows$rho > 0 & has_size_model(rows, "approximate"))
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
