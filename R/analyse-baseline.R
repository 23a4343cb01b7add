#' The baseline table
#'
#' Describes the clusters and then the people of each group: a number by its mean and standard
#' deviation, and a category by its count and its share of those with a value. It counts any that
#' are missing, and has no p-values. As the value of an R Markdown chunk, it knits as a table.
#'
#' A variable that never varies within a cluster is the clusters', and is counted once for each.
#' With a `schedule` the columns are the arms or sequences, and the people are those of any baseline
#' period, or else all. A cohort's count once. Data with no column of periods are taken to be those
#' of the baseline. The outcome may be a variable only where its rows are a baseline's.
#'
#' Arms, levels and missing values are read as by [h2x2_analyse()], but a missing outcome leaves
#' nobody out. The print says how.
#'
#' @inheritParams h2x2_analyse
#' @param data A data frame with a row for each person, or for each of their periods.
#' @param variables The names of columns. The table calls each by any name that it has here, as in
#'   `c("Age, years" = "age")`.
#' @param outcome The name of the outcome's column, if the data have it.
#' @param arm,level The names of the columns of treatments. Without `level`, the table is by arm.
#' @param period,person The names of those columns, if the design has them.
#' @param allocation A result of [h2x2_randomise()], which supplies any arms that the data lack.
#' @return A data frame of text, of class `h2x2_baseline`, with a column for each group.
#' @family planner functions
#' @examples
#' plan <- h2x2_power(h2x2_design(means = rbind(usual = 0, new = 0.3), rho = 0.05, m_bar = 20), 16)
#' trial <- h2x2_data(plan, seed = 1)
#' trial$age <- round(60 + 12 * sin(seq_len(320)))
#' trial$setting <- c("rural", "urban", "urban")[trial$cluster %% 3 + 1]
#' h2x2_baseline(trial, plan, c("Age, years" = "age", "setting"))
#' @export
h2x2_baseline <- function(data, plan, variables, ..., outcome = "y", cluster = "cluster", arm = "x",
                          level = "z", period = "period", person = "person", na_values = NULL,
                          codes = NULL, allocation = NULL, as_is = NULL) {
  frame <- environment()
  if (...length() > 0L) refuse_extra(frame)
  check_people(data)
  row <- take_rows(first_claims(plan), 1L)
  names <- check_columns(variables, "variables", data, several = TRUE, is_optional = FALSE)
  is_undated <- missing(period) && !"period" %in% names(data) && !ask(row, "has_sequences")
  row <- row[!names(row) %in% c(subcluster_columns, if (is_undated) period_columns)]
  headers <- trial_headers(frame, row, data, c("outcome", "level"))
  if ("person" %in% ask_all(row, "roles")) check_columns(
    person, "person", data, is_optional = FALSE
  )
  if (!has_baseline(row)) check_not_outcome(data, names, headers$outcome)
  headers <- c(headers[names(headers) != "outcome"], list(variables = names))
  columns <- read_data_columns(data, headers, na_values, check_as_is(as_is))
  if (!is.null(allocation)) {
    columns <- with_strata_as_categories(
      columns, read_allocation(allocation, "allocation"), "variables"
    )
  }
  read <- baseline_people(frame, columns[names(columns) != "variables"], row, headers)
  described <- lapply(with_role(columns, "variables"), function(column) {
    replace(column, c("values", "rows"), take_rows(column[c("values", "rows")], read$rows))
  })
  labels <- unlist(column_labels(frame, headers, "variables")[names])
  words <- report_words(design_labels(row))
  cells <- lapply(baseline_cells(read, described, capitalise_name(labels)), fill_words, words)
  structure(
    new_frame(
      stats::setNames(cells, fill_words(c("Characteristic", read$names), words)), "h2x2_baseline"
    ),
    readings = read$readings
  )
}

check_not_outcome <- function(data, names, outcome) {
  for (name in names[length(outcome) > 0L]) {
    if (identical(as.vector(unclass(data[[name]])), as.vector(unclass(data[[outcome]])))) {
      reject(name, "variables", "a column that was measured before the treatments", hint = paste0(
        "It is the outcome at follow-up",
        if (name != outcome) paste(", as in", format_value(outcome)), "."
      ))
    }
  }
}

