# Names and numbers in one cell of text, which survives a CSV file and a spreadsheet.

# The characters that part one item from the next. A name's own are written after a backslash, and
# stand in as control characters, which no name has, while a cell is taken apart.
separators <- "\\|];:"
stand_ins <- "\021\022\023\024\025"

escape_separators <- function(names) {
  gsub("([][\\\\|;:])", "\\\\\\1", names)
}

hide_escapes <- function(text) {
  for (i in seq_len(nchar(separators))) {
    text <- gsub(
      paste0("\\", substr(separators, i, i)), substr(stand_ins, i, i), text, fixed = TRUE
    )
  }
  gsub("\\[", "[", text, fixed = TRUE)
}

reveal_escapes <- function(text) {
  for (i in seq_len(nchar(separators))) {
    text <- gsub(substr(stand_ins, i, i), substr(separators, i, i), text, fixed = TRUE)
  }
  trimws(text)
}

# Such as: [none | yearly]. The bracket keeps a spreadsheet from taking a name for a formula.
names_to_text <- function(names, escape = escape_separators) {
  paste0("[", paste(escape(names), collapse = " | "), "]")
}

text_to_names <- function(text) {
  parts <- strsplit(sub("^\\[(.*)\\]$", "\\1", hide_escapes(text)), "|", fixed = TRUE)
  lapply(parts, reveal_escapes)
}

# Each text's numbers, with NaN for a word that is neither a number nor NA.
text_to_numbers <- function(text, split = " +") {
  words <- strsplit(trimws(text), split)
  flat <- unlist(words)
  values <- suppressWarnings(
    as.double(sub("^(-?0?[0-9]*),([0-9]{1,2}|[0-9]{4,})$", "\\1.\\2", flat))
  )
  values[is.na(values) & flat != "NA"] <- NaN
  unname(split(values, factor(rep(seq_along(words), lengths(words)), seq_along(words))))
}

# A spreadsheet in another locale splits at semicolons, so a formula could also start after one.
as_inert_cell <- function(text) {
  gsub("(^|[;,])([ \"]*[-=+@])", "\\1'\\2", gsub("[[:cntrl:]]+", " ", text))
}
