# The calculator's table of groups, from its text.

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

resized <- function(grid, size) {
  as_cells(lapply(seq_len(size[1L]), function(i) {
    (if (i <= nrow(grid)) grid[i, ] else "")[seq_len(size[2L])]
  }))
}

# With its row and column of names. One more than the limit is kept, for read_grid() to refuse.
text_to_grid <- function(text) {
  lines <- utils::head(text_lines(text), max_arms + 2L)
  grid <- as_cells(lapply(split_cells(lines), utils::head, max_levels + 2L))
  resized(grid, pmax(dim(grid), 2L))
}

grid_to_text <- function(grid) {
  paste(apply(grid, 1L, paste, collapse = "\t"), collapse = "\n")
}

# NULL if it cannot be read, which is the table's own problem.
form_table <- function(form) {
  tryCatch(read_grid(form$table, form), h2x2_error = function(error) NULL)
}

# Lines of cells between tabs. The first names the levels, and each other starts with its arm.
read_grid <- function(text, form) {
  cells <- split_cells(text_lines(text))
  if (length(cells) < 2L || !is_constant(lengths(cells)) || lengths(cells)[1L] < 2L) {
    stop_argument("table", "must have a row for each arm, and a column for each level.")
  }
  cells <- do.call(rbind, cells)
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
        hint <- if (is_risk) paste0(" For risks, choose ", quoted("Yes or no"), " as the outcome.")
        stop_argument("table", "at ", format_value(group), error$parts[-1L], hint)
      }
    )
  }
  values <- Map(read, cells, names[[1L]][row(cells)], names[[2L]][col(cells)])
  with_shape(matrix(unlist(values), nrow(cells), dimnames = names), "table")
}
