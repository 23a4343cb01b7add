# The lines of a plot: each scenario's power along the quantity that was solved for.

max_lines <- 12L
points_per_line <- 150L
# A family's point counts thousands of cases. With covariates and an uncertain ICC, the I-U test's
# is a mean of a thousand double integrals.
points_per_slow_line <- 36L

plotted_rule <- rule("from -1e100 to 1e100", -1e100, 1e100)

plan_curves <- function(rows, y, against, xlim) {
  if (identical(y, "power") && is.null(against)) {
    allowed <- if (effect_axis(rows) == "effect") non_negative_rule else plotted_rule
    power_curves(rows, check_range(xlim, "xlim", allowed))
  } else if (shows_icc(rows, y, against)) {
    icc_curves(rows, check_range(xlim, "xlim", plotted_rule))
  } else {
    result_curves(rows, y, against, check_range(xlim, "xlim", plotted_rule))
  }
}

limit_lines <- function(scenario) {
  if (max(scenario) > max_lines) {
    warn_h2x2(
      "Drew the first ", max_lines, " of ", format_number(max(scenario)),
      " scenarios. Use subset() to choose others.",
      class = "h2x2_too_many_lines"
    )
  }
  scenario <= max_lines
}

# The lines, the rows that they pass through, and each row's line (`scenario`) and place (`at`).
power_curves <- function(rows, xlim) {
  axis <- plot_axis(rows)
  drawable <- is_complete(rows, axis$solves)
  if (!any(drawable)) stop_argument("x", "has no row with a solution to plot.")
  rows <- with_family_lines(take_rows(rows, drawable))
  scenario <- group_index(scenario_inputs(rows, axis), row_count(rows))
  kept <- limit_lines(scenario)
  rows <- take_rows(rows, kept)
  scenario <- scenario[kept]
  at <- axis$position(rows)
  range <- plot_range(at, if (is.null(xlim)) axis$xlim else xlim, axis$fallback)
  first <- take_rows(rows, !duplicated(scenario))
  lines <- lapply(seq_along(first$rho), function(i) {
    line <- trace_line(take_rows(first, i), axis, range, at[scenario == i])
    data.frame(scenario = rep(i, length(line$x)), line)
  })
  c(range, list(
    lines = do.call(rbind, lines), inputs = scenario_inputs(first, axis), label = axis$label,
    rows = replace(rows, "sim_power", list(shown_power(rows, "sim_"))), scenario = scenario,
    at = at,
    height = shown_power(rows), y = "power",
    y_label = paste(capitalise(power_noun(rows)), "(%)")
  ))
}

# The rows, after a copy of one from each family that aims at all or any, marked `.is_together`.
with_family_lines <- function(rows) {
  count <- row_count(rows)
  aims <- which(column_of(rows, "success") != "each")
  aims <- aims[!duplicated(rows$.scenario[aims])]
  c(
    take_rows(rows, c(aims, seq_len(count))),
    list(.is_together = rep(c(TRUE, FALSE), c(length(aims), count)))
  )
}

shown_power <- function(rows, prefix = "") {
  ifelse(rows$.is_together, aimed_power(rows, prefix), column_of(rows, paste0(prefix, "power")))
}

scenario_inputs <- function(rows, axis) {
  moved <- NULL
  if (identical(axis$solves, "effect")) {
    rows$effect_ratio <- ifelse(
      rows$test %in% two_effect_tests, to_link(rows, rows$delta_z) / to_link(rows, rows$delta_x), NA
    )
    moved <- if (any(is_general(rows))) moved_columns(rows)
    for (effect in effect_columns) rows <- forget(rows, tests_effect(rows, effect), effect)
  }
  rows <- forget(rows, rows$.is_together, "claim")
  rows$test[rows$.is_together] <- paste(rows$success[rows$.is_together], "of them")
  varying_inputs(rows, except = c(setdiff(axis$moves, effect_columns), moved, axis$ignores))
}

plot_range <- function(at, xlim, fallback) {
  ends <- if (all_na(at)) c(fallback, fallback) else range(at, na.rm = TRUE)
  log <- is.null(xlim) && ends[2L] > 10 * ends[1L]
  if (is.null(xlim)) xlim <- if (log) ends * c(0.25, 2) else c(0, 1.5 * ends[2L])
  list(xlim = xlim, log = log)
}

trace_line <- function(row, axis, range, solutions) {
  is_slow <- is_family(row) ||
    identical(row$test, "I-U") && has_uncertain_icc(row) && is_given(row, "cluster_covariates")
  count <- if (is_slow) points_per_slow_line else points_per_line
  grid <- if (range$log) {
    exp(seq(log(range$xlim[1L]), log(range$xlim[2L]), length.out = count))
  } else {
    seq(range$xlim[1L], range$xlim[2L], length.out = count)
  }
  points <- axis$place(row, grid, solutions[!is.na(solutions)])
  # Heavy attrition can leave the smallest clusters of a line outside the approximation.
  traced <- try_rows(points, add_results)
  x <- replace(as.double(axis$position(traced)), is.na(traced$power), NA)
  inside <- order(x)[is_between(x[order(x)], range$xlim)]
  list(x = x[inside], y = as.double(shown_power(traced)[inside]))
}

