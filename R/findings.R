# Reading an analysis, whose rows may since have been picked, edited or bound to others. Its notes:
#
# before, after   what the print says
# rows            its numbers, by which its rows are known
# facts           for each of those, what claim_facts() lists
# record          the rest, as new_analysis() lists it. Version 3.2.0 kept neither of these two.

# The notes of each analysis among the rows of `x`, with the `rows` that it gave. Those that version
# 3.2.0 stored have none, and are for all.
notes_of <- function(x) {
  notes <- attr(x, "notes")
  if (is.null(notes[["before"]])) {
    return(notes)
  }
  list(if (is.null(notes$rows)) c(notes, list(rows = Filter(is.numeric, c(x)))) else notes)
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
  facts <- lapply(notes_of(x), function(notes) c(notes$facts, printed_facts(notes)))
  fact <- function(name) unlist(Map(\(i, at) facts[[i]][[name]][at], traced$analysis, traced$place))
  words <- lapply(c(x)[intersect(c("test", "claim", "subgroup", "label"), names(x))], tidy_text)
  figures <- c(x)[intersect(result_figures, names(x))]
  c(words, figures, traced, lapply(stats::setNames(nm = names(facts[[1L]])), fact))
}

estimate_figures <- c("estimate", "lower", "upper", "se", "df", "p")
result_figures <- c(estimate_figures, "p_adjusted", "p_interaction", "p_randomisation")

# Where none were kept, the print's words give the measure, and any one level.
printed_facts <- function(notes) {
  if (!is.null(notes$facts)) {
    return(NULL)
  }
  said <- function(pattern) sub(paste0("^.*?", pattern, ".*$"), "\\1", notes$after[1L], perl = TRUE)
  level <- if (grepl("^[^.]*with [0-9.]+% intervals", notes$after[1L])) said("([0-9.]+)% intervals")
  facts <- list(
    measure = said("Estimates are ([a-z ]+)s, with"), level = as.double(c(level, NA)[1L]) / 100,
    alpha = NA_real_, margin = NA_real_, side = NA_real_, is_planned = TRUE, is_interaction = FALSE,
    by_effects = FALSE, scale = 1, unit = ""
  )
  lapply(facts, rep, length(notes$rows$p))
}

# That of the one analysis that `x` holds, or NULL.
only_record <- function(x) {
  if (is_intact(x)) {
    analysis <- if_shared(trace_rows(x)$analysis)
    if (!is.null(analysis)) notes_of(x)[[analysis]]$record
  }
}

read_record <- function(x, name) {
  rows <- read_findings(x, name)
  if (!is_constant(rows$analysis)) {
    stop_argument(name, "has the rows of several analyses. Give them one at a time.")
  }
  record <- notes_of(x)[[rows$analysis[1L]]]$record
  if (is.null(record)) refuse_unrecorded(name)
  record
}

refuse_unrecorded <- function(name) {
  stop_argument(
    name, "was stored by version 3.2.0, which kept only its table and notes. Run h2x2_analyse() ",
    "on its data again."
  )
}

# NA where an analysis has no such column.
finding_column <- function(rows, name) {
  if (is.null(rows[[name]])) rep(NA, length(rows$test)) else rows[[name]]
}

# Each row's claim in words, with the placeholders of fill_words().
finding_names <- function(rows, quote = "", names = comparison_words) {
  name_tests(rows, names, quote, rows$by_effects)
}
