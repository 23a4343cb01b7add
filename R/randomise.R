#' Randomise the clusters of a planned trial
#'
#' Allocates real clusters to the arms or sequences of a plan's first scenario: simply, within
#' strata or pairs, or constrained to balance covariates. The print gives the allocation, the
#' balance that it reached and any cautions. Then [h2x2_lists()] randomises the second treatment,
#' [h2x2_report()] writes the protocol's paragraph, and [h2x2_analyse()] adds the randomisation
#' test.
#'
#' The arms get fixed numbers, in the plan's ratio, and their shares of a stratum. With `balance`,
#' these *possible* allocations are scored, and the share `keep` with the lowest scores are
#' *acceptable*. One is drawn, each as likely as the next. `vignette("methods")` has the method.
#'
#' Fewer clusters than the plan has get a warning with the power that they leave, and so does a
#' stratum that is too small to have every arm. A missing value is an error, since no cluster can be
#' left out.
#'
#' @section The record:
#' Keep the result with [saveRDS()]. It holds the plan, the columns that were used, the seed and the
#' package's version. The same call gives it again in every release, whatever the order of the rows,
#' the locale or the platform, and R's own generator is left alone. To respell any name, even with
#' an accent that is encoded another way, gives another draw.
#'
#' Its rows may be sorted and columns added. If a name, an arm or a value that was used is changed,
#' or a row added or removed, the print says so and all else refuses it.
#'
#' Anyone with the clusters' values and the seed can repeat the draw, so choose a seed that cannot
#' be guessed, and keep it from those who recruit.
#'
#' @inheritParams h2x2_pilot
#' @param data A data frame with a row for each of up to 10,000 clusters.
#' @param plan A plan, whose first row must have a solution.
#' @param ... Must be empty. The arguments after it need their full names.
#' @param cluster The name of the column of the clusters' names.
#' @param strata The names of columns whose combinations are strata or pairs.
#' @param balance The names of columns to balance. A number or date is balanced by its mean, and
#'   text, a factor or a labelled column by its categories, up to 200 in all. A report calls these
#'   and the strata by any names that they have here, as in `c("list size" = "size")`.
#' @param keep With `balance`, the share of the allocations that is acceptable. The default is 0.1,
#'   or more if that would leave under `3 / alpha` of them, which a randomisation test needs. If
#'   they are too many to score, it must be at least 0.0001.
#' @param seed A whole number, which must be given.
#' @return `data`, of class [h2x2_allocation], with the column `x`, coded as [h2x2_data()] codes it.
#'   With a schedule the column is `sequence`, the schedule's row.
#' @inheritSection H2x2Factorial-package Vignettes
#' @family planner functions
#' @examples
#' plan <- h2x2_design(delta_x = 6, delta_z = 3, sd = 15, rho = 0.05, m_bar = 40) |>
#'   h2x2_power(n = 16)
#' clinics <- data.frame(
#'   cluster = paste("Clinic", LETTERS[1:16]), region = rep(c("north", "south"), each = 8),
#'   size = c(31, 58, 44, 27, 66, 39, 52, 35, 48, 23, 61, 42, 37, 55, 29, 46),
#'   rural = rep(c("yes", "no", "no", "yes"), 4)
#' )
#' h2x2_randomise(clinics, plan, strata = "region", balance = c("size", "rural"), seed = 2026)
#' @export
h2x2_randomise <- function(data, plan, ..., cluster = "cluster", strata = NULL, balance = NULL,
                           keep = NULL, seed, as_is = NULL) {
  frame <- environment()
  if (...length() > 0L) refuse_extra(frame)
  check_people(data, "cluster")
  claims <- first_scenario(read_stored_plan(plan, "plan", is_put_to_use = TRUE))
  claims <- announce_edits(refresh_plan(claims))
  check_first_row_is_solved(claims)
  row <- take_rows(claims, 1L)
  settings <- list(
    version = package_release(), seed = check_number(seed, "seed"), plan = new_plan(claims),
    column = if (has_schedule(row)) "sequence" else "x"
  )
  clusters <- read_clusters(frame, data, row, settings$column)
  settings <- c(settings, keeping_rule(keep, clusters, claims))
  shares <- c(arms_of(row)$shares)
  record <- c(settings, clusters[names(clusters) != "rows"], list(
    keys = clusters$names, shares = shares, ratio = shares
  ))
  record$totals <- possible_totals(record, row)
  record$shortfall <- shortfall_caution(claims, length(record$names))
  for (text in c(record$queries, fill_words(as.character(record$shortfall)))) {
    warn_h2x2(text, class = "h2x2_caution")
  }
  record <- c(record, draw_allocation(record))
  arms <- if (has_schedule(row)) record$arms + 1L else coded_groups(record$arms, row, 1L)
  record$given[[record$column]] <- plain_values(arms, FALSE)
  data <- as.data.frame(data)
  if (length(arms) < nrow(data)) data <- data[sort(clusters$rows), , drop = FALSE]
  data[[record$column]] <- arms[order(clusters$rows)]
  structure(data, class = c("h2x2_allocation", "data.frame"), record = record)
}

