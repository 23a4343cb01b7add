# A schedule: the arm of each sequence of clusters, period by period. A design holds it as text,
# such as "wedge, 5 periods" or, with the arms counted from 0, "baseline 0 NA; baseline 1 1". As a
# matrix it has -1 for a baseline.

schedule_words <- c("baseline", "crossover", "wedge")

schedule_example <- "For example: \"crossover\", or rbind(c(0, 1, 1), c(0, 0, 1))."

has_schedule <- function(rows) {
  is_given(rows, "schedule")
}

# As remembered() gives them.
schedules_of <- function(rows) {
  text <- rows[["schedule"]]
  keys <- if (!is.null(text)) replace(paste(count_arms(rows), text), is.na(text), NA)
  remembered("schedules", keys, count = row_count(rows), function(new) {
    arms <- lapply(as.integer(sub(" .*", "", new)), function(count) character(count))
    unname(Map(parse_schedule, sub("^[0-9]+ ", "", new), NA, arms))
  })
}

# Without one, each arm is a sequence of one period.
schedule_of <- function(row) {
  c(schedules_of(row)$values, list(cbind(seq_len(count_arms(row)[1L]) - 1)))[[1L]]
}

has_baseline <- function(rows) {
  per_row(schedules_of(rows), function(schedule) -1 %in% schedule, FALSE)
}

count_periods <- function(rows) {
  per_row(schedules_of(rows), ncol, NA_integer_)
}

# Or arms, without a schedule.
count_sequences <- function(rows) {
  sequences <- per_row(schedules_of(rows), nrow, 0L)
  sequences + (sequences == 0L) * count_arms(rows)
}

# NA unless a row's schedule is one of the words.
schedule_word <- function(rows) {
  text <- column_of(rows, "schedule")
  ifelse(grepl(",", text, fixed = TRUE), sub(",.*", "", text), NA)
}

arms_in <- function(row) {
  rownames(table_of(row))
}

worded_schedule <- function(word, periods, arms) {
  switch(word,
    baseline = cbind(-1, matrix(seq_len(arms) - 1, arms, periods - 1L)),
    crossover = outer(seq_len(arms) - 1, seq_len(periods) - 1, `+`) %% arms,
    wedge = pmin(pmax(t(outer(seq_len(periods), seq_len(periods - 1L), `-`)), 0), arms - 1)
  )
}

# Its arms are the periods since the switch.
is_exposure_wedge <- function(rows) {
  schedule_word(rows) %in% "wedge" & count_arms(rows) > 2L
}

# Whether clusters switch from one of two arms to the other for good, and not all at once.
is_stepped <- function(rows) {
  steps <- function(schedule) {
    is_rising <- apply(schedule, 1L, Negate(is.unsorted), na.rm = TRUE)
    switches <- stats::na.omit(apply(schedule, 1L, function(arms) match(1, arms)))
    max(schedule, na.rm = TRUE) == 1 && all(is_rising) && length(unique(switches)) > 1L
  }
  per_row(schedules_of(rows), steps, FALSE)
}

schedule_to_text <- function(schedule, arms, is_worded) {
  is_word <- function(word) identical(worded_schedule(word, ncol(schedule), arms), schedule)
  # A matrix's later arms may be other treatments, and not periods since a switch.
  words <- setdiff(schedule_words, if (arms > 2L && !is_worded) "wedge")
  word <- if (ncol(schedule) > 1L && nrow(schedule) > 1L) Find(is_word, words)
  if (!is.null(word)) {
    return(paste0(word, ", ", ncol(schedule), " periods"))
  }
  cells <- matrix(sub("-1", "baseline", paste(schedule), fixed = TRUE), nrow(schedule))
  paste(apply(cells, 1L, paste, collapse = " "), collapse = "; ")
}

# A word, its text or a matrix, for these `arms`. `periods` may be NA.
parse_schedule <- function(x, periods, arms) {
  if (is.data.frame(x)) x <- as.matrix(x)
  if (is_schedule_word(x)) {
    return(parse_schedule_word(tidy_text(x), periods, length(arms)))
  }
  if (is_one_text(x) && is.null(dim(x))) x <- text_to_cells(tidy_text(x))
  parse_schedule_matrix(x, periods, arms)
}

