# A finished trial's data, in the terms of its design.

# The `people` as the engine takes them, any `event` in words, and the rows `dropped`.
read_trial <- function(columns, row, event) {
  trial <- complete_rows(with_design_codes(columns, row))
  columns <- trial$columns
  code <- function(role) if (is.null(columns[[role]])) 0 * trial$rows else columns[[role]]$values
  people <- list(
    cluster = index_by(columns, "cluster"), x = code("arm"), z = code("level"),
    period = code("period"), subcluster = index_by(columns, "subcluster"),
    person = index_by(columns, "person")
  )
  check_allocation(people, columns, row)
  check_nobody_is_absent(people, row)
  outcome <- read_trial_outcome(columns, row, event)
  if (!is.null(outcome$index)) {
    if (sum(outcome$count) > max_rows) {
      stop_column(columns$total, "sums to more than ", format_number(max_rows), " people.")
    }
    people <- take_rows(people, rep(outcome$index, outcome$count))
    outcome$y <- rep(outcome$y, outcome$count)
    check_nobody_is_absent(people, row)
  }
  check_nesting(people, columns, row)
  people$y <- outcome$y
  people$exposure <- outcome$exposure
  list(people = people, event = outcome$event, dropped = trial$dropped)
}

read_trial_outcome <- function(columns, row, event) {
  column <- with_one_case(with_numbers(columns$outcome))
  if (is_continuous(row)) {
    list(y = check_spread(read_measurements(column), column))
  } else if (is_outcome(row, "count")) {
    list(y = read_counts(column),
         exposure = if (!is.null(columns$exposure)) read_exposures(columns$exposure))
  } else if (is.null(columns$total)) {
    read_events(column, event)
  } else {
    check_pilot_roles(c("total", if (!is.null(event)) "event"))
    read_totals(columns)
  }
}

# Arms, levels and periods count from 0, and a baseline is the arm -1.
with_design_codes <- function(columns, row) {
  at_baseline <- FALSE
  if (has_schedule(row)) {
    schedule <- schedule_of(row)
    columns$period$values <- period_codes(columns$period, ncol(schedule))
    is_baseline <- colSums(schedule >= 0, na.rm = TRUE) == 0L
    at_baseline <- columns$period$values %in% (which(is_baseline) - 1L)
    if (is.null(columns$arm)) columns$arm <- list(role = "arm", values = 0 * columns$period$values)
    columns$arm$values[at_baseline] <- NA
  }
  has_baseline <- has_schedule(row) && -1 %in% schedule
  if (!is.null(columns$arm)) {
    arms <- group_codes(columns$arm, trial_names(row, 1L), has_table(row), has_baseline)
    columns$arm$values <- replace(arms, at_baseline, -1)
    at_baseline <- columns$arm$values %in% -1
  }
  if (!is.null(columns$level)) {
    levels <- group_codes(columns$level, trial_names(row, 2L), has_table(row), FALSE)
    first_arm <- which(trial_has_group(row)[1L, ]) - 1
    # A baseline has one mean, so there any level of the first arm will do.
    columns$level$values <- replace(levels, at_baseline & !levels %in% first_arm, first_arm[1L])
  }
  columns
}

# Of the arms (`side` 1) or levels.
trial_names <- function(row, side) {
  if (has_table(row)) dimnames(table_of(row))[[side]] else c("control", "treated")
}

trial_has_group <- function(row) {
  if (has_table(row)) !is.na(table_of(row)) else matrix(TRUE, 2L, 2L)
}

# Arm by arm, in quotes.
trial_groups <- function(row) {
  names <- if (has_table(row)) {
    c(t(outer(trial_names(row, 1L), trial_names(row, 2L), paste, sep = ":")))
  } else {
    c("neither", "z", "x", "both")
  }
  format_elements(names)
}

group_codes <- function(column, names, is_table, has_baseline) {
  distinct <- distinct_values(column)
  labels <- label_of(column, distinct)
  words <- ifelse(is.na(labels), as.character(distinct), labels)
  by_word <- function(words) {
    if (is_table) {
      list(match(words, names), match(tolower(words), tolower(names)))
    } else {
      list(1 + read_flags(words), match(named_arms(stats::setNames(nm = words)), names))
    }
  }
  by_number <- match(suppressWarnings(as.double(distinct)), seq_along(names) - 1L)
  tries <- c(by_word(words), list(ifelse(has_baseline & tolower(words) == "baseline", 0L, NA)))
  found <- Reduce(function(found, more) ifelse(is.na(found), more, found), tries)
  # Numbers stand for places only if no value is a name.
  if (!any(found > 0L, na.rm = TRUE) || !is_table) found <- ifelse(is.na(found), by_number, found)
  if (anyNA(found)) {
    unknown <- distinct[is.na(found)]
    stop_column(
      column, "has ", format_some(show_values(column, unknown)), " in ",
      format_places(which(column$values %in% unknown)), ", which is no ", column$role,
      " of the plan. Those are ",
      format_list(paste0(format_elements(names), " (", seq_along(names) - 1L, ")")), "."
    )
  }
  found[match(column$values, distinct)] - 1
}

period_codes <- function(column, count) {
  distinct <- distinct_values(column)
  numbers <- suppressWarnings(as.double(sub("^[[:alpha:] ._]*", "", distinct)))
  is_numbered <- !anyNA(numbers) && !anyDuplicated(numbers)
  if (is_numbered && all(numbers %in% seq_len(count))) {
    return(numbers[match(column$values, distinct)] - 1)
  }
  if (is_numbered && is.character(distinct)) distinct <- distinct[order(numbers)]
  has_order <- is_numbered || !is.null(column$levels) ||
    all(grepl("^[0-9]{4}(-[0-9]{2})+$", distinct))
  if (length(distinct) != count || !has_order) {
    stop_column(
      column, "has ", format_some(show_values(column, distinct), 8L), ", but the plan has ", count,
      " periods. Number them from 1, or give a factor with them in order."
    )
  }
  match(column$values, distinct) - 1
}