# The share to `keep`, and the `least` number that it must leave. With 3 / alpha, a two-sided test
# has a p-value below alpha.
keeping_rule <- function(keep, clusters, claims) {
  has_balance <- length(clusters$balance) > 0L
  if (is.null(keep)) {
    least <- ceiling(3 / min(claims$alpha) - 1e-9)
    return(if (has_balance) list(keep = 0.1, least = least) else list(keep = 1, least = 0))
  }
  if (check_number(keep, "keep") < 1 && !has_balance) {
    reject(keep, "keep", "left out without `balance`", hint = "Name the columns to balance.")
  }
  list(keep = as.double(keep), least = 0)
}

# The cut of any less would rest on fewer than 100 scores.
least_sampled_keep <- 1e-4

draw_allocation <- function(record) {
  frame <- engine_frame(record)
  is_beyond <- record$keep < least_sampled_keep &&
    run_engine(engine_possible, frame)$possible > max_listed_allocations
  if (is_beyond) {
    reject(record$keep, "keep", "at least 0.0001 where the allocations are too many to score")
  }
  drawn <- run_engine(engine_randomise, frame, engine_balance(record))
  count <- length(record$names)
  drawn$arms <- as.integer(drawn$arms)
  drawn$sizes <- as.double(tabulate(drawn$arms + 1L, length(record$shares)))
  # Nothing tells apart two arms that have one share.
  drawn$chances <- t(stratum_means(t(matrix(drawn$chances, count)), group_index(record["ratio"])))
  drawn$together <- if (length(drawn$together) > 0L) matrix(drawn$together, count)
  # Without a score, nothing tells a stratum's clusters apart.
  if (length(record$balance) == 0L) {
    drawn$chances <- stratum_means(drawn$chances, record$stratum)
    if (!is.null(drawn$together)) drawn$together <- pair_means(drawn$together, record$stratum)
  }
  drawn
}

# The least and the most clusters of each arm or sequence, in a column for each.
possible_totals <- function(record, row) {
  totals <- matrix(run_engine(engine_possible, engine_frame(record))$totals, 2L)
  if (min(totals) == 0) {
    stop_argument(
      "data", "has ", format_number(length(record$names)), " clusters, where the plan has ",
      format_number(row$n), ". That leaves none for the ", ask(row, "allotted_to"), " ",
      format_value(sequence_names(row)[which.min(totals[1L, ])]), "."
    )
  }
  totals
}

# With the placeholders of fill_words(), or NULL if there are enough.
shortfall_caution <- function(claims, count) {
  short <- take_rows(claims, which(claims$n > count & !is.na(claims$power)))
  if (row_count(short) == 0L) {
    return(NULL)
  }
  fewer <- replace(short, "n", list(rep(as.double(count), row_count(short))))
  fewer <- try_rows(fewer, function(rows) add_results(complete_trials(rows, FALSE)))
  lead <- paste0(
    "There are ", format_number(count), " {clusters}, where the plan has ",
    format_number(max(short$n)), ". "
  )
  if (anyNA(fewer$power)) {
    return(paste0(lead, "That is too few for the planned test, which then has no power."))
  }
  aims <- success_phrase(short)
  if (!nzchar(aims)) aims <- paste(" for", comparison_names(short))
  powers <- paste0(
    format_achieved(aimed_power(fewer), short$target_power), aims, " (planned: ",
    format_achieved(claimed_power(short), short$target_power), ")"
  )
  noun <- with_article(power_noun(short))
  paste0(lead, "These give ", noun, " of ", format_list(unique(powers)), ".")
}
