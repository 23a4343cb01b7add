# The covariates of an analysis, and those that it cannot have.

# The fit's time grows with the cube of their number.
most_covariate_columns <- 1200L

identifier_headers <- "^(id|Id)$|[_. ](id|Id)$|[a-z]Id$|ID$"
code_headers <- paste0(
  "(^|[^a-z])(id|code|strat(a|um)|pair|block|site|cent(re|er)|region|district|ethnicity|race)$"
)

# Each has its `column`, its `label` for a report, its `width` in columns of the model, and its
# `effect` for each of the `outcomes`. `index` gives their rows, unless they are the same. The
# widest come first, so that of two that nest the coarser is the one dropped.
read_covariates <- function(columns, labels, outcomes, index, row) {
  used <- if (!is.null(index)) unique(index)
  take <- function(column) {
    if (!is.null(used)) column[c("values", "rows")] <- take_rows(column[c("values", "rows")], used)
    column
  }
  own <- lapply(unname(with_role(columns, "covariates")), take)
  if (length(own) == 0L) {
    return(list())
  }
  units <- units_of(lapply(with_role(columns, "cluster", "subcluster", "person"), take))
  covariates <- lapply(own, function(column) {
    covariate <- read_covariate(with_numbers(column), units, row)
    if (!is.null(index)) covariate$effect <- take_rows(covariate$effect, match(index, used))
    if (covariate$width > 0) check_against_outcome(covariate, outcomes$y, index, row)
    covariate$column <- in_brief(covariate)
    c(covariate, label = labels[[column$header]])
  })
  widths <- vapply(covariates, `[[`, 0, "width")
  if (sum(widths) > most_covariate_columns) {
    stop_argument(
      "covariates", "have ", format_number(sum(widths)), " columns and categories in all, and the ",
      "limit is ", format_number(most_covariate_columns), "."
    )
  }
  covariates[order(-widths)]
}

# Its column with only each category once, or the ends of its numbers.
in_brief <- function(covariate) {
  column <- covariate$column
  category <- covariate$effect$category
  column$values <- if (covariate$width == 0) {
    column$values[1L]
  } else if (is.null(category)) {
    c(min(column$values), max(column$values))
  } else {
    column$values[first_rows(as.integer(category))]
  }
  column
}

# What a column might name: an index of each kind of unit, and the clusters' own `names`.
units_of <- function(columns) {
  roles <- intersect(c("cluster", "subcluster", "person"), names(columns))
  index <- lapply(stats::setNames(nm = roles), function(role) index_by(columns, "cluster", role))
  list(index = c(index, list(row = seq_along(index$cluster))), names = columns$cluster$values)
}

read_covariate <- function(column, units, row) {
  is_named <- is_categorical(column)
  kinds <- if (is_named || are_whole(column$values)) category_index(column)
  if (never_varies(if (is.null(kinds)) column$values else kinds)) {
    return(list(column = column, width = 0))
  }
  if (!is.null(kinds)) {
    check_not_identifier(column, kinds, units)
    shares <- if (!varies_within(kinds, units$index$cluster)) max(units$index$cluster) / max(kinds)
    if (is_named) check_not_pairs(column, shares, row)
  }
  effect <- covariate_effect(column, most_covariate_columns, kinds)
  if (!is_named && !is.null(kinds)) query_codes(column, max(kinds), shares)
  list(column = column, effect = effect, width = if (is_named) max(kinds) - 1 else 1)
}

