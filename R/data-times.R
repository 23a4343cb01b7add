# Times to an event: a status beside its time, or both in one `Surv`.

is_surv <- function(data, header) {
  length(header) == 1L && inherits(data[[header]], "Surv")
}

# A Surv gives the outcome its status, and the exposure its time.
surv_part <- function(given, column) {
  if (!inherits(given, "Surv") || !column$role %in% c("outcome", "exposure")) {
    return(given)
  }
  if (!identical(attr(given, "type"), "right")) {
    stop_column(
      column, "is a Surv of the type ", format_value(attr(given, "type")), ", and must be ",
      "right-censored: one time, and one kind of event, as in Surv(time, status)."
    )
  }
  unclass(given)[, if (column$role == "exposure") 1L else 2L]
}

# `arguments` has any `exposure`, `event` and `measure` that were given beside it.
check_surv_stands_alone <- function(arguments) {
  for (name in names(Filter(length, arguments))) {
    reject(arguments[[name]], name, "left out, since the outcome is a Surv, which says that")
  }
}

# `given` has `all` the columns, before any row was dropped.
read_times <- function(columns, given) {
  if (is.null(columns$exposure)) {
    reject(given$exposure, "exposure", "the name of a column of times, to the event or censoring")
  }
  status <- columns$outcome
  is_flag <- !is.character(status$values) && is.null(status$labels)
  if (is.null(given$event) && is_flag && !identical(status$header, columns$exposure$header) &&
        grepl("(^|[^a-z])(cens($|[^a-z]|or)|cnsr)", status$header, ignore.case = TRUE)) {
    stop_column(status, "may mark those who had no event. Give the value of an event as `event`.")
  }
  events <- read_events(status, given$event)
  all <- given$all
  untimed <- which(is.na(all$exposure$values))
  status$values <- all$outcome$values[untimed]
  untimed <- untimed[has_value(status, events$values)]
  if (length(untimed) > 0L) {
    stop_column(
      all$exposure, "is missing beside an event, in ", format_places(all$exposure$rows[untimed]),
      ". To drop only such rows would hide events, so give or impute their times."
    )
  }
  read <- read_exposures(columns$exposure, given, 0, "times from 0 to 1e12")
  if (max(read$times) == 0) stop_column(columns$exposure, "is always 0.")
  list(
    y = events$y, event_words = events$event_words, exposure = read$times, time_unit = read$unit,
    reading = paste0(
      ". The event is ", events$event, ", and other times are censored. ",
      sub("^Exposure", "Time at risk", read$reading)
    )
  )
}
