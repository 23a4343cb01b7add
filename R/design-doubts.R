# What a typed design or a sheet must say, because a default could be the wrong reading. A stored
# design has already said it.

# `marked` are the rows with no variance given, and `others` any means that they do not hold.
check_standardised <- function(rows, marked, others = NULL) {
  marked <- marked & takes(rows, "sigma2_y")
  if (!any(marked)) {
    return()
  }
  farthest <- function(means) max(abs(c(0, means)), na.rm = TRUE)
  effects <- lapply(rows[intersect(c(effect_columns, margin_columns), names(rows))], abs)
  means <- list(per_row(tables_of(rows), farthest, 0), farthest(others))
  largest <- do.call(pmax, c(effects, means, na.rm = TRUE))
  large <- which(marked & largest > large_effect)
  if (length(large) > 0L) {
    where <- if (row_count(rows) > 1L) locate(large, "row")
    stop_unstandardised("sd", "standard deviation", largest[large[1L]], where)
  }
}

stop_unstandardised <- function(name, noun, value, where = NULL) {
  stop_argument(
    name, "is missing", where, ", and a mean or effect of size ", format_number(value), " may not ",
    "be in standard deviations. Give the outcome's ", noun, ", which is 1 if it is."
  )
}

# A total stands at one end. Three sizes, such as 10, 20 and 30, too often add up by chance.
ends_with_total <- function(sizes) {
  length(sizes) > 3L && any(abs(2 * sizes[c(1L, length(sizes))] / sum(sizes) - 1) < 1e-9)
}

check_no_total <- function(sizes) {
  is_named <- any(name_key(names(sizes)) %in% c("sum", "total"))
  if (is_named || ends_with_total(sizes)) {
    stop_argument(
      "sizes", "has ", format_number(max(sizes)), ", which may be the total of the others. If so, ",
      "take it out. If it is a cluster, list it between two others", if (is_named) ", unnamed", "."
    )
  }
}

# A blank under a value may mean "the same again", as merged cells leave it. But one in the first
# row shows that the sheet leaves defaults blank. `given` has its cells, and `rows` their readings.
check_blanks <- function(given, rows) {
  names <- c(setdiff(design_columns, c(effect_columns, "sizes", "rho", "m_bar")), analysis_columns)
  given <- Filter(Negate(all_na), given[intersect(c(names, "sd", "target_power"), names(given))])
  if (anyNA(lapply(given, `[`, 1L))) {
    return()
  }
  rows$sd <- sqrt(rows$sigma2_y)
  rows$target_power <- or_else(column_of(rows, "target_power"), 0.8)
  for (name in setdiff(names(Filter(anyNA, given)), optional_columns)) {
    cells <- given[[name]]
    above <- cells[cummax(seq_along(cells) * !is.na(cells))]
    default <- column_of(rows, name)
    open <- which(is.na(cells) & above != default & (name != "CV" | is.na(rows$sizes)))
    if (length(open) > 0L) {
      stop_argument(
        name, "is blank in ", format_places(open), ", which could mean the ",
        format_value(above[open[1L]]), " above it, or the default, ",
        format_value(default[open[1L]]), ". Fill it in."
      )
    }
  }
}

# The published approximation fails beyond a CV of 1, so there it must be asked for.
with_size_model <- function(rows, marked) {
  if (any(marked)) {
    rows$size_model <- replace(c(rows[["size_model"]], NA)[seq_along(marked)], marked, "gamma")
    check_design(rows)
  }
  rows
}

lacks_size_model <- function(rows) {
  rows$CV > 1 & !is_given(rows, "size_model") & has_size_model(rows, "approximate")
}
