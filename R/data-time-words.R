# The order in time of words such as "pre", "Week 12", "2021Q4" and "1 Mar 2025". A key is a number
# for each word, on which to sort them.

stage_patterns <- c(
  screening = "screening|run ?in",
  before = "pre(op|test|intervention|treatment)?|before|prior|base ?line|bl|enroll?ment|start",
  timed = NA, middle = "mid(line|point|term)?|interim|during",
  after = "post(op|test|intervention|treatment)?|after", later = "follow ?up|fu",
  last = "end|endline|final|last|exit"
)

# In days.
time_units <- c(
  seconds = 1 / 86400, minutes = 1 / 1440, hours = 1 / 24, days = 1, weeks = 7,
  months = 365.25 / 12, quarters = 365.25 / 4, years = 365.25
)
short_time_units <- c(
  secs = "seconds", mins = "minutes", hs = "hours", hrs = "hours", ds = "days", ws = "weeks",
  wks = "weeks", ms = "months", mos = "months", mths = "months", mons = "months", qs = "quarters",
  ys = "years", yrs = "years"
)

# The name in `time_units` of each word, or NA.
as_time_unit <- function(words) {
  known <- c(short_time_units, stats::setNames(nm = names(time_units)))
  unname(known[sub("s?$", "s", words)])
}

number_words <- list(
  c("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"),
  c("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"),
  c("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x")
)

# Each order that the words could have, named by how it reads them. None if they have no order.
time_orders <- function(words) {
  text <- with_digits(tolower(words))
  stage <- stages_of(text)
  if (anyNA(stage)) {
    return(list())
  }
  parts <- lapply(unname(split(seq_along(text), stage)), function(own) {
    keys <- if (length(own) == 1L) list(0) else time_keys(text[own])
    lapply(Filter(function(key) !anyNA(key) && !anyDuplicated(key), keys), \(key) own[order(key)])
  })
  if (any(lengths(parts) == 0L)) {
    return(list())
  }
  most <- parts[[which.max(lengths(parts))]]
  orders <- lapply(seq_along(most), function(i) unlist(lapply(parts, \(x) x[[min(i, length(x))]])))
  stats::setNames(orders, names(most))[!duplicated(orders)]
}

with_digits <- function(text) {
  # A lone letter may be a name, or stand before a number as in "V1".
  is_spelt <- !any(grepl("[0-9]", text)) && any(nchar(text) > 1L)
  for (words in if (is_spelt) number_words) {
    for (i in seq_along(words)) text <- gsub(paste0("\\b", words[i], "\\b"), i, text, perl = TRUE)
  }
  text <- sub("^([0-3][0-9])([0-3][0-9])((19|20)[0-9]{2})$", "\\1/\\2/\\3", text)
  gsub("(?<=[0-9])(st|nd|rd|th)\\b", "", text, perl = TRUE)
}

matches_in <- function(text, pattern) {
  regmatches(text, gregexpr(pattern, text, perl = TRUE))
}

units_in <- function(text) {
  lapply(matches_in(text, "[a-z]+"), function(words) c(stats::na.omit(as_time_unit(words))))
}

# Places in `stage_patterns`, with NA where the words contradict each other.
stages_of <- function(text) {
  timed <- match("timed", names(stage_patterns))
  letters <- gsub("[^a-z]+", " ", text)
  stage <- vapply(letters, FUN.VALUE = 0, USE.NAMES = FALSE, function(word) {
    found <- which(vapply(paste0("\\b(", stage_patterns, ")\\b"), grepl, NA, word, perl = TRUE))
    if (any(found < timed) && any(found > timed)) NA else c(found, timed)[[1L]]
  })
  stage[which(stage > timed & lengths(units_in(text)) > 0L & grepl("[0-9]", text))] <- timed
  # Beside "post" alone, a word without a stage may come before it or after.
  if (timed %in% stage && !any(stage < timed, na.rm = TRUE)) stage[] <- timed
  replace(stage, any(stage < timed, na.rm = TRUE) & grepl("(^| )-[0-9]", text), NA)
}

time_keys <- function(text) {
  flags <- read_flags(text)
  if (!anyNA(flags) && all(nchar(text) > 1L)) {
    return(list(flags))
  }
  clock <- "[ t]([0-9]{1,2}):([0-9]{2})(:[0-9.]+)?z?$"
  hours <- ifelse(grepl(clock, text), sub(paste0(".*", clock), "\\1.\\2", text), "0")
  keys <- calendar_keys(sub(clock, "", text))
  if (is.null(keys)) list(counted_key(text)) else lapply(keys, `+`, as.double(hours) / 25)
}