is_schedule_word <- function(x) {
  is_one_text(x) && is.null(dim(x)) && (!grepl("[0-9;]", x) || grepl(" periods$", tidy_text(x)))
}

parse_schedule_matrix <- function(x, periods, arms) {
  if (!all(is.matrix(x), length(x) > 0L, any(is.numeric(x), is.character(x), is.logical(x)))) {
    reject(x, "schedule", "a matrix of sequences by periods, or a word", hint = schedule_example)
  }
  if (!is.na(periods) && periods != ncol(x)) {
    reject(periods, "periods", paste("left out, since `schedule` has", ncol(x)))
  }
  check_schedule(matrix(number_arms(x, arms), nrow(x)), arms)
}

text_to_cells <- function(text) {
  cells <- strsplit(trimws(strsplit(text, ";", fixed = TRUE)[[1L]]), " ", fixed = TRUE)
  if (!is_constant(lengths(cells))) {
    reject(text, "schedule", "sequences of one length, such as \"0 1 1; 0 0 1\"",
           hint = "NA is a period that is not measured.")
  }
  cells <- do.call(rbind, cells)
  structure(replace(cells, cells == "NA", NA), is_text = TRUE)
}

parse_schedule_word <- function(text, periods, arms) {
  word <- sub("^(stepped)?", "", name_key(sub(",? [0-9]+ periods$", "", text)))
  if (!word %in% schedule_words) {
    reject(text, "schedule", paste0(toString(format_elements(schedule_words)), " or a matrix"),
           hint = spelling_hint(text, schedule_words))
  }
  if (is.na(periods) && endsWith(text, " periods")) {
    periods <- check_field(as.double(gsub("[^0-9]", "", text)), "periods")
  }
  if (word == "wedge") check_wedge(periods, arms)
  if (word == "crossover" && arms == 1L) {
    reject(text, "schedule", "another with one arm",
           hint = "A crossover rotates the rows of a table.")
  }
  worded_schedule(word, if (is.na(periods)) 2L else periods, arms)
}

check_wedge <- function(periods, arms) {
  if (arms == 1L) {
    reject("wedge", "schedule", "another with one arm", hint = "A wedge switches to a second.")
  }
  if (isTRUE(arms > periods) && arms > 3L) {
    reject(periods, "periods", paste("at least", arms, "for a wedge of", arms, "arms"),
           hint = "Each arm after the first is one more period since the switch.")
  }
  if (!isTRUE(periods > 2)) {
    reject(
      periods, "periods", "at least 3 for a wedge",
      hint = "It has one sequence fewer, and with only one the effect is confounded with period."
    )
  }
}

# In a matrix a name comes before a number. In text, which a design writes in numbers, it comes
# after.
number_arms <- function(x, arms) {
  cells <- if (is.character(x)) tidy_text(x) else sprintf("%.15g", as.double(x))
  by_number <- match(cells, seq_along(arms) - 1L)
  by_name <- if (is.character(x)) match(cells, arms) else by_number
  found <- list(by_name, by_number)
  numbers <- Reduce(or_else, if (is.null(attr(x, "is_text"))) found else rev(found)) - 1
  numbers[is.na(numbers) & tolower(cells) %in% "baseline"] <- -1
  unknown <- which(is.na(numbers) & !is.na(x))
  if (length(unknown) > 0L) {
    stop_argument(
      "schedule", "has ", format_value(x[[unknown[1L]]]), ", which is no arm. The arms are ",
      format_list(paste0(format_elements(arms), " (", seq_along(arms) - 1L, ")")),
      ". \"baseline\" is a period before either treatment, and NA one that is not measured."
    )
  }
  numbers
}

