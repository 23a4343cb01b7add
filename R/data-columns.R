# The columns of people's data, as they are really kept. A column is read into a list of:
#
# role, header   the argument that names it, and its name
# values         plain numbers, flags or tidy text, with NA for whatever is missing
# rows           the places of those in the data
# labels         any values that have names, as from Stata or SPSS
# levels         a factor's, in order
# unit           of a difference between dates
# dates          an empty vector of their class, if the numbers are dates or times
# is_vouched     whether the user says that no other value is a code
# needs_all      whether no row can be dropped
# as_is          the kinds of doubt that the user has settled
# remedy         any sentence with which its errors end

check_people <- function(data, unit = "person") {
  allowed <- paste("a data frame with a row for each", unit)
  if (missing(data)) reject_missing("data", allowed)
  if (!is.data.frame(data)) reject(data, "data", allowed)
  if (inherits(data, "h2x2_design")) stop_argument("data", "is a design or plan. Data come first.")
}

check_columns <- function(x, name, data, several = FALSE, is_optional = TRUE) {
  allowed <- if (several) "names of columns of `data`" else "the name of a column of `data`"
  if (missing(x)) reject_missing(name, allowed)
  quoted <- paste0(allowed, ", in quotes")
  x <- evaluated(x, name, quoted)
  if (is_optional && length(x) == 0L) {
    return(character())
  }
  if (!(if (several) is_text(x) else is_one_text(x))) reject(x, name, quoted)
  for (column in x) check_column(column, name, allowed, names(data))
  unique(as.vector(x))
}

check_column <- function(column, name, allowed, headers) {
  if (!column %in% headers) reject(column, name, allowed, hint = column_hint(column, headers))
  if (sum(headers %in% column) > 1L) reject(column, name, "a name that only one column has")
}

column_hint <- function(column, headers) {
  headers <- headers[!is.na(headers) & validEnc(headers)]
  distance <- drop(utils::adist(substr(column, 1L, 60L), headers, ignore.case = TRUE))
  c(nearest_hint(headers, distance, min(2, nchar(column) / 2)), headers_hint(headers))[1L]
}

# `headers` lists each role's.
read_data_columns <- function(data, headers, na_values, as_is) {
  roles <- rep(names(headers), lengths(headers))
  headers <- unlist(headers, use.names = FALSE)
  # Part of a cluster's name may also be its arm, or a covariate.
  is_part <- roles %in% intersect(c("cluster", "subcluster"), roles[duplicated(roles)])
  is_part <- is_part & headers != headers[1L] | roles == "exposure" & is_surv(data, headers[1L])
  again <- anyDuplicated(replace(headers, is_part, NA), incomparables = NA)
  if (again > 0L) {
    first <- roles[match(headers[again], headers)]
    reject(headers[again], roles[again], paste0("another column than `", first, "`"))
  }
  codes <- codes_by_column(na_values, headers, roles)
  shared <- list(data = data, shared = list(rows = filled_rows(data), as_is = as_is))
  columns <- Map(read_data_column, headers, roles, codes, MoreArgs = shared)
  stats::setNames(columns, roles)
}

plain_columns <- function(data) {
  Filter(is_plain_column, as.list(data))
}

# Spreadsheets leave rows with nothing in them.
filled_rows <- function(data) {
  blank <- rows <- seq_len(nrow(data))
  plain <- plain_columns(data)
  # Numbers are the quicker to rule out.
  for (column in plain[order(vapply(plain, is_words, NA))]) blank <- blank[is_blank(column[blank])]
  if (length(blank) %in% c(0L, length(rows))) rows else rows[-blank]
}

# `shared` has what all the columns have, their `rows` among it.
read_data_column <- function(header, role, codes, data, shared) {
  given <- data[[header]]
  column <- c(shared, list(role = role, header = header, is_vouched = anyNA(codes)))
  given <- surv_part(given, column)
  if (any(!is.atomic(given), NCOL(given) != 1L, is.complex(given), is.raw(given))) {
    stop_column(column, "must be a column of numbers or text.")
  }
  notes <- attributes(given)
  if (inherits(given, "difftime")) column$unit <- as_time_unit(units(given))
  if (inherits(given, c("Date", "POSIXct"))) given <- dates_as_text(given, column)
  if (inherits(given, c("Date", "POSIXct"))) column$dates <- given[0L]
  values <- plain_values(given, role %in% measured_roles)
  if (length(column$rows) < length(values)) values <- values[column$rows]
  if (!is.null(notes[["na_values"]])) values[values %in% notes[["na_values"]]] <- NA
  if (!is.null(notes[["na_range"]])) values[is_between(values, notes[["na_range"]])] <- NA
  if (is.character(values)) values <- tidy_words(values, function(...) stop_column(column, ...))
  column$values <- values
  check_whole_names(column)
  if (!is.null(names(notes[["labels"]]))) {
    column$labels <- stats::setNames(notes[["labels"]], tidy_text(names(notes[["labels"]])))
  }
  if (is.factor(given)) column$levels <- unique(tidy_words(levels(given)))
  if (!all_na(codes)) column$values[has_value(column, codes[!is.na(codes)])] <- NA
  if (all_na(column$values)) stop_column(column, "has no values.")
  if (role %in% c("period", "outcome")) with_one_case(column) else column
}

