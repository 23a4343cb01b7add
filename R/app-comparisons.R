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

# The `arms` and `levels` that one place names, in a table that has these `counts` of each.
named_by <- function(place, counts) {
  numbers <- strtoi(strsplit(substring(place, 2L), ".", fixed = TRUE)[[1L]], 10L)
  switch(substr(place, 1L, 1L),
    a = list(arms = numbers), l = list(levels = numbers),
    g = list(arms = numbers[1L], levels = numbers[2L]),
    A = list(arms = seq_len(counts[1L])[-1L]), L = list(levels = seq_len(counts[2L])[-1L]),
    i = list(arms = seq_len(counts[1L]), levels = seq_len(counts[2L]))
  )
}

# The places of the arms, and of the levels, that no claim names. A lone one needs none.
untested <- function(claims, counts) {
  named <- lapply(c(claims$first, claims$second), named_by, counts)
  Map(side = c(arms = "arms", levels = "levels"), count = counts, function(side, count) {
    setdiff(if (count > 1L) seq_len(count), unlist(lapply(named, `[[`, side)))
  })
}

untested_names <- function(claims, names) {
  unlist(Map(`[`, names, untested(claims, lengths(names))))
}

# For the `arms` and the `levels`: the place that each of the old has gone `to`, or NA, and the new
# `count`. A paste is followed by name. Typing renames them where they stand.
moved_places <- function(old, new, is_renaming) {
  names <- function(text) {
    grid <- text_to_grid(text)
    list(arms = tolower(grid[-1L, 1L]), levels = tolower(grid[1L, -1L]))
  }
  Map(old = names(old), new = names(new), function(old, new) {
    in_place <- is_renaming || identical(old, new) || length(old) == 1L && length(new) == 1L
    to <- if (in_place) match(seq_along(old), seq_along(new)) else match(old, new)
    list(to = to, count = length(new))
  })
}

has_moved <- function(side) {
  !identical(side$to, seq_len(side$count))
}

# NA if it has gone.
moved_place <- function(place, places) {
  named <- named_by(place, lengths(lapply(places, `[[`, "to")))
  to <- unlist(Map(function(side, at) side$to[at], places[names(named)], named))
  letter <- substr(place, 1L, 1L)
  counts <- vapply(places, `[[`, 0L, "count")
  # A lone arm or level cannot be compared, and an interaction needs two of each.
  is_there <- all(counts[names(named)] > 1L) && switch(letter,
    A = , L = setequal(to, unlist(named_by(place, counts))), i = TRUE, !anyNA(to)
  )
  moved <- if (letter %in% c("a", "l", "g")) paste0(letter, paste(to, collapse = ".")) else place
  if (is_there) moved else NA_character_
}

# Picked comparisons stay with their names. One that has lost a name goes, and a new arm or level
# gains one against the first.
follow_comparisons <- function(visit, old, places) {
  if (is.null(visit$typed$comparisons) || !any(vapply(places, has_moved, NA))) {
    return(visit)
  }
  picked <- picked_claims(visit$typed$comparisons)
  claims <- picked
  for (part in c("first", "second")) {
    claims[[part]] <- vapply(picked[[part]], moved_place, "", places, USE.NAMES = FALSE)
  }
  is_lost <- is.na(claims$first) | is.na(claims$second)
  claims <- take_rows(claims, !is_lost)
  idle <- untested(claims, vapply(places, `[[`, 0L, "count"))
  added <- unlist(Map(c("a", "l"), idle, places, f = function(letter, idle, side) {
    sprintf("%s%d %s1", letter, setdiff(idle, c(1L, side$to)), letter)
  }))
  text <- paste(c(claims_to_text(do.call(cbind, claims)), added), collapse = "\n")
  visit$typed$comparisons <- if (!all(is_lost)) text
  with_notice(visit, sentences(
    if (any(is_lost)) {
      lost <- spelt_claims(take_rows(picked, is_lost), old$table)
      paste0("Dropped ", literal(format_some(quoted(lost))), ", which the table no longer has.")
    },
    if (!all(is_lost)) "Your comparisons follow their names.",
    if (all(is_lost) || length(added) > 0L) "Each new arm or level is compared with the first."
  ))
}

spelt_claims <- function(claims, table) {
  grid <- text_to_grid(table)
  spell <- function(place) {
    named <- named_by(place, dim(grid) - 1L)
    names <- list(grid[, 1L][1L + named$arms], grid[1L, ][1L + named$levels])
    paste(vapply(Filter(length, names), paste, "", collapse = " + "), collapse = ": ")
  }
  pairs <- paste(vapply(claims$first, spell, ""), "vs", vapply(claims$second, spell, ""))
  ifelse(claims$first == "i", "the interaction", trimws(paste(pairs, claims$side, claims$margin)))
}
