# Reading an analysis, whose rows may since have been picked, edited or bound to others.

# The notes of each analysis among the rows of `x`, with the `rows` that it gave. Those that version
# 3.2.0 stored have none, and are for all.
notes_of <- function(x) {
  notes <- attr(x, "notes")
  if (is.null(notes[["before"]])) {
    return(notes)
  }
  list(if (is.null(notes$rows)) c(notes, list(rows = Filter(is.numeric, c(x)))) else notes)
}

# Which rows of `x` still have the numbers of that analysis.
is_noted <- function(notes, x) {
  columns <- intersect(names(notes$rows), names(x))
  keys <- function(rows) do.call(paste, unname(as.list(rows)[columns]))
  if (length(columns) > 0L) keys(x) %in% keys(notes$rows) else logical(nrow(x))
}
