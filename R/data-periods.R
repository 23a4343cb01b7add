# Which value of a column is which period.

# Each order that its values could be meant in, named by how it reads them. One that `is_guess` has
# only its reverse beside it.
period_orders <- function(column) {
  distinct <- distinct_values(column)
  words <- value_words(column, distinct)
  is_chosen <- !is.character(distinct) || has_chosen_order(column)
  is_bare <- !is.character(distinct) && all_na(label_of(column, distinct))
  orders <- if (!is_bare) lapply(time_orders(words), function(order) distinct[order])
  if (may_mark_baseline(column, words)) {
    flagged <- distinct[order(read_flags(words))]
    list(orders = list(`by its values` = flagged, `by its name` = rev(flagged)))
  } else if (is_chosen && any(length(orders) == 0L, vapply(orders, identical, NA, distinct))) {
    list(orders = list(distinct))
  } else if (all(is_chosen, is.character(distinct), anyNA(last_numbers(distinct)))) {
    list(orders = list(`by its levels` = distinct, `by its words` = orders[[1L]]))
  } else if (length(orders) > 0L) {
    list(orders = orders)
  } else {
    numbers <- last_numbers(distinct)
    is_numbered <- !anyNA(numbers) && !anyDuplicated(numbers)
    sorted <- if (is_numbered) distinct[order(numbers)] else if (!is.null(column$levels)) distinct
    guesses <- if (!is.null(sorted)) list(`as it sorts` = sorted, reversed = rev(sorted))
    list(orders = guesses, is_guess = TRUE)
  }
}

# A flag that is called "baseline" may mark the first period, not the second.
may_mark_baseline <- function(column, words) {
  stage <- names(stage_patterns)[stages_of(spaced_words(column$header))]
  identical(sort(read_flags(words)), c(FALSE, TRUE)) && stage %in% c("screening", "before")
}

last_numbers <- function(values) {
  suppressWarnings(as.double(sub("^[[:alpha:]][[:alpha:] ._-]*", "", values)))
}

# `schedule` has the plan's periods, and `given` any order that the user states. `misses(places)`
# counts the rows that would contradict the plan, given each row's period from 1. It is NULL if
# the arms are to follow from the periods. The result has the `values` in order, their `places` and
# their `reading`.
read_periods <- function(column, schedule, decays, given, misses) {
  places <- period_places(column, distinct_values(column), schedule)
  found <- if (is.null(given)) period_orders(column) else list(orders = stated_order(column, given))
  orders <- found$orders
  if (length(orders) == 0L) stop_order(column, "whose order in time cannot be read")
  at_baseline <- is_baseline(schedule)[places]
  if (is.null(misses)) {
    arms <- lapply(orders, function(order) schedule[, places[match(orders[[1L]], order)]])
    if (!is_constant(arms)) stop_order(column, "whose order is not certain, and the arms follow it")
  } else if (length(orders) > 1L) {
    fits <- vapply(orders, function(order) misses(places[match(column$values, order)]) == 0, NA)
    # A wedge that is read backwards fits one whose arms are swapped.
    if (isTRUE(found$is_guess) && !fits[1L] && !any(is_baseline(schedule))) fits[] <- FALSE
    if (any(fits)) orders <- orders[fits]
    check_one_baseline(column, orders, at_baseline)
  }
  if (decays) check_lags(column, orders, isTRUE(found$is_guess), schedule[, places])
  names <- paste0(places, ifelse(at_baseline, " (baseline)", ""))
  reading <- reading_sentence(column, paste(show_values(column, orders[[1L]]), "is", names))
  list(values = orders[[1L]], places = places, reading = reading)
}

# Periods have fixed effects, so without decay, orders that fit the plan differ only by a baseline.
check_one_baseline <- function(column, orders, at_baseline) {
  firsts <- lapply(orders, function(order) sort(order[at_baseline]))
  if (!is_constant(firsts)) {
    shown <- vapply(firsts, function(values) format_some(show_values(column, values)), "")
    each <- format_list(paste0(shown, " (", names(orders), ")"), "or")
    stop_order(column, "of which the baseline could be ", each)
  }
}

# Where correlations decay, the order matters even between periods that have the same arms.
check_lags <- function(column, orders, is_guess, schedule) {
  is_same <- function(order) identical(order, orders[[1L]]) || identical(rev(order), orders[[1L]])
  is_open <- length(orders[[1L]]) > 2L && (is_guess || !all(vapply(orders, is_same, NA)))
  if (is_open && anyDuplicated(t(schedule)) > 0L) {
    stop_order(column, "whose order is not certain, and decay depends on that")
  }
}

stop_order <- function(column, ...) {
  stop_column(
    column, "has ", listed_values(column, 8L), ", ", ...,
    ". Number the periods from 1, or list their values in order of time, by filling in ",
    "`codes = list(period = c( , ))`."
  )
}

is_baseline <- function(schedule) {
  colSums(schedule >= 0, na.rm = TRUE) == 0L & colSums(!is.na(schedule)) > 0L
}

period_places <- function(column, distinct, schedule) {
  measured <- which(colSums(!is.na(schedule)) > 0L)
  numbers <- sort(last_numbers(distinct), na.last = TRUE)
  if (length(distinct) == ncol(schedule)) {
    seq_along(distinct)
  } else if (all(numbers %in% seq_len(ncol(schedule))) && !anyDuplicated(numbers)) {
    numbers
  } else if (length(distinct) == length(measured)) {
    measured
  } else {
    stop_column(
      column, "has ", length(distinct), if (length(distinct) > 1L) " values, " else " value, ",
      format_some(show_values(column, distinct), 8L), ", but the plan has ", ncol(schedule),
      " periods. Give all the rows of a period one value."
    )
  }
}

stated_order <- function(column, given) {
  distinct <- distinct_values(column)
  place <- code_places(column, distinct, as.list(given))
  if (anyNA(place) || anyDuplicated(place) > 0L) {
    reject(given, "codes", paste0(
      "each value of ", format_value(column$header), " once, in order of time: ",
      listed_values(column, 8L)
    ))
  }
  list(distinct[order(place)])
}
