# The records of allocations that earlier versions stored, in today's form.

stored_record <- function(x) {
  record <- attr(x, "record")
  if (is.null(record[["format"]])) from_format_1(record, x) else record
}

# That had one wave, whose totals were fixed before the draw. It held a long one of bit64's integers
# as a double, or as its two halves with a colon between them.
from_format_1 <- function(record, x) {
  record[c("within", "beyond")] <- lapply(record[c("within", "beyond")], list)
  record <- c(record, list(
    format = 1L, keys = record$names, wave = rep(1L, length(record$names)), least = 0,
    ratio = list(record$sizes), totals = matrix(rep(record$sizes, each = 2L), 2L),
    is_whole = record$possible <= max_listed_allocations
  ))
  is_long <- function(header) inherits(x[[header]], "integer64")
  for (header in Filter(is_long, names(record$given))) {
    need_package("bit64")
    given <- record$given[[header]]
    half <- function(pattern) bit64::as.integer64(sub(pattern, "", given))
    whole <- if (is.character(given)) half(":.*") * 2^32 + half(".*:") else given
    record$given[[header]] <- plain_values(bit64::as.integer64(whole), FALSE)
    if (header == names(record$given)[1L]) record$names <- as_names(record$given[[header]])
  }
  record
}

# An allocation of format 1 keeps the test that its protocol had, wherever it had one. That leaves
# out the design's own covariates, never weighs periods, and gives even a p-value that cannot be
# low.
keeps_first_test <- function(pair, row, record) {
  record$format == 1L && count_arms(row) == 2L && length(pair$levels) == count_levels(row)
}
