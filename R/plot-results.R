# The lines of a plot of any result against any input: the plan, solved again along that input.

#' @include field.R
NULL

points_per_solved_line <- 61L

power_columns <- c("power", "power_all", "power_any")

result_labels <- c(
  power = "Power (%)", n = "Clusters", n_treated = "Treated clusters", people = "People",
  m_bar = "Mean cluster size", cost = "Cost", effect = "Detectable effect",
  power_all = "Chance that all succeed (%)", power_any = "Chance that any succeeds (%)",
  sim_power = "Simulated power (%)", sim_type1 = "Simulated type I error (%)"
)

numeric_inputs <- setdiff(
  intersect(names(field_values("label")), names(Filter(is.list, field_values("allowed")))), "sides"
)

check_axis <- function(x, name, allowed) {
  if (!is_one_text(x)) reject_choice(x, name, allowed)
  meant <- if (x %in% allowed) x else unname(field_by_key[name_key(x)])
  if (meant %in% effect_columns && name == "y") meant <- "effect"
  if (meant %in% "power" && name == "against") meant <- "target_power"
  if (!meant %in% allowed) reject_choice(x, name, allowed)
  meant
}

# The question whose answer is `y`, when `against` is given.
question_for <- function(rows, y, against) {
  own <- rows$solved[1L]
  is_free <- !against %in% c("n", "m_bar", solved_columns(rows))
  if (is_rate(y)) {
    "power"
  } else if (y == "effect") {
    "effect"
  } else if (own == "cheapest" && is_free) {
    own
  } else if (any(y == "m_bar", against == "n", y == "people" & own == "cluster_size" & is_free)) {
    "cluster_size"
  } else {
    "clusters"
  }
}

result_curves <- function(rows, y, against, xlim) {
  y <- check_axis(y, "y", names(result_labels))
  against <- check_axis(against, "against", numeric_inputs)
  question <- question_for(rows, y, against)
  rows <- take_rows(rows, is_complete(rows, unknowns[[question]]))
  if (against == "periods") rows$periods <- count_periods(rows)
  check_axes(rows, y, against, question)
  rows[[against]] <- column_of(rows, against)
  is_own_question <- rows$solved == question | question == "power"
  if (question != "power") {
    rows$target_power[
      is.na(rows$target_power) & (question != "cheapest" | is.na(column_of(rows, "budget")))
    ] <- 0.8
  }
  inputs_of <- function(rows) {
    varying_inputs(rows, except = unshown_inputs(rows, y, against, question))
  }
  scenario <- group_index(inputs_of(rows), row_count(rows))
  kept <- limit_lines(scenario)
  rows <- take_rows(rows, kept)
  scenario <- scenario[kept]
  if (is.null(xlim)) xlim <- input_range(rows[[against]], against)
  points <- if (y %in% rate_columns) {
    c(rows, list(.line = scenario))
  } else {
    solve_along(rows, scenario, against, xlim, question)
  }
  lines <- data.frame(scenario = points$.line, x = points[[against]], y = result_of(points, y))
  lines <- unique(lines[!is.na(lines$y) & is_between(lines$x, xlim), ])
  if (nrow(lines) == 0L) {
    stop_argument("x", "has no `", y, "` to plot against `", against, "` in this range.")
  }
  list(
    lines = data.frame(lines[order(lines$scenario, lines$x), ], row.names = NULL),
    xlim = xlim, log = FALSE, inputs = inputs_of(take_rows(rows, !duplicated(scenario))),
    label = input_names[[against]], rows = rows, scenario = scenario, at = rows[[against]],
    height = ifelse(is_own_question[kept], result_of(rows, y), NA), y = y,
    y_label = result_label(rows, y, question)
  )
}

check_axes <- function(rows, y, against, question) {
  if (row_count(rows) == 0L) stop_argument("x", "has no row with a solution to plot.")
  if (question != "power" && joins_outcomes(rows)) {
    reject(
      y, "y", "a power for several outcomes in one trial", hint = "Or plot one outcome's rows."
    )
  }
  unknown <- if (question == "effect") moved_columns(rows) else unknowns[[question]]
  if (question == "effect") check_families(rows, "effect")
  if (y %in% power_columns[-1L] && !any(is_family(rows))) {
    reject(
      y, "y", "\"power\" unless the plan has a family", hint = "Plan it with `success = \"all\"`."
    )
  }
  if (against %in% c(y, unknown)) {
    reject(against, "against", paste0("an input from which `", y, "` follows"))
  }
  check_has_input(rows, against)
}

