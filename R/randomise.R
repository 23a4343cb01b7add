#' Randomise the clusters of a planned trial
#'
#' Allocates real clusters to the arms or sequences of a plan's first scenario: simply, within
#' strata or pairs, or constrained to balance covariates. The print gives the allocation, the
#' balance that it reached and any cautions. Then [h2x2_lists()] randomises the second treatment,
#' [h2x2_report()] writes the protocol's paragraph, and [h2x2_analyse()] adds the randomisation
#' test.
#'
#' In all, and in each stratum, an arm gets its planned share of the clusters, rounded up or down.
#' So a pair is always split, and chance gives an odd cluster its arm. To fix the arms' totals, give
#' them to the plan as `ratio_x`. With `balance`, these *possible* allocations are scored, and the
#' share `keep` with the lowest scores are *acceptable*. One is drawn, each as likely as the next.
#' `vignette("methods")` has the method.
#'
#' Fewer clusters than the plan has get a warning with the power that they leave, and so does a
#' stratum that is too small to have every arm. A missing value is an error, since no cluster can be
#' left out.
#'
#' @section Waves:
#' For clusters that join later, give their rows as `data` and the allocation so far as `earlier`.
#' Earlier arms stay, and the shares and the score are of all the clusters so far. The first wave
#' needs a cluster for each arm or sequence, and a later one may have just one.
#'
#' The plan's design must be the same, though its size may change. `cluster`, `strata`, `balance`
#' and `keep` are by default as in `earlier`. A wave may add a column that did not vary before it,
#' or any `balance` if every earlier allocation was acceptable.
#'
#' In a wave of a few clusters, the default `keep` may leave one allocation, which anyone who knows
#' the earlier arms can foretell. The print says so. A larger `keep` avoids it, unless the rounding
#' alone settles the wave.
#'
#' @section The record:
#' Keep the result with [saveRDS()]. It holds the plan, the columns that were used, the seed and the
#' package's version. The same call gives it again in later releases, whatever the order of the
#' rows, the locale or the platform, and R's own generator is left alone. To respell any name, even
#' with an accent that is encoded another way, gives another draw.
#'
#' Its rows may be sorted and columns added. If a name, an arm or a value that was used is changed,
#' the print says so and all else refuses it. Some of its rows or columns are a plain data frame
#' with no record, and so is what `as.data.frame()` gives. For a file, see [h2x2_export()] and
#' [as_h2x2_allocation()].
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
#'   or more if that would leave a randomisation test under `3 / alpha` of them, over all the waves
#'   so far. If they are too many to score, it must be at least 0.0001.
#' @param seed A whole number, which must be given.
#' @param earlier The allocation so far, if `data` has a later wave of clusters.
#' @return `data`, of class [h2x2_allocation], with the column `x`, coded as [h2x2_data()] codes it.
#'   With a schedule the column is `sequence`, the schedule's row. With `earlier` it has every
#'   cluster so far, and the column `wave`.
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
#' allocation <- clinics |>
#'   h2x2_randomise(plan, strata = "region", balance = c("size", "rural"), seed = 2026)
#' allocation
#' later <- data.frame(
#'   cluster = paste("Clinic", LETTERS[17:20]), region = "south", size = c(25, 70, 41, 33),
#'   rural = "no"
#' )
#' h2x2_randomise(later, plan, earlier = allocation, keep = 0.5, seed = 2027)
#' @export
h2x2_randomise <- function(data, plan, ..., cluster = "cluster", strata = NULL, balance = NULL,
                           keep = NULL, seed, earlier = NULL, as_is = NULL) {
  frame <- environment()
  if (...length() > 0L) refuse_extra(frame)
  check_people(data, "cluster")
  claims <- allocating_claims(plan)
  row <- take_rows(claims, 1L)
  seed <- check_number(seed, "seed")
  data <- as.data.frame(data)
  check_unused_header(data, ask(row, "allotted_header"), "the allocation")
  before <- if (!is.null(earlier)) read_earlier(earlier, row)
  if (!is.null(before)) data <- with_earlier_rows(data, earlier, before, frame, row)
  clusters <- read_clusters(frame, data, row)
  record <- new_record(clusters, claims)
  if (!is.null(before)) record <- after_waves(record, before)
  record <- with_next_wave(record, keeping_rule(keep, record, claims), seed)
  if (is.null(before)) check_no_arm_is_empty(record, row)
  warn_of_record(record)
  allocation <- new_allocation(data, with_draw(record), clusters$rows, row)
  if (!is.null(before)) allocation <- `rownames<-`(allocation[order(allocation$wave), ], NULL)
  allocation
}

check_no_arm_is_empty <- function(record, row) {
  if (min(record$totals) == 0) {
    stop_argument(
      "data", "has ", format_number(length(record$names)), " clusters, where the plan has ",
      format_number(row$n), ". That leaves none for the ", ask(row, "allotted_to"), " ",
      format_value(sequence_names(row)[which.min(record$totals[1L, ])]), "."
    )
  }
}
