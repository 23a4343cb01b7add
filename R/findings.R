# Reading an analysis, whose rows may since have been picked, edited or bound to others. Its notes:
#
# rows     its numbers, by which its rows are known
# facts    for each of those, what claim_facts() lists
# record   the rest, as findings-record.R lists it

# The notes of each analysis among the rows of `x`.
notes_of <- function(x) {
  notes <- attr(x, "notes")
  lapply(if (is.null(names(notes))) notes else list(notes), upgraded_notes, x)
}

# For each row of `x`, that of this analysis whose numbers it still has, or NA.
noted_places <- function(notes, x) {
  columns <- intersect(names(notes$rows), names(x))
  keys <- function(rows) do.call(paste, unname(as.list(rows)[columns]))
  if (length(columns) > 0L) match(keys(x), keys(notes$rows)) else rep(NA_integer_, nrow(x))
}

is_noted <- function(notes, x) {
  !is.na(noted_places(notes, x))
}

# For each row of `x`, the first `analysis` among its notes that has it, and its `place` there.
trace_rows <- function(x) {
  traced <- list(analysis = rep(NA_integer_, nrow(x)), place = rep(NA_integer_, nrow(x)))
  all <- notes_of(x)
  for (i in seq_along(all)) {
    places <- noted_places(all[[i]], x)
    traced$analysis[is.na(traced$place) & !is.na(places)] <- i
    traced$place <- or_else(traced$place, places)
  }
  traced
}

is_intact <- function(x) {
  nrow(x) > 0L && all(finding_columns %in% names(x)) && !anyNA(trace_rows(x)$place)
}

# The columns of `x`, with each row's facts, and its `analysis` and `place`.
read_findings <- function(x, name) {
  if (!is_intact(x)) {
    stop_argument(
      name, "must be an analysis with its columns and numbers as h2x2_analyse() gave them. Its ",
      "rows may be picked, bound with rbind(), and renamed in `test`, `claim` or `label`."
    )
  }
  traced <- trace_rows(x)
  facts <- lapply(notes_of(x), `[[`, "facts")
  fact <- function(name) unlist(Map(\(i, at) facts[[i]][[name]][at], traced$analysis, traced$place))
  words <- lapply(
    c(x)[intersect(c("outcome", "test", "claim", "subgroup", "label"), names(x))], tidy_text
  )
  figures <- c(x)[intersect(result_figures, names(x))]
  rows <- c(words, figures, traced, lapply(stats::setNames(nm = names(facts[[1L]])), fact))
  with_own_outcomes(rows, notes_of(x))
}

# The placeholders speak of the first row's outcome, so any other has its units filled in.
with_own_outcomes <- function(rows, notes) {
  names <- names_of_outcomes(notes)[rows$analysis]
  rows$is_first_outcome <- names == names[1L]
  rows$is_imputed <- vapply(notes, function(own) is_imputed(own$record$trial), NA)[rows$analysis]
  for (i in unique(rows$analysis[!rows$is_first_outcome])) {
    own <- rows$analysis == i
    units <- sprintf(" %s", literal(as.character(notes[[i]]$labels[["units"]])))
    rows$unit[own & rows$unit == "{units}"] <- paste0("", units)
  }
  first <- notes[[rows$analysis[1L]]]
  for (i in unique(rows$analysis)) for (time in other_time(notes[[i]], first)) {
    own <- rows$analysis == i
    words <- literal(as_person_time(time))
    rows$unit[own] <- sub("{person_time}", words, rows$unit[own], fixed = TRUE)
  }
  rows
}

# A label may put the unit of time that the analysis knows in other words, but not change it.
noted_labels <- function(notes) {
  labels <- as.list(notes[["labels"]])
  time <- notes$record[["time"]]
  if (is.null(labels[["time"]]) || isTRUE(unit_of_time(labels$time) != time)) labels$time <- time
  labels
}

# An analysis's unit of time, or NULL if it is the `first` one's, for which placeholders stand.
other_time <- function(notes, first) {
  time_of <- function(own) c(noted_labels(own)[["time"]], plain_words$time)[1L]
  if (time_of(notes) != time_of(first)) time_of(notes)
}

# For each analysis: its label or, where that could be of two columns, its own column.
names_of_outcomes <- function(notes) {
  part <- function(of) vapply(notes, function(own) c(of(own), NA_character_)[1L], "")
  names <- or_else(part(function(own) own$labels[["outcome"]]), plain_words$outcome)
  headers <- part(function(own) own$record$trial[["outcome"]])
  is_shared <- names %in% names[which(headers != first_in(names, headers))]
  ifelse(is_shared & !is.na(headers), headers, names)
}

estimate_figures <- c("estimate", "lower", "upper", "se", "df", "p")
result_figures <- c(estimate_figures, "p_adjusted", "p_interaction", "p_randomisation")

# That of the one analysis that `x` holds, or NULL.
only_record <- function(x) {
  if (is_intact(x)) {
    analysis <- if_shared(trace_rows(x)$analysis)
    if (!is.null(analysis)) notes_of(x)[[analysis]]$record
  }
}

# The notes of the one analysis that `x` must hold.
read_notes <- function(x, name) {
  rows <- read_findings(x, name)
  if (!is_constant(rows$analysis)) {
    stop_argument(name, "has the rows of several analyses. Give them one at a time.")
  }
  notes <- notes_of(x)[[rows$analysis[1L]]]
  if (is.null(notes$record)) refuse_unrecorded(name)
  notes
}

# NA where an analysis has no such column.
finding_column <- function(rows, name) {
  if (is.null(rows[[name]])) rep(NA, length(rows$test)) else rows[[name]]
}

# Each row's claim in words, with the placeholders of fill_words().
finding_names <- function(rows, quote = "", names = comparison_words) {
  name_tests(rows, names, quote, rows$by_effects)
}

# Those of the analysis in its first row, if that is intact.
first_notes <- function(x) {
  if (is_intact(x)) notes_of(x)[[trace_rows(x)$analysis[1L]]]
}
