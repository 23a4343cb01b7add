# Users' text, as UTF-8.

# R would write a byte that it cannot convert as <e9>, which would then pass for a name.
as_utf8 <- function(text, refuse = function(...) stop_h2x2("The text ", ...)) {
  text <- as.character(text)
  converted <- enc2utf8(text)
  is_invalid <- grepl("[\\x80-\\xFF]", text, perl = TRUE, useBytes = TRUE) &
    (!validEnc(text) | Encoding(converted) != "UTF-8")
  if (any(is_invalid)) {
    refuse(
      "has ", format_value(text[is_invalid][1L]), ", whose bytes R cannot read as letters. Run R ",
      "in a UTF-8 locale, and give read.csv() the file's `fileEncoding`. That of Excel's plain ",
      "CSV is often \"windows-1252\"."
    )
  }
  converted
}

# Text as a cell of a sheet comes back: with single spaces, and none at its ends.
tidy_text <- function(text, ...) {
  trimws(gsub("[\\x01-\\x20\\x7F\u00a0\u202f\u2009]+", " ", as_utf8(text, ...), perl = TRUE))
}

# A name without its case, spaces or punctuation.
name_key <- function(names) {
  tolower(gsub("[^A-Za-z0-9]", "", names, useBytes = TRUE))
}
