# Subclusters that last through a schedule's periods.

#' @include clustering-subclusters.R clustering-periods.R
NULL

# The kind that has all of `within`, a kind of subcluster, and of `timed`, which is one of periods.
# It `extends` a kind as `within` does.
both_layers <- function(within, timed, extends) {
  in_turn <- function(name) {
    parts <- list(within[[name]], timed[[name]])
    function(...) unlist(lapply(parts, function(part) if (is.function(part)) part(...) else part))
  }
  joined <- c(
    "check", "opening", "design", "assumptions", "check_allocation", "check_nesting", "caption"
  )
  own <- c(
    "size_step", "also_recruited", "whole_size", "least_size", "levels_to", "levels_within",
    "blocks_note", "subclusters", "levels_are_stripes"
  )
  kind <- like(timed, given_by = within$given_by, given_as = within$given_as, extends = extends)
  kind[own] <- within[own]
  kind[joined] <- lapply(joined, in_turn)
  like(
    kind,
    fields = c(within$fields, timed$fields), roles = c(within$roles, timed$roles),
    extension = "subclusters over periods", has_subclusters = TRUE,
    units = function(rows) within$units(rows) * timed$units(rows),
    work = function(rows) {
      within$units(rows) * timed$work(rows) * ifelse(rows$CV + rows$attrition > 0, 10, 1)
    },
    cautions = function(rows, own) c(within$cautions(rows, own), timed$cautions(rows, own)),
    opening = function(row) sentences(rev(kind$opening(row))),
    design = function(row) c(kind$design(row), lasting_sentence(row)),
    check_nesting = function(row, people, columns) {
      kind$check_nesting(row, people, columns)
      check_subclusters_last(row, people, columns)
    }
  )
}

lasting_sentence <- function(row) {
  paste0(
    "The {subclusters} stay the same in all periods",
    if (randomises_subclusters(row) && count_levels(row) > 1L) ", and each keeps its level", "."
  )
}

check_subclusters_last <- function(row, people, columns) {
  count <- function(...) max(cluster_index(people, ...))
  if (count("period") > count() && count("subcluster", "period") == count("subcluster")) {
    stop_passing_subclusters(columns)
  }
  if (!is.null(columns$person)) {
    refuse_data_rows(
      odd_ones(people$subcluster, cluster_index(people, "person"), people$count), columns,
      "subcluster", "puts a person in two subclusters", first_subcluster_remedy
    )
  }
}

first_subcluster_remedy <- " Give each the one in which they began."

stop_passing_subclusters <- function(columns) {
  stop_column(columns$subcluster, "has no subcluster in two periods. ",
              "Each must keep its name from one to the next.")
}
