# Claims that can be read, but may not say what was meant.

# An observed level comes before randomisation, so no arm can change its share. For each row, the
# first such level whose planned share differs between the arms that its claim pools, or NA.
pooled_observed <- function(rows) {
  found <- rep(NA_character_, row_count(rows))
  open <- which(has_uneven_observed(rows) & !is_word(rows$test))
  kind <- group_index(take_rows(observed_inputs(rows, rows$test), open), length(open))
  replace(found, open, vapply(open[!duplicated(kind)], FUN.VALUE = "", function(i) {
    row <- take_rows(rows, i)
    terms <- unlist(claims_of(row)$values[[1L]]$parts, recursive = FALSE)
    pools <- unlist(lapply(terms, `[`, c("groups", "against")), recursive = FALSE)
    count <- count_levels(row)
    levels <- lapply(pools, function(groups) unique((groups - 1) %% count + 1))
    uneven <- uneven_observed(row, unique((unlist(pools) - 1) %/% count + 1))
    intersect(uneven, colnames(table_of(row))[unlist(levels[lengths(levels) > 1L])])[1L]
  })[kind])
}

# The observed levels of one row whose shares differ between these arms.
uneven_observed <- function(row, arms = TRUE) {
  table <- table_of(row)
  ratio <- if (is_given(row, "ratio_z")) ratios_of(row, "ratio_z")$values[[1L]] else 1 + 0 * table
  shares <- replace(ratio[rep_len(seq_len(nrow(ratio)), nrow(table)), , drop = FALSE], is.na(table), 0)
  shares <- (shares / rowSums(shares))[arms, , drop = FALSE]
  intersect(observed_levels(row), colnames(table)[apply(shares, 2L, \(x) diff(range(x))) > 1e-6])
}

observed_inputs <- function(rows, ...) {
  shape <- per_row(tables_of(rows), function(table) attr(table, "shape"), "")
  list(shape, column_of(rows, "observed"), column_of(rows, "ratio_z"), ...)
}

has_uneven_observed <- function(rows) {
  own <- is_given(rows, "observed")
  if (!any(own)) {
    return(own)
  }
  kind <- group_index(observed_inputs(rows), length(own))
  vapply(which(!duplicated(kind)), FUN.VALUE = NA, function(i) {
    own[i] && length(uneven_observed(take_rows(rows, i))) > 0L
  })[kind]
}

observed_caution <- function(rows) {
  caution(
    has_uneven_observed(rows),
    paste(
      "An observed level has different shares in the arms, though it comes before randomisation.",
      "A comparison that pools it can then find an effect where there is none"
    ),
    "Give it one share in `ratio_z`, or compare within each level."
  )
}

check_pooled_observed <- function(rows) {
  level <- pooled_observed(rows)
  first <- which(!is.na(level))[1L]
  if (!is.na(first)) {
    stop_argument(
      "plan", "has the test ", format_value(rows$test[first]), ", which pools the observed level ",
      format_value(level[first]), " by shares that differ between arms, and so would find an ",
      "effect where there is none. An observed level comes before randomisation. Give it one ",
      "share in `ratio_z`, or compare within each level, as arm:level."
    )
  }
}
