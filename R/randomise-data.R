# The clusters that are to be randomised, in an order that only their names and strata fix.

# Their `names`, `stratum` and `rows` in the data, the `strata` and `balance` as read_grouping() or
# read_balanced() gives each, and the columns that were used as they were `given`, with the names
# first. `frame` has the arguments of h2x2_randomise().
read_clusters <- function(frame, data, row) {
  filled <- filled_rows(data)
  if (!is_between(length(filled), c(2, max_randomised))) {
    stop_argument("data", "must have from 2 to ", format_number(max_randomised), " rows, one for ",
                  "each cluster, not ", format_number(length(filled)), ".")
  }
  headers <- cluster_headers(frame, data, row)
  labels <- column_labels(frame, headers, c("strata", "balance"))
  shared <- list(rows = filled, as_is = check_as_is(frame$as_is), needs_all = TRUE)
  read <- function(role) lapply(headers[[role]], read_whole_column, role, data, shared, labels)
  names <- read_cluster_names(read("cluster")[[1L]])
  strata <- lapply(read("strata"), check_categories)
  rows <- order(names, method = "radix")
  stratum <- group_index(lapply(strata, function(column) column$values[rows]), length(rows))
  rows <- rows[order(stratum)]
  clusters <- list(
    names = names[rows], rows = filled[rows], stratum = sort(stratum),
    strata = lapply(strata, read_grouping, rows),
    balance = lapply(read("balance"), read_balanced, rows),
    given = lapply(.subset(data, unique(unlist(headers))), function(column) {
      plain_values(column, FALSE)[filled[rows]]
    })
  )
  clusters$queries <- small_strata_caution(clusters, row)
  clusters$as_is <- shared$as_is
  width <- sum(vapply(clusters$balance, function(own) max(length(own$words), 1L), 0L))
  if (width > max_balanced_columns) {
    stop_argument(
      "balance", "has ", format_number(width), " columns and categories in all, and the limit is ",
      max_balanced_columns, ". Give one with many categories as `strata`."
    )
  }
  clusters
}

check_unused_header <- function(data, header, what) {
  if (header %in% names(data)) {
    stop_argument(
      "data", "already has a column ", format_value(header), ", which is where ", what,
      " goes. Rename it or leave it out."
    )
  }
}

cluster_headers <- function(frame, data, row) {
  headers <- list(cluster = check_columns(frame$cluster, "cluster", data, FALSE, FALSE))
  for (role in c("strata", "balance")) {
    headers[[role]] <- check_columns(frame[[role]], role, data, TRUE)
    if (headers$cluster %in% headers[[role]]) {
      reject(headers$cluster, role, "another column than `cluster`")
    }
    if (length(headers[[role]]) > 0L && count_sequences(row) == 1L) {
      reject(frame[[role]], role, "left out, since the plan gives all clusters the same arm")
    }
  }
  headers
}

read_whole_column <- function(header, role, data, shared, labels) {
  column <- c(read_data_column(header, role, NULL, data, shared), label = labels[[header]])
  faults <- list(`is missing` = is.na(column$values), `is infinite` = is.infinite(column$values))
  for (fault in names(Filter(any, faults))) {
    stop_column(
      column, fault, " in ", format_places(column$rows[faults[[fault]]]), ". Every cluster ",
      "needs a value: fill it in", if (role == "balance") ", with an estimate if need be", "."
    )
  }
  column
}

read_cluster_names <- function(column) {
  names <- as_names(column$values)
  again <- anyDuplicated(names)
  if (again > 0L) {
    stop_column(
      column, "has ", show_values(column, column$values[again]), " more than once, in ",
      format_places(column$rows[names == names[again]]), ". Give each cluster one row, and a name ",
      "of its own."
    )
  }
  check_names(column)
  names
}

check_categories <- function(column) {
  check_varies(column)
  check_missing_words(column)
  check_names(column)
  column
}

# Its `header` and `label`, each cluster's `category` in order of appearance, their `words`, and the
# order in which those are `shown`.
read_grouping <- function(column, rows) {
  distinct <- unique(column$values[rows])
  c(column[c("header", "label")], list(
    category = match(column$values[rows], distinct),
    words = or_else(label_of(column, distinct), as_names(distinct)),
    shown = match(distinct_values(column), distinct)
  ))
}

# The same, or with each cluster's `number` and whether those `are_days`.
read_balanced <- function(column, rows) {
  column <- with_numbers(column)
  if (is_categorical(column) || is.logical(column$values)) {
    return(read_balanced_categories(column, rows))
  }
  number <- check_spread(read_measurements(column, "usual"), column)
  if (are_whole(number)) check_not_codes(column, length(unique(number)))
  if (inherits(column$dates, "POSIXct")) number <- number / 86400
  c(column[c("header", "label")], list(number = number[rows], are_days = !is.null(column$dates)))
}

read_balanced_categories <- function(column, rows) {
  check_not_written(column)
  grouping <- read_grouping(check_categories(column), rows)
  count <- length(grouping$words)
  may_be_numbers <- count > max(3, length(rows) / 2) && all(grepl("[0-9]", grouping$words))
  if (count == length(rows) || may_be_numbers) stop_many_categories(column, count)
  grouping
}

small_strata_caution <- function(clusters, row) {
  sizes <- tabulate(clusters$stratum)
  if (max(sizes) == 1L) {
    stop_argument(
      "strata", "= ", format_value(headers_of(clusters$strata)), " puts each ",
      "cluster in a stratum of its own, which is too small to be split. Merge them, or give a ",
      "measurement as `balance`."
    )
  }
  small <- which(sizes < count_sequences(row))
  if (length(clusters$strata) > 0L && length(small) > 0L) {
    each <- paste0(format_elements(stratum_words(clusters)[small]), " (", sizes[small], ")")
    paste0(
      "`strata` has too few clusters to be split among all ", count_sequences(row), " ",
      ask(row, "allotted_to"), "s in ", format_some(each), ". Each of those is left without some."
    )
  }
}
