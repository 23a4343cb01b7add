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
#' @param outcome,cluster The names of those columns. The outcome's may be absent.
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
  if ("person" %in% ask_all(row, "roles")) {
    check_columns(person, "person", data, is_optional = FALSE)
  }
  if (!has_baseline(row)) check_not_outcome(data, names, headers$outcome)
  headers <- c(headers[names(headers) != "outcome"], list(variables = names))
  columns <- read_data_columns(data, headers, na_values, check_as_is(as_is))
  if (!is.null(allocation)) {
    columns <- with_strata_as_categories(
      columns, read_allocation(allocation, "allocation"), "variables"
    )
  }
  read <- baseline_people(frame, columns[names(columns) != "variables"], row, headers)
  described <- lapply(with_role(columns, "variables"), take_values, read$rows)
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

# A copy may have other names for its values.
check_not_outcome <- function(data, names, outcome) {
  for (name in names[length(outcome) > 0L]) {
    pair <- lapply(c(name, outcome), function(header) {
      if (is_plain_column(data[[header]])) plain_values(data[[header]], TRUE)
    })
    pair <- if (all(lengths(pair) == nrow(data))) {
      take_rows(pair, !is.na(pair[[1L]]) & !is.na(pair[[2L]]))
    }
    if (name == outcome || is_recoding(pair[[1L]], pair[[2L]])) {
      reject(name, "variables", "a column that was measured before the treatments", hint = paste0(
        "It is the outcome at follow-up",
        if (name != outcome) paste(", as in", format_value(outcome)), "."
      ))
    }
  }
}

# Only many rows of few values can show that two columns go together by more than chance.
is_recoding <- function(x, y) {
  length(x) >= 30L && !never_varies(x) && !varies_within(x, y) && !varies_within(y, x) &&
    (all(x == y) || length(unique(x)) <= length(x) / 10)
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
