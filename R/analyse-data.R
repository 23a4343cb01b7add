# A finished trial's data, in the terms of its design.

# Its `people`, their `outcomes` as the engine takes them, its `covariates`, the rows `dropped` and
# those `losses` in words, the `columns` and their `readings`, and whether its rows `are_totals`.
# `given` has the arguments `event`, `codes`, `exposure`, `time` and `data`, the covariates'
# `labels`, whether subgroups are `by_period`, and any `allocation`
# as planned_allocation() gives it.
read_trial <- function(columns, row, given) {
  trial <- place_people(columns, row, given)
  people <- trial$people
  columns <- trial$columns
  losses <- trial$losses
  cell <- columns$outcome$cell
  if (has_one_row_each(people, columns)) {
    row <- as_totals(row)
    check_totals(people, columns, row)
    columns <- columns[!names(columns) %in% finer_roles]
  }
  for (role in setdiff(intersect(finer_roles, ask_all(row, "roles")), names(columns))) {
    check_column(role, role, "the name of a column of `data`", names(given$data))
  }
  check_allocation(people, columns, row, trial$readings)
  check_nobody_is_absent(people, row, losses)
  outcome <- as_of_kind(outcome_of(row)$read(columns, c(given, trial["all"])), given$kind)
  readings <- c(
    trial$readings, allocation_reading(people, row), columns$subgroup$reading,
    sentences(
      paste0("The outcome is ", format_value(columns$outcome$header), outcome$reading),
      if (are_totals(row)) totals_reading(row)
    ),
    as_is_sentence(columns$outcome$as_is)
  )
  all <- list(columns = trial$all, kept = trial$kept, clusters = people$cluster)
  if (!is.null(outcome$index)) {
    kept <- unique(cell[outcome$index])
    cell <- match(cell[outcome$index], kept)
    people <- replace(take_rows(people, kept), "count", list(c(rowsum(outcome$count, cell))))
    check_nobody_is_absent(people, row, losses)
  }
  check_nesting(people, columns, row)
  if (!are_totals(row)) check_not_totals(people, columns, row)
  outcomes <- c(list(cell = cell), outcome[names(outcome) %in% c("y", "count", "exposure")])
  list(
    all = all, people = people, dropped = trial$dropped, losses = losses, outcomes = outcomes,
    columns = columns[names(columns) != "covariates"],
    dropped_rows = dropped_rows(trial$all, trial$kept, row),
    covariates = read_covariates(columns, given$labels, outcomes, outcome$index, row),
    subgroups = columns[["subgroup"]]$names, readings = unlist(readings, use.names = FALSE),
    are_totals = are_totals(row), event_words = outcome[["event_words"]],
    time_unit = outcome[["time_unit"]], time = given$time$plan
  )
}

# What complete_rows() gives, with `all` the rows, the `people`, the `readings` and the `losses`.
place_people <- function(columns, row, given) {
  coded <- with_design_codes(columns, row, given$codes, given$allocation)
  trial <- complete_rows(coded$columns, given$data)
  losses <- dropped_sentence(trial)
  columns <- trial$columns
  if (!is.null(columns$subgroup)) columns$subgroup <- with_subgroup_codes(columns$subgroup)
  if (given$by_period) columns$subgroup <- follow_up_subgroups(columns$period, row)
  # All that is checked is of cells, which are usually far fewer than rows.
  cell <- index_by(columns, "cluster", "arm", "level", "period", "subcluster", "person", "subgroup")
  columns$outcome$cell <- cell
  c(trial[c("kept", "dropped")], list(
    columns = columns, all = coded$columns, people = people_of(columns, cell), losses = losses,
    readings = coded$readings
  ))
}

# What rows that are totals can do without.
finer_roles <- c("subcluster", "person")

people_of <- function(columns, cell) {
  first <- first_rows(cell)
  placing <- columns[names(columns) != "covariates"]
  cells <- lapply(placing, function(column) list(values = column$values[first]))
  code <- function(role) if (is.null(cells[[role]])) 0L * first else cells[[role]]$values
  list(
    cluster = index_by(cells, "cluster"), x = code("arm"), z = code("level"),
    period = code("period"), subcluster = index_by(cells, "subcluster"),
    person = index_by(cells, "person"), subgroup = code("subgroup"), count = tabulate(cell)
  )
}

# The `columns`, in which arms, levels and periods count from 0 and a baseline is the arm -1, and
# their `readings`.
with_design_codes <- function(columns, row, codes, allocation) {
  takes_arms <- is.null(columns$arm) && !is.null(allocation) && count_sequences(row) > 1L
  at_baseline <- FALSE
  readings <- list()
  if (!is.null(columns$period)) {
    schedule <- schedule_of(row)
    column <- columns$period
    misses <- if (!takes_arms) function(places) count_misses(columns, places, row, codes$arm)
    periods <- read_periods(column, schedule, decay_of(row) != "none", codes$period, misses)
    readings$period <- periods$reading
    in_order <- periods$values[match(seq_len(ncol(schedule)), periods$places)]
    columns$period$words <- value_words(column, in_order)
    columns$period$values <- as.integer(periods$places - 1)[match(column$values, periods$values)]
    at_baseline <- is_baseline(schedule)[columns$period$values + 1L] %in% TRUE
  }
  if (!is.null(columns$arm)) {
    columns$arm$values[at_baseline] <- NA
    arms <- group_codes(columns$arm, trial_names(row, 1L), has_baseline(row), codes$arm)
    readings$arm <- group_reading(columns$arm, arms, trial_names(row, 1L))
    columns$arm$values <- replace(arms, at_baseline, -1L)
  } else if (takes_arms) {
    columns$arm <- allocated_arms(allocation, columns, row)
  } else if (!is.null(columns$period)) {
    columns$arm <- list(role = "arm", header = "", values = 0L - at_baseline)
  }
  at_baseline <- columns$arm$values %in% -1
  if (!is.null(columns$level)) {
    levels <- group_codes(columns$level, trial_names(row, 2L), FALSE, codes$level)
    readings$level <- group_reading(columns$level, levels, trial_names(row, 2L))
    columns$level$values <- with_only_levels(levels, columns$arm$values, row)
  }
  if (any(at_baseline)) readings$baseline <- "Nobody is treated at baseline, whatever their arm."
  list(columns = columns, readings = readings)
}

# A baseline has one mean for all the levels that are randomised, so there any of those will do.
# And a blank needs no filling in where an arm has only one.
with_only_levels <- function(levels, arms, row) {
  exists <- !is.na(table_of(row))
  if (is.null(arms)) arms <- 0L
  at_baseline <- which(arms < 0L)
  randomised <- which(!is_observed(row)) - 1L
  is_open <- levels[at_baseline] %in% c(randomised, if (!any(is_observed(row))) NA)
  levels[at_baseline[is_open]] <- randomised[1L]
  only <- c(NA, ifelse(rowSums(exists) == 1L, max.col(exists, "first") - 1L, NA))
  if (anyNA(levels)) or_else(levels, unname(only)[arms + 2L]) else levels
}
