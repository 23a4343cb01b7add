# Who was in each group, and what became of them.

# Each one's place among the groups that exist, after any baseline. NA if it has none.
group_places <- function(x, z, row) {
  place <- match(1 + x * count_levels(row) + z, which(!is.na(t(table_of(row))))) + has_baseline(row)
  replace(place, which(x < 0), 1L)
}

# The rows that were dropped: each one's `group`, its `count` of people, whether it `lacks_outcome`,
# and its `cluster` if none of that is left.
dropped_rows <- function(columns, kept, row) {
  if (length(kept) == length(columns$outcome$values)) {
    return(NULL)
  }
  lacks_outcome <- is.na(columns$outcome$values[-kept])
  value <- function(column, otherwise) {
    if (is.null(column)) rep(otherwise, length(lacks_outcome)) else column$values[-kept]
  }
  cluster <- index_by(columns, "cluster")
  is_unnamed <- Reduce(`|`, lapply(with_role(columns, "cluster"), \(own) is.na(own$values[-kept])))
  is_left <- tabulate(cluster[kept], max(cluster))[cluster[-kept]] > 0L
  totals <- if (!is.null(columns$total)) with_numbers(columns$total)
  list(
    group = group_places(value(columns$arm, 0L), value(columns$level, 0L), row),
    count = or_else(suppressWarnings(as.double(value(totals, 1))), 0),
    lacks_outcome = lacks_outcome, cluster = replace(cluster[-kept], is_unnamed | is_left, NA)
  )
}

# Columns with a row for each group, in each of the `count` subgroups.
observed_groups <- function(trial, row, count = 1L) {
  people <- trial$people
  names <- names_by_group(row)
  if (has_baseline(row)) names <- Map(c, list(arm = "baseline", level = NA), names)
  people$group <- group_places(people$x, people$z, row) +
    if (count > 1L) length(names$arm) * people$subgroup else 0L
  present <- sort(unique(people$group))
  people$group <- match(people$group, present)
  group <- people$group[trial$outcomes$cell]
  total <- function(x) c(rowsum(rep_len(x, length(group)), group))
  count_by <- function(...) tabulate(people$group[first_rows(cluster_index(people, ...))])
  sizes <- as.double(rowsum(people$count, people$group))
  c(
    if (count > 1L) list(subgroup = rep(subgroup_names(trial), each = length(names$arm))[present]),
    lapply(
      names[dim(table_of(row)) > 1L | c(has_baseline(row), FALSE)], \(x) rep(x, count)[present]
    ),
    list(clusters = count_by("group")),
    if (!is.null(trial$columns[["person"]])) list(people = count_by("group", "person")),
    stats::setNames(list(sizes), fill_words(counted_noun(row))),
    if (count == 1L) group_losses(trial$dropped_rows, length(sizes)),
    outcome_of(row)$observed(trial$outcomes, total, sizes, group)
  )
}

group_losses <- function(dropped, count) {
  total <- function(x, marked) {
    vapply(seq_len(count), function(group) sum(x[marked & dropped$group %in% group]), 0)
  }
  is_first <- !is.na(dropped$cluster) & !duplicated(paste(dropped$group, dropped$cluster))
  list(
    missing = total(dropped$count, dropped$lacks_outcome),
    incomplete = total(dropped$count, !as.logical(dropped$lacks_outcome)),
    clusters_lost = total(is_first, TRUE)
  )
}

# Each group's risk or rate as the comparisons take it, where that is standardised.
with_standardised <- function(groups, row, trial, found) {
  if (has_curved_link(row) && is_standardised(row, trial)) {
    values <- from_link(row, found$means[1L, ])
    if (row$measure == "odds ratio") values <- values / (1 + values)
    is_later <- if (has_baseline(row)) groups$arm != "baseline" else TRUE
    groups$standardised <- replace(NA * groups$clusters, is_later, values)
  }
  groups
}
