#' An allocation from a file or another program
#'
#' Takes clusters that already have their arms, with the restriction under which those were drawn.
#' The result serves as that of [h2x2_randomise()] does: for lists, a report, a later wave, and an
#' analysis with its randomisation test. It has no seed, and its report says that the draw is not on
#' record.
#'
#' The allocation must be one that the restriction allows, and an error says where it is not. Beyond
#' 50 million allocations the cut comes from a sample, so it rises to the allocation's score if that
#' is within sampling error.
#'
#' Nothing can show that a restriction was left out, and the test is then of another design. So give
#' all that were used. Make a column of categories a factor again if the file has it as numbers.
#'
#' @inheritParams h2x2_randomise
#' @param data A data frame with a row for each cluster, such as [read.csv()] gives of what
#'   [h2x2_export()] made.
#' @param plan The plan whose shares the arms were given.
#' @param arm The name of the column of arms or sequences: by default `"x"`, or with a schedule
#'   `"sequence"`. Its values are read as in [h2x2_analyse()]. A sequence may be its row's number.
#' @param keep As in [h2x2_randomise()], or one for each wave, with `NA` for the default.
#' @param wave The name of a column of the waves in which the clusters were randomised, as numbers
#'   or dates. `NULL` says that they were randomised all at once, as does a lack of the default.
#' @param codes Which value is which arm or sequence, as in `c(usual = "A", new = "B")`.
#' @return `data`, of class [h2x2_allocation], with the column `x` or `sequence` and any `wave` as
#'   [h2x2_randomise()] gives them.
#' @family planner functions
#' @examples
#' plan <- h2x2_design(means = rbind(usual = 50, new = 58), sd = 10, rho = 0.05, m_bar = 40) |>
#'   h2x2_power(n = 12)
#' clinics <- data.frame(
#'   name = LETTERS[1:12], pair = rep(1:6, each = 2), group = c(1, 2, 2, 1, 2, 1, 1, 2, 1, 2, 2, 1)
#' )
#' clinics |>
#'   as_h2x2_allocation(plan, "name", "group", strata = "pair", codes = c(usual = 1, new = 2))
#' @export
as_h2x2_allocation <- function(data, plan, cluster = "cluster", arm = NULL, strata = NULL,
                               balance = NULL, keep = NULL, wave = "wave", ..., codes = NULL,
                               as_is = NULL) {
  frame <- environment()
  if (...length() > 0L) refuse_extra(frame)
  check_people(data, "cluster")
  claims <- allocating_claims(plan)
  row <- take_rows(claims, 1L)
  data <- as.data.frame(data)
  data[] <- lapply(data, from_sheet_column)
  clusters <- read_clusters(frame, data, row)
  columns <- allocated_columns(frame, data, clusters, row)
  record <- with_given_arms(new_record(clusters, claims), columns$arm, codes, row)
  if (!is.null(columns$wave)) record <- with_given_waves(record, columns$wave)
  for (own in keep_by_wave(keep, max(record$wave))) {
    record <- with_next_wave(record, keeping_rule(own, record, claims), NA_real_)
    check_roundings(record, row)
    record <- with_draw(record)
    check_score(record)
  }
  warn_of_record(record)
  new_allocation(data, record, clusters$rows, row)
}

from_sheet_column <- function(column) {
  if (is.factor(column)) {
    `levels<-`(column, from_sheet_text(levels(column)))
  } else if (is.character(column)) {
    from_sheet_text(column)
  } else {
    column
  }
}

# The `arm` and any `wave`, in the order of the `clusters`.
allocated_columns <- function(frame, data, clusters, row) {
  results <- list(arm = ask(row, "allotted_header"), wave = "wave")
  arm <- check_columns(frame$arm, "arm", data)
  headers <- list(arm = check_columns(c(arm, results$arm)[1L], "arm", data))
  unused <- setdiff(names(data), c(arm, names(clusters$given)))
  if (!is_missing("wave", frame) || "wave" %in% unused) {
    headers$wave <- check_columns(frame$wave, "wave", data)
  }
  headers <- Filter(length, headers)
  shared <- list(rows = sort(clusters$rows), as_is = clusters[["as_is"]], needs_all = TRUE)
  Map(headers, names(headers), f = function(header, role) {
    others <- c(names(clusters$given), if (role == "wave") headers$arm)
    if (header %in% others) reject(header, role, "a column that has no other use")
    if (header != results[[role]]) check_unused_header(data, results[[role]], paste("the", role))
    column <- read_whole_column(header, role, data, shared, NULL)
    take_values(column, match(clusters$rows, column$rows))
  })
}

