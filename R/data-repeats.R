# Rows that are in a file more than once.

check_repeats <- function(columns, data, cluster) {
  used <- lapply(columns, `[[`, "values")
  spare <- plain_columns(data)
  spare <- spare[!names(spare) %in% vapply(columns, `[[`, "", "header")]
  values_of <- function(column) as.vector(unclass(column))[columns$outcome$rows]
  for (header in names(spare)[name_key(names(spare)) %in% imputation_keys]) {
    check_one_imputation(values_of(spare[[header]]), header)
  }
  if (!is.null(spare[["person"]])) {
    person <- list(header = "person", rows = columns$outcome$rows)
    person$values <- plain_values(spare$person, FALSE)[person$rows]
    check_lone_visits(person, index_by(columns, "cluster", "subcluster", "period"), stop_repeats)
  }
  if (!have_lone_first_rows(with_role(used, measured_roles), cluster)) {
    cell <- index_by(columns, setdiff(names(columns), measured_roles))
    has_few_outcomes <- max(index_by(columns, "outcome", "total")) <= 5L
    repeats_in <- function(values) {
      indexes <- list(kind = group_index(values), cell = cell, cluster = cluster)
      with_memory(.Call(wrap__engine_repeats, indexes, has_few_outcomes))
    }
    refuse_copies(repeats_in(used), columns$cluster, cluster)
    # The other columns tell apart people whose outcomes are alike.
    whole <- c(used, lapply(spare, values_of))
    if (!have_lone_first_rows(whole, cluster)) refuse_copies(repeats_in(whole)["times"])
  }
}

stop_repeats <- function(name, ...) {
  stop_argument(name, ..., " If each row is to count, give `as_is = \"repeats\"`.")
}

# What mice, Stata, SAS and SPSS call the number of an imputation.
imputation_keys <- c("imp", "mim", "imputation", "imputationnumber")

check_one_imputation <- function(numbers, header) {
  sizes <- c(table(numbers, exclude = c(0, NA)))
  if (length(sizes) > 1L && is_constant(sizes)) {
    stop_repeats(
      "data", "has ", length(sizes), " values of ", format_value(header), ", as if imputations ",
      "had been stacked. Give them as a list, as from split()."
    )
  }
}

# `place` numbers those in which a person has one row.
check_lone_visits <- function(person, place, refuse) {
  visit <- group_index(list(place, person$values))
  repeated <- which(tabulate(visit)[visit] > 1L)
  repeated <- repeated[!is_blank(person$values[repeated])]
  if (length(repeated) > 0L) {
    refuse(
      "person", "= ", format_value(person$header), " has someone more than once in a cluster and ",
      "period, in ", format_places(person$rows[repeated]), ". If those are copies, keep one. If ",
      "they are different people, give each a name of their own."
    )
  }
}

# `found` has any `clusters` whose every row is repeated, and any `times` that most rows occur.
refuse_copies <- function(found, column, cluster) {
  what <- if (length(found$clusters) > 0L) {
    names <- show_values(column, column$values[match(found$clusters, cluster)])
    c("every row", if (length(names) < max(cluster)) c("of", format_places(names, "cluster")))
  } else {
    sprintf("most rows %d times", found$times)
  }
  if (length(what) > 0L) {
    stop_repeats(
      "data", "repeats ", sentences(what), ", as if a file had been bound to itself, or ",
      "imputations stacked. Keep one copy."
    )
  }
}

# A row whose `values` have no copy clears its cluster, which spares numbering every row's kind.
have_lone_first_rows <- function(values, cluster) {
  first <- first_rows(cluster)
  alike <- seq_along(cluster)
  for (own in values) {
    is_same <- own[alike] == own[first][cluster[alike]]
    alike <- alike[is_same | is.na(is_same)]
  }
  length(alike) == length(first)
}
