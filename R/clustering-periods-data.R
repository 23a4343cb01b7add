# The sequences that a trial's clusters follow.

# Matrices of clusters by sequences: the periods in which a cluster has the `wrong` arm, and those
# of its own that are `unmeasured`.
sequence_misses <- function(people, schedule) {
  unit <- take_rows(people, first_rows(cluster_index(people, "period", "x")))
  misses <- t(schedule)[unit$period + 1, , drop = FALSE] != unit$x
  list(
    wrong = rowsum(0 + (misses & !is.na(misses)), unit$cluster),
    unmeasured = rowsum(0 + is.na(misses), unit$cluster)
  )
}

# The clusters that would follow no sequence, if the rows were in these periods.
count_misses <- function(columns, places, row, codes) {
  schedule <- schedule_of(row)
  if (is.null(columns$arm)) {
    return(0)
  }
  at_baseline <- is_baseline(schedule)[places] %in% TRUE
  arm <- replace(columns$arm, "values", list(replace(columns$arm$values, at_baseline, NA)))
  x <- tryCatch(
    group_codes(arm, arms_in(row), has_baseline(row), codes),
    h2x2_error = function(error) NA + places
  )
  # An order that takes the only rows with an arm for the baseline leaves nothing to compare.
  if (all_na(x)) {
    return(Inf)
  }
  people <- list(
    cluster = index_by(columns, "cluster"), period = places - 1, x = replace(x, at_baseline, -1)
  )
  misses <- sequence_misses(take_rows(people, !is.na(people$period + people$x)), schedule)
  sum(least_in_rows(misses$wrong + misses$unmeasured) > 0)
}

check_sequences <- function(people, columns, schedule, periods) {
  misses <- sequence_misses(people, schedule)
  distance <- misses$wrong * (ncol(schedule) + 1) + misses$unmeasured
  nearest <- max.col(-distance, "first")
  planned <- schedule[cbind(nearest[people$cluster], people$period + 1)]
  refuse_data_rows(
    planned != people$x, columns, "period", "puts a cluster in none of the schedule's sequences",
    " Give each period the arm to which it was randomised, even if the cluster started late. ",
    periods
  )
  if (anyNA(planned)) {
    clusters <- unique(people$cluster[is.na(planned)])
    first <- clusters[1L]
    own <- unique(people$period[people$cluster == first]) + 1
    sequences <- which(distance[first, ] == min(distance[first, ]))
    spare <- vapply(sequences, FUN.VALUE = "", function(sequence) {
      format_places(sort(own[is.na(schedule[sequence, own])]), "period")
    })
    stop_column(
      columns$period, "has rows in a period that the schedule does not measure, for ",
      format_places(cluster_names(columns, people, clusters), "cluster"),
      ". The first has ", format_list(paste(spare, "if it is in sequence", sequences), "or"),
      ". Leave those rows out, or put the period in the plan's `schedule`."
    )
  }
}

cluster_names <- function(columns, people, clusters) {
  first <- match(match(clusters, people$cluster), columns$outcome$cell)
  name <- function(column) show_values(column, column$values[first])
  do.call(paste, c(unname(lapply(with_role(columns, "cluster"), name)), sep = "/"))
}

# The clusters of each arm or sequence, beside the plan's.
allocation_reading <- function(people, row) {
  if (count_sequences(row) == 1L) {
    return(NULL)
  }
  place <- cluster_sequences(people, row)[unique(people$cluster)]
  if (all_na(place)) {
    return(NULL)
  }
  counts <- tabulate(place, count_sequences(row))
  planned <- c(arms_of(row)$recruited)
  paste0(
    "The ", ask(row, "allotted_to"), "s have ",
    format_list(format_number(counts)), " clusters",
    if (anyNA(planned) || any(counts != planned)) {
      paste(", where the plan has", format_list(format_number(planned)))
    },
    if (anyNA(place)) paste0(". Another ", sum(is.na(place)), " could be in more than one"), "."
  )
}

check_periods_are_linked <- function(row, people, columns) {
  count <- function(...) max(cluster_index(people, ...))
  if (all(rowSums(!is.na(schedule_of(row))) == 1L)) {
    return()
  }
  if (count("period") == count()) {
    stop_column(columns$cluster, "has no cluster in two periods. ",
                "Each must keep its name from one to the next.")
  }
  if (!is.null(columns$person) && count("person") == sum(people$count)) {
    stop_column(columns$person, "has nobody in two periods. ",
                "A cohort must keep its names from one to the next.")
  }
}

least_in_rows <- function(x) {
  do.call(pmin, c(lapply(seq_len(ncol(x)), function(column) x[, column]), na.rm = TRUE))
}

# Each such `unit` of a cluster must have one level wherever its arm randomises several, and any
# observed one throughout.
check_keeps_level <- function(row, people, columns, unit) {
  is_split <- (people$x + 1L) %in% which(randomises_levels(row))
  index <- cluster_index(people, unit)
  is_odd <- odd_ones(people$z, index * is_split, people$count) & is_split |
    odd_ones(is_observed(row)[people$z + 1L] * (people$z + 1L), index, people$count)
  refuse_data_rows(is_odd, columns, "level", paste("gives a", unit, "two levels"))
}

# For each cluster that `people` numbers, its sequence, or NA unless just one fits.
cluster_sequences <- function(people, row) {
  known <- take_rows(people[c("cluster", "period", "x")], !is.na(people$x + people$period))
  follows <- Reduce(`+`, sequence_misses(known, schedule_of(row))) == 0
  places <- ifelse(rowSums(follows) == 1L, max.col(follows, "first"), NA)
  replace(rep(NA, max(people$cluster)), as.integer(rownames(follows)), places)
}
