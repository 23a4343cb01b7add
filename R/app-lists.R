# The calculator's amounts and lists of sizes, from their text. A value's `reading` says
# what was understood, where that is not plain.

with_reading <- function(value, ...) {
  structure(value, reading = if (length(c(...)) > 0L) paste0(...))
}

currency_pattern <- "[A-Z]{0,2}[$]|[\u00a3\u20ac\u00a5\u20b9]|(?<![A-Za-z])[A-Z]{3}(?![A-Za-z])"

is_money <- function(name) {
  name %in% cost_columns
}

# The page writes 5,000 for five thousand, so that is its meaning in a field that runs to thousands.
without_thousands <- function(text) {
  gsub("(?<![0-9.,])([1-9][0-9]{0,2}),([0-9]{3})(?![0-9.]|,[0-9])", "\\1\\2", text, perl = TRUE)
}

# One number or, if `is_list`, several.
read_typed_numbers <- function(text, input) {
  name <- input$reads
  is_list <- input$kind == "numbers"
  plain <- if (is_money(name)) gsub(currency_pattern, "", text, perl = TRUE) else text
  ask_about_comma(trimws(plain), text, input)
  if (is_money(name) || name == "m_bar") plain <- without_thousands(plain)
  cells <- if (is_list) listed_cells(plain, name) else plain
  if (all(is_blank(cells))) reject_missing(name, fields[[name]]$allowed$allowed)
  values <- check_field(read_cells(cells, name), name)
  shown <- if (grepl("%", text, fixed = TRUE)) format_percent(values) else format_elements(values)
  is_changed <- plain != text || grepl("[0-9],[0-9]", plain)
  with_reading(values, if (is_changed) paste0("Read as ", format_list(shown), "."))
}

# A comma between digits may be a decimal point, mark thousands or part two values. It is asked
# about unless a 0 beside it settles that, or the others are far-fetched, as for "1,5" or "2,500".
ask_about_comma <- function(plain, text, input) {
  name <- input$reads
  is_list <- input$kind == "numbers"
  is_large <- is_money(name) || name == "m_bar"
  is_grouped <- grepl("^[1-9][0-9]{0,2}(,[0-9]{3})+$", plain)
  pattern <- if (is_grouped) {
    if (is_list || name == "m_bar") "^[0-9]{2,3}(,[1-9][0-9]*)+$"
  } else {
    paste0("^[1-9][0-9]*(,[1-9][0-9]", if (is_large) "*" else "+", ")+ ?%?$")
  }
  if (!is.null(pattern) && grepl(pattern, plain)) {
    one <- gsub(",", if (is_grouped) "" else ".", text)[is_grouped || !grepl(",.*,", text)]
    texts <- c(one, gsub(",", "; ", text)[is_list])
    stop_to_ask(
      "This could be one number or several", if (!is_list) ", and only one is taken here", ".",
      offers = offer(sprintf("Use %s", texts), "edit", input$id, texts)
    )
  }
}

# A space or a comma alone could be part of a number, so neither parts two.
listed_cells <- function(text, name) {
  cells <- strsplit(text, ";|, ")[[1L]]
  if (any(is_blank(cells))) reject_missing(name, fields[[name]]$allowed$allowed)
  if (length(cells) == 1L && grepl("[0-9] +[0-9]", cells)) {
    stop_argument(name, "has a space between digits. Leave it out, or part numbers by semicolons.")
  }
  cells
}

# The page converts nothing, so the cost that brings in a second currency is a problem.
currency_problems <- function(form, ids) {
  ids <- Filter(function(id) is_money(app_inputs[[id]]$reads), ids)
  texts <- as.character(form[ids])
  signs <- regmatches(texts, gregexpr(currency_pattern, texts, perl = TRUE))
  first <- unlist(signs)[1L]
  others <- Filter(length, lapply(stats::setNames(signs, ids), setdiff, first))
  lapply(others, function(other) {
    paste0("This is in ", other[1L], ", and another cost is in ", first, ". Use one currency.")
  })
}

# On the first line, only a number beside it tells a total from a header.
total_pattern <- paste0(
  "(?i)(?:(?<=[0-9])[\\s,;]+(?:grand )?(?:totals?|sum)[\\s:=,;]*|^\\s*(?:totals?|sum)[ \\t:=]+)",
  "[0-9][0-9.,']*"
)

# A column copied from a spreadsheet, or a list typed on one line.
read_pasted_sizes <- function(text) {
  total <- regmatches(text, gregexpr(total_pattern, text, perl = TRUE))[[1L]]
  total <- gsub("^[\\s,;]+|(?<=\\s)\\s+", "", total, perl = TRUE)
  lines <- trimws(strsplit(gsub(total_pattern, "", text, perl = TRUE), "[\r\n]+")[[1L]])
  lines <- lines[!is_blank(lines)]
  header <- lines[seq_along(lines) == 1L & grepl("[[:alpha:]]{2}|^[^0-9]*$", lines)]
  if (length(header) > 0L) lines <- lines[-1L]
  if (length(lines) == 0L) reject_missing("sizes", "a list of cluster sizes, with a mean above 2")
  is_line <- length(lines) == 1L
  cells <- if (is_line) strsplit(read_sizes_column(lines), " ", fixed = TRUE)[[1L]] else lines
  sizes <- read_size_cells(if (length(cells) > 1L) without_thousands(cells) else cells)
  with_reading(
    sizes, "Read ", format_number(length(sizes)), if (length(sizes) > 1L) " sizes, from ",
    if (length(sizes) > 1L) paste(format_number(min(sizes)), "to ") else " size, of ",
    format_number(max(sizes)),
    if (length(header) > 0L) paste(", under the header", quoted(header)), ".",
    if (length(total) > 0L) {
      paste0(" Dropped ", format_list(quoted(total)), ", which is no cluster.")
    }
  )
}

read_size_cells <- function(cells) {
  pair <- grep(if (length(cells) > 1L) "^[0-9]+,[0-9]{2}$" else "^[0-9]+,[0-9]+$", cells)[1L]
  if (!is.na(pair)) {
    one <- chartr(",", ".", without_thousands(cells[pair]))
    stop_argument(
      "sizes", "has ", format_value(cells[pair]), ", which could be two sizes or one. Write ",
      quoted(sub(",", "; ", cells[pair])), " for two, or ", format_elements(as.double(one)),
      " for one."
    )
  }
  sizes <- read_numbers(trim_cells(cells), "m_bar")
  # A space or a tab may part two columns, where "12 345" would otherwise be read as one number.
  bad <- which(is.na(sizes) | grepl("[ \t]", cells) | is_two_numbers(cells))
  if (length(bad) > 0L) {
    reject(
      cells[bad[1L]], "sizes", "one column of plain numbers", locate(bad, "cluster"),
      if (is_two_numbers(cells[bad[1L]])) "Write it without the point."
    )
  }
  sizes
}
