# The notes of analyses that earlier versions stored, in today's form.

# Format 1, of version 3.3.0, kept finished sentences in place of the facts behind them. Version
# 3.2.0 kept only those of its print, which are for all the rows of `x`.
upgraded_notes <- function(notes, x) {
  if (is.null(notes[["before"]])) {
    return(notes)
  }
  record <- notes[["record"]]
  if (is.null(notes[["rows"]])) notes$rows <- Filter(is.numeric, c(x))
  list(
    rows = notes$rows, record = record, labels = notes[["labels"]],
    facts = if (is.null(notes[["facts"]])) printed_facts(notes) else notes$facts,
    words = c(notes[c("before", "after")], list(
      methods = record$methods, cautions = record$cautions, correlation = record$correlation,
      groups = record$group_words, arms = record$counts$arms$names, subgroup = record$subgroup_label
    ))
  )
}

# The print's words give the measure, and any one level.
printed_facts <- function(notes) {
  said <- function(pattern) sub(paste0("^.*?", pattern, ".*$"), "\\1", notes$after[1L], perl = TRUE)
  level <- if (grepl("^[^.]*with [0-9.]+% intervals", notes$after[1L])) said("([0-9.]+)% intervals")
  facts <- list(
    measure = said("Estimates are ([a-z ]+)s, with"), level = as.double(c(level, NA)[1L]) / 100,
    alpha = NA_real_, margin = NA_real_, side = NA_real_, is_planned = TRUE, is_interaction = FALSE,
    by_effects = FALSE, scale = 1, unit = ""
  )
  lapply(facts, rep, length(notes$rows$p))
}

refuse_unrecorded <- function(name) {
  stop_argument(
    name, "was stored by an earlier version, which did not keep what this needs. Run ",
    "h2x2_analyse() on its data again."
  )
}
