# Users' text in any locale. The C locale of many servers knows only ASCII, and R writes whatever
# else it must translate there as <U+00E9> or <c3><a9>.

is_ascii_locale <- function() {
  !l10n_info()[["UTF-8"]] && Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")
}

# Text whose encoding is not declared is taken to be UTF-8 if the locale cannot say.
as_utf8 <- function(text) {
  text <- as.character(text)
  if (is_ascii_locale() && length(text) > 0L) {
    Encoding(text)[Encoding(text) == "unknown" & validUTF8(text)] <- "UTF-8"
  }
  enc2utf8(text)
}

# `text` as the user's own words are held, so that it is written as they would be.
like_given <- function(text, given) {
  if (is_ascii_locale() && all(Encoding(given) == "unknown")) Encoding(text) <- "unknown"
  text
}

write_text <- function(lines) {
  if (is_ascii_locale()) writeLines(as_utf8(lines), useBytes = TRUE) else writeLines(lines)
}

pad_right <- function(text) {
  width <- nchar(text, "width")
  paste0(text, strrep(" ", max(width) - width))
}

# As encodeString(), which in that locale would escape every accent.
escape_text <- function(text, quote = "") {
  escaped <- encodeString(text, quote = quote)
  if (is_ascii_locale()) {
    has_escapes <- grepl("[\\x00-\\x1F\"\\\\]", text, perl = TRUE, useBytes = TRUE)
    plain <- validUTF8(text) & !is.na(text) & !has_escapes
    escaped[plain] <- paste0(quote, as_utf8(text[plain]), quote)
  }
  escaped
}

# A name without its case, spaces, punctuation or byte-order mark.
name_key <- function(names) {
  tolower(gsub("[^A-Za-z0-9]", "", strip_byte_order_mark(names), useBytes = TRUE))
}

# The mark itself, and what read.csv() makes of it in each kind of locale.
strip_byte_order_mark <- function(text) {
  marks <- "^(\\xEF\\xBB\\xBF|X[.]U[.]FEFF[.]|X[.]{3}(?=[A-Za-z]|$)|(\\xC3\\xAF|\\xEF)[.]{2})"
  sub(marks, "", text, perl = TRUE, useBytes = TRUE)
}