unit_roles <- c("cluster", "subcluster", "person")

check_whole_names <- function(column) {
  are_numbers <- column$role %in% unit_roles && is.double(column$values)
  if (are_numbers && any(is_too_long(range(0, column$values, na.rm = TRUE)))) {
    stop_column(
      column, "has numbers of over 15 digits, whose last ones may have been lost. Read it as ",
      "text, with `colClasses`."
    )
  }
}

# The others name a cluster, a group or the like.
measured_roles <- c(
  "outcome", "covariates", "subgroup", "total", "exposure", "balance", "variables"
)

# A whole number that is too long to be shown in full becomes text, unless it is a measurement.
plain_values <- function(x, is_measured) {
  if (!inherits(x, "integer64")) {
    return(if (is.factor(x)) as.character(x) else as.vector(unclass(x)))
  }
  need_package("bit64")
  numbers <- suppressWarnings(as.double(x))
  if (is_measured || !any(is_too_long(numbers))) numbers else as.vector(as.character(x))
}

is_too_long <- function(numbers) {
  is.finite(numbers) & abs(numbers) >= 1e15
}

dates_as_text <- function(dates, column) {
  if (column$role == "exposure") {
    stop_column(column, "holds dates. Give each person's time at risk, such as `end - start`.")
  }
  if (!column$role %in% c("period", "subgroup")) {
    return(dates)
  }
  distinct <- unique(dates)
  format(distinct)[match(unclass(dates), unclass(distinct))]
}

# With NA where it is blank.
tidy_words <- function(text, ...) {
  distinct <- unique(text)
  words <- tidy_text(distinct, ...)
  replace(words, words %in% c("", ".", "NA", "N/A", "n/a"), NA)[match(text, distinct)]
}

stop_column <- function(column, ...) {
  stop_argument(column$role, "= ", format_value(column$header), " ", ...,
                sprintf(" %s", as.character(column$remedy)))
}

# `pairs` say what each value was taken to be.
reading_sentence <- function(column, pairs) {
  paste0(
    capitalise(column$role), "s, from ", format_value(column$header), ": ",
    paste(pairs, collapse = "; "), "."
  )
}

# For each of the `distinct` values, the place in the list `codes` that has it, or NA.
code_places <- function(column, distinct, codes) {
  column$values <- distinct
  places <- rep(NA_integer_, length(distinct))
  for (i in seq_along(codes)) {
    code <- if (is.object(codes[[i]])) format(codes[[i]]) else codes[[i]]
    is_exact <- is.character(code) && all(code %in% distinct)
    own <- if (is_exact) distinct %in% code else has_value(column, code)
    if (!all_na(places[own])) reject(code, "codes", "a map that has each value once")
    places[own] <- i
  }
  places
}

# Which rows have one of these values, or a label that is one, in any case.
has_value <- function(column, wanted) {
  keys <- tolower(tidy_text(wanted))
  numbers <- stats::na.omit(suppressWarnings(as.double(if (is.character(wanted)) keys else wanted)))
  distinct <- unique(column$values)
  found <- suppressWarnings(as.double(distinct)) %in% numbers |
    distinct %in% column$labels[tolower(names(column$labels)) %in% keys]
  if (!is.numeric(distinct)) found <- found | tolower(distinct) %in% keys
  column$values %in% distinct[found]
}

# In a factor's order, or else sorted alike in every locale.
distinct_values <- function(column) {
  distinct <- column$values[first_rows(group_index(column["values"]))]
  distinct <- distinct[!is.na(distinct)]
  keys <- if (is.null(column$levels)) distinct else match(distinct, column$levels)
  distinct[order(keys, method = "radix")]
}

# Of a column that has `dates`.
as_dates <- function(column, values) {
  `attributes<-`(values, attributes(column$dates))
}

# NA for a value that has none.
label_of <- function(column, values) {
  as.character(names(column$labels))[match(values, column$labels)]
}

