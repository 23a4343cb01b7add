# Data with one row for each cluster or cluster-period. A row's own variance is the residual's.

has_one_row_each <- function(people, columns) {
  is.null(columns$total) && max(cluster_index(people, "period")) == sum(people$count)
}

# Such rows say nothing of what lies within them, so the model leaves those terms out.
as_totals <- function(claims) {
  claims <- claims[!names(claims) %in% c(subcluster_columns, "iac")]
  claims <- ask(claims, "as_totals")
  replace(claims, ".are_totals", list(rep(TRUE, row_count(claims))))
}

# `cluster` may instead name the people, which only the plan's size can show.
check_totals <- function(people, columns, row) {
  count <- max(people$cluster)
  if (count > 2 * row$n && count >= row$n * row$m_bar / 2) stop_lone_people(columns)
  lead <- paste(
    "has one row for each", ask(row, "row_unit"), "of", format_value(columns$cluster$header)
  )
  ask(row, "check_totals", lead)
  if (count_levels(row) > 1L) {
    stop_argument(
      "data", lead, ", but the plan compares levels within one, which needs a row for each person."
    )
  }
  if (count > 1.5 * row$n) {
    doubt_column(
      columns$cluster, "rows", "has ", format_number(count), " clusters where the plan has ",
      format_number(row$n), ". Check that it names the clusters, not the people.",
      meant = paste0("each row is a whole ", ask(row, "row_unit"), "'s")
    )
  }
}

# Those of a cluster's levels or subclusters cannot be told from people, but by their number.
check_not_totals <- function(people, columns, row) {
  is_sparse <- is.null(columns$total) && max(people$count) == 1L && is.null(columns$person) &&
    row$m_bar >= 3 * sum(people$count) / max(cluster_index(people, "period"))
  if (is_sparse) {
    doubt_column(
      columns$outcome, "rows", "has one row for each ",
      if (is.null(columns$subcluster)) "level" else "subcluster", " of a cluster, where the plan ",
      "has many people. If those are totals or means, give the people's own rows.",
      meant = "each is to count as one person"
    )
  }
}

totals_reading <- function(row) {
  paste0("Each row is a whole ", ask(row, "row_unit"), "'s ", ask(row, "totals_words")[1L])
}
