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
    check_copies(columns, cluster)
    check_most_rows(used, columns, cluster)
    # The other columns tell apart people whose outcomes are alike.
    whole <- c(used, lapply(spare, values_of))
    if (!have_lone_first_rows(whole, cluster)) check_most_rows(whole, columns, cluster)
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
      "had been stacked. Give one at a time."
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

# Chance seldom gives this many kinds of row an even number of times each.
copied_kinds <- 12

# People may well be alike, so this looks for a file, or a cluster, in which every row is repeated.
check_copies <- function(columns, cluster) {
  kind <- index_by(columns, names(columns))
  first <- first_rows(kind)
  counts <- tabulate(kind)
  owner <- cluster[first]
  cell <- index_cells(columns)[first]
  # Of few outcomes, a cell's last has the count that its planned size leaves, which is no evidence.
  is_free <- duplicated(cell) | max(index_by(columns, "outcome", "total")) > 5L
  needed <- copied_kinds + 2 * !all(is_free)
  for (times in c(2L, 3L, 5L, 7L)) {
    is_copied <- tabulate(owner[counts %% times > 0L], max(cluster)) == 0L
    if (all(is_copied) && any(sum(is_free) >= needed, is_stacked(kind, cluster, times))) {
      stop_copies("every row")
    }
    evidence <- tabulate(owner[is_free], max(cluster))
    copied <- match(which(is_copied & evidence >= needed + log2(max(cluster))), cluster)
    if (length(copied) > 0L) {
      names <- show_values(columns$cluster, columns$cluster$values[copied])
      stop_copies("every row of ", format_places(names, "cluster"))
    }
  }
}

# Stacked imputations differ in the values that were missing. Where a cell's rows are varied, chance
# repeats at most half of them any multiple of a number of times. This asks five standard
# errors more.
check_most_rows <- function(values, columns, cluster) {
  counts <- tabulate(group_index(c(list(cluster), values)))
  rows <- tabulate(counts) * seq_len(max(counts))
  times <- which.max(replace(rows, 1L, 0))
  share <- sum(rows[seq_along(rows) %% times == 0L]) / sum(rows)
  is_varied <- length(counts) >= 3 * max(index_cells(columns))
  if (is_varied && times > 1L && share > 0.5 + 2.5 * sqrt(sum(counts^2)) / sum(counts)) {
    stop_copies("most rows ", times, " times")
  }
}

index_cells <- function(columns) {
  index_by(columns, setdiff(names(columns), measured_roles))
}

stop_copies <- function(...) {
  stop_repeats(
    "data", "repeats ", ..., ", as if a file had been bound to itself, or imputations stacked. ",
    "Keep one copy."
  )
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

# Whether the rows are one block, of several people in a cluster, over and over.
is_stacked <- function(kind, cluster, times) {
  first <- seq_len(length(kind) / times)
  all(kind == kind[first]) && anyDuplicated(kind[first]) > 0L && max(kind) > max(cluster)
}