# An axis says which inputs it `moves`, where a row lies on it, and how to `place` a row along it.
plot_axis <- function(rows) {
  solved <- if (is_constant(rows$solved)) rows$solved[1L] else "power"
  priced <- identical(is.na(rows[["cost"]]), is.na(rows$power))
  if (solved == "cheapest" && !priced) solved <- "power"
  if (solved == "effect") solved <- effect_axis(rows)
  axis <- switch(solved,
    measure = measure_axis(rows),
    cluster_size = list(
      label = "Mean cluster size (people recruited)", solves = "m_bar", moves = "m_bar",
      fallback = 200, position = function(rows) rows$m_bar,
      place = function(row, grid, solutions) {
        sizes <- pmax(round(grid / size_step(row)) * size_step(row), least_size(row))
        vary(row, "m_bar", c(sizes, solutions))
      }
    ),
    effect = list(
      label = effect_axis_label(rows), solves = "effect", moves = effect_columns,
      fallback = sqrt(rows$sigma2_y[1L]), position = effect_distance, place = place_effects
    ),
    cheapest = list(
      label = "Cost, as clusters are added", moves = "n",
      position = function(rows) rows$cost,
      place = function(row, grid, solutions) place_clusters(row, grid / row$cost * row$n, row$n)
    ),
    list(
      label = "Number of clusters", moves = "n",
      position = function(rows) rows$n, place = place_clusters
    )
  )
  # The best size differs with the aim, so on a cost axis each aim has its own line.
  axis$ignores <- if (solved == "cheapest") {
    solved_columns(rows)
  } else {
    c("target_power", "budget", "one_trial")
  }
  axis
}

vary <- function(row, column, values) {
  values <- unique(values)
  replace(take_rows(row, rep(1L, length(values))), column, list(values))
}

place_clusters <- function(row, grid, solutions) {
  vary(row, "n", c(allowed_clusters(row, grid), solutions))
}

allowed_clusters <- function(row, grid) {
  row <- add_step(row, NULL)
  pmin(pmax(row$.step * round(grid / row$.step), fewest_clusters(row)), max_clusters)
}

place_effects <- function(row, grid, solutions) {
  distances <- unique(c(grid, solutions))
  side <- if (is.na(leading_effect(row))) row$.side else effect_side(row)
  points <- take_rows(row, rep(1L, length(distances)))
  at_effect(points, from_link(row, to_link(row, leading_null(row)) + side * distances))
}

# Effects on several scales share none, so they get that of "power".
effect_axis <- function(rows) {
  scales <- list(kind_index(rows, outcomes), column_of(rows, "measure"))
  if (all(vapply(scales, is_constant, NA))) ask(rows, "effect_axis") else "power"
}

# Such an effect is drawn as itself, from its null hypothesis to beyond the solutions.
measure_axis <- function(rows) {
  null <- to_link(rows, leading_null(rows))
  found <- to_link(rows, leading_effect(rows))
  base <- whichever_given(rows, base_columns)
  reach <- if (is_ratio(rows)[1L]) 1 else max(groups_of(rows)$cells[, 1L], na.rm = TRUE) / 1.5
  found[is.na(found)] <- (null + rows$.side * reach)[is.na(found)]
  list(
    label = paste0(
      capitalise(rows$measure[1L]),
      if (is_constant(base) && !anyNA(base)) {
        outcome <- outcome_of(rows)
        paste(", from a", outcome$value, "of", outcome$format(base[1L]))
      }
    ),
    solves = "effect", moves = effect_columns, position = leading_effect,
    xlim = range(from_link(rows, c(null, null + 1.5 * (found - null)))),
    place = function(row, grid, solutions) {
      side <- if (is.na(leading_effect(row))) row$.side else effect_side(row)
      distances <- function(x) (to_link(row, x) - to_link(row, leading_null(row))) * side
      place_effects(row, distances(grid[grid > 0 | !is_ratio(row)]), distances(solutions))
    }
  )
}

effect_axis_label <- function(rows) {
  used <- unique(effects_used[unique(rows$test)])
  if (!all_na(tested_margin(rows))) {
    return("Distance of the effect from its margin")
  }
  if (length(used) > 1L || any(is_general(rows))) {
    return("Size of the effect tested (outcome units)")
  }
  paste0(
    "Size of the ", effect_nouns[[used[[1L]][1L]]],
    if (length(used[[1L]]) > 1L) ", the other in proportion" else " (outcome units)"
  )
}
