# From a column to measurements, events or counts.

# Numbers that are stored as text become numbers. Whole levels of a factor, and digits after a
# zero, are names.
with_numbers <- function(column) {
  distinct <- if (is.character(column$values)) unique(column$values)
  if (length(distinct) == 0L || any(grepl("^0[0-9]", distinct))) {
    return(column)
  }
  numbers <- suppressWarnings(as.double(distinct))
  open <- !is.finite(numbers)
  numbers[open] <- read_numbers(distinct[open], "delta_x")
  unread <- is.na(numbers)
  if (any(unread) && sum(!unread) > max(7, 2 * sum(unread))) {
    odd <- distinct[unread]
    # One with a digit, such as "about 65", is a value that `na_values` would lose.
    is_kept <- any(column$needs_all, grepl("\\p{N}", odd, perl = TRUE))
    doubt_column(
      column, "categories", codes_sentence(column, odd, "which is not a number"),
      if (is_kept) "Correct it." else paste("If missing,", na_values_hint(column, odd)),
      meant = "all are categories"
    )
  }
  if (!any(unread) && (is.null(column$levels) || any(numbers != round(numbers)))) {
    column$values <- numbers[match(column$values, distinct)]
    column$levels <- NULL
  }
  column
}

# A scale may have labels at its ends, and still be measured.
is_categorical <- function(column) {
  is.character(column$values) ||
    !is.null(column$labels) && mean(unique(column$values) %in% column$labels) > 0.5
}

read_measurements <- function(column, suspects = "shared", instead = NULL) {
  check_missing_words(column)
  if (is_categorical(column)) {
    stop_column(
      column, "must be numeric", instead, ", but holds the categories ",
      listed_values(column),
      ". If they are measurements, convert them to plain numbers."
    )
  }
  check_far_codes(column, suspects)
  as.double(column$values)
}

check_spread <- function(y, column) {
  check_varies(column)
  if (!obeys(stats::sd(y), sd_rule)) stop_column(column, "is too large or small. Rescale it.")
  y
}

never_varies <- function(values) {
  all(utils::head(values, 100L) == values[1L]) && all(values == values[1L])
}

check_varies <- function(column) {
  if (never_varies(column$values)) {
    stop_column(column, "never varies: it is always ", show_values(column, column$values[1L]), ".")
  }
}

# `is_right(values)` marks those that are `allowed`.
read_amounts <- function(column, allowed, is_right) {
  values <- read_measurements(column, "long")
  wrong <- which(!is_right(values))
  if (length(wrong) > 0L) {
    stop_column(
      column, "must hold ", allowed, ", not ", format_value(values[wrong[1L]]),
      locate(column$rows[wrong], "row"), "."
    )
  }
  values
}

read_counts <- function(column) {
  read_amounts(column, "whole numbers from 0 to 1e9", function(x) obeys(x, whole_rule(0, 1e9)))
}

# Rows of events out of a total, as the `index` of a row, its `y` and its `count` of people.
read_totals <- function(columns) {
  events <- read_counts(columns$outcome)
  totals <- read_counts(columns$total)
  if (any(events > totals)) {
    stop_column(
      columns$total, "is less than the events in ",
      format_places(columns$total$rows[events > totals]), "."
    )
  }
  if (sum(totals) == 0) stop_column(columns$total, "is always 0.")
  count <- c(rbind(events, totals - events))
  all <- list(
    index = rep(seq_along(events), each = 2L), y = rep(1:0, length(events)), count = count
  )
  take_rows(all, count > 0)
}

# Text that differs only in case takes its commonest spelling, whatever the order of the rows.
with_one_case <- function(column) {
  distinct <- if (is.character(column$values)) unique(column$values)
  if (anyDuplicated(tolower(distinct))) {
    places <- match(column$values, distinct)
    ranked <- distinct[order(-tabulate(places), distinct, method = "radix")]
    column$values <- ranked[match(tolower(distinct), tolower(ranked))][places]
  }
  column
}

# `y`, its `values`, the `event` as the print shows it, and any `event_words` for a paper.
read_events <- function(column, event) {
  check_missing_words(column)
  if (is.numeric(column$values)) check_far_codes(column, "usual")
  distinct <- distinct_values(column)
  chosen <- if (is.null(event)) plain_event(column, distinct) else check_event(event, column)
  is_worded <- is.character(chosen) || !all_na(label_of(column, chosen))
  others <- if (length(distinct) > 2L) show_values(column, setdiff(distinct, chosen))
  list(
    y = as.double(column$values %in% chosen), values = chosen,
    event = paste(collapse = ", not ", c(
      format_some(show_values(column, chosen)), if (length(others) > 0L) format_some(others, 12L)
    )),
    event_words = if (is_worded) value_words(column, chosen)
  )
}

check_event <- function(event, column) {
  distinct <- distinct_values(column)
  allowed <- paste("among the outcome's values,", format_some(show_values(column, distinct), 8L))
  if (is.factor(event)) event <- as.character(event)
  is_plain <- is.numeric(event) || is.logical(event) || is_text(event)
  if (!is_plain || length(event) == 0L || anyNA(event)) reject(event, "event", allowed)
  for (value in event) if (!any(has_value(column, value))) reject(value, "event", allowed)
  intersect(distinct, column$values[has_value(column, event)])
}

negative_words <-
  "^(none|never|nil|neg|negative|absent|without|censored|no|non$)\\b|\\bnot\\b|n't\\b"
positive_words <- "^(pos|positive|present|event|case|any|yes)\\b"

plain_event <- function(column, distinct) {
  labels <- label_of(column, distinct)
  is_coded <- !is.character(distinct) && all(distinct %in% 0:1)
  if (is_coded && all(is.na(labels))) {
    return(if (is.logical(distinct)) TRUE else 1)
  }
  check_varies(column)
  if (length(distinct) > 2L) {
    stop_column(
      column, "must have two values, but holds ", format_some(show_values(column, distinct)),
      ". Name the events among them in `event`."
    )
  }
  # "1. Yes" is a yes.
  words <- sub("^[^[:alpha:]]+(?=[[:alpha:]])", "", tolower(or_else(labels, distinct)), perl = TRUE)
  says <- settled_events(words, !is.na(labels) | is.character(distinct) | is_coded)
  if (sum(says) == 1L) {
    return(distinct[says])
  }
  if (!is_coded) {
    stop_column(
      column, "has ", format_list(show_values(column, distinct)), ", which do not say which is ",
      "the event. Give it as `event`."
    )
  }
  1
}

# Which of two words are the event, as far as they say. A bare 1 says nothing beside a 2.
settled_events <- function(words, is_meant) {
  flags <- replace(read_flags(words), !is_meant | words == "1" & !"0" %in% words, NA)
  # F is as often female, and N normal.
  if (!all(nchar(words) == 1L) || anyNA(flags)) flags[grepl("^[a-z]$", words)] <- NA
  is_negative <- flags %in% FALSE | grepl(negative_words, words)
  if (any(is_negative)) !is_negative else flags %in% TRUE | grepl(positive_words, words)
}
