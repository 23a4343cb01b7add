# The subgroups of an analysis.

most_subgroups <- 20L

# The column with its values as places from 0 among its `names`, and its `reading`.
with_subgroup_codes <- function(column) {
  check_missing_words(column)
  if (is.numeric(column$values)) check_far_codes(column, "usual")
  check_varies(column)
  distinct <- distinct_values(column)
  if (length(distinct) > most_subgroups) {
    stop_column(
      column, "has ", format_number(length(distinct)), " values, and must have at most ",
      most_subgroups, ". Group a measurement with cut()."
    )
  }
  shown <- format_some(show_values(column, distinct), most_subgroups)
  column$reading <- reading_sentence(column, shown)
  column$names <- make.unique(value_words(column, distinct), " ")
  column$values <- match(column$values, distinct) - 1L
  column
}

# The same from the column of periods. Any baseline goes with the first, and serves them all.
follow_up_subgroups <- function(column, row) {
  schedule <- schedule_of(row)
  later <- which(colSums(schedule >= 0, na.rm = TRUE) > 0L)
  is_whole <- function(period) {
    setequal(stats::na.omit(schedule[, period]), seq_len(count_arms(row)) - 1)
  }
  column$role <- "subgroup"
  lacking <- Filter(Negate(is_whole), later)
  if (length(lacking) > 0L) {
    stop_column(
      column, "needs every arm, and no baseline, in each period of follow-up, unlike ",
      format_places(lacking, "period"), ". For effects by the time since a switch, plan a wedge ",
      "with an arm for each."
    )
  }
  if (!is_between(length(later), c(2L, most_subgroups))) {
    stop_column(column, "needs 2 to ", most_subgroups, " periods of follow-up, and the plan has ",
                length(later), ".")
  }
  places <- match(column$values + 1L, later, 1L) - 1L
  replace(column, c("values", "names"), list(places, make.unique(paste(column$words[later]), " ")))
}

# Each must be a trial that could be fitted alone.
check_subgroups <- function(claims, trial) {
  row <- take_rows(claims, 1L)
  column <- trial$columns[["subgroup"]]
  for (i in seq_along(column$names)) {
    refuse <- function(...) {
      stop_column(column, "has ", format_value(column$names[i]), ", in which ", ...,
                  " Merge it with another subgroup, or leave its rows out.")
    }
    is_own <- trial$people$subgroup == i - 1L
    people <- take_rows(trial$people, is_own)
    empty <- empty_groups(people, row)
    if (length(empty) > 0L) refuse("nobody is in the ", format_places(empty, "group"), ".")
    lacks_baseline <- has_baseline(row) && !trial$by_period && all(people$x >= 0)
    if (lacks_baseline) refuse("nobody is measured at baseline.")
    rows <- is_own[trial$outcomes$cell]
    outcomes <- list(y = trial$outcomes$y[rows], cell = cumsum(is_own)[trial$outcomes$cell[rows]])
    tryCatch(
      check_fit_is_possible(claims, list(people = people, outcomes = outcomes)),
      h2x2_failed_fit = function(error) refuse(sub("^[^:]*: ", "", conditionMessage(error)))
    )
  }
}
