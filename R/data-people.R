# A finished trial's `people`: columns of codes for their cluster, arm `x`, level `z` and the like.

# Rows may stand for several.
count_people <- function(people) {
  if (is.null(people$count)) length(people$x) else sum(people$count)
}

# Numbers the combinations of their cluster and these other columns.
cluster_index <- function(people, ...) {
  group_index(people[c("cluster", ...)], length(people$x))
}

# The rows that differ from most of those with their index.
odd_ones <- function(values, index) {
  pair <- group_index(list(index, values), length(index))
  most <- order(-tabulate(pair)[pair])
  pair != pair[most][match(index, index[most])]
}

# Whether some arm has several levels, but no such unit of a cluster does.
has_one_level_in <- function(people, unit) {
  people <- take_rows(people[c("cluster", unit, "x", "z")], people$x >= 0)
  any(varies_within(people$z, people$x)) &&
    !any(varies_within(people$z, cluster_index(people, unit)))
}

refuse_data_rows <- function(marked, columns, role, problem, advice = NULL) {
  if (any(marked)) {
    rows <- format_places(columns$outcome$rows[marked])
    stop_column(columns[[role]], problem, ", in ", rows, ".", advice)
  }
}

stop_failed_fit <- function(...) {
  stop_h2x2("The planned model could not be fitted: ", ..., ".", class = "h2x2_failed_fit")
}
