# What a pilot says of counts.

# Moments can reach 1, which a design does not take.
most_iac <- 0.99

count_estimates <- function(pilot, places) {
  arms <- cluster_treatments(pilot)
  in_period <- function(columns) group_index(c(columns, list(places$period)), length(pilot$y))
  columns <- c(pilot[c("y", "exposure")], list(
    group = in_period(pilot["group"]), unit = pilot$cluster_period, arm = in_period(arms)
  ))
  found <- run_engine(wrap__engine_pilot_counts, c(lapply(columns, as.double), places))
  if (length(found) == 0L) {
    stop_column(pilot$columns$outcome, "has too few events to tell how much rates vary.")
  }
  first <- pilot$group == 1L
  rate <- sum(pilot$y[first]) / sum(first * pilot$exposure)
  values <- c(list(rate0 = rate, follow_up = mean(pilot$exposure)), found$values)
  lacks_iac <- !is.null(values$iac) && values$dispersion == 0
  if (!is.null(values$iac)) values$iac <- if (!lacks_iac) min(values$iac, most_iac)
  list(values = values, misfit = found$misfit, notes = c(
    if (lacks_iac) "With no dispersion, people have no correlation of their own, and so no iac.",
    if (!is.null(values$cac) && values$cv_rate == 0) unknown_cac
  ))
}

# With fewer to a row, they are more likely a person's than a cluster's.
fewest_cluster_events <- 3

# A row for each cluster gives its person-time, which a design holds as people of one `follow_up`.
with_person_time <- function(found, pilot, given) {
  follow_up <- if (is.null(given[["follow_up"]])) 1 else check_field(given$follow_up, "follow_up")
  if (length(follow_up) > 1L && !any(c("m_bar", "sizes") %in% names(given))) {
    reject(follow_up, "follow_up", "one number, to turn the clusters' person-time into people")
  }
  found$values$follow_up <- follow_up <- c(stats::na.omit(follow_up), 1)[1L]
  found$values$dispersion <- NULL
  found$values$sizes <- pilot_sizes(pilot, pilot$exposure) / follow_up
  if (mean(found$values$sizes) <= 2 && !any(c("m_bar", "sizes") %in% names(given))) {
    stop_column(
      pilot$columns$cluster, "has one row for each cluster, with the person-time of only ",
      format_number(mean(found$values$sizes), 2L), " people on average. Check that it names the ",
      "clusters, not the people, and give `follow_up` in the exposure's unit."
    )
  }
  if (mean(pilot$y) < fewest_cluster_events) {
    doubt_column(
      pilot$columns$cluster, "rows", "has one row for each cluster, with few events in each. ",
      "Check that it names the clusters, not the people.", meant = "each row is a whole cluster's"
    )
  }
  found$notes <- c(found$notes, paste0(
    "Each row is a whole cluster", if (!is.null(pilot$columns$period)) "-period",
    ", whose size is its person-time over a follow-up of ", format_number(follow_up),
    ". Such rows cannot give a dispersion, so cv_rate includes any."
  ))
  found
}

# The pilot's rate and follow-up are in its exposure's unit, and the user's may be in another.
check_pilot_time <- function(pilot, found, design, kept) {
  is_kept <- c("rate0", "follow_up") %in% kept
  check <- function(what, own, planned) {
    check_one_unit(pilot[["time_unit"]], pilot$time, own / planned, paste0(
      "the pilot's ", what, " is ", format_number(own, 3L), ", and the design's is ",
      format_some(format_number(unique(planned), 3L))
    ))
  }
  if (!is_kept[1L] && is_kept[2L]) {
    check("rate", found$rate0, first_value(design))
  } else if (is_kept[1L] && (!is_kept[2L] || !all(is_ratio(design)))) {
    check("mean exposure", found$follow_up, column_of(design, "follow_up"))
  }
}
