# Values that stand for a missing one. They are named, never guessed.

missing_words <- paste0(
  "\\b(missing|refus|declin(ed|es) to|prefer not|unknown|unsure|inapplicable|skipped|withdr[ae]w|",
  "lost to|do(n.?t|es ?n.?t|(es)? not) (know|apply)|no (answer|response|data)|",
  "not (applicable|asked|answered|stated|known|sure|recorded|available|assessed|done|measured))|",
  "^(dk|na|n/a|nk|declined|invalid)$"
)

is_codes <- function(x) {
  any(is.null(x), is.numeric(x), is.character(x), is.logical(x))
}

# For each column, those that the user declares. A plain vector is for all that are measured.
codes_by_column <- function(na_values, headers, roles) {
  if (is_codes(na_values) && is.null(names(na_values))) {
    return(replace(vector("list", length(roles)), roles %in% measured_roles, list(na_values)))
  }
  is_listed <- is.vector(na_values) && all(vapply(na_values, is_codes, NA))
  if (!is_listed || length(names(na_values)) != length(na_values)) {
    reject(na_values, "na_values", "values that mean missing, or a list of them by column")
  }
  unknown <- setdiff(names(na_values), headers)
  if (length(unknown) > 0L) {
    stop_argument(
      "na_values", "names ", format_value(unknown[1L]), ", but the columns in use are ",
      format_some(format_elements(headers), 12L), "."
    )
  }
  lapply(headers, function(header) unlist(na_values[names(na_values) == header], use.names = FALSE))
}

# `what` says what is wrong with them.
codes_sentence <- function(column, codes, what) {
  paste0(
    "has ", format_some(show_values(column, codes)), ", ", what, ", in ",
    format_places(column$rows[column$values %in% codes]), ". "
  )
}

na_values_hint <- function(column, codes) {
  listed <- toString(format_elements(utils::head(codes, 5L)))
  paste0(
    "give `na_values = list(", deparse(as.name(column$header), backtick = TRUE), " = ",
    if (length(codes) > 1L) paste0("c(", listed, ")") else listed, ")`."
  )
}

# A column that `needs_all` its values has no `na_values`.
stop_codes <- function(column, codes, what) {
  found <- codes_sentence(column, codes, what)
  if (!isTRUE(column$needs_all)) {
    stop_column(
      column, found, "To count that as missing, ", na_values_hint(column, codes),
      " If it is real, ", na_values_hint(column, NA)
    )
  }
  doubt_column(
    column, "values", found, "If that is missing, fill in an estimate.", meant = "it is real"
  )
}

check_missing_words <- function(column) {
  distinct <- if (is.character(column$values)) unique(column$values) else unname(column$labels)
  distinct <- distinct[distinct %in% column$values]
  codes <- distinct[grepl(missing_words, value_words(column, distinct), ignore.case = TRUE)]
  if (length(codes) > 0L && !column$is_vouched) stop_codes(column, codes, "which reads as missing")
}

# `suspects(values, times, gaps, rest)` marks extreme values that may be codes, given their
# distance from the `rest` of the values, as a range.
check_far_codes <- function(column, suspects) {
  outer <- outer_values(column$values, 6L)
  extremes <- as.double(extreme_values(outer, 6L))
  times <- tabulate(match(outer, extremes))
  count <- length(extremes)
  ends <- expand.grid(low = 0:5, high = 0:5)
  ends <- ends[count - ends$low - ends$high >= 2L, ]
  codes <- NULL
  for (i in seq_len(nrow(ends))) {
    out <- c(seq_len(ends$low[i]), count + 1L - rev(seq_len(ends$high[i])))
    rest <- extremes[c(ends$low[i] + 1L, count - ends$high[i])]
    values <- extremes[out]
    gaps <- pmax(rest[1L] - values, values - rest[2L])
    is_suspect <- suspects(values, times[out], gaps, rest)
    if (length(out) > length(codes) && all(is_suspect)) codes <- values
  }
  if (length(codes) > 0L && !column$is_vouched) {
    stop_codes(column, codes, "far from its other values")
  }
}

# Such as 9, -99, 998 or 99.9.
usual_codes <- function(values, times, gaps, rest) {
  is_usual <- grepl("^(-1|-?([89]|9+[5-9]|88+|77+|99+[.]9+))$", sprintf("%.15g", values))
  is_lone_negative <- values < -1 & rest[1L] >= 0
  is_usual & ifelse(
    times > 1L, gaps > diff(rest) / 2 | is_lone_negative, gaps > diff(rest) & abs(values) >= 99
  )
}

# A count or a time may have a long tail of its own.
long_codes <- function(values, times, gaps, rest) {
  usual_codes(values, times, gaps, rest) & (values < 0 | values >= 97)
}

repeated_codes <- function(values, times, gaps, rest) {
  usual_codes(values, times, gaps, rest) | times > 1L & gaps > 3 * diff(rest)
}

# So many of the least distinct values and of the greatest, in order.
extreme_values <- function(values, count) {
  distinct <- sort(unique(values), method = "radix")
  union(utils::head(distinct, count), utils::tail(distinct, count))
}

# All that could be among those. The extremes of the first few rule out most of the rest.
outer_values <- function(values, count) {
  some <- extreme_values(utils::head(values, 1e4), count)
  if (length(some) < 2L * count) {
    return(values)
  }
  values[values <= some[count] | values >= some[count + 1L]]
}
