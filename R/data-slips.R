# Slips in a file that change its number of clusters or people.

query_slips <- function(columns) {
  for (column in with_role(columns, "cluster", "subcluster", "person")) query_twins(column, columns)
  if (is.null(columns$person)) query_copies(columns)
}

# Names that differ only in case, spacing or leading zeros.
query_twins <- function(column, columns) {
  distinct <- if (is.character(column$values)) unique(column$values)
  keys <- gsub("[ _-]+", " ", tolower(distinct))
  keys <- gsub("(?<=[^0-9]) | (?=[^0-9])|(?<![0-9.])0+(?=[0-9])", "", keys, perl = TRUE)
  if (anyDuplicated(keys) == 0L) {
    return()
  }
  place <- match(column$values, distinct)
  within <- if (column$role != "cluster") list(index_by(columns, "cluster"))
  alike <- group_index(c(within, list(keys[place])))
  odd <- which(alike %in% alike[place != place[first_rows(alike)][alike]])
  if (length(odd) > 0L) {
    twins <- unique(column$values[alike == alike[odd[1L]]])
    others <- length(unique(alike[odd])) - 1L
    query_column(
      column, "has ", format_some(format_elements(twins)), ", which are taken as different ",
      c(cluster = "clusters", subcluster = "subclusters", person = "people")[[column$role]],
      if (others > 0L) paste0(", and ", format_number(others), " more such"),
      ". If they are the same, spell them alike."
    )
  }
}

# Chance seldom gives this many kinds of row an even number of times each. A yes and a no of one
# cluster are often even together.
copied_kinds <- c(measured = 12, binary = 28)

# People may well be alike, so this looks for a file, or a cluster, in which every row is repeated.
query_copies <- function(columns) {
  cluster <- index_by(columns, "cluster")
  if (have_lone_first_rows(columns, cluster)) {
    return()
  }
  kind <- index_by(columns, names(columns))
  owner <- cluster[first_rows(kind)]
  is_binary <- max(index_by(columns, "outcome")) <= 2L && is.null(columns$total)
  needed <- copied_kinds[[if (is_binary) "binary" else "measured"]]
  for (times in c(2L, 3L, 5L)) {
    is_copied <- tabulate(owner[tabulate(kind) %% times > 0L], max(cluster)) == 0L
    if (all(is_copied) && any(length(owner) >= needed, is_stacked(kind, cluster, times))) {
      return(query_copied(NULL, times))
    }
    copied <- match(which(is_copied & tabulate(owner) >= needed + log2(max(cluster))), cluster)
    if (length(copied) > 0L) {
      return(query_copied(show_values(columns$cluster, columns$cluster$values[copied]), times))
    }
  }
}

# A row whose measurements have no copy clears its cluster, which spares numbering every row's kind.
have_lone_first_rows <- function(columns, cluster) {
  first <- first_rows(cluster)
  alike <- seq_along(cluster)
  for (column in with_role(columns, measured_roles)) {
    alike <- alike[column$values[alike] == column$values[first][cluster[alike]]]
  }
  length(alike) == length(first)
}

query_copied <- function(clusters, times) {
  query_argument(
    "data", "has duplicates: every row",
    if (!is.null(clusters)) paste(" of", format_places(clusters, "cluster")), " is there ",
    if (times == 2L) "twice" else paste(times, "times"), ", as if a file had been bound to ",
    "itself. Each copy is taken as another person. If it is not, leave it out."
  )
}

# Whether the rows are one block, of several people in a cluster, over and over.
is_stacked <- function(kind, cluster, times) {
  first <- seq_len(length(kind) / times)
  all(kind == kind[first]) && anyDuplicated(kind[first]) > 0L && max(kind) > max(cluster)
}
