# The calculator's comparisons. A line holds two places, then any side and margin, and after a tab
# any name. A place is an arm (a2), a level (l3), a group (g2.3), or all arms (A) or levels (L) but
# the first. An i alone is the interaction. Places, unlike names, outlast a change of name.

claim_parts <- c("first", "second", "side", "margin", "name")

picked_claims <- function(text) {
  lines <- trimws(text_lines(text), "left")
  pattern <- "^([^ \t]*) ?([^ \t]*) ?([^ \t]?) ?([^\t]*)\t?(.*)$"
  parts <- lapply(seq_along(claim_parts), function(i) sub(pattern, paste0("\\", i), lines))
  stats::setNames(parts, claim_parts)
}

claims_grid <- function(text) {
  do.call(cbind, picked_claims(text))
}

# From a column for each part. Spaces stay as they were typed.
claims_to_text <- function(grid) {
  lines <- paste0(paste(grid[, 1L], grid[, 2L], grid[, 3L], grid[, 4L]), "\t", grid[, 5L])
  paste(sub("^(\\S+ \\S*)  \t$", "\\1", lines), collapse = "\n")
}

# Each arm against the control, or else the first, and so each level that shares an arm with it.
default_comparisons <- function(table) {
  grid <- text_to_grid(table)
  exists <- array(!is_blank(grid[-1L, -1L]), dim(grid) - 1L)
  arm <- or_else(reference_place(grid[-1L, 1L]), 1L)
  level <- or_else(reference_place(grid[1L, -1L]), 1L)
  has_level <- exists[, level]
  is_compared <- colSums(exists & has_level) > 0L | colSums(exists) == 0L | !any(has_level)
  paste(collapse = "\n", c(
    sprintf("a%d a%d", seq_len(nrow(exists))[-arm], arm),
    sprintf("l%d l%d", setdiff(which(is_compared), level), level)
  ))
}

read_comparisons <- function(text, form) {
  table <- form_table(form)
  if (is.null(table)) {
    return(NULL)
  }
  claims <- picked_claims(text)
  if (!is_between(length(claims$first), c(1L, max_claims))) {
    stop_argument("comparisons", "must number from 1 to ", max_claims, ".")
  }
  places <- place_names(vocabulary(table))
  tests <- vapply(seq_along(claims$first), FUN.VALUE = "", function(line) {
    read_picked(take_rows(claims, line), line, places, form)
  })
  names <- tidy_text(claims$name)
  is_new <- !duplicated(paste(tests, names))
  idle <- untested_names(claims, dimnames(table))
  doubts <- c(
    if (!all(is_new)) "A repeated comparison counts once.",
    if (length(idle) > 0L) paste0("No comparison tests ", format_list(quoted(idle), "or"), ".")
  )
  if (any(nzchar(names))) names(tests) <- names
  with_reading(tests[is_new], if (length(doubts) > 0L) sentences(doubts))
}

read_picked <- function(claim, line, places, form) {
  refuse <- function(...) stop_argument("comparisons", "has, in line ", line, ", ", ...)
  if (claim$first == "i") {
    return("interaction")
  }
  pair <- places[c(claim$first, claim$second)]
  if (anyNA(pair) || !claim$side %in% c("", "<", ">")) {
    refuse("something that the table does not have. Pick again.")
  }
  compared <- paste(pair, collapse = " vs ")
  if (!nzchar(claim$side)) {
    return(compared)
  }
  ask_for_margin(claim$margin, "pick \u201cno margin\u201d")
  margin <- points_as_shares(claim$margin, if_risk_difference(form))
  margin <- read_numbers(trim_cells(margin), "margin_x")
  if (!is.finite(margin)) refuse("no plain number as its margin.")
  if (if_rate_difference(form)) margin <- per_person(margin, form)
  paste(compared, claim$side, format_elements(margin))
}

# Each place as a comparison writes it.
place_names <- function(words) {
  arms <- vapply(seq_along(words$arms), arm_names, "", words = words)
  levels <- vapply(seq_along(words$levels), level_names, "", words = words)
  at <- which(!is.na(words$places), arr.ind = TRUE)
  pooled <- function(names) if (length(names) > 2L) paste(names[-1L], collapse = " + ")
  c(
    stats::setNames(arms, paste0("a", seq_along(arms))),
    stats::setNames(levels, paste0("l", seq_along(levels))), A = pooled(arms), L = pooled(levels),
    stats::setNames(group_name(words, at[, 1L], at[, 2L]), paste0("g", at[, 1L], ".", at[, 2L]))
  )
}

# The arms and levels that no claim names. A lone one needs none.
untested_names <- function(claims, names) {
  places <- c(claims$first, claims$second)
  untested <- function(names, pool, pattern) {
    is_named <- function(i) any(grepl(sprintf(pattern, i), places))
    is_pooled <- seq_along(names) > 1L & pool %in% places
    names[length(names) > 1L & !is_pooled & !vapply(seq_along(names), is_named, NA)]
  }
  c(
    untested(names[[1L]], "A", "^i$|^[ag]%d($|[.])"),
    untested(names[[2L]], "L", "^i$|(^l|[.])%d$")
  )
}

# The margins in an input's text, if it can have any.
margins_in <- function(id, text) {
  claims <- if (id == "comparisons") picked_claims(text)
  margins <- c(claims$margin[nzchar(claims$side)], text[id %in% margin_columns])
  tidy_text(margins[!is_blank(margins)])
}

# A margin is of no use for another measure, so it is asked for again.
open_margin <- "?"

with_open_margins <- function(id, text) {
  if (id != "comparisons") {
    return(if (length(margins_in(id, text)) > 0L) open_margin else text)
  }
  grid <- claims_grid(text)
  grid[, "margin"] <- ifelse(nzchar(grid[, "side"]), open_margin, "")
  claims_to_text(grid)
}

ask_for_margin <- function(text, otherwise) {
  if (identical(text, open_margin)) {
    stop_to_ask("Your margin was for another measure. Give it for this one, or ", otherwise, ".")
  }
}
