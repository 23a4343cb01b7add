# The covariates of an analysis, and those that it cannot have.

# The fit's time grows with the cube of their number.
most_covariate_columns <- 1200L

identifier_headers <- "^(id|Id)$|[_. ](id|Id)$|[a-z]Id$|ID$"

# Each has its `column`, its `label` for a report, its `width` in columns of the model, and its
# `effect` for each of the `outcomes`. `index` gives their rows, unless they are the same.
read_covariates <- function(columns, labels, outcomes, index, row) {
  used <- if (!is.null(index)) unique(index)
  places <- if (!is.null(index)) match(index, used)
  take <- function(column) if (is.null(used)) column else take_values(column, used)
  own <- lapply(unname(with_role(columns, "covariates")), take)
  if (length(own) == 0L) {
    return(list())
  }
  units <- units_of(lapply(with_role(columns, "cluster", "subcluster", "person"), take))
  covariates <- lapply(own, function(column) {
    covariate <- read_covariate(column, units, row)
    if (!is.null(places)) covariate$effect <- take_rows(covariate$effect, places)
    if (covariate$width > 0) covariate <- set_against_outcome(covariate, outcomes$y, places, row)
    covariate$column <- in_brief(covariate, places)
    c(covariate, label = labels[[column$header]])
  })
  widest_first(
    Filter(function(own) own$width > 0 || !is_indicator(own) || isTRUE(own$is_waived), covariates)
  )
}

# Of two that nest, the coarser is then the one dropped.
widest_first <- function(covariates) {
  widths <- vapply(covariates, `[[`, 0, "width")
  if (sum(widths) > most_covariate_columns) {
    stop_covariates(
      covariates, "have ", format_number(sum(widths)), " columns and categories in all, and the ",
      "limit is ", format_number(most_covariate_columns), "."
    )
  }
  covariates[order(-widths)]
}

# Names the arguments that brought these `covariates` in.
stop_covariates <- function(covariates, ..., class = NULL) {
  is_design <- vapply(covariates, is_design_covariate, NA)
  whose <- c(
    if (!all(is_design)) "`covariates`", if (any(is_design)) "the `allocation`'s strata and balance"
  )
  stop_h2x2(
    capitalise(format_list(whose)), " ", ..., if (any(is_design)) paste0(" ", design_remedy),
    class = c(class, "h2x2_bad_argument"),
    argument = if (any(is_design)) "allocation" else "covariates"
  )
}

# Its column with only each category once, or the ends of its numbers.
in_brief <- function(covariate, places) {
  column <- covariate$column
  category <- covariate$effect$category
  column$values <- if (covariate$width == 0) {
    column$values[1L]
  } else if (is.null(category)) {
    c(min(column$values), max(column$values))
  } else {
    values_at(column, first_rows(as.integer(category)), places)
  }
  column
}

# For some `outcomes`. `places` has each one's in the column, unless they are the same.
values_at <- function(column, outcomes, places) {
  column$values[if (is.null(places)) outcomes else places[outcomes]]
}

# What a column might name: an index of each kind of unit, and the clusters' own `names`.
units_of <- function(columns) {
  roles <- intersect(c("cluster", "subcluster", "person"), names(columns))
  index <- lapply(stats::setNames(nm = roles), function(role) index_by(columns, "cluster", role))
  list(index = c(index, list(row = seq_along(index$cluster))), names = columns$cluster$values)
}

read_covariate <- function(column, units, row) {
  if (never_varies(column$values)) {
    return(list(column = column, width = 0))
  }
  is_named <- is_categorical(column)
  if (!is_named && !are_whole(column$values)) {
    return(list(column = column, effect = covariate_effect(column), width = 1))
  }
  kinds <- group_index(column["values"])
  check_not_identifier(column, kinds, units)
  cluster <- units$index$cluster
  # The clusters to a value, unless it varies within one.
  shares <- if (!varies_within(kinds, cluster)) max(cluster) / max(kinds)
  if (is_named) check_not_pairs(column, shares, row)
  effect <- covariate_effect(column, most_covariate_columns, kinds)
  are_pairs <- !is_named && isTRUE(shares == 2) && number_pairs(column$values, kinds, cluster)
  if (!is_named) check_not_codes(column, max(kinds), are_pairs)
  width <- if (is_named) max(kinds) - 1 else 1
  list(column = column, effect = effect, width = width, are_strata = !is.null(shares))
}

# A size or a score may also differ in every cluster, so numbers need more evidence than names.
check_not_identifier <- function(column, kinds, units) {
  count <- max(kinds)
  is_own <- function(unit) max(unit) == count && !varies_within(kinds, unit)
  unit <- names(Filter(is_own, units$index))[1L]
  if (is.na(unit)) {
    return()
  }
  values <- column$values
  is_named <- is_categorical(column)
  check_not_written(column)
  is_evident <- is_named || grepl(identifier_headers, column$header) ||
    all(values == units$names) || count >= 20L && diff(range(values)) < 1.5 * count
  if (is_evident) {
    stop_column(
      column, "is an identifier: each ", unit, " has a value of its own. Leave it out",
      if (unit != "row") paste0(", since the model already allows for each ", unit), ".",
      if (!is_named) " If it is a measurement, give its scale() instead."
    )
  }
}

check_not_pairs <- function(column, shares, row) {
  if (row$.is_logistic && isTRUE(shares < max(2, count_arms(row)) + 0.5)) {
    stop_column(
      column, "has only ", format_number(shares, 2L), " clusters in a category, as pairs do. A ",
      "logistic mixed model then rejects far too often. ", analysis_hints$pairs
    )
  }
}

# Whether the numbers count off five or more pairs of clusters.
number_pairs <- function(values, kinds, cluster) {
  max(kinds) >= 5L && diff(range(values)) < max(kinds) &&
    all(tabulate(kinds[first_rows(cluster)]) == 2L)
}

# Each gains the number of its columns that the fit `kept`.
with_kept <- function(covariates, found) {
  Map(function(covariate, i) {
    c(covariate, kept = if (covariate$width > 0) found$kept[1L, i] else 0)
  }, covariates, seq_along(covariates))
}

# Each covariate that has gaps is followed by their indicator. Beside that, any value in the gaps
# gives the fit that the mean or a category of their own would, so they take a typical one.
with_indicators <- function(columns) {
  for (i in which(names(columns) == "covariates")) {
    column <- columns[[i]]
    is_gap <- is.na(column$values)
    if (any(is_gap)) {
      columns[[i]]$values[is_gap] <- typical_value(
        replace(column, "values", list(column$values[!is_gap]))
      )
      indicator <- list(values = c("known", "missing")[1L + is_gap], is_indicator = TRUE)
      shared <- column[c("role", "header", "rows", "as_is")]
      columns <- c(columns, list(covariates = c(shared, indicator)))
    }
  }
  columns
}

# The median, or the commonest.
typical_value <- function(column) {
  values <- with_numbers(column)$values
  middle <- if (is.numeric(values)) order(values)[ceiling(length(values) / 2)]
  column$values[c(middle, which.max(tabulate(match(values, values))))[1L]]
}
