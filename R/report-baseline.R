# The baseline table's cells, and how it is shown.

# Columns of text: the characteristics, and then each group's.
baseline_cells <- function(read, columns, labels) {
  count <- length(read$names)
  unit <- group_index(read[c("cluster", "group")])
  first <- first_rows(unit)
  sizes <- function(name, group) c(name, format_number(tabulate(group, count)))
  parts <- Map(columns, labels, f = function(column, label) {
    known <- which(!is.na(column$values))
    column <- read_characteristic(take_values(column, known))
    cluster <- read$cluster[known]
    if (varies_within(column$values, cluster)) {
      all <- tabulate(read$group, count)
      return(list(people = described_rows(column, literal(label), read$group[known], all)))
    }
    own <- match(read$cluster[first], cluster)
    column$values <- column$values[stats::na.omit(own)]
    group <- read$group[first]
    all <- tabulate(group, count)
    list(clusters = described_rows(column, literal(label), group[!is.na(own)], all))
  })
  part <- function(name) do.call(rbind, unname(lapply(parts, `[[`, name)))
  each <- list(values = tabulate(unit))
  cells <- rbind(
    sizes("{Clusters}, n", read$group[first]),
    if (read$are_people) described_rows(each, "{People} in each", read$group[first], 0),
    part("clusters"), if (read$are_people) sizes("{People}, n", read$group), part("people")
  )
  lapply(seq_len(ncol(cells)), function(i) unname(cells[, i]))
}

# With the `categories` to count, unless it is a measurement. Of 0 and 1, the 1 is enough.
read_characteristic <- function(column) {
  if (length(column$values) == 0L) stop_column(column, "has no values at baseline.")
  if (!is.null(column$dates)) stop_column(column, "holds dates. Give a time, such as an age.")
  if (any(is.infinite(column$values))) stop_column(column, "has infinite values. Set them to NA.")
  column <- with_numbers(column)
  check_names(column)
  if (is_categorical(column)) {
    column$categories <- distinct_values(column)
    check_not_written(column, column$categories)
    if (length(column$categories) > 50L) stop_many_categories(column, length(column$categories))
    return(column)
  }
  if (are_whole(column$values)) {
    distinct <- unique(column$values)
    check_not_codes(column, length(distinct))
    column$categories <- if (all(distinct %in% 0:1)) 1 else if (all(distinct %in% 1:2)) 1:2
  }
  replace(column, "values", list(read_measurements(column, "usual")))
}

# Rows of cells, for a column's values in each `group`, of which there are so many in `all`.
described_rows <- function(column, label, group, all) {
  known <- tabulate(group, max(length(all), group))
  by_group <- split(
    column$values, structure(group, levels = paste(seq_along(known)), class = "factor")
  )
  missing <- paste0(label, ": missing, n")
  cells <- if (is.null(column$categories)) {
    spread <- vapply(by_group, stats::sd, 0)
    widest <- max(spread, 0, na.rm = TRUE)
    decimals <- if (widest > 0) decimals_for(widest, 3L) else 1
    shown <- function(x) or_else(format_given(x, function(x) format_fixed(x, decimals)), "-")
    c(
      paste0(label, ", mean (SD)"),
      paste0(shown(vapply(by_group, mean, 0)), " (", shown(spread), ")")
    )
  } else {
    count <- length(column$categories)
    tally <- function(values) tabulate(match(values, column$categories), count)
    counts <- c(vapply(by_group, tally, integer(count)))
    shares <- format_fixed(100 * counts / pmax(rep(known, each = count), 1), 1)
    if (is_categorical(column) || count > 1L) {
      label <- paste0(label, ": ", literal(value_words(column, column$categories)))
    }
    cbind(paste0(label, ", n (%)"), matrix(paste0(format_number(counts), " (", shares, ")"), count))
  }
  rbind(cells, if (any(all > known)) c(missing, format_number(all - known)))
}

#' @export
print.h2x2_baseline <- function(x, ...) {
  readings <- strwrap(attr(x, "readings"), getOption("width"))
  writeLines(c(as_grid(headed_cells(x), length(x)), if (length(readings) > 0L) "", readings))
  invisible(x)
}

#' @exportS3Method knitr::knit_print
knit_print.h2x2_baseline <- function(x, ...) {
  columns <- stats::setNames(lapply(x, escape_markdown), escape_markdown(names(x)))
  knitr::asis_output(paste0("\n\n", markdown_table(columns), "\n\n"))
}
