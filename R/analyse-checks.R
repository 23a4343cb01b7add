# What a finished trial's data must have in common with its design.

# Groupings that the plan tells apart must differ in the data, or their variances are arbitrary.
check_nesting <- function(people, columns, row) {
  count <- function(...) max(group_index(people[c("cluster", ...)], length(people$x)))
  refuse <- function(is_bad, role, ...) if (is_bad) stop_column(columns[[role]], ...)
  total <- count_people(people)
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

# Tests of levels take them to be compared within the smallest unit that is not randomised whole.
check_levels_vary <- function(people, columns, row) {
  mixed_arms <- which(rowSums(trial_has_group(row)) > 1L) - 1
  if (length(mixed_arms) == 0L) {
    return()
  }
  people <- take_rows(people, people$x %in% mixed_arms)
  is_constant_in <- function(...) {
    !any(varies_within(people$z, group_index(people[c("cluster", ...)], length(people$z))))
  }
  if (is_constant_in("period")) {
    stop_column(
      columns$level, "never varies within a cluster", if (has_schedule(row)) " in one period",
      ", but the plan has it within them, so its tests would be wrong. If whole clusters got it, ",
      "plan a table of ", if (has_table(row)) count_groups(row) else "four", " arms, as in `",
      outcome_of(row)$table, " = rbind(neither = , x = , z = , both = )`, and give each ",
      "cluster's group as `arm`."
    )
  }
  if (has_subclusters(row) && !randomises_subclusters(row) && is_constant_in("subcluster")) {
    stop_column(
      columns$level, "never varies within a subcluster, but the plan has it within them. If ",
      "whole subclusters got it, give the plan `z_unit = \"subcluster\"`."
    )
  }
}

# `periods` says how those were read.
check_allocation <- function(people, columns, row, periods) {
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
  if (has_schedule(row)) check_sequences(people, columns, schedule_of(row), periods)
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

two_arm_remedy <- function(row) {
  values <- if (is_continuous(row)) c(0, row$delta_x) else unlist(four_groups_of(row)[1:2])
  values <- ifelse(is.na(values), "", sprintf("%.4g", values))
  paste0(
    "A design that is given by effects is a 2 by 2. For two arms alone, give h2x2_design() or ",
    "h2x2_pilot() a table in place of the effects, as in `", outcome_of(row)$table,
    " = rbind(control = ", values[1L], ", treated = ", values[2L], ")`."
  )
}

check_nobody_is_absent <- function(people, row) {
  groups <- (1 + people$x * count_levels(row) + people$z)[people$x >= 0]
  empty <- setdiff(which(t(trial_has_group(row))), groups)
  if (length(empty) > 0L) {
    stop_argument(
      "data", "has nobody in the ", format_places(trial_groups(row)[empty], "group"), ".",
      if (!has_table(row) && all(people$z == 0)) paste0(" ", two_arm_remedy(row))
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