check_has_input <- function(rows, against) {
  if (all_na(column_of(rows, against))) reject(against, "against", "an input that the plan has")
  if (against == "periods" && anyNA(schedule_word(rows))) {
    reject(against, "against",
           "another input unless `schedule` is \"baseline\", \"crossover\" or \"wedge\"")
  }
  if (any(lists_field(rows, "fills", against))) {
    reject(against, "against", "another input when the plan has a `schedule`")
  }
  if (against == "CV" && !all_na(rows$sizes)) {
    reject(against, "against", "another input when the plan lists its `sizes`")
  }
}

# What does not tell lines apart: the axis, what is solved for, and aims that play no part.
unshown_inputs <- function(rows, y, against, question) {
  shares_trial <- all(is_together(rows)) && !question %in% c("power", "effect") ||
    y %in% power_columns[-1L]
  c(
    against, if (against == "periods") c("schedule", "pi_x"), unknowns[[question]],
    if (question == "effect") moved_columns(rows),
    if (question == "cheapest" || y %in% rate_columns) solved_columns(rows),
    if (question == "power") c("target_power", "budget", fields_in("search")),
    if (shares_trial) "test"
  )
}

result_of <- function(rows, y) {
  values <- if (y == "effect") leading_effect(rows) else column_of(rows, y)
  replace(values, is.na(rows$power), NA)
}

result_label <- function(rows, y, question) {
  target <- unique(rows$target_power)
  aimed <- question != "power" && length(target) == 1L && !is.na(target)
  paste0(
    if (y == "effect" && effect_axis(rows) == "measure") {
      paste("Detectable", rows$measure[1L])
    } else {
      sub("^Power", capitalise(power_noun(rows)), result_labels[[y]])
    },
    if (aimed) paste(" for", format_level(target), power_noun(rows))
  )
}

input_range <- function(values, name) {
  ends <- range(values, na.rm = TRUE)
  if (ends[1L] < ends[2L]) {
    return(ends)
  }
  allowed <- fields[[name]]$allowed
  wide <- if (ends[1L] == 0) c(0, if (name == "rho") 0.1 else 0.5) else sort(ends * c(0.5, 2))
  if (allowed$lowest == 0) wide[1L] <- 0
  c(
    max(wide[1L], allowed$lowest),
    min(wide[2L], if (allowed$share) max(0.95, ends) else allowed$highest)
  )
}

# Each line's rows at every point of the axis, solved. `.line` numbers the lines.
solve_along <- function(rows, scenario, against, xlim, question) {
  grid <- c(seq(xlim[1L], xlim[2L], length.out = points_per_solved_line), rows[[against]])
  if (against == "n") grid <- c(allowed_clusters(take_rows(rows, 1L), grid), rows$n)
  if (isTRUE(fields[[against]]$allowed$whole)) grid <- round(grid)
  grid <- unique(grid[obeys(grid, fields[[against]]$allowed)])
  first <- which(!duplicated(group_index(list(scenario, rows$test))))
  points <- take_rows(rows, rep(first, each = length(grid)))
  values <- rep(grid, length(first))
  # The four means or risks stay, unless the plan's own rows hold the effects instead.
  keeps_means <- against %in% c("pi_x", "pi_z") &&
    max(rank_within(list(scenario), rows[[against]])) == 1L
  if (keeps_means) points <- at_allocation(points, values, against)
  points <- points[!names(points) %in% ratio_columns[against]]
  if (isTRUE(rows[[".is_true_icc"]][1L])) points <- with_icc(points, values)
  points[[against]] <- values
  points$.line <- rep(scenario[first], each = length(grid))
  points$.trial <- group_index(list(points$.line, points[[against]]), length(points$.line))
  try_rows(points, function(points) {
    points <- add_step(if (against == "periods") with_periods(points) else points, NULL)
    check_design(points)
    complete_trials(
      points[names(points) != "n" | !"n" %in% unknowns[[question]]], FALSE, unknowns[[question]]
    )
    add_results(solve_for(points, question, TRUE))
  })
}

# The rows with their schedules made again for their `periods`.
with_periods <- function(rows) {
  rows$schedule <- schedule_word(rows)
  rows$pi_x[] <- 0.5
  c(fill_shares(with_schedules(rows)), rows["periods"])
}
