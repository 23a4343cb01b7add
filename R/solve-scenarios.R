# The path that every planner function takes: cross the scenarios, check them, call the engine.

# The design's rows crossed with `settings`, the names of arguments in the caller's `frame`.
# An argument that was left out takes the plan's own column, where there is one.
cross_scenarios <- function(design, settings, frame, solves = NULL) {
  rows <- read_design(design, "design")
  unsolved <- rep_len(is_unsolved(rows), length(rows$rho))
  values <- list()
  inherited <- list()
  for (name in c(settings, analysis_columns)) {
    column <- if (name == "power") "target_power" else name
    if (eval(call("missing", as.name(name)), frame) && !is.null(rows[[column]])) {
      inherited[[column]] <- inherit_setting(rows[[column]], name, unsolved, frame)
    } else {
      values[[name]] <- check_setting(name, frame)
    }
  }
  sizes <- c(lengths(values), design = length(unsolved))
  check_rows(sizes, names(sizes))
  crossed <- cross_values(c(values, list(row = seq_along(unsolved))))
  names(crossed)[names(crossed) == "power"] <- "target_power"

  kept <- setdiff(names(rows), setdiff(known_columns, design_columns))
  rows <- c(take_rows(c(rows[kept], inherited), crossed$row), crossed[names(crossed) != "row"])
  check_effects(rows, unsolved[crossed$row], solves)
  if (!is.null(rows[["n"]])) check_arms(rows)
  warn_incomplete(!is_complete(rows, solves))
  rows
}

check_setting <- function(name, frame) {
  if (name == "n" && eval(quote(missing(n)), frame)) reject_missing("n", rules$n$allowed)
  check_column_as <- if (name == "power") check_numbers else check_field
  check_column_as(frame[[name]], name)
}

inherit_setting <- function(column, name, unsolved, frame) {
  if (name != "power") {
    return(check_column(column, name, name == "n" & unsolved))
  }
  target <- check_column(column, "target_power", TRUE)
  replace(target, is.na(target), frame$power)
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
        effect, "is NA, but the ", rows$test[lacking[1L]], " test needs it. ",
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

# Runs a routine on the rows marked `ready`, and gives its columns back with NA elsewhere.
solve_scenarios <- function(routine, rows, ready = TRUE, threads = default_threads()) {
  count <- length(rows$rho)
  index <- which(rep_len(ready, count))
  columns <- rows[intersect(names(rows), c(known_columns, ".step"))]
  if (length(index) == 0L) {
    return(list())
  }
  if (length(index) < count) columns <- take_rows(columns, index)
  sizes <- index_sizes(columns$sizes)
  columns$sizes <- sizes$position
  for (name in intersect(names(choices), names(columns))) {
    columns[[name]] <- choice_code(columns[[name]], name)
  }
  result <- run_engine(routine, c(lapply(columns, as.double), threads = threads), sizes$lists)
  lapply(result, function(values) replace(rep(NA_real_, count), index, values))
}

# Sets `columns` to what a routine finds, or NA.
with_solution <- function(rows, columns, routine, ready, ...) {
  found <- solve_scenarios(routine, rows, ready, ...)
  for (column in columns) {
    rows[[column]] <- if (length(found) > 0L) found[[column]] else rep(NA_real_, length(rows$rho))
  }
  rows
}

add_results <- function(rows) {
  complete <- is_complete(rows)
  rows$n_treated <- treated_clusters(rows)
  rows$people <- rows$n * rows$m_bar
  if (!is.null(rows[["cost_cluster_control"]])) {
    priced <- !is.na(Reduce(`+`, rows[unit_cost_columns]))
    rows <- with_solution(rows, "cost", engine_cost, complete & priced)
  }
  with_solution(rows, "power", engine_power, complete)
}

# `ready` marks the rows that were tried, and `explain(row)` says why one has no solution.
finish_plan <- function(rows, solved, ready = FALSE, explain = NULL) {
  count <- length(rows$rho)
  rows <- add_results(rows)
  rows$solved <- rep(solved, count)
  if (is.null(rows[["target_power"]])) rows$target_power <- rep(NA_real_, count)
  warn_unreachable(rows, which(ready & is.na(rows$power)), explain)
  rows$.step <- NULL
  new_plan(rows)
}

# Under a name that no column of the user's will have.
add_step <- function(rows, step) {
  step <- if (is.null(step)) default_step(rows$pi_x) else check_number(step, "step")
  rows$.step <- rep_len(step, length(rows$rho))
  rows
}

# A search over cluster sizes relies on power rising with size.
check_size_is_searchable <- function(rows) {
  uneven <- which(rows$CV > sqrt(3) & rows$rho > 0 & is.na(rows$sizes))
  if (length(uneven) > 0L) {
    reject(
      rows$CV[uneven[1L]], "CV", "at most 1.73 to solve for the cluster size",
      hint = paste(
        "Beyond that the approximation makes larger clusters look worse.",
        "List typical `sizes` instead, for which the formula holds."
      )
    )
  }
}