# The same text for a name, whether it is held as a number or not.
as_names <- function(values) {
  if (is.numeric(values)) sprintf("%.15g", values + 0) else as.character(values)
}

# A value's label, or else itself.
value_words <- function(column, values) {
  or_else(label_of(column, values), as.character(values))
}

# factor() sorts its levels unless it is told their order, in ways that differ by locale.
has_chosen_order <- function(column) {
  levels <- intersect(column$levels, column$values)
  is_sorted <- function(keys) identical(order(keys, method = "radix"), seq_along(keys))
  keys <- list(levels, tolower(levels), gsub("[[:punct:] ]", "", tolower(levels)))
  length(levels) > 0L && is.unsorted(levels) && !any(vapply(keys, is_sorted, NA))
}

show_values <- function(column, values) {
  labels <- label_of(column, values)
  labels <- ifelse(is.na(labels), "", paste0(" (", format_elements(labels), ")"))
  paste0(format_elements(values), labels)
}

# The `columns` in the rows that have them all, each with the number of its values that were
# `missing`. Also the places of those `kept`, and the number `dropped`.
complete_rows <- function(columns, data) {
  kept <- seq_along(columns[[1L]]$values)
  for (column in columns) if (anyNA(column$values)) kept <- kept[!is.na(column$values[kept])]
  if (length(kept) == 0L) {
    stop_argument("data", "has no row with a value in every column that is used.")
  }
  dropped <- length(columns[[1L]]$values) - length(kept)
  rows <- if (dropped > 0L) columns$outcome$rows[kept] else columns$outcome$rows
  columns <- lapply(columns, function(column) {
    column$missing <- if (anyNA(column$values)) sum(is.na(column$values)) else 0L
    column$rows <- rows
    if (dropped > 0L) column$values <- column$values[kept]
    if (any(is.infinite(column$values))) stop_column(column, "has infinite values. Set them to NA.")
    if (column$role %in% setdiff(measured_roles, "subgroup")) with_numbers(column) else column
  })
  check_slips(columns, data)
  list(columns = columns, kept = kept, dropped = dropped)
}

with_role <- function(columns, ...) {
  columns[names(columns) %in% c(...)]
}

# Numbers the combinations of the columns with these roles.
index_by <- function(columns, ...) {
  group_index(lapply(with_role(columns, ...), `[[`, "values"), length(columns[[1L]]$values))
}

# Whether any rows with one `index` differ in their values.
varies_within <- function(values, index) {
  # The first few usually settle it.
  some <- seq_len(5000L)
  if (length(values) > 2L * length(some) && isTRUE(varies_within(values[some], index[some]))) {
    return(TRUE)
  }
  index <- group_index(list(index))
  any(values != values[first_rows(index)][index])
}

# `complete` is from complete_rows().
dropped_sentence <- function(complete) {
  count <- complete$dropped
  own <- Filter(function(column) column$missing > 0L && nzchar(column$header), complete$columns)
  each <- vapply(own, FUN.VALUE = "", function(column) {
    paste0(
      format_number(column$missing), " in ", format_value(column$header),
      sprintf(" (%s for no time at risk)", format_number(setdiff(column$idle, 0L)))
    )
  })
  if (count > 0L) {
    paste0(
      "Dropped ", format_number(count), if (count > 1L) " rows" else " row",
      " with missing values: ", format_some(unique(each), 8L), "."
    )
  }
}

# `given` names the arguments in use.
check_roles <- function(given) {
  clashes <- list(
    c("total", "exposure", "Events are either out of a total, or counted over time."),
    c("event", "total", "The outcome is then the number of events."),
    c("event", "exposure", "The outcome is then the number of events."),
    c("subcluster", "exposure", "Counts and times take no subclusters.")
  )
  for (clash in Filter(function(clash) all(clash[1:2] %in% given), clashes)) {
    stop_argument(clash[1L], "must be left out with `", clash[2L], "`. ", clash[3L])
  }
  if ("time" %in% given && !"exposure" %in% given) {
    stop_argument("time", "needs `exposure`: it is the unit of time of rates.")
  }
  if ("codes" %in% given && !"arm" %in% given) {
    stop_argument("codes", "needs `arm`: it says which of its values is the control.")
  }
  if ("person" %in% given && !"period" %in% given) {
    stop_argument("person", "needs `period`: it links one person's rows over the periods.")
  }
}

# The first few of its distinct values, for a message.
listed_values <- function(column, most = 5L) {
  format_some(show_values(column, distinct_values(column)), most)
}

take_values <- function(column, index) {
  replace(column, c("values", "rows"), take_rows(column[c("values", "rows")], index))
}
