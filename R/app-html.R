# The Markdown that a plan's report has, as HTML: paragraphs, lists and tables, with emphasis.

markdown_html <- function(blocks) {
  text <- gsub(">", "&gt;", gsub("<", "&lt;", paste(blocks, collapse = "\n\n"), fixed = TRUE))
  escapes <- gregexpr("\\\\[[:punct:]]", text)
  regmatches(text, escapes) <- lapply(regmatches(text, escapes), function(escaped) {
    sprintf("&#%d;", vapply(substring(escaped, 2L), utf8ToInt, 0L))
  })
  text <- gsub("[*][*]([^*]+)[*][*]", "<strong>\\1</strong>", text)
  text <- gsub("[*]([^*]+)[*]", "<em>\\1</em>", text)
  blocks <- strsplit(strsplit(text, "\n\n+")[[1L]], "\n", fixed = TRUE)
  paste(vapply(Filter(length, blocks), block_html, ""), collapse = "\n")
}

block_html <- function(lines) {
  within <- function(tag, html) paste0("<", tag, ">", html, "</", tag, ">", collapse = "\n")
  if (all(startsWith(lines, "- "))) {
    return(within("ul", within("li", substring(lines, 3L))))
  }
  if (!all(startsWith(lines, "|"))) {
    return(within("p", paste(lines, collapse = "\n")))
  }
  cells <- lapply(strsplit(substring(lines[-2L], 2L), "|", fixed = TRUE), trimws)
  head <- within("thead", within("tr", within("th", cells[[1L]])))
  body <- within("tbody", within("tr", vapply(cells[-1L], within, "", tag = "td")))
  within("table", paste0(head, body))
}
