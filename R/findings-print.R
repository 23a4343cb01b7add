# An analysis at the console.

#' @export
print.h2x2_analysis <- function(x, ...) {
  notes <- Filter(function(notes) any(is_noted(notes, x)), notes_of(x))
  if (length(notes) == 0L) {
    return(NextMethod())
  }
  cells <- headed_cells(x)
  wrap <- function(text) strwrap(text, getOption("width"))
  if (length(notes) == 1L && all(is_noted(notes[[1L]], x))) {
    words <- words_of(notes[[1L]])
    lines <- c(wrap(words$before), "", as_grid(cells, length(x)), "", wrap(words$after))
  } else {
    lines <- as_grid(cbind(c("", seq_len(nrow(x))), cells), length(x) + 1L)
    for (own in notes) {
      text <- unlist(words_of(own)[c("before", "after")], use.names = FALSE)
      rows <- paste0(capitalise(format_places(which(is_noted(own, x)))), ":")
      lines <- c(lines, "", wrap(sentences(rows, text[nzchar(text)])))
    }
    lines <- c(lines, wrap(sprintf("These are of different trials: %s.", different_trials(notes))))
  }
  writeLines(lines)
  invisible(x)
}

# subset() picks all the columns too, which would drop the notes.
#' @export
`[.h2x2_analysis` <- function(x, ...) {
  picked <- NextMethod()
  if (is.data.frame(picked) && all(names(x) %in% names(picked))) {
    attr(picked, "notes") <- attr(x, "notes")
  }
  picked
}

headed_cells <- function(x) {
  do.call(cbind, lapply(names(x), function(name) c(name, analysis_cells(x[[name]], name))))
}

analysis_cells <- function(values, name) {
  text <- if (!is.numeric(values)) {
    as.character(values)
  } else if (name %in% result_figures && startsWith(name, "p")) {
    ifelse(values < 1e-16, "<1e-16", format_number(values, 3L))
  } else {
    format_number(values)
  }
  replace(text, is.na(values), "")
}
