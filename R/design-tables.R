# A table of groups: arms by levels. A design holds it as text, such as
# [none | yearly] routine: 39 35; personal: 33 30

table_example <- paste(
  "For arms alone use rbind(usual = 50, new = 54), for levels alone cbind(usual = 50, new = 54),",
  "and for both rbind(usual = c(none = 50, some = 52), new = c(54, 55))."
)

has_table <- function(rows) {
  any_given(rows, table_columns)
}

# As remembered() gives them: matrices, each with its `shape`.
tables_of <- function(rows) {
  text <- if (any(table_columns %in% names(rows))) whichever_given(rows, table_columns)
  remembered("tables", text, function(text) parse_tables(text, "means"), row_count(rows))
}

# For each row, or "" where it has none.
shapes_of <- function(rows) {
  per_row(tables_of(rows), function(table) attr(table, "shape"), "")
}

# The first row's. A design that is given by effects has a 2 by 2 of no values.
table_of <- function(row) {
  c(tables_of(row)$values, list(matrix(0, 2L, 2L, dimnames = rep(list(effect_groups), 2L))))[[1L]]
}

count_arms <- function(rows) {
  per_row(tables_of(rows), nrow, 2L)
}

count_levels <- function(rows) {
  per_row(tables_of(rows), ncol, 2L)
}

# Whether an argument is a table or a list of them, as opposed to the four values of a 2 by 2.
is_table_argument <- function(x) {
  is_table <- function(x) length(dim(x)) == 2L
  is_table(x) || is.list(x) && any(vapply(x, is_table, NA)) || is_text(x) && all(grepl(" ", x))
}

table_argument_to_text <- function(x, name) {
  if (is.character(x) && is.null(dim(x))) {
    return(read_table_column(x, name))
  }
  tables <- lapply(if (is.null(dim(x))) unname(x) else list(x), as_group_matrix, name)
  check_table_values(tables, name)
  text <- tables_to_text(tables)
  remembered("tables", text, function(new) parse_tables(new, name))
  text
}

as_group_matrix <- function(x, name) {
  if (is.data.frame(x)) x <- frame_to_matrix(x, name)
  if (!is.matrix(x) || !is.numeric(x) || length(x) == 0L) {
    reject(x, name, "a numeric matrix of arms by levels", hint = table_example)
  }
  x
}

frame_to_matrix <- function(x, name) {
  has_names <- length(x) > 0L && is_words(x[[1L]])
  arms <- if (has_names) as.character(x[[1L]]) else if (.row_names_info(x) > 0L) rownames(x)
  if (is.null(arms)) {
    stop_argument(
      name, "is a data frame whose first column does not name the arms in words. Put their names ",
      "there, or give as.matrix() of it."
    )
  }
  columns <- as.list(x)[if (has_names) -1L else TRUE]
  bad <- !vapply(columns, function(column) is.numeric(column) || all_na(column), NA)
  if (any(bad)) reject(columns[bad][[1L]], name, "numeric after its first column")
  matrix(as.double(unlist(columns)), length(arms), dimnames = list(arms, names(columns)))
}

check_table_values <- function(tables, name) {
  values <- unlist(tables, use.names = FALSE)
  rule <- outcome_with_table(name)$rule
  bad <- which(!obeys(values, rule) & (!is.na(values) | is.nan(values)))
  if (length(bad) > 0L) {
    each <- allowed_words(values[bad[1L]], rule)
    allowed <- paste0("a table whose values are each ", each, ", or NA for no group")
    reject(values[bad[1L]], name, allowed, hint = number_hint(values[bad[1L]], name, rule))
  }
}

# `exact` keeps every bit of a solved value.
tables_to_text <- function(tables, exact = FALSE) {
  # Most lists of scenarios share their names, which cost far more to write than the numbers.
  frames <- lapply(tables, function(x) list(dim(x), dimnames(x)))
  text <- character(length(tables))
  for (same in split(seq_along(tables), match(frames, unique(frames)))) {
    first <- tables[[same[1L]]]
    values <- as.double(unlist(tables[same]))
    words <- sprintf("%.15g", values)
    inexact <- if (exact) which(text_to_numbers(paste(words, collapse = " "))[[1L]] != values)
    words[inexact] <- sprintf("%.17g", values[inexact])
    words <- array(words, c(dim(first), length(same)))
    names <- with_short_names(rownames(first), colnames(first), dim(first))
    arms <- lapply(seq_len(nrow(first)), function(arm) {
      levels <- lapply(seq_len(ncol(first)), function(level) words[arm, level, ])
      do.call(paste, c(list(paste0(escape_separators(names$arms[arm]), ":")), levels))
    })
    text[same] <- paste(names_to_text(names$levels), do.call(paste, c(arms, sep = "; ")))
  }
  text
}

