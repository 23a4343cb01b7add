# Times at risk, and their unit.

# Beside a column's name, `exposure` may be one of these: everyone was followed for a time of 1.
equal_exposure_words <- c("equal", "constant", "same", "none", "count", "counts")

# Losses seldom explain a factor beyond this, and the nearest units, weeks and months, exceed it.
other_unit_ratio <- 3

# NULL, the name of a column, or everyone's time.
check_exposure <- function(exposure, data) {
  is_word <- is_one_text(exposure) && exposure %in% setdiff(equal_exposure_words, names(data))
  if (is_word || isTRUE(exposure)) {
    1
  } else if (is.numeric(exposure)) {
    check_number(exposure, "exposure", rules$follow_up)
  } else if (!is.null(exposure)) {
    check_columns(exposure, "exposure", data, is_optional = FALSE)
  }
}

# NULL, or a name in `time_units`.
check_time <- function(time) {
  unit <- if (is_one_text(time)) unit_of_time(time) else NA
  if (!is.null(time) && is.na(unit)) reject_choice(time, "time", names(time_units))
  if (!is.null(time)) unit
}

# That of "years" or "child-years", or NA.
unit_of_time <- function(words) {
  as_time_unit(sub("^[a-z]+[- ]", "", tolower(words)))
}

# In the unit `time`, if both that and the column's own are known.
read_exposures <- function(column, time) {
  is_known <- !is.null(column$unit) && !is.null(time)
  scale <- if (is_known) time_units[[column$unit]] / time_units[[time]] else 1
  is_right <- function(x) is_between(scale * x, c(1e-6, 1e12))
  scale * read_amounts(column, "times from 1e-6 to 1e12", is_right)
}

is_other_unit <- function(ratio) {
  any(abs(log(ratio)) > log(other_unit_ratio))
}

# Where the answer depends on the unit. `ratio` is of a figure in the data to the plan's, and
# `figures` gives both in words.
query_time <- function(column, time, ratio, figures) {
  if (!is.null(column$unit) && is.null(time)) {
    object <- if (is_other_unit(ratio)) stop_column else query_column
    object(
      column, "is in ", column$unit, ", but the plan does not say its unit of time: ", figures,
      ". Give the plan's unit, as in `time = \"years\"`, and the exposure is converted to it."
    )
  } else if (is_other_unit(ratio)) {
    query_argument(
      "exposure", "may be in another unit of time than the plan's: ", figures,
      ". Both are taken to be in ", if (is.null(time)) "the same" else time,
      ". If they are not, convert the exposure."
    )
  }
}

# `column` is NULL if everyone has the same.
exposure_reading <- function(column, time, mean) {
  unit <- c(time, column$unit)[1L]
  paste0(
    if (is.null(column)) {
      "Everyone's exposure is taken to be "
    } else {
      paste0("Exposure, from ", format_value(column$header), ", averages ")
    },
    format_number(mean, if (is.null(column)) 4L else 3L), sprintf(" %s", as.character(unit)),
    if (!is.null(column$unit) && column$unit != unit) paste(", converted from", column$unit),
    ", and rates are ",
    if (is.null(unit)) "in that unit of time" else paste0("per person-", sub("s$", "", unit)), "."
  )
}
