# The Markdown that a plan's report has, as HTML: headings, paragraphs, lists and tables.

markdown_html <- function(blocks) {
  text <- replace_each(paste(blocks, collapse = "\n\n"), c("<", ">"), c("&lt;", "&gt;"))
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
  if (startsWith(lines[1L], "# ")) {
    return(within("h1", substring(lines, 3L)))
  }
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

# One file, with its `figures` inside it. Word processors take sizes and rules from attributes.
html_document <- function(blocks, figures) {
  picture <- '<p><img width="576" height="354" alt="%1$s" src="data:image/png;base64,%2$s"><br>%1$s'
  ruled <- '<table border="1" cellspacing="0" cellpadding="4">'
  c(
    readLines(app_file("report.html")), replace_each(markdown_html(blocks), "<table>", ruled),
    sprintf(picture, names(figures), vapply(figures, base64, ""))
  )
}

base64 <- function(bytes) {
  bits <- matrix(as.integer(rawToBits(bytes)), 8L)[8:1, ]
  digits <- colSums(matrix(c(bits, integer(-length(bits) %% 6L)), 6L) * 2^(5:0))
  padding <- rep("=", -length(bytes) %% 3L)
  paste(c(c(LETTERS, letters, 0:9, "+", "/")[digits + 1], padding), collapse = "")
}