are_whole <- function(values) {
  first <- utils::head(values, 100L)
  !is.double(values) || all(first == round(first)) && all(values == round(values))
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

# `shares` is the number of clusters to a category, unless it varies within one.
check_not_pairs <- function(column, shares, row) {
  if (row$.has_glmm && isTRUE(shares < max(2, count_arms(row)) + 0.5)) {
    stop_column(
      column, "has only ", format_number(shares, 2L), " clusters in a category, as pairs do. A ",
      "logistic mixed model then rejects far too often. Give the plan `analysis = \"gee\"`."
    )
  }
}

query_codes <- function(column, count, shares) {
  ends <- range(column$values)
  is_numbered <- isTRUE(shares >= 1.5) && ends[1L] %in% 0:1 && diff(ends) < 1.25 * count
  if (count > 2L && (is_numbered || ends[1L] >= 0 && grepl(code_headers, column$header, TRUE))) {
    query_column(
      column, "is taken as a measurement, with one slope. If its ", format_number(count),
      " values name strata or pairs, give its factor(). If they are measurements, its scale() ",
      "says so."
    )
  }
}

check_against_outcome <- function(covariate, y, index, row) {
  column <- covariate$column
  x <- covariate$effect[[1L]]
  is_named <- !is.null(covariate$effect$category)
  is_copy <- if (is_named) !varies_within(y, x) else lie_on_a_line(x, y)
  if (is_copy && min(y) < max(y)) {
    stop_column(column, "determines the outcome, as a copy of it does. Leave it out.")
  }
  if (is_continuous(row) || min(y) == max(y)) {
    return()
  }
  is_risk <- is_outcome(row, "binary")
  if (is_named) {
    check_categories_mix(column, x, y, index, is_risk)
  } else {
    check_ranges_mix(column, x, y, is_risk)
  }
}

lie_on_a_line <- function(x, y) {
  is_off <- function(x, y) {
    unit <- function(values) values / max(abs(values))
    suppressWarnings(abs(stats::cor(unit(x), unit(y)))) < 1 - 1e-10
  }
  # The first few usually settle it.
  !isTRUE(is_off(utils::head(x, 1000L), utils::head(y, 1000L))) && isFALSE(is_off(x, y))
}

# Otherwise a coefficient has no finite estimate.
check_categories_mix <- function(column, category, y, index, is_risk) {
  has <- function(marked) tabulate(category[marked], max(category)) > 0L
  lacking <- list(`no events` = !has(y > 0), `only events` = is_risk & !has(y == 0))
  for (what in names(Filter(any, lacking))) {
    first <- match(which(lacking[[what]]), category)
    values <- column$values[if (is.null(index)) first else match(index[first], unique(index))]
    stop_column(
      column, "separates the events: there are ", what, " where it is ",
      format_some(show_values(column, values)),
      ". Merge such a category with another, or leave the covariate out."
    )
  }
}

check_ranges_mix <- function(column, x, y, is_risk) {
  with <- range(x[y > 0])
  others <- range(if (is_risk) x[y == 0] else x)
  is_apart <- if (is_risk) {
    with[1L] >= others[2L] || with[2L] <= others[1L]
  } else {
    with[1L] == with[2L] && with[1L] %in% others
  }
  if (is_apart) {
    span <- function(ends) paste(unique(format_number(ends)), collapse = " to ")
    stop_column(
      column, "separates the events: it is ", span(with), " in the rows with one, and ",
      span(others), if (is_risk) " in those without" else " in all",
      ". Its effect then has no estimate, so leave it out."
    )
  }
}

# Each gains the number of its columns that the fit `kept`.
with_kept <- function(covariates, found) {
  Map(function(covariate, i) {
    c(covariate, kept = if (covariate$width > 0) found$kept[1L, i] else 0)
  }, covariates, seq_along(covariates))
}

fitted_covariates <- function(trial) {
  Filter(function(covariate) covariate$kept > 0, trial$covariates)
}

is_standardised <- function(row, trial) {
  column_of(row, "analysis") == "gee" && !trial$conditional && length(fitted_covariates(trial)) > 0L
}

covariate_readings <- function(trial, found, claims) {
  reading <- function(covariate) {
    column <- covariate$column
    paste(format_value(column$header), if (covariate$width == 0) {
      "never varies"
    } else if (is.null(covariate$effect$category)) {
      paste("is a number from", paste(format_number(column$values), collapse = " to "))
    } else {
      paste0("has the categories ", format_some(show_values(column, distinct_values(column)), 4L))
    })
  }
  if (length(trial$covariates) > 0L) {
    sentences(
      paste0("Covariates: ", paste(vapply(trial$covariates, reading, ""), collapse = "; "), "."),
      unlist(lapply(trial$covariates, function(covariate) category_note(covariate$column))),
      dropped_covariates(trial, function(covariate) format_value(covariate$column$header)),
      spent_sentence(claims, found$spent[1L])
    )
  }
}

dropped_covariates <- function(trial, name) {
  unlist(lapply(trial$covariates, function(covariate) {
    if (covariate$kept == 0) {
      paste0("The rest of the model determines ", name(covariate), ", which is left out.")
    } else if (covariate$kept < covariate$width) {
      paste0(
        "The rest of the model determines ", format_number(covariate$width - covariate$kept),
        " of the ", format_number(covariate$width), " columns of ", name(covariate), "."
      )
    }
  }))
}

spent_sentence <- function(claims, spent) {
  counts_df <- claims$correction & column_of(claims, "analysis") != "satterthwaite"
  if (spent > 0 && any(counts_df & !is_within(claims))) {
    paste0(
      "Degrees of freedom between arms are ", format_number(spent), " fewer, for the added ",
      if (spent > 1) "columns that never vary" else "column that never varies", " within a cluster."
    )
  }
}
