# Markdown that keeps text as text.

# Brackets and backslashes become entities, because R Markdown reads \[ and \( as mathematics.
escape_markdown <- function(text) {
  text <- trimws(gsub("[[:space:][:cntrl:]]+", " ", as_utf8(text)))
  text <- gsub("&", "&amp;", text, fixed = TRUE)
  entities <- c(`<` = "&lt;", `>` = "&gt;", `\\` = "&bsol;", `[` = "&lsqb;", `]` = "&rsqb;")
  for (symbol in names(entities)) text <- gsub(symbol, entities[[symbol]], text, fixed = TRUE)
  # Runs of hyphens or dots would turn into dashes, and colons and at signs into links.
  gsub("([`*_{}#$^~|@:\"]|(?<=-)-|(?<=\\.)\\.)", "\\\\\\1", text, perl = TRUE)
}

# `columns` is a named list of text. Pandoc takes the columns' widths from the rule under the
# headings, so each gets room for its longest word, which Word would otherwise break. A number and
# its unit count as one.
markdown_table <- function(columns) {
  cells <- Map(c, names(columns), columns)
  longest_word <- function(text) {
    max(nchar(unlist(strsplit(unique(text), "(?<![0-9]) ", perl = TRUE))))
  }
  lines <- paste("|", do.call(paste, c(unname(lapply(cells, pad_right)), sep = " | ")), "|")
  rule <- paste0("|", paste0(strrep("-", vapply(cells, longest_word, 0) + 4), "|", collapse = ""))
  paste(append(lines, rule, after = 1L), collapse = "\n")
}
