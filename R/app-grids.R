# The calculator's tables and comparisons, from their text.

text_lines <- function(text) {
  lines <- strsplit(text, "\r\n|[\r\n]")[[1L]]
  lines[grepl("[^ ]", lines)]
}

# strsplit() would drop a blank last cell.
split_cells <- function(lines, split) {
  lapply(strsplit(paste0(lines, " "), split), trimws)
}

# Short lines are filled out with blanks.
as_cells <- function(lines) {
  width <- max(lengths(lines), 0L)
  cells <- as.character(unlist(lapply(lines, `[`, seq_len(width))))
  matrix(or_else(cells, ""), length(lines), width, byrow = TRUE)
}

# Lines of cells between tabs. The first names the levels, and each other starts with its arm.
read_grid <- function(text, form) {
  cells <- split_cells(text_lines(text), "\t")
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
        problem <- sub("^`[a-z_0]+`(.*?)( \\(row 1\\))?", "\\1", error$message)
        stop_argument("table", "at ", format_value(paste0(arm, ", ", level)), problem)
      }
    )
  }
  values <- Map(read, cells, names[[1L]][row(cells)], names[[2L]][col(cells)])
  with_shape(matrix(unlist(values), nrow(cells), dimnames = names), "table")
}

picked_lines <- function(text) {
  trimws(text_lines(text))
}

# A line holds two places, and then any side and margin. A place is an arm (a2), a level (l3), a
# group (g2.3), or all arms (A) or levels (L) but the first. An i alone is the interaction. Places,
# unlike names, outlast a change of name.
read_comparisons <- function(text, form) {
  table <- tryCatch(read_grid(form$table, form), h2x2_error = function(error) NULL)
  if (is.null(table)) {
    return(NULL)
  }
  lines <- picked_lines(text)
  if (!is_between(length(lines), c(1L, max_claims))) {
    stop_argument("comparisons", "must number from 1 to ", max_claims, ".")
  }
  places <- place_names(vocabulary(table))
  read <- function(line, number) {
    refuse <- function(...) stop_argument("comparisons", "has, in line ", number, ", ", ...)
    parts <- regmatches(line, regexec("^(\\S+) (\\S+)(?: ([<>]) ?(.*))?$", line, perl = TRUE))[[1L]]
    if (anyNA(places[parts[2:3]])) refuse("something that the table does not have. Pick again.")
    claim <- paste(places[parts[2:3]], collapse = " vs ")
    if (!nzchar(parts[4L])) {
      return(claim)
    }
    margin <- if (if_binary(form) && form$measure == "difference") {
      points_as_shares(parts[5L], TRUE)
    } else {
      parts[5L]
    }
    margin <- read_numbers(trim_cells(margin), "margin_x")
    if (!is.finite(margin)) refuse("no plain number as its margin.")
    paste(claim, parts[4L], format_elements(margin))
  }
  compared <- lines != "i"
  lines[compared] <- unlist(Map(read, lines[compared], which(compared)))
  unique(replace(lines, !compared, "interaction"))
}

# Each place as a comparison writes it.
place_names <- function(words) {
  arms <- vapply(seq_along(words$arms), arm_names, "", words = words)
  levels <- vapply(seq_along(words$levels), level_names, "", words = words)
  at <- which(!is.na(words$places), arr.ind = TRUE)
  pooled <- function(names) if (length(names) > 2L) paste(names[-1L], collapse = " + ")
  c(
    stats::setNames(arms, paste0("a", seq_along(arms))),
    stats::setNames(levels, paste0("l", seq_along(levels))), A = pooled(arms), L = pooled(levels),
    stats::setNames(group_name(words, at[, 1L], at[, 2L]), paste0("g", at[, 1L], ".", at[, 2L]))
  )
}
