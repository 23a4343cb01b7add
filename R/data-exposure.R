# Times at risk, and their unit.

# Losses seldom explain a factor beyond this, and the nearest units, weeks and months, exceed it.
other_unit_ratio <- 3

exposure_forms <- "the name of a column of times at risk, or one number if all had the same"

# NULL, the name of a column, or everyone's time.
check_exposure <- function(exposure, data) {
  if (is.numeric(evaluated(exposure, "exposure", exposure_forms))) {
    check_number(exposure, "exposure", rules$follow_up)
  } else if (!is.null(exposure)) {
    check_columns(exposure, "exposure", data, is_optional = FALSE)
  }
}

# NULL, or the `plan`'s unit and any of the `exposure`, as names in `time_units`.
check_time <- function(time) {
  allowed <- "the plan's unit of time, or c(plan = , exposure = ) with a unit in each blank"
  if (is.null(evaluated(time, "time", allowed))) {
    return(NULL)
  }
  whose <- if (is.null(names(time))) "plan" else names(time)
  is_named <- identical(whose, "plan") || identical(sort(whose), c("exposure", "plan"))
  if (!is_text(time) || !is_named || length(time) != length(whose)) reject(time, "time", allowed)
  units <- unit_of_time(time)
  if (anyNA(units)) reject_choice(time[is.na(units)][1L], "time", names(time_units))
  as.list(stats::setNames(units, whose))
}

# That of "years" or "child-years", or NA.
unit_of_time <- function(words) {
  as_time_unit(sub("^[a-z]+[- ]", "", tolower(words)))
}

# A row with no time at risk and no events has nothing to say, as if its outcome were missing.
without_idle_rows <- function(columns) {
  is_zero <- function(column) which(suppressWarnings(as.double(column$values)) == 0)
  idle <- is_zero(columns$exposure)
  if (length(idle) > 0L) {
    idle <- intersect(idle, is_zero(columns$outcome))
    columns$outcome$values[idle] <- NA
    columns$outcome$idle <- length(idle)
  }
  columns
}

# The `times`, the `unit` that they were in, if that is known, and their `reading`. They are put in
# the plan's unit, if that is known too. `column` is NULL if `given$exposure` is everyone's.
read_exposures <- function(column, given, least = 1e-6,
                           allowed = "times from 1e-6 to 1e12, or 0 beside no events") {
  unit <- unique(c(column$unit, given$time$exposure))
  if (length(unit) > 1L) reject(unit[2L], "time", paste("the exposure's own unit,", unit[1L]))
  planned <- given$time$plan
  scale <- if (is.null(unit) || is.null(planned)) 1 else time_units[[unit]] / time_units[[planned]]
  is_right <- function(x) is_between(scale * x, c(least, 1e12))
  times <- scale * if (is.null(column)) {
    given$exposure
  } else {
    read_amounts(column, allowed, is_right)
  }
  shown <- c(planned, unit)[1L]
  list(times = times, unit = unit, reading = paste0(
    if (is.null(column)) {
      "Everyone's exposure is "
    } else {
      paste0("Exposure, from ", format_value(column$header), ", averages ")
    },
    format_number(mean(times), 3L), sprintf(" %s", as.character(shown)),
    if (scale != 1) paste(", converted from", unit), ", and rates are ",
    if (is.null(shown)) "in that unit of time" else paste0("per person-", sub("s$", "", shown)), "."
  ))
}

is_other_unit <- function(ratio) {
  any(abs(log(ratio)) > log(other_unit_ratio))
}

# Where the answer depends on the unit. `unit` is any that the exposure is known to have. `ratio` is
# of a figure in the data to the plan's, and `figures` gives both in words.
check_one_unit <- function(unit, time, ratio, figures) {
  if (!is.null(unit) && is.null(time)) {
    stop_argument(
      "exposure", "is in ", unit, ", but the plan does not say its unit of time: ", figures,
      ". Give the plan's unit as `time`, and the exposure is converted to it."
    )
  }
  if (is.null(unit) && is_other_unit(ratio)) {
    stop_argument(
      "exposure", "may be in another unit of time than the plan's: ", figures, ". Convert it, or ",
      "name each one's unit, even if they are the same, in `time = c(plan = , exposure = )`."
    )
  }
}
