# Names and numbers in one cell of text, which survives a CSV file and a spreadsheet.

# The characters that part one item from the next. A name's own are written after a backslash, and
# stand in as control characters, which no name has, while a cell is taken apart.
separators <- c("\\", "|", "]", ";", ":")
stand_ins <- c("\021", "\022", "\023", "\024", "\025")

escape_separators <- function(names) {
  gsub("([][\\\\|;:])", "\\\\\\1", names)
}

hide_escapes <- function(text) {
  replace_each(text, paste0("\\", c(separators, "[")), c(stand_ins, "["))
}

reveal_escapes <- function(text) {
  trimws(replace_each(text, stand_ins, separators))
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

# What a spreadsheet or read.csv() could take for a number, a date, a time or a flag.
converted_forms <- paste0(
  "^(?!(0|[1-9][0-9]{0,10})$)(?!')[^\\p{L}0-9]*([0-9]|(true|false|inf|infinity|nan)$|",
  "(jan|feb|m[a\u00e4]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])",
  "(r?uary|ch|il|e|y|ust|t|t?ember|ober)?[^\\p{L}0-9]*[0-9])"
)

# Among other names, a T or an F is safe.
as_sheet_text <- function(text, are_flags = all(text %in% c("T", "F", NA))) {
  distinct <- unique(text)
  inert <- as_inert_cell(distinct)
  is_converted <- grepl(converted_forms, inert, ignore.case = TRUE, perl = TRUE) |
    are_flags & inert %in% c("T", "F")
  replace(inert, is_converted, paste0("'", inert[is_converted]))[match(text, distinct)]
}

# Without the apostrophes that as_sheet_text() would have put in.
from_sheet_text <- function(text) {
  marked <- which(grepl("'", text, fixed = TRUE, useBytes = TRUE) & validEnc(text))
  bare <- gsub("([;,])'", "\\1", sub("^'", "", text[marked]))
  is_guarded <- as_sheet_text(bare, TRUE) == text[marked]
  replace(text, marked[is_guarded], bare[is_guarded])
}
