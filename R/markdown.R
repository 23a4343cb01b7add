# Markdown that keeps text as text.

# Brackets and backslashes become entities, because R Markdown reads \[ and \( as mathematics.
escape_markdown <- function(text) {
  text <- trimws(gsub("[[:space:][:cntrl:]]+", " ", text))
  text <- gsub("&", "&amp;", text, fixed = TRUE)
  entities <- c(`<` = "&lt;", `>` = "&gt;", `\\` = "&bsol;", `[` = "&lsqb;", `]` = "&rsqb;")
  for (symbol in names(entities)) text <- gsub(symbol, entities[[symbol]], text, fixed = TRUE)
  # Runs of hyphens or dots would turn into dashes, and colons and at signs into links.
  gsub("([`*_{}#$^~|@:\"]|(?<=-)-|(?<=\\.)\\.)", "\\\\\\1", text, perl = TRUE)
}

# `columns` is a named list of text. The rule under the headings tells pandoc the column widths.
markdown_table <- function(columns) {
  cells <- Map(c, names(columns), columns)
  widths <- vapply(cells, function(text) max(nchar(text), 3L), 0)
  padded <- Map(formatC, cells, width = widths)
  lines <- paste("|", do.call(paste, c(unname(padded), sep = " | ")), "|")
  rule <- paste0("|", paste0(strrep("-", widths + 1L), ":|", collapse = ""))
  paste(append(lines, rule, after = 1L), collapse = "\n")
}