with_given_arms <- function(record, column, codes, row) {
  names <- sequence_names(row)
  codes <- check_codes(codes, list(arm = names), "arm")$arm
  # After a baseline, sequences have their arms' names.
  if (is.null(codes) && !allots_arms(row) && column$header == "sequence" &&
        is.numeric(column$values)) {
    codes <- stats::setNames(seq_along(names), names)
  }
  record$arms <- as.integer(group_codes(column, names, FALSE, codes))
  if (ask(row, "has_sequences")) column$role <- "sequence"
  replace(record, "readings", list(group_reading(column, record$arms, names)))
}

with_given_waves <- function(record, column) {
  if (never_varies(column$values)) {
    return(record)
  }
  column <- with_numbers(column)
  found <- period_orders(column)
  # Unlike periods, waves that are numbered can hardly be meant backwards.
  is_numbered <- isTRUE(found$is_guess) && !anyNA(last_numbers(distinct_values(column)))
  if (!is_constant(utils::head(found$orders, if (is_numbered) 1L else Inf))) {
    stop_column(
      column, "has ", listed_values(column, 8L), ", whose ",
      "order in time is not certain. Number the waves from 1."
    )
  }
  order <- found$orders[[1L]]
  shown <- if (is.null(column$dates)) {
    show_values(column, order)
  } else {
    format(as_dates(column, order))
  }
  reading <- reading_sentence(column, paste(shown, "is", seq_along(order)))
  record$readings <- c(record$readings, reading)
  replace(record, "wave", list(match(column$values, order)))
}

keep_by_wave <- function(keep, count) {
  if (is.null(keep)) {
    return(vector("list", count))
  }
  if (length(keep) > 1L && length(keep) != count) {
    each <- if (count > 1L) paste(", or one for each of the", count, "waves")
    reject(keep, "keep", paste0("one number", each))
  }
  keep <- rep_len(check_numbers(keep, "keep", may_be_na = length(keep) > 1L), count)
  lapply(keep, function(own) if (!is.na(own)) own)
}

stop_ruled_out <- function(record, ..., remedy) {
  wave <- count_waves(record)
  has_waves <- max(record$wave) > 1L
  stop_argument(
    "data", "has an allocation that its restriction rules out: ",
    if (has_waves) paste0("in wave ", wave, ", "), ..., ". ", remedy,
    if (has_waves) " If all were randomised at once, give `wave = NULL`."
  )
}

# Of the last wave so far.
check_roundings <- function(record, row) {
  is_new <- record$wave == count_waves(record)
  arms <- factor(record$arms + 1L, seq_along(record$shares))
  counts <- table(arms[is_new], record$stratum[is_new])
  strata <- as.integer(colnames(counts))
  counts <- cbind(unclass(counts), rowSums(counts))
  ranges <- matrix(record$ranges, 2L)
  # The totals come first, since a wrong ratio would put every stratum out.
  faults <- which(counts < ranges[1L, ] | counts > ranges[2L, ])
  if (length(faults) == 0L) {
    return()
  }
  fault <- c(faults[col(counts)[faults] == ncol(counts)], faults)[1L]
  stratum <- strata[col(counts)[fault]]
  stop_ruled_out(
    record, "the ", ask(row, "allotted_to"), " ",
    format_value(sequence_names(row)[row(counts)[fault]]), " has ", counts[fault], " of the ",
    sum(counts[, col(counts)[fault]]), " clusters",
    if (!is.na(stratum)) paste(" of the stratum", format_value(stratum_words(record)[stratum])),
    ", where the plan's share allows ", format_list(unique(ranges[, fault]), "or"),
    remedy = if (is.na(stratum)) {
      paste0(
        "Check that every cluster is there. If the numbers were set otherwise, or left to chance, ",
        "give the plan `ratio_x = c(", toString(table(arms)), ")`."
      )
    } else {
      "Check its arms, and that `strata` is what was used."
    }
  )
}

check_score <- function(record) {
  wave <- count_waves(record)
  if (record$score[wave] > record$cut[wave]) {
    stop_ruled_out(
      record, "its score is ", format_score(record$score[wave]), ", and the cut ",
      format_score(record$cut[wave]), ", since ", format_percent(record$better, 3L),
      " of the possible allocations are better balanced",
      remedy = paste(
        "Check that `balance` and `keep` are what was used. Another program's score may differ",
        "from that of vignette(\"methods\"): `keep = 1` then allows every allocation."
      )
    )
  }
}