# Arms that have no name are a, b, c... and levels p, q, r...
with_short_names <- function(arms, levels, counts) {
  names <- lapply(list(arms = arms, levels = levels), tidy_text)
  fill <- function(given, count, short) {
    given <- given[seq_len(count)]
    blank <- is.na(given) | given == ""
    spare <- setdiff(c(short, paste0(short[1L], seq_len(count + 12L))), unlist(names))
    replace(given, blank, spare[which(blank)])
  }
  list(
    arms = fill(names$arms, counts[1L], letters[1:12]),
    levels = fill(names$levels, counts[2L], letters[16:26])
  )
}

read_table_column <- function(column, name) {
  text <- tidy_cells(column, name)
  tables <- remembered("tables", text, function(new) parse_tables(new, name))$values
  check_table_values(tables, name)
  text
}

# A column of text, with NA where it is blank.
tidy_cells <- function(column, name) {
  if (!is.atomic(column)) reject(column, name, "a column of text")
  distinct <- unique(column)
  text <- tidy_text(distinct)
  replace(text, is_blank(text), NA)[match(column, distinct)]
}

# Names may be left out, as in: 39 35; 33 30
parse_tables <- function(text, name) {
  plain <- hide_escapes(text)
  header <- ifelse(grepl("^\\[.*\\]", plain), sub("\\].*", "]", plain), "")
  arms <- strsplit(substring(plain, nchar(header) + 1L), ";", fixed = TRUE)
  lines <- as.character(unlist(arms))
  owner <- factor(rep(seq_along(text), lengths(arms)), seq_along(text))
  labels <- split(ifelse(grepl(":", lines, fixed = TRUE), sub(":.*", "", lines), ""), owner)
  numbers <- split(text_to_numbers(sub("^[^:]*:", "", lines)), owner)
  frames <- Map(
    list, header, labels, lapply(numbers, function(x) is.na(unlist(x))), lapply(numbers, lengths)
  )
  kind <- match(frames, unique(frames))
  blanks <- lapply(which(!duplicated(kind)), function(i) {
    counts <- lengths(numbers[[i]])
    levels <- text_to_names(header[i])[[1L]]
    if (!is_constant(c(counts, if (length(levels) > 0L) length(levels))) || counts[1L] == 0L) {
      reject_table_text(text[i], name)
    }
    names <- with_short_names(reveal_escapes(labels[[i]]), levels, c(length(counts), counts[1L]))
    with_shape(
      matrix(unlist(numbers[[i]]), length(counts), byrow = TRUE, dimnames = unname(names)), name
    )
  })
  unname(Map(blanks[kind], numbers, text, f = function(table, numbers, text) {
    table[] <- matrix(unlist(numbers), nrow(table), byrow = TRUE)
    if (any(is.nan(table))) reject_table_text(text, name)
    table
  }))
}

reject_table_text <- function(text, name) {
  reject(text, name, "a table such as \"[none | some] usual: 50 52; new: 54 NA\"")
}

# Checks all but its values. Tables of one `shape` have the same names and groups.
with_shape <- function(table, name) {
  limits <- c(arms = max_arms, levels = max_levels)
  for (side in 1:2) {
    noun <- c("arm", "level")[side]
    names <- dimnames(table)[[side]]
    if (length(names) > limits[side]) {
      stop_argument(
        name, "has ", length(names), " ", noun, "s, and the limit is ", limits[side], ".",
        remedy = " Its rows are arms and its columns levels. For scenarios, give a list of tables."
      )
    }
    if (anyDuplicated(names) > 0L) {
      stop_argument(
        name, "has two ", noun, "s called ", format_value(names[duplicated(names)][1L]), "."
      )
    }
    empty <- names[apply(is.na(table) & !is.nan(table), side, all)]
    if (length(empty) > 0L) {
      stop_argument(
        name, "has no value for the ", noun, " ", format_value(empty[1L]), ". Leave it out."
      )
    }
  }
  if (length(table) == 1L) {
    stop_argument(name, "has one group, so nothing to compare. ", remedy = table_example)
  }
  shape <- c(vapply(dimnames(table), names_to_text, ""), paste(which(is.na(table)), collapse = " "))
  structure(table, shape = paste(shape, collapse = " "))
}

# Of the arms (`side` 1) or levels.
trial_names <- function(row, side) {
  dimnames(table_of(row))[[side]]
}
