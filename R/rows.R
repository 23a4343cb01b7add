# Scenarios, claims and people are all held as `rows`: a list of columns of one length.

row_count <- function(rows) {
  length(rows[["rho"]])
}

is_given <- function(rows, name) {
  if (is.null(rows[[name]])) logical(row_count(rows)) else !is.na(rows[[name]])
}

any_given <- function(rows, names) {
  given <- logical(row_count(rows))
  for (column in .subset(rows, names)) if (!is.null(column)) given <- given | !is.na(column)
  given
}

take_rows <- function(rows, index) {
  lapply(rows, function(x) if (is.null(dim(x))) x[index] else x[index, , drop = FALSE])
}

# The rows of several `parts`, which have the same columns.
stack_rows <- function(parts) {
  do.call(Map, c(list(c), unname(parts)))
}

each_row <- function(rows, describe) {
  unlist(lapply(seq_len(row_count(rows)), function(i) describe(take_rows(rows, i))))
}

forget <- function(rows, marked, columns) {
  for (column in intersect(columns, names(rows))) rows[[column]][marked] <- NA
  rows
}

# A data frame from columns of one length, without the cost of data.frame().
new_frame <- function(columns, class = NULL) {
  attributes(columns) <- list(
    names = names(columns),
    class = c(class, "data.frame"),
    row.names = .set_row_names(length(columns[[1L]]))
  )
  columns
}

# Every combination, with the first varying fastest.
cross_values <- function(values) {
  sizes <- lengths(values)
  runs <- cumprod(c(1, sizes))
  Map(rep, values, each = runs[seq_along(sizes)], length.out = prod(sizes))
}

# Numbers the distinct combinations of `columns` in order of appearance.
group_index <- function(columns, count = length(columns[[1L]])) {
  as_key <- function(x) if (is.numeric(x) && !is.object(x)) x else match(x, x)
  keys <- lapply(columns[lengths(columns) > 0L], as_key)
  index <- integer(count)
  names(keys) <- seq_along(keys)
  if (count > 0L) with_memory(.Call(wrap__engine_index, keys, index))
  index
}

with_memory <- function(reply) {
  if (is.null(reply$problem)) reply else stop("Could not number the rows, for lack of memory.")
}

# The first row of each group of such an index.
first_rows <- function(index, count = max(index, 0L)) {
  # A few of many rows often have every group.
  early <- if (length(index) > 2e5 && count < 1e4) first_rows(index[seq_len(1e5)], count)
  if (min(early, 1L) > 0L && length(early) > 0L) {
    return(early)
  }
  replace(integer(count), rev(index), rev(seq_along(index)))
}

# `f(i)` for the first row of each distinct combination of `columns`, as a list for all the rows.
by_distinct <- function(columns, f) {
  index <- group_index(columns)
  lapply(first_rows(index), f)[index]
}

# For each row, the first value in its group among those `marked` and not NA.
first_in <- function(group, value, marked = TRUE) {
  marked <- marked & !is.na(value)
  value[marked][match(group, group[marked])]
}

# The rank, by first appearance, of each row's `value` among those of its group.
rank_within <- function(groups, value) {
  group <- group_index(groups, length(value))
  pair <- group_index(list(group, value))
  owner <- group[!duplicated(pair)]
  rank <- integer(length(owner))
  rank[order(owner)] <- sequence(tabulate(owner))
  rank[pair]
}

is_plain_column <- function(column) {
  is.atomic(column) && is.null(dim(column))
}

is_constant <- function(x) {
  length(unique(x)) == 1L
}

# NULL unless all are the same.
if_shared <- function(x) {
  if (is_constant(x)) x[1L]
}

all_na <- function(x) {
  all(is.na(x))
}

is_between <- function(x, ends) {
  !is.na(x) & x >= ends[1L] & x <= ends[2L]
}

# `make(new)` gives a list with a value for each key. What it makes is kept for this session, since
# a verb asks for the same tables and claims many times. An NA has the `position` 0, as have
# all `count` rows if there are no keys.
remembered <- function(kind, keys, make, count = 0L) {
  if (is.null(keys)) {
    return(list(values = list(), position = integer(count)))
  }
  distinct <- unique(keys[!is.na(keys)])
  known <- session[[kind]]
  if (length(known$keys) > 2e4 + length(distinct)) known <- NULL
  new <- distinct[!distinct %in% known$keys]
  if (length(new) > 0L) {
    known <- list(keys = c(known$keys, new), values = c(known$values, make(new)))
    session[[kind]] <- known
  }
  list(
    values = as.list(known$values[match(distinct, known$keys)]),
    position = match(keys, distinct, 0L)
  )
}

# One figure of each row's value, or `otherwise` for a row that has none.
per_row <- function(index, figure, otherwise) {
  if (length(index$values) == 0L) {
    return(rep_len(otherwise, length(index$position)))
  }
  c(otherwise, vapply(index$values, figure, otherwise))[index$position + 1L]
}

or_else <- function(x, otherwise) {
  replace(x, is.na(x), if (length(otherwise) == 1L) otherwise else otherwise[is.na(x)])
}
