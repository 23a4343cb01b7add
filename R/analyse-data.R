# A finished trial's data, held to its design.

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

# Groupings that the plan tells apart must differ in the data, or their variances are arbitrary.
check_nesting <- function(people, columns, row) {
  count <- function(...) max(group_index(people[c("cluster", ...)], length(people$x)))
  refuse <- function(is_bad, role, ...) if (is_bad) stop_column(columns[[role]], ...)
  total <- length(people$x)
  cluster_periods <- count("period")
  refuse(
    cluster_periods == total, "cluster", "gives each person a cluster of their own. ",
    "Check that it names the clusters, not the people."
  )
  if (has_subclusters(row)) {
    units <- count("subcluster")
    refuse(units == total && row$subcluster_size > 1, "subcluster",
           "gives each person a subcluster of their own. Check that it does not name the people.")
    refuse(units == count() && units_in_cluster(row) > 1, "subcluster",
           "never varies within a cluster. Check that `cluster` names the larger unit.")
  }
  if (has_schedule(row) && any(rowSums(!is.na(schedule_of(row))) > 1L)) {
    refuse(cluster_periods == count(), "cluster",
           "has no cluster in two periods. Each must keep its name from one to the next.")
    refuse(is_cohort(row) && count("person") == total, "person",
           "has nobody in two periods. A cohort must keep its names from one to the next.")
  }
}

check_allocation <- function(people, columns, row) {
  refuse <- function(marked, role, problem, advice = NULL) {
    if (any(marked)) {
      rows <- format_places(columns$outcome$rows[marked])
      stop_column(columns[[role]], problem, ", in ", rows, ".", advice)
    }
  }
  by <- function(...) group_index(people[c("cluster", ...)], length(people$x))
  # The rows that differ from most of those with their index.
  odd_ones <- function(values, index) {
    pair <- group_index(list(index, values), length(index))
    most <- order(-tabulate(pair)[pair])
    pair != pair[most][match(index, index[most])]
  }
  refuse(
    odd_ones(people$x, by("period")), "arm",
    paste0("puts a cluster in two arms", if (has_schedule(row)) " in one period"),
    " If the clusters' numbers start again, give `cluster` several columns."
  )
  treated <- people$x >= 0
  exists <- trial_has_group(row)[cbind(pmax(people$x, 0), people$z) + 1]
  refuse(!exists, "level", "has people in a group that the plan does not have")
  if (has_schedule(row)) {
    refuse(off_schedule(people, schedule_of(row)), "period",
           "puts a cluster in none of the schedule's sequences",
           " Give each period the arm to which it was randomised.")
  }
  if (is_cohort(row)) {
    check_one_row_a_period(columns)
    refuse(
      odd_ones(people$z, by("person") * treated) & treated, "level", "gives a person two levels"
    )
  }
  if (randomises_subclusters(row)) {
    refuse(odd_ones(people$z, by("subcluster")), "level", "gives a subcluster two levels")
  }
}

# The rows that keep each cluster from its nearest sequence.
off_schedule <- function(people, schedule) {
  unit <- take_rows(
    people, !duplicated(group_index(people[c("cluster", "period")], length(people$x)))
  )
  misses <- t(schedule)[unit$period + 1, , drop = FALSE] != unit$x
  nearest <- max.col(-rowsum(0 + (is.na(misses) | misses), unit$cluster), "first")
  planned <- schedule[cbind(nearest[people$cluster], people$period + 1)]
  is.na(planned) | planned != people$x
}

check_nobody_is_absent <- function(people, row) {
  groups <- (1 + people$x * count_levels(row) + people$z)[people$x >= 0]
  empty <- setdiff(which(t(trial_has_group(row))), groups)
  if (length(empty) > 0L) {
    stop_argument(
      "data", "has nobody in the ", format_places(trial_groups(row)[empty], "group"), "."
    )
  }
  if (has_schedule(row)) {
    schedule <- schedule_of(row)
    empty <- setdiff(which(colSums(!is.na(schedule)) > 0L), people$period + 1)
    if (length(empty) > 0L) {
      stop_argument(
        "data", "has nobody in ", format_places(empty, "period"),
        ". If the trial had fewer, take them out of the plan's `schedule`."
      )
    }
  }
}
