#' Who was randomised, lost and analysed
#'
#' Counts the clusters and the people of each arm or sequence, and `plot()` draws them as CONSORT's
#' flow diagram.
#'
#' The clusters randomised are those of the analysis's `allocation`. Without one they are those in
#' the data, so a cluster that left no row is not counted. The people are those in the data, and
#' are not counted where a row is a whole cluster's. With a baseline period, a cluster or a member
#' of a cohort is lost unless they have an outcome after it. Imputed people count as analysed.
#'
#' @param result A result of [h2x2_analyse()].
#' @param ... Must be empty, but for `plot()`, which passes it to [rect()].
#' @param assessed The number of clusters assessed for eligibility, or `c(clusters = , people = )`.
#' @param reasons Why each person was lost: the name of a column of `data`, or a column itself.
#'   Left out, the reason is which value is missing.
#' @param data The data that were analysed, for a column's name. By default it is what the
#'   analysis's call named.
#' @param x A result of `h2x2_flow()`.
#' @return A data frame of class `h2x2_flow`, with a row for each `arm`, and one for any whose arm
#'   is not known. Its `clusters` and `people` are each `_randomised`, `_lost` and `_analysed`, and
#'   `reasons` counts those of the people lost.
#' @family planner functions
#' @examples
#' plan <- h2x2_power(h2x2_design(means = rbind(usual = 0, new = 0.3), rho = 0.05, m_bar = 20), 16)
#' trial <- h2x2_data(plan, seed = 1)
#' trial$y[seq(1, 320, 13)] <- NA
#' trial$why <- ifelse(is.na(trial$y), c("moved", "withdrew"), NA)
#' flow <- h2x2_flow(h2x2_analyse(trial, plan), assessed = 25, reasons = "why")
#' flow
#' plot(flow)
#' @export
h2x2_flow <- function(result, ..., assessed = NULL, reasons = NULL, data = NULL) {
  if (...length() > 0L) refuse_extra(environment())
  allowed <- "a result of h2x2_analyse()"
  if (missing(result)) reject_missing("result", allowed)
  if (!inherits(result, "h2x2_analysis")) reject(result, "result", allowed)
  notes <- read_notes(result, "result")
  flow <- notes$record[["flow"]]
  if (is.null(flow)) refuse_unrecorded("result")
  if (is_one_text(reasons) && is.null(data)) data <- analysed_data(notes, parent.frame())
  words <- report_words(as.list(notes[["labels"]]))
  row <- take_rows(notes$record$claims, 1L)
  arms <- c(if (count_sequences(row) > 1L) allotted_words(row) else "all", "not known")
  columns <- c(
    list(arm = fill_words(arms, words)),
    flow_columns("clusters", flow$clusters, lost_clusters(flow), flow$analysed)
  )
  lost <- flow[["lost"]]
  if (!is.null(lost)) {
    by_arm <- split(seq_along(lost$arm), factor(lost$arm, seq_along(flow$people)))
    counts <- vapply(by_arm, function(own) sum(lost$count[own]), 0, USE.NAMES = FALSE)
    why <- lost_reasons(reasons, data, notes$record)
    columns <- c(columns, flow_columns("people", flow$people, counts, flow$people - counts), list(
      reasons = vapply(
        by_arm, function(own) counted_reasons(why[own], lost$count[own]), "", USE.NAMES = FALSE
      )
    ))
  }
  is_shown <- Reduce(`|`, lapply(Filter(is.numeric, columns), `>`, 0))
  structure(
    new_frame(take_rows(columns, is_shown), "h2x2_flow"), words = words,
    assessed = check_assessed(assessed, c(clusters = sum(flow$clusters), people = sum(flow$people)))
  )
}

flow_columns <- function(unit, ...) {
  stats::setNames(list(...), paste0(unit, c("_randomised", "_lost", "_analysed")))
}

analysed_data <- function(notes, frame) {
  data <- tryCatch(eval(notes$arguments$data, frame), error = function(error) NULL)
  if (!is.data.frame(data)) reject_missing("data", "given with the name of a column in `reasons`")
  data
}

lost_reasons <- function(reasons, data, record) {
  lost <- record$flow$lost
  usual <- ifelse(lost$lacks_outcome, "outcome missing", "another value missing")
  if (is.null(reasons)) {
    return(usual)
  }
  if (is_one_text(reasons)) {
    check_people(data)
    check_columns(reasons, "reasons", data)
    is_blank_there <- is_blank(data[[record$trial$outcome]][lost$row])
    if (nrow(data) != record$flow$rows || !identical(is_blank_there, lost$is_blank)) {
      stop_argument("data", "is not as it was analysed. It must have the same rows, in order.")
    }
    reasons <- data[[reasons]]
  }
  if (!is_plain_column(reasons) || length(reasons) != record$flow$rows) {
    reject(
      reasons, "reasons",
      paste("a column's name, or one value for each of", counted(record$flow$rows, "row"))
    )
  }
  column <- list(
    values = tidy_words(as.character(plain_values(reasons, FALSE)[lost$row])),
    labels = attr(reasons, "labels")
  )
  words <- value_words(column, with_one_case(column)$values)
  or_else(words, ifelse(lost$lacks_outcome, "no reason given", usual))
}

# The commonest first.
counted_reasons <- function(reasons, counts) {
  totals <- vapply(split(counts, reasons), sum, 0)
  totals <- totals[order(-totals, as.character(names(totals)), method = "radix")]
  paste(sprintf("%s (%s)", names(totals), format_number(totals)), collapse = "; ")
}

check_assessed <- function(assessed, randomised) {
  if (is.null(assessed)) {
    return(NULL)
  }
  units <- if (is.null(names(assessed))) "clusters" else names(assessed)
  counts <- check_numbers(assessed, "assessed", whole_rule(1, 1e12))
  if (length(intersect(units, names(randomised))) != length(counts)) {
    reject(assessed, "assessed", "a number of clusters, or c(clusters = , people = )")
  }
  for (i in which(counts < randomised[units])) {
    reject(
      counts[i], "assessed",
      paste("at least the", format_number(randomised[units[i]]), units[i], "randomised")
    )
  }
  stats::setNames(counts, units)
}
