# An allocation at the console, and its table of balance.

# Of an arm's clusters, and of a column's categories.
most_listed_clusters <- 40L
most_listed_categories <- 12L

printed_words <- list(x = "treated")

#' @export
print.h2x2_allocation <- function(x, ...) {
  if (is.null(attr(x, "record"))) {
    return(NextMethod())
  }
  record <- stored_record(x)
  wrap <- function(text, ...) strwrap(fill_words(text, printed_words), getOption("width"), ...)
  change <- allocation_change(x, record)
  if (!is.null(change)) {
    NextMethod()
    writeLines(wrap(paste0("Caution: this has changed since it was drawn: ", literal(change), ".")))
    return(invisible(x))
  }
  claims <- allocated_claims(record)
  row <- take_rows(claims, 1L)
  record <- c(record, list(places = recorded_places(x, record)))
  cautions <- sprintf("Caution: %s", fill_words(allocation_cautions(record, claims, TRUE)))
  listed <- function(places) wrap(arm_listings(places, record, row), indent = 2L, exdent = 4L)
  last <- count_waves(record)
  latest <- record$places[record$wave[record$places] == last]
  writeLines(c(
    wrap(allocation_opening(record, row)), waves_grid(record), "",
    listed(record$places),
    if (last > 1L) c("", paste0("Of those, wave ", last, " has:"), listed(latest)),
    balance_grids(record, row),
    strwrap(rbind(character(length(cautions)), cautions), getOption("width"))
  ))
  invisible(x)
}

allocation_opening <- function(record, row) {
  sentences(
    allotment_sentence(record, row),
    if (sum(record$sizes) > row$n) paste0("The plan has ", format_number(row$n), " in all."),
    literal(as.character(record[["readings"]])), as_is_sentence(record[["as_is"]]),
    restriction_sentences(record, row),
    if (count_waves(record) == 1L) draw_sentences(record),
    paste0("The package's version was ", format_list(unique(record$version)), ".")
  )
}

draw_sentences <- function(record) {
  c(
    if (length(record$balance) > 0L && is.finite(record$cut)) {
      paste0(
        "Its score is ", format_score(record$score), ", and the cut ", format_score(record$cut), "."
      )
    },
    if (is_on_record(record)) paste0("The seed was ", format_elements(record$seed), ".")
  )
}

waves_grid <- function(record) {
  if (count_waves(record) == 1L) {
    return(NULL)
  }
  shown <- function(x, words, is_known) or_else(format_given(replace(x, !is_known, NA), words), "-")
  count <- function(x) shown(x, function(x) format_number(x, 3L), is.finite(x))
  score <- function(x) shown(x, format_score, is.finite(x) & lengths(record$within) > 0L)
  columns <- list(
    Wave = seq_len(count_waves(record)), Clusters = format_number(tabulate(record$wave)),
    Possible = count(record$possible), Acceptable = count(record$acceptable),
    Score = score(record$score), Cut = score(record$cut),
    Seed = shown(record$seed, format_elements, TRUE)
  )
  if (length(record$balance) == 0L) columns[c("Acceptable", "Score", "Cut")] <- NULL
  c("", as_grid(unlist(Map(c, names(columns), columns)), length(columns)))
}

# Perfect balance leaves a score that is only rounding.
format_score <- function(score) {
  format_number(round(score, 12L), 3L)
}

# With the value that the column has, where the words do not give it.
arm_headings <- function(record, row) {
  words <- allotted_words(row)
  codes <- record$given[[record$column]][match(seq_along(words), record$arms + 1L)]
  is_said <- is.character(codes) | startsWith(words, "sequence")
  paste0(words, ifelse(is_said, "", paste0(" (", record$column, " = ", codes, ")")))
}

arm_listings <- function(places, record, row) {
  names <- record$names[places]
  if (!is.numeric(record$given[[1L]])) names <- quote_text(names)
  each <- vapply(split(names, record$arms[places] + 1L), format_some, "", most_listed_clusters)
  paste0(arm_headings(record, row)[as.integer(names(each))], ": ", literal(each))
}

# A few arms at a time.
balance_grids <- function(record, row) {
  columns <- balance_columns(record, row)
  if (length(columns[[1L]]) == 1L) {
    return(NULL)
  }
  cells <- unlist(Map(c, c("", names(columns)[-1L]), columns), use.names = FALSE)
  cells <- matrix(fill_words(cells, printed_words), ncol = length(columns))
  widths <- apply(nchar(cells, "width"), 2L, max) + 2L
  fitting <- max(1L, (getOption("width") - widths[1L]) %/% max(widths[-1L]))
  unlist(lapply(split(seq_along(widths)[-1L], (seq_along(widths[-1L]) - 1L) %/% fitting), \(own) {
    c("", as_grid(cells[, c(1L, own)], length(own) + 1L))
  }), use.names = FALSE)
}

# A column for each arm or sequence.
balance_columns <- function(record, row = allocated_row(record)) {
  # Pairs would only give a line of ones each.
  most <- min(most_listed_categories, length(record$arms) / length(record$sizes) - 0.5)
  strata <- Filter(function(own) length(own$words) <= most, record$strata)
  shown <- restricted_by(list(strata = strata, balance = record$balance))
  arms <- record$arms + 1L
  lines <- do.call(rbind, c(
    list(c("{Clusters}", format_number(record$sizes))), lapply(shown, balance_lines, arms)
  ))
  stats::setNames(split(lines, col(lines)), c("Characteristic", allotted_words(row)))
}

balance_lines <- function(column, arms) {
  label <- literal(column$label)
  if (is.null(column$number)) {
    shown <- utils::head(column$shown, most_listed_categories)
    counts <- table(factor(column$category, shown), factor(arms))
    others <- if (length(column$words) > length(shown)) tabulate(arms) - colSums(counts)
    words <- c(literal(column$words[shown]), if (!is.null(others)) "any other")
    return(cbind(paste0(label, ": ", words), matrix(rbind(counts, others), length(words))))
  }
  figure <- function(f) c(tapply(column$number, arms, f))
  decimals <- decimals_for(stats::sd(column$number), 3L)
  means <- if (column$are_days) {
    format(as.Date(round(figure(mean)), "1970-01-01"))
  } else {
    format_fixed(figure(mean), decimals)
  }
  spreads <- format_given(figure(stats::sd), function(x) format_fixed(x, decimals))
  rbind(c(
    paste0(label, ", mean (SD", if (column$are_days) " in days", ")"),
    paste0(means, " (", or_else(spreads, "-"), ")")
  ))
}