# NULL unless all are dates, or parts of a year.
calendar_keys <- function(text) {
  quarter <- "(?<![a-z])q(?:uarter|tr)? ?([1-4])(?![0-9])"
  is_quarter <- all(grepl(quarter, text, perl = TRUE))
  month <- vapply(matches_in(text, "[a-z]{3,}"), month_among, 0)
  if (is_quarter) month <- 3 * as.double(sub(paste0(".*", quarter, ".*"), "\\1", text, perl = TRUE))
  digits <- matches_in(if (is_quarter) sub(quarter, " ", text, perl = TRUE) else text, "[0-9]+")
  if (!is_constant(lengths(digits))) {
    return(NULL)
  }
  numbers <- matrix(as.double(unlist(digits)), length(text), byrow = TRUE)
  is_year <- colSums(numbers >= 1900 & numbers < 2200) == length(text)
  if (anyNA(month)) {
    return(numeric_date_keys(numbers, is_year))
  }
  year <- c(which(is_year), ncol(numbers))[1L]
  switch(ncol(numbers) + 1L,
    yearless_keys(month),
    month_and_number_keys(month, numbers[, 1L], text, any(is_quarter, is_year)),
    list(date_key(numbers[, year], month, numbers[, -year]))
  )
}

# A spreadsheet writes March 2025 as Mar-25, and the 25th of March as 25-Mar.
month_and_number_keys <- function(month, number, text, is_year) {
  is_year <- is_year || all(grepl("[a-z] ?[-'][0-9]|year", text))
  is_winter <- grepl("winter", text, fixed = TRUE)
  c(
    if (is_year || !any(grepl("^[0-9]", text))) {
      list(
        `with years` = date_key(number, month, 1),
        `with winter last` = date_key(number, replace(month, is_winter, 12), 1)
      )
    },
    if (!is_year && all(number <= 31)) yearless_keys(month + number / 32)
  )
}

seasons <- c(winter = 1, spring = 4, summer = 7, autumn = 10, fall = 10)

# NA unless one of the words is a month or a season.
month_among <- function(words) {
  found <- stats::na.omit(c(pmatch(words, tolower(month.name)), seasons[words]))
  if (length(found) == 1L) found[[1L]] else NA_real_
}

date_key <- function(year, month, day) {
  ifelse(month >= 1 & month <= 12 & day >= 1 & day <= 31, (year * 13 + month) * 32 + day, NA)
}

numeric_date_keys <- function(numbers, is_year) {
  date <- function(at) date_key(numbers[, at[1L]], numbers[, at[2L]], numbers[, at[3L]])
  if (ncol(numbers) == 2L && any(is_year)) {
    year <- which(is_year)[1L]
    list(numbers[, year] * 1e4 + numbers[, -year])
  } else if (ncol(numbers) == 3L) {
    c(
      if (!is_year[1L]) list(`day first` = date(3:1), `month first` = date(c(3L, 1L, 2L))),
      if (!is_year[3L]) list(`year first` = date(1:3))
    )
  }
}

# Months may run over a new year if that is the shorter way, or if it makes a school year. The
# shorter comes first.
yearless_keys <- function(month) {
  sorted <- sort(month)
  gap <- which.max(diff(sorted))
  keys <- list(`within one year` = month, `across a new year` = month + 12 * (month <= sorted[gap]))
  if (diff(range(keys[[2L]])) < diff(range(month))) {
    rev(keys)
  } else {
    keys[c(TRUE, sorted[gap] < 8 && sorted[gap + 1L] >= 9)]
  }
}

# One number in the same words, or lengths of time.
counted_key <- function(text) {
  # A hyphen after a letter is a minus only among the likes of "T-1", "T0" and "T+1".
  is_signed <- !all(grepl("[a-z]-[0-9]", text)) && any(grepl("[+]|(^|[a-z ])0+$", text))
  number <- paste0("(?:", if (!is_signed) "(?<![a-z0-9])", "-)?[0-9]+(?:[.,][0-9]+)?")
  numbers <- lapply(matches_in(text, number), function(x) as.double(chartr(",", ".", x)))
  key <- if (all(lengths(numbers) == 1L) && is_constant(gsub("[^a-z]", "", text))) {
    unlist(numbers)
  } else {
    unlist(Map(numbers, units_in(text), f = function(numbers, units) {
      is_timed <- length(units) > 0L && length(units) == length(numbers)
      if (is_timed) sum(numbers * time_units[units]) else if (identical(numbers, 0)) 0 else NA
    }))
  }
  counts_back <- grepl("(?<![a-z])(before|prior|pre|ago)(?![a-z])", text, perl = TRUE)
  key * ifelse(counts_back & grepl("^[0-9]", text) & lengths(units_in(text)) > 0L, -1, 1)
}
