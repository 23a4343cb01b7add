# What a pilot says of counts.

count_estimates <- function(pilot) {
  arms <- lapply(with_role(pilot$columns, "arm"), `[[`, "values")
  arms <- Filter(function(values) !varies_within(values, pilot$cluster), arms)
  pilot$arm <- group_index(arms, length(pilot$y))
  columns <- lapply(pilot[c("group", "cluster", "arm", "y", "exposure")], as.double)
  values <- run_engine(engine_pilot_counts, columns)
  if (length(values) == 0L) {
    stop_column(pilot$columns$outcome, "has too few events to tell how much rates vary.")
  }
  list(values = values)
}

# The pilot's rate and follow-up are in its exposure's unit, and the user's may be in another.
query_pilot_time <- function(pilot, found, design, kept) {
  is_kept <- c("rate0", "follow_up") %in% kept
  query <- function(what, own, planned) {
    query_time(pilot$columns$exposure, pilot$time, own / planned, paste0(
      "the pilot's ", what, " is ", format_number(own, 3L), ", and the design's is ",
      format_some(format_number(unique(planned), 3L))
    ))
  }
  if (!is_kept[1L] && is_kept[2L]) {
    query("rate", found$rate0, first_value(design))
  } else if (is_kept[1L] && (!is_kept[2L] || !all(is_ratio(design)))) {
    query("mean exposure", found$follow_up, column_of(design, "follow_up"))
  }
}