# The `rows` to describe, with each one's `cluster` and `group`, and the groups' `names`.
baseline_people <- function(frame, columns, row, headers) {
  blank <- list(role = "outcome", header = "", values = numeric(length(columns$cluster$rows)))
  columns$outcome <- c(blank, columns$cluster[c("rows", "as_is")])
  given <- list(codes = trial_codes(frame, row, headers), data = frame$data, by_period = FALSE)
  if (!is.null(frame$allocation)) given$allocation <- planned_allocation(frame$allocation, row)
  trial <- place_people(columns, row, given)
  people <- trial$people
  check_allocation(people, trial$columns, row, trial$readings)
  are_people <- !has_one_row_each(people, trial$columns)
  if (are_people && !is.null(columns$level)) check_not_totals(people, trial$columns, row)
  sequences <- cluster_sequences(people, row)
  if (!is.null(given$allocation)) {
    drawn <- follow_allocation(given$allocation, trial, row)
    sequences <- drawn$sequences[drawn$record$arms[drawn$places] + 1L]
  }
  names <- capitalise_word(c(allotted_words(row), "arm not known"))
  people$group <- or_else(sequences, length(names))[people$cluster]
  if (allots_arms(row) && !is.null(columns$level)) {
    people$group <- group_places(people$x, people$z, row)
    names <- worded_groups(row)
  }
  cell <- trial$columns$outcome$cell
  is_shown <- if (has_baseline(row)) people$x < 0 else rep(TRUE, length(people$x))
  if (!is.null(columns$person)) {
    early <- order(!is_shown, people$period)
    is_shown[early] <- is_shown[early] & !duplicated(cluster_index(people, "person")[early])
  }
  if (!any(is_shown)) stop_argument("data", "has nobody at baseline.")
  shown <- which(is_shown[cell])
  groups <- sort(unique(people$group[is_shown]))
  list(
    rows = trial$kept[shown], cluster = people$cluster[cell[shown]], names = names[groups],
    group = match(people$group, groups)[cell[shown]], are_people = are_people,
    readings = c(
      unlist(trial$readings[names(trial$readings) != "baseline"], use.names = FALSE), trial$losses
    )
  )
}

# Columns of text: the characteristics, and then each group's.
baseline_cells <- function(read, columns, labels) {
  count <- length(read$names)
  unit <- group_index(read[c("cluster", "group")])
  first <- first_rows(unit)
  sizes <- function(name, group) c(name, format_number(tabulate(group, count)))
  parts <- Map(columns, labels, f = function(column, label) {
    known <- which(!is.na(column$values))
    column[c("values", "rows")] <- take_rows(column[c("values", "rows")], known)
    column <- read_characteristic(column)
    cluster <- read$cluster[known]
    if (varies_within(column$values, cluster)) {
      return(
        list(
          people = describe(column, literal(label), read$group[known], tabulate(read$group, count))
        )
      )
    }
    own <- match(read$cluster[first], cluster)
    column$values <- column$values[stats::na.omit(own)]
    group <- read$group[first]
    list(clusters = describe(column, literal(label), group[!is.na(own)], tabulate(group, count)))
  })
  part <- function(name) do.call(rbind, unname(lapply(parts, `[[`, name)))
  cells <- rbind(
    sizes("{Clusters}, n", read$group[first]),
    if (read$are_people) describe(
      list(values = tabulate(unit)), "{People} in each", read$group[first], 0
    ),
    part("clusters"), if (read$are_people) sizes("{People}, n", read$group), part("people")
  )
  lapply(seq_len(ncol(cells)), function(i) unname(cells[, i]))
}

# With the `categories` to count, unless it is a measurement. Of 0 and 1, the 1 is enough.
read_characteristic <- function(column) {
  if (length(column$values) == 0L) stop_column(column, "has no values at baseline.")
  if (!is.null(column$dates)) stop_column(
    column, "holds dates. Give a length of time, such as an age."
  )
  if (any(is.infinite(column$values))) stop_column(column, "has infinite values. Set them to NA.")
  column <- with_numbers(column)
  check_names(column)
  if (is_categorical(column)) {
    column$categories <- distinct_values(column)
    check_not_written(column, column$categories)
    if (length(column$categories) > 50L) stop_many_categories(column, length(column$categories))
  } else if (min(column$values) >= 0 && max(column$values) <= 2 && are_whole(column$values) &&
               diff(range(column$values)) < 2) {
    column$categories <- if (max(column$values) == 2) 1:2 else 1
  } else {
    column$values <- read_measurements(column, "usual")
    if (are_whole(column$values)) check_not_codes(column, length(unique(column$values)))
  }
  column
}

# Rows of cells, for a column's values in each `group`, of which there are so many in `all`.
describe <- function(column, label, group, all) {
  known <- tabulate(group, max(length(all), group))
  categories <- column$categories
  cells <- if (is.null(categories)) {
    by_group <- split(column$values, factor(group, seq_along(known)))
    decimals <- min(decimals_for(max(vapply(by_group, stats::sd, 0), 0, na.rm = TRUE), 3L), 8)
    if (never_varies(column$values)) decimals <- 1
    shown <- function(f) or_else(
      format_given(vapply(by_group, f, 0), \(x) format_fixed(x, decimals)), "-"
    )
    c(paste0(label, ", mean (SD)"), paste0(shown(mean), " (", shown(stats::sd), ")"))
  } else {
    place <- match(column$values, categories)
    counts <- matrix(
      tabulate(place + length(categories) * (group - 1L), length(categories) * length(known)),
      ncol = length(known)
    )
    shares <- format_fixed(100 * c(counts) / pmax(rep(known, each = nrow(counts)), 1), 1)
    names <- if (is_categorical(column) || length(categories) > 1L) paste(
      ":", literal(value_words(column, categories))
    )
    cbind(
      paste0(label, names, ", n (%)"),
      matrix(paste0(format_number(counts), " (", shares, ")"), nrow(counts))
    )
  }
  rbind(cells, if (any(all > known)) c(paste0(label, ": missing, n"), format_number(all - known)))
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