check_schedule <- function(schedule, arms) {
  if (any(dim(schedule) > c(max_sequences, max_periods))) {
    stop_argument(
      "schedule", "has ", nrow(schedule), " sequences and ", ncol(schedule),
      " periods, and the limits are ",
      max_sequences, " and ", max_periods,
      ". Give each sequence once, and its share of the clusters in `ratio_x`."
    )
  }
  empty <- which(rowSums(!is.na(schedule)) == 0L)
  if (length(empty) > 0L) {
    stop_argument("schedule", "measures no period of ", format_places(empty, "sequence"),
                  ". Leave that out.")
  }
  unused <- arms[!(seq_along(arms) - 1L) %in% schedule]
  if (length(unused) > 0L) {
    stop_argument("schedule", "never uses the arm ", format_value(unused[1L]),
                  ". Arms count from 0.")
  }
  schedule
}

# The rows with each schedule as a design writes it. Their `schedule` is text, or else points into
# the list `given`. Any `periods` is used up.
with_schedules <- function(rows, given = NULL) {
  periods <- column_of(rows, "periods")
  own <- has_schedule(rows)
  reject_rows(
    !is.na(periods) & !own, rows, "periods", "left out unless there is a `schedule`",
    "Give it with \"baseline\", \"crossover\" or \"wedge\"."
  )
  if (any(own)) {
    rows$schedule <- unlist(by_distinct(list(rows$schedule, periods, shapes_of(rows)), function(i) {
      arms <- arms_in(take_rows(rows, i))
      x <- if (is.null(given)) rows$schedule[i] else given[[rows$schedule[i]]]
      if (!own[i]) {
        return(NA)
      }
      schedule_to_text(parse_schedule(x, periods[i], arms), length(arms), is_schedule_word(x))
    }))
  }
  rows[names(rows) != "periods"]
}

# A word for each scenario, or a matrix or a list of them.
schedule_scenarios <- function(x) {
  are_words <- is_words(x) && is.null(dim(x)) && length(x) > 0L
  if (are_words) as.list(as.character(x)) else as_scenarios(x)
}

# For `ratio_x`: the arms' names if each sequence is one arm, and otherwise numbers.
sequence_names <- function(row) {
  are_arms <- is.na(column_of(row, "schedule")) || schedule_word(row) %in% "baseline"
  if (are_arms) arms_in(row) else paste(seq_len(nrow(schedule_of(row))))
}

# The second of two arms' planned share of the cluster-periods, and `otherwise` without a schedule.
scheduled_share <- function(rows, otherwise) {
  own <- which(schedules_of(rows)$position > 0L)
  if (length(own) == 0L) {
    return(otherwise)
  }
  inputs <- list(rows[["schedule"]][own], column_of(rows, "ratio_x")[own], count_arms(rows)[own])
  replace(otherwise, own, as.double(by_distinct(inputs, function(i) {
    row <- take_rows(rows, own[i])
    ratio <- rep_len(c(ratios_of(row, "ratio_x")$values, 1)[[1L]], count_sequences(row))
    periods <- function(arm) sum(ratio * (schedule_of(row) == arm), na.rm = TRUE)
    if (count_arms(row) == 2L) periods(1) / (periods(0) + periods(1)) else NA
  })))
}

check_decay_is_given <- function(rows) {
  if (is.null(rows[["schedule"]])) {
    return()
  }
  can_decay <- count_periods(rows) > 2L & (column_of(rows, "cac") < 1 | is_given(rows, "iac"))
  open <- which(can_decay & !is_given(rows, "decay"))
  if (length(open) > 0L) {
    stop_argument(
      "decay", "is missing", if (row_count(rows) > 1L) locate(open, "row"), ". With three or more ",
      "periods, correlations may be those of adjacent periods and fall with time (\"cluster\", or ",
      "\"both\" for a cohort's people too), or hold for any two (\"none\"). Power depends on which."
    )
  }
}

# The place of each sequence's arm with the most levels.
leading_arms <- function(row) {
  levels <- c(0, rowSums(!is.na(table_of(row))))
  apply(schedule_of(row) + 1, 1L, function(arms) max(arms[which.max(levels[arms + 1])], 1))
}
