# The calculator's amounts, lists of sizes and schedules, from their text. A value's `reading` says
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
read_typed_numbers <- function(text, name, is_list) {
  plain <- if (is_money(name)) gsub(currency_pattern, "", text, perl = TRUE) else text
  if (is_money(name) || name == "m_bar") plain <- without_thousands(plain)
  cells <- if (is_list) listed_cells(plain, name) else plain
  if (all(is_blank(cells))) reject_missing(name, fields[[name]]$allowed$allowed)
  values <- check_field(read_cells(cells, name), name)
  shown <- if (grepl("%", text, fixed = TRUE)) format_percent(values) else format_elements(values)
  is_changed <- plain != text || grepl("[0-9],[0-9]", plain)
  with_reading(values, if (is_changed) paste0("Read as ", format_list(shown), "."))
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

unmeasured_words <- c("", "-", "\u2013", "\u2014", ".", "na", "n/a", "not measured")

# A row for each sequence, whose cells are the arms as the page names them, or their numbers.
read_pasted_schedule <- function(text, form) {
  names <- schedule_names(form)
  cells <- schedule_cells(text, c(unlist(names), "not measured"))
  if (is.null(names)) {
    return(NULL)
  }
  codes <- stats::setNames(rep(seq_along(names) - 1L, lengths(names)), unlist(names))
  known <- c(codes, stats::setNames(nm = c(seq_along(names) - 1L, "baseline")))
  bare <- without_headers(cells, c(names(known), unmeasured_words))
  place <- or_else(match(bare, names(known)), match(tolower(bare), tolower(names(known))))
  arms <- vapply(names, `[`, "", 1L)
  unknown <- bare[is.na(place) & !tolower(bare) %in% unmeasured_words]
  if (length(unknown) > 0L) {
    stop_argument(
      "schedule", "has ", format_value(unknown[1L]), ", which is no arm. The arms are ",
      format_list(format_elements(arms)), "."
    )
  }
  read <- unname(known[place])
  # To the package, too, a table's name comes before a number.
  if (if_table(form)) read <- or_else(arms[match(read, seq_along(arms) - 1L)], read)
  used <- unique(stats::na.omit(place[bare %in% setdiff(seq_along(arms) - 1L, names(codes))]))
  with_reading(
    matrix(read, nrow(bare)), "Read ", nrow(bare), " by ", ncol(bare), ", sequences by periods",
    if (length(used) > 0L) {
      paste(", with", format_list(paste(known[used], "as", quoted(arms[1L + strtoi(known[used])]))))
    },
    ".",
    if (length(bare) < length(cells)) " Left out its headers, and any counts: the ratio sets those."
  )
}

# Each arm's names, or NULL if the table cannot be read.
schedule_names <- function(form) {
  if (if_table(form)) {
    table <- form_table(form)
    return(if (!is.null(table)) as.list(rownames(table)))
  }
  x <- tidy_text(c(form$name_x[!is_blank(form$name_x)], formals(h2x2_report)$cluster_treatment)[1L])
  list(setdiff(c("control", paste("no", x), "usual care"), x), x)
}

# Cells part at tabs if there are any, or else at commas or semicolons, or else at spaces, but never
# within one of the `names`.
schedule_cells <- function(text, names) {
  lines <- text_lines(text)
  if (length(lines) == 0L) reject_missing("schedule", "a row of periods for each sequence")
  names <- grep("[ ,;]", names[order(-nchar(names))], value = TRUE)
  names <- paste0("\\Q", gsub("\\E", "\\E\\\\E\\Q", names, fixed = TRUE), "\\E", collapse = "|")
  part_at <- function(mark) {
    pattern <- paste0("(?i)(?:", names, "|period [0-9]+)(*SKIP)(*FAIL)|", mark)
    gsub(pattern, "\t", trimws(lines, whitespace = " "), perl = TRUE)
  }
  lines <- Find(
    function(lines) any(grepl("\t", lines)), list(lines, part_at("[,;]")), nomatch = part_at(" +")
  )
  cells <- lapply(split_cells(lines), tidy_text)
  if (!is_constant(lengths(cells))) {
    stop_argument("schedule", "has rows of different lengths. Write - for a period not measured.")
  }
  do.call(rbind, cells)
}

# The protocol's own table has a header, and columns of the sequences and their clusters.
without_headers <- function(cells, known) {
  is_period <- grepl("^period ?[0-9]+$", cells[1L, ], ignore.case = TRUE)
  if (nrow(cells) > 1L && any(is_period) && !any(cells[1L, is_period] %in% known)) {
    return(cells[-1L, is_period, drop = FALSE])
  }
  is_named <- ncol(cells) > 1L && all(grepl("^seq(uence)? ?[0-9a-z]+$", tolower(cells[, 1L])))
  if (is_named && !any(cells[, 1L] %in% known)) cells[, -1L, drop = FALSE] else cells
}
