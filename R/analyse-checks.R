# What a finished trial's data must have in common with its design.

check_allocation <- function(people, columns, row, readings) {
  refuse_data_rows(
    odd_ones(people$x, cluster_index(people, "period"), people$count), columns, "arm",
    paste0("puts a cluster in two arms", ask(row, "in_one_period")),
    " If the clusters' numbers start again, give `cluster` several columns."
  )
  is_unplanned <- is.na(table_of(row))[cbind(pmax(people$x, 0), people$z) + 1] & people$x >= 0
  refuse_data_rows(is_unplanned & !is.null(columns$level), columns, "level",
                   "has people in a group that the plan does not have")
  ask(row, "check_allocation", people, columns, readings)
}

empty_groups <- function(people, row) {
  groups <- (1 + people$x * count_levels(row) + people$z)[people$x >= 0]
  format_elements(ask(row, "group_names")[setdiff(which(!is.na(t(table_of(row)))), groups)])
}

# `losses` says which rows were dropped, since those may be the cause.
check_nobody_is_absent <- function(people, row, losses) {
  empty <- empty_groups(people, row)
  if (length(empty) > 0L) {
    stop_argument("data", sentences(
      paste0("has nobody in the ", format_places(empty, "group"), "."), losses,
      if (all(people$z == 0)) ask(row, "two_arm_remedy")
    ))
  }
  empty <- setdiff(which(colSums(!is.na(schedule_of(row))) > 0L), people$period + 1)
  if (length(empty) > 0L) {
    stop_argument("data", sentences(
      paste0("has nobody in ", format_places(empty, "period"), "."), losses,
      "If the trial had fewer periods, take them out of the plan's `schedule`."
    ))
  }
}

# Groupings that the plan tells apart must differ in the data, or their variances are arbitrary.
# Tests of levels take them to be compared within the smallest unit that is not randomised whole.
check_nesting <- function(people, columns, row) {
  if (!are_totals(row) && max(cluster_index(people, "period")) == sum(people$count)) {
    stop_lone_people(columns)
  }
  if (has_one_level_in(people, "period")) {
    stop_column(
      columns$level, "never varies within a cluster", ask(row, "in_one_period"),
      ", but the plan has it within them, so its tests would be wrong. If whole clusters got it, ",
      "plan a table of ", sum(!is.na(table_of(row))), " arms, as in `", ask(row, "table"),
      " = rbind(neither = , x = , z = , both = )`, and give each cluster's group as `arm`."
    )
  }
  ask(row, "check_nesting", people, columns)
}

stop_lone_people <- function(columns) {
  stop_column(columns$cluster, "gives each person a cluster of their own. ",
              "Check that it names the clusters, not the people.")
}
