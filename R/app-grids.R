# The calculator's table of groups, from its text. A grid is a matrix of text, whose first row names
# the levels and whose first column names the arms.

# A cell may start with a mark, which nobody can type: that it is still the `example`'s, or that it
# names a pasted row or column whose meaning is in `doubt`.
cell_marks <- c(example = "\037", doubt = "\036")

marked <- function(cells, mark, where = TRUE) {
  replace(cells, where, paste0(cell_marks[[mark]], cells[where]))
}

is_marked <- function(cells, mark) {
  structure(startsWith(cells, cell_marks[[mark]]), dim = dim(cells))
}

unmarked <- function(cells, marks = names(cell_marks)) {
  gsub(paste0("[", paste(cell_marks[marks], collapse = ""), "]"), "", cells)
}

example_cells <- function(form) {
  is_marked(text_to_grid(form$cells), "example")
}

cell_name <- function(cells) {
  if (length(cells) > 0L) quoted(literal(tidy_text(cells)))
}

text_lines <- function(text) {
  lines <- strsplit(text, "\r\n|[\r\n]")[[1L]]
  lines[grepl("[^ ]", lines)]
}

# strsplit() would drop a blank last cell.
split_cells <- function(lines) {
  strsplit(sprintf("%s\t", lines), "\t", fixed = TRUE)
}

# Short lines are filled out with blanks.
as_cells <- function(lines) {
  width <- max(lengths(lines), 0L)
  cells <- as.character(unlist(lapply(lines, `[`, seq_len(width))))
  matrix(or_else(cells, ""), length(lines), width, byrow = TRUE)
}

grown <- function(grid, size) {
  larger <- array("", pmax(dim(grid), size))
  larger[seq_len(nrow(grid)), seq_len(ncol(grid))] <- grid
  larger
}

# One more than the limit is kept, for read_grid() to refuse.
text_to_grid <- function(text) {
  lines <- utils::head(text_lines(text), max_arms + 2L)
  grown(as_cells(lapply(split_cells(lines), utils::head, max_levels + 2L)), 2L)
}

grid_to_text <- function(grid) {
  paste(apply(grid, 1L, paste, collapse = "\t"), collapse = "\n")
}

# NULL if it cannot be read, which is the table's own problem.
form_table <- function(form) {
  tryCatch(read_grid(form), h2x2_error = function(error) NULL)
}

read_grid <- function(form) {
  ask_about_paste(form)
  cells <- text_to_grid(form$table)
  names <- unname(with_short_names(cells[-1L, 1L], cells[1L, -1L], dim(cells) - 1L))
  cells <- cells[-1L, -1L, drop = FALSE]
  outcome <- form_outcome(form)
  if (all(is_blank(cells))) stop_argument("table", "needs each group's ", outcome$value, ".")
  field <- c(outcome$base, "delta_x")[1L]
  read <- function(cell, arm, level) {
    tryCatch(
      if (is_blank(cell)) NA_real_ else check_number(read_cells(cell, field), field, outcome$rule),
      h2x2_error = function(error) {
        group <- toString(c(arm, level)[dim(cells) > 1L])
        is_risk <- grepl("%", cell, fixed = TRUE) && !if_risks(form)
        hint <- " For risks, choose \u201cYes or no\u201d as the outcome, and copy the table there."
        stop_argument("table", "at ", format_value(group), error$parts[-1L], hint[is_risk])
      }
    )
  }
  values <- Map(read, cells, names[[1L]][row(cells)], names[[2L]][col(cells)])
  table <- with_shape(matrix(unlist(values), nrow(cells), dimnames = names), "table")
  has_comma <- grepl("^[^.,]*,([0-9]{1,2}|[0-9]{4,})[ %]*$", cells)
  with_reading(table, if (any(has_comma)) "A comma is read as a decimal point.")
}
