# Which value of a column is which period.

# Each order that its values could be meant in, named by how it reads them. One that `is_guess` has
# only its reverse beside it. The first `may_stand`, with a warning, if nothing settles which.
period_orders <- function(column) {
  distinct <- distinct_values(column)
  is_coded <- !is.character(distinct)
  if (is_coded && all_na(label_of(column, distinct))) {
    return(coded_orders(column, distinct))
  }
  orders <- lapply(time_orders(value_words(column, distinct)), function(order) distinct[order])
  is_chosen <- any(is_coded, has_chosen_order(column))
  if (is_chosen && any(length(orders) == 0L, vapply(orders, identical, NA, distinct))) {
    list(orders = list(distinct))
  } else if (all(is_chosen, !is_coded, anyNA(last_numbers(distinct)))) {
    list(orders = list(`by its levels` = distinct, `by its words` = orders[[1L]]), may_stand = TRUE)
  } else {
    beside_sorted(orders, own_order(column, distinct))
  }
}

# Sorting counts for nothing, except as the reading to keep where the words leave a doubt.
beside_sorted <- function(orders, sorted) {
  if (length(orders) == 0L) {
    guesses <- if (!is.null(sorted)) list(`as it sorts` = sorted, reversed = rev(sorted))
    return(list(orders = guesses, is_guess = TRUE, may_stand = TRUE))
  }
  is_sorted <- vapply(orders, identical, NA, sorted)
  list(
    orders = orders[order(!is_sorted)],
    may_stand = any(is_sorted, all(names(orders) %in% yearless_readings))
  )
}

# A flag that is called "baseline" may mark the first period, not the second.
coded_orders <- function(column, distinct) {
  is_flag <- length(distinct) == 2L && all(distinct %in% 0:1)
  stage <- names(stage_patterns)[stages_of(tolower(column$header))]
  marks_first <- is_flag && stage %in% "before"
  orders <- list(`by its values` = distinct, `by its name` = rev(distinct))
  list(orders = orders[c(TRUE, marks_first)], may_stand = TRUE)
}

# What sorting gives, by the numbers at their ends or else as a factor. NULL for other text.
own_order <- function(column, distinct) {
  numbers <- last_numbers(distinct)
  if (!anyNA(numbers) && !anyDuplicated(numbers)) {
    distinct[order(numbers)]
  } else if (!is.null(column$levels)) {
    distinct
  }
}

last_numbers <- function(values) {
  suppressWarnings(as.double(sub("^[[:alpha:]][[:alpha:] ._-]*", "", values)))
}

# `schedule` has the plan's periods, and `given` any order that the user states. `misses(places)`
# counts the rows that would contradict the plan, given each row's period from 1. The result has
# the `values` in order, their `places`, and whether other lags between them could be meant.
read_periods <- function(column, schedule, given, misses) {
  distinct <- distinct_values(column)
  places <- period_places(column, distinct, schedule)
  found <- if (is.null(given)) period_orders(column) else list(orders = stated_order(column, given))
  orders <- found$orders
  if (length(orders) == 0L) {
    stop_column(
      column, "has ", format_some(show_values(column, distinct), 8L),
      ", whose order in time cannot be read. ", period_remedy(distinct)
    )
  }
  if (length(orders) > 1L) {
    fits <- vapply(orders, function(order) misses(places[match(column$values, order)]) == 0, NA)
    # A wedge that is read backwards fits one whose arms are swapped.
    if (isTRUE(found$is_guess) && !fits[1L] && !any(is_baseline(schedule))) fits[] <- FALSE
    orders <- orders[if (any(fits)) fits else 1L]
    check_one_baseline(column, orders, is_baseline(schedule)[places], found$may_stand && fits[1L])
  }
  is_same <- function(order) identical(order, orders[[1L]]) || identical(rev(order), orders[[1L]])
  is_open <- isTRUE(found$is_guess) || !all(vapply(orders, is_same, NA))
  list(values = orders[[1L]], places = places, has_open_lags = is_open && length(distinct) > 2L)
}

# Where correlations decay, the order matters even between periods that have the same arms.
query_lags <- function(column, periods, schedule) {
  if (periods$has_open_lags && anyDuplicated(t(schedule[, periods$places])) > 0L) {
    query_column(
      column, "does not say for sure how its periods follow each other, which decay depends on. ",
      "They are taken in the order ", format_some(show_values(column, periods$values), 8L), ". ",
      period_remedy(periods$values)
    )
  }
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
      format_some(show_values(column, distinct), 8L)
    ))
  }
  list(distinct[order(place)])
}

period_remedy <- function(values) {
  paste0(
    "Number the periods from 1, or list them in order, as in `codes = list(period = c(",
    toString(c(format_elements(utils::head(values, 4L)), if (length(values) > 4L) "...")), "))`."
  )
}

# Periods have fixed effects, so without decay, orders that fit the plan differ only by a baseline.
check_one_baseline <- function(column, orders, at_baseline, may_stand) {
  firsts <- lapply(orders, function(order) sort(order[at_baseline]))
  if (is_constant(firsts)) {
    return()
  }
  shown <- vapply(firsts, function(values) format_some(show_values(column, values)), "")
  doubt <- paste0(
    "does not say which period is the baseline: ",
    format_list(paste0(shown, " (", names(orders), ")"), "or"), ". "
  )
  if (!may_stand) stop_column(column, doubt, period_remedy(orders[[1L]]))
  query_column(column, doubt, "It is taken to be ", shown[1L], ". ", period_remedy(orders[[1L]]))
}

period_reading <- function(column, periods, schedule) {
  names <- paste0(periods$places, ifelse(is_baseline(schedule)[periods$places], " (baseline)", ""))
  reading_sentence(column, paste(show_values(column, periods$values), "is", names))
}
