# What a block that was pasted into the table of groups holds. A grid is a matrix of text, whose
# first row names the levels and whose first column names the arms.

# Cells part at tabs or, in text without any, at a mark that is no part of a number.
pasted_block <- function(text) {
  if (!grepl("\t", text, fixed = TRUE)) {
    is_csv <- !grepl(";", text, fixed = TRUE) && grepl("(\\pL|%),[^ ]", text, perl = TRUE)
    text <- gsub(if (is_csv) "," else " *; *|, +| {2,}", "\t", text, perl = TRUE)
  }
  block <- as_cells(split_cells(text_lines(text)))
  block[] <- tidy_text(block)
  is_filled <- block != ""
  block[rowSums(is_filled) > 0L, colSums(is_filled) > 0L, drop = FALSE]
}

is_word_cell <- function(cells) {
  grepl("\\pL", cells, perl = TRUE) & !is_blank(cells) &
    is.na(read_numbers(trim_cells(cells), "delta_x"))
}

# Headers of the arms' names, of their values, and of what is no group.
naming_header <- "^(arms?|groups?|doses?|treatments?|conditions?|interventions?|names?)\\b"
value_header <- "^(expected )?(means?|risks?|rates?|averages?|values?|proportions?|percent)\\b"
spare_header <- "^(sd|se|n|icc|cv|totals?|overall|variance|sample size|standard (deviation|error))$"

# Numbers that can be told for names, such as doses of 0, 10 and 20 or arms 1, 2 and 3.
is_numbering <- function(cells) {
  numbers <- suppressWarnings(as.double(cells))
  length(cells) > 1L && !anyNA(numbers) && !is.unsorted(numbers, strictly = TRUE) &&
    (numbers[1L] == 0 || all(numbers == seq_along(numbers)))
}

# Whether the first column of a `block` holds names. Transposed, it says the same of the first row.
holds_names <- function(block) {
  first <- block[, 1L]
  is_headed <- function(cells, pattern) any(grepl(pattern, cells, ignore.case = TRUE))
  has_values <- ncol(block) > 1L && any(is_word_cell(block[1L, -1L]))
  ncol(block) > 1L && any(
    any(is_word_cell(first[-1L])),
    nrow(block) == 1L && is_word_cell(first),
    is_numbering(first),
    is_numbering(first[-1L]) && is_word_cell(first[1L]),
    first[1L] == "" && nrow(block) > 1L,
    has_values && is_headed(first[1L], naming_header),
    !is_headed(first[1L], value_header) && is_headed(block[1L, -1L], value_header)
  )
}

# Whether the block has `names` in its first column and a `header`, and is to be `turned`. One row
# of values is arms laid across, unless the table that it goes to `has_one_arm`.
guess_layout <- function(block, has_one_arm) {
  layout <- list(names = holds_names(block), header = holds_names(t(block)))
  # Of bare numbers, one side at most is names: the longer, or else the column.
  if (all(unlist(layout)) && !any(is_word_cell(block)) && block[1L, 1L] != "") {
    layout[[if (ncol(block) > nrow(block)) "names" else "header"]] <- FALSE
  }
  size <- dim(groups_only(laid_out(block, layout))) - 1L
  c(layout, turned = if (has_one_arm) size[2L] == 1L else size[1L] == 1L)
}

laid_out <- function(block, layout) {
  if (!layout$names) block <- cbind("", block)
  if (!layout$header) block <- rbind("", block)
  block[1L, 1L] <- ""
  if (isTRUE(layout$turned)) t(block) else block
}

is_spare <- function(names) {
  grepl(spare_header, names, ignore.case = TRUE)
}

groups_only <- function(grid) {
  grid[!is_spare(grid[, 1L]), !is_spare(grid[1L, ]), drop = FALSE]
}

# Whether a block is a table, and not some cells that go in at the cursor. Bare values are, if they
# start at the first group and leave none that was typed.
is_whole_table <- function(block, layout, at, is_typed) {
  size <- dim(block) - c(layout$header, layout$names)
  values <- block[layout$header + seq_len(size[1L]), layout$names + seq_len(size[2L])]
  if (prod(size) < 2L || all(is_word_cell(values) | is_blank(values))) {
    return(FALSE)
  }
  if (layout$header || layout$names) {
    return(layout$header || size[1L] > 1L)
  }
  is_left <- is_typed & (row(is_typed) > size[1L] + 1L | col(is_typed) > size[2L] + 1L)
  all(at <= 2L) && !any(is_left[-1L, -1L])
}

# A side that came without names keeps those of the `old` grid, if it has as many.
with_names <- function(grid, old) {
  name_rows <- function(grid, old, noun) {
    blank <- which(grid[, 1L] == "")[-1L]
    is_kept <- length(blank) == nrow(grid) - 1L && nrow(grid) == nrow(old)
    grid[blank, 1L] <- if (is_kept) old[blank, 1L] else paste(noun, blank - 1L)
    grid
  }
  t(name_rows(t(name_rows(grid, old, "arm")), t(old), "level"))
}

# At the cursor, but names go where names are.
cells_corner <- function(block, layout, at) {
  if (all(is_word_cell(block)) && min(dim(block)) == 1L) {
    return(ifelse(dim(block) == 1L, 1L, pmax(at, 2L)))
  }
  ifelse(c(layout$header, layout$names), 1L, pmax(at, 2L))
}

pasted_at <- function(grid, block, at) {
  grown <- resized(grid, pmax(dim(grid), at + dim(block) - 1L))
  grown[at[1L] + seq_len(nrow(block)) - 1L, at[2L] + seq_len(ncol(block)) - 1L] <- block
  grown[1L, 1L] <- ""
  grown
}

# The new `grid`, its `reading` in words, and the `layout` of a whole table. `is_typed` marks the
# cells of the `old` grid that are no example's.
read_paste <- function(text, old, at, is_typed, layout = NULL) {
  block <- pasted_block(text)
  if (length(block) == 0L) {
    return(list(grid = old, reading = "There was nothing to paste."))
  }
  if (is.null(layout)) {
    layout <- guess_layout(block, nrow(old) == 2L)
    if (!is_whole_table(block, layout, at, is_typed)) {
      return(list(grid = pasted_at(old, block, cells_corner(block, layout, at)), reading = paste(
        "Pasted", counted(length(block), "cell"), "into the table. Its others are as they were."
      )))
    }
  }
  whole <- laid_out(block, layout)
  grid <- with_names(groups_only(whole), old)
  list(grid = grid, layout = layout, reading = paste_reading(grid, whole, layout))
}

paste_reading <- function(grid, whole, layout) {
  side <- function(names, noun) {
    if (length(names) > 1L) paste0(counted(length(names), noun), " (", format_some(names), ")")
  }
  sides <- c(side(grid[-1L, 1L], "arm"), side(grid[1L, -1L], "level"))
  spare <- Filter(is_spare, c(whole[, 1L], whole[1L, ]))
  sentences(
    paste0(
      "Replaced the table. Read ",
      if (is.null(sides)) "one group" else paste(sides, collapse = " by "),
      if (layout$turned) ", with rows and columns swapped", "."
    ),
    if (!layout$names && !layout$header) "It had no names.",
    if (length(spare) > 0L) paste0("Left out ", format_list(quoted(spare)), ", which is no group.")
  )
}
