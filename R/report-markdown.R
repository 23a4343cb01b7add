# Markdown that keeps text as text.

# Brackets and backslashes become entities, because R Markdown reads \[ and \( as mathematics.
escape_markdown <- function(text) {
  text <- trimws(gsub("[[:space:][:cntrl:]]+", " ", as_utf8(text)))
  entities <- c("&amp;", "&lt;", "&gt;", "&bsol;", "&lsqb;", "&rsqb;")
  text <- replace_each(text, c("&", "<", ">", "\\", "[", "]"), entities)
  # Runs of hyphens or dots would turn into dashes, and colons and at signs into links.
  gsub("([`*_{}#$^~|@:\"]|(?<=-)-|(?<=\\.)\\.)", "\\\\\\1", text, perl = TRUE)
}

# In ems: the width of a Word page's text, and that of a cell's margins.
page_width <- 38
cell_margins <- 1.1

# In the widest font that is likely to stand in for Word's.
text_widths <- function(text) {
  text <- gsub("&[a-z]+;", "w", gsub("[\\*]", "", text))
  count <- function(pattern) nchar(gsub(paste0("[^", pattern, "]"), "", text))
  0.64 * nchar(text, "width") - 0.24 * count("iljtfr.,:;() -") + 0.32 * count("mwMW%<>") +
    0.1 * count("A-Z")
}

# For each column, the room that keeps whole its words, then its numbers too, and then every cell.
column_widths <- function(columns) {
  vapply(seq_along(columns), FUN.VALUE = numeric(3L), function(i) {
    cells <- unique(columns[[i]])
    words <- unlist(strsplit(c(names(columns)[i], cells), " ", fixed = TRUE))
    kinds <- list(words, grep("^[-<>]?[0-9]", cells, value = TRUE), cells)
    cell_margins + cummax(vapply(kinds, function(text) max(text_widths(text), 0), 0))
  })
}

# `columns` is a named list of text. Pandoc takes the columns' widths from the rule under the
# headings, if that is long. One that would break words is given in parts, unless it `is_whole`,
# and each repeats the columns that name its rows.
markdown_table <- function(columns, is_whole = FALSE) {
  widths <- column_widths(columns)
  is_named <- !vapply(
    columns, function(cells) any(grepl("^[-<>]?[0-9].*[^a-z]$|^[0-9]$", cells)), NA
  )
  keys <- seq_len(max(sum(cumprod(is_named[seq_len(min(2L, length(columns)))])), 1L))
  rest <- seq_along(columns)[-keys]
  if (!is_whole && sum(widths[1L, ]) > page_width && length(rest) > 1L) {
    room <- max(page_width - sum(widths[1L, keys]), 1)
    count <- min(max(ceiling(sum(widths[1L, rest]) / room), 2L), length(rest))
    parts <- split(rest, ceiling(seq_along(rest) * count / length(rest)))
    return(
      paste(lapply(parts, function(own) markdown_table(columns[c(keys, own)])), collapse = "\n\n")
    )
  }
  width <- widths[1L, ]
  for (more in 2:3) {
    wanted <- widths[more, ] - width
    width <- width + wanted * min(max(page_width - sum(width), 0) / max(sum(wanted), 1e-9), 1)
  }
  cells <- Map(c, names(columns), columns)
  lines <- paste("|", do.call(paste, c(unname(lapply(cells, pad_right)), sep = " | ")), "|")
  rule <- paste0("|", paste0(strrep("-", ceiling(120 * width / sum(width))), "|", collapse = ""))
  paste(append(lines, rule, after = 1L), collapse = "\n")
}
