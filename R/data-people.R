# A finished trial's `people`, cell by cell: the codes of each cell's cluster, arm `x`, level `z`,
# period, subcluster and person, and its `count`.

# Numbers the combinations of their cluster and these other columns.
cluster_index <- function(people, ...) {
  group_index(people[c("cluster", ...)])
}

# The cells that differ from most of the people with their index.
odd_ones <- function(values, index, count) {
  if (!varies_within(values, index)) {
    return(FALSE)
  }
  pair <- group_index(list(index, values))
  most <- order(-rowsum(count, pair)[pair])
  pair != pair[most][match(index, index[most])]
}

# Whether some arm has several levels, but no such unit of a cluster does.
has_one_level_in <- function(people, unit) {
  people <- take_rows(people[c("cluster", unit, "x", "z")], people$x >= 0)
  varies_within(people$z, people$x) && !varies_within(people$z, cluster_index(people, unit))
}

refuse_data_rows <- function(marked, columns, role, problem, ...) {
  if (any(marked, na.rm = TRUE)) {
    rows <- columns$outcome$rows[which(marked[columns$outcome$cell])]
    stop_column(columns[[role]], problem, ", in ", format_places(rows), ".", ...)
  }
}

stop_failed_fit <- function(...) {
  stop_h2x2("The planned model could not be fitted: ", ..., ".", class = "h2x2_failed_fit")
}
