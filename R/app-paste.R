# A paste into the table of groups. It lands at the cursor, whole, with any names beside its rows
# and above its columns. What may be no arm or level is marked, and asked about before any answer.

# Cells part at tabs or, in text without any, at a mark that is no part of a number.
pasted_block <- function(text) {
  if (!grepl("\t", text, fixed = TRUE)) {
    is_csv <- !grepl(";", text, fixed = TRUE) && grepl("(\\pL|%),[^ ]", text, perl = TRUE)
    text <- gsub(if (is_csv) "," else " *; *|, +| {2,}", "\t", text, perl = TRUE)
  }
  block <- as_cells(split_cells(strsplit(text, "\r\n|[\r\n]")[[1L]]))
  block[] <- tidy_text(block)
  # A blank within it is a group that does not exist.
  up_to_last <- function(places) seq_len(max(0L, places[block != ""]))
  block[up_to_last(row(block)), up_to_last(col(block)), drop = FALSE]
}

is_word_cell <- function(cells) {
  grepl("\\pL", cells, perl = TRUE) & !is_blank(cells) &
    is.na(read_numbers(trim_cells(cells), "delta_x"))
}

# Headers of the arms' names, of their values, and of what is no group.
usual_headers <- c(
  names = "arm|group|dose|name", values = "mean|risk|rate|average|value",
  others = paste0(
    "sd|se|n|icc|cv|total|sum|all|overall|variance|(sample )?size|standard (deviation|error)|",
    "cluster|event|person.(year|month|time)"
  )
)

is_header <- function(cells, kinds = names(usual_headers)) {
  pattern <- paste0("^(", paste(usual_headers[kinds], collapse = "|"), ")s? ?([(].*)?$")
  grepl(pattern, unmarked(cells), ignore.case = TRUE)
}

# Whether a block that is pasted `at` a cell has a `header`, and `names` in its first column.
guess_layout <- function(block, at) {
  is_word <- array(is_word_cell(block), dim(block))
  has_corner <- block[1L, 1L] == "" && any(is_word) && min(dim(block)) > 1L
  is_titled <- ncol(block) == 1L && is_word[1L] && !any(is_word[-1L])
  header <- any(at[1L] == 1L, has_corner, is_word[1L, -1L], is_titled)
  names <- any(
    at[2L] == 1L, has_corner, is_word[setdiff(seq_len(nrow(block)), 1L[header]), 1L],
    header && is_header(block[1L, 1L], "names")
  )
  list(names = names, header = header, turned = FALSE)
}

paste_table <- function(visit, text, at, layout = NULL) {
  block <- if (length(at) == 2L && fits_input(text, app_inputs$table)) pasted_block(text)
  if (length(block) == 0L) {
    return(with_notice(visit, "Pasted nothing, since that is empty or too long for this table."))
  }
  if (is.null(layout)) layout <- guess_layout(block, at)
  if (layout$turned) block <- t(block)
  places <- function(side, is_named) {
    c(1L[is_named], max(at[side], 2L) - 1L + seq_len(dim(block)[side] - is_named))
  }
  rows <- places(1L, layout$header)
  columns <- places(2L, layout$names)
  visit$pasted <- list(text = text, at = at, layout = layout)
  if (max(rows) > max_arms + 1L || max(columns) > max_levels + 1L) {
    limits <- paste(max_arms, "arms and", max_levels, "levels")
    return(with_notice(visit, "Pasted nothing, since a table has up to ", limits, "."))
  }
  old <- grid_of(visit, "arm")
  grid <- grown(old, c(max(rows), max(columns)))
  grid[rows, columns] <- block
  with_notice(
    with_grid(visit, "arm", with_doubts(grid, old)), "Pasted ", counted(nrow(block), "row"), " of ",
    counted(ncol(block), "cell"), ". The table's other cells are as they were."
  )
}

reread_paste <- function(visit, pasted, part) {
  if (part %in% names(pasted$layout)) {
    layout <- replace(pasted$layout, part, !pasted$layout[[part]])
    if (part == "turned") layout[c("names", "header")] <- layout[c("header", "names")]
    paste_table(visit, pasted$text, pasted$at, layout)
  }
}

reread_offers <- function(layout) {
  labels <- c(
    names = paste("The paste's first column is", if (isTRUE(layout$names)) "values" else "names"),
    header = paste("Its first row is", if (isTRUE(layout$header)) "values" else "names"),
    turned = "Swap its rows and columns"
  )
  offer(labels[names(layout)], "reread", names(layout))
}

# Any column could be an SD or a count, whatever it is called. A row is an arm, unless it is named
# as something else or the trial had only one.
with_doubts <- function(grid, old) {
  named <- function(names, old_names, noun, is_doubtful) {
    names <- ifelse(nzchar(names), names, paste(noun, seq_along(names)))
    old_names <- old_names[seq_along(names)]
    is_same <- (unmarked(names) == unmarked(old_names)) %in% TRUE
    has_lost_mark <- is_marked(old_names, "doubt") & names != old_names
    marked(names, "doubt", ifelse(is_same, has_lost_mark, is_doubtful))
  }
  arms <- grid[-1L, 1L]
  grid[-1L, 1L] <- named(arms, old[-1L, 1L], "arm", is_header(arms) | nrow(old) == 2L)
  grid[1L, -1L] <- named(grid[1L, -1L], old[1L, -1L], "level", TRUE)
  replace(grid, 1L, "")
}

ask_about_paste <- function(form) {
  grid <- text_to_grid(form$cells)
  query <- function(names, part, line, meaning) {
    is_lone <- length(names) == 1L
    at <- which(is_marked(names, "doubt") & (!is_lone | is_header(names, "others")))
    if (length(at) == 0L) {
      return()
    }
    doubted <- cell_name(names[at])
    stop_to_ask(
      "The paste brought the ", line, if (length(at) > 1L) "s", " ", format_list(doubted),
      ". Here each ", line, " is ", if (is_lone) paste("of", form_outcome(form)$table) else meaning,
      ". Is that what you mean?",
      offers = c(
        offer(if (is_lone) "Yes" else paste0("Yes, as ", part, "s"), "agree", part),
        offer(paste("Leave out", doubted)[!is_lone], "drop", paste0(part, "-", at))
      )
    )
  }
  query(grid[1L, -1L], "level", "column", "a level of a treatment that is given within {clusters}")
  query(grid[-1L, 1L], "arm", "row", "an arm, to which whole {clusters} are randomised")
}
