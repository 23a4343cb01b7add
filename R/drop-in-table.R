#' A table of the clusters needed
#'
#' Gives the number of clusters, and the power that they achieve, for every combination of mean
#' cluster size, intraclass correlation and variation in cluster size.
#'
#' As in version 2.0.0, with the natural estimand the corrected cluster test and both I-U tests
#' also count rejections in the tail opposite the effect. That adds about 1e-6 to a power of 0.8,
#' so the table can, rarely, ask for fewer clusters than [calc.H2x2Factorial()].
#'
#' @inheritParams calc.H2x2Factorial
#' @param power The target power.
#' @param m_bar,CV,rho Vectors of mean cluster sizes (above 2), coefficients of variation of
#'   cluster size, and intraclass correlations. Duplicates are dropped with a warning. The table
#'   may have up to 1e7 rows.
#'
#' @return A data frame with the columns `m_bar`, `rho`, `CV`, `n` and `predicted power`, in which
#'   `CV` varies fastest and `m_bar` slowest.
#' @inherit calc.H2x2Factorial seealso
#' @family functions of version 2.0.0
#' @examples
#' table.H2x2Factorial(
#'   delta_x = 0.2, delta_z = 0.1, m_bar = c(10, 50, 100), CV = c(0, 0.3, 0.5),
#'   rho = c(0.01, 0.1), estimand = "natural", test = "cluster", verbose = FALSE
#' )
#' @export
table.H2x2Factorial <- function(power = 0.8, alpha = 0.05, pi_x = 0.5, pi_z = 0.5,
                                delta_x = 0.25, delta_z = 0.33, delta_xz = 0.3, sigma2_y = 1,
                                m_bar, CV, rho,
                                estimand = "controlled", test = "cluster", correction = FALSE,
                                max_n = 1e8, seed_mix = NULL, size_mix = 1e4, verbose = TRUE,
                                ...) {
  if (...length() > 0L) refuse_extra(environment())
  if (!missing(sigma2_y) || !missing(size_mix)) refuse_abbreviations(environment())
  case <- drop_in_case("table", test, estimand)
  verbose <- check_flag(verbose, "verbose")
  columns <- c(
    drop_in_columns(environment(), case),
    far_tail = as.double(case$estimand == "natural"),
    threads = default_threads()
  )
  grid <- cross_grid(
    check_grid_values(m_bar, "m_bar"), check_grid_values(rho, "rho"), check_grid_values(CV, "CV")
  )
  columns <- c(columns, grid)
  answer <- solve_drop_in(columns, case, in_table = TRUE)
  review_drop_in(columns, answer, case$test, missing(sigma2_y))
  if (verbose) describe_drop_in(columns, case$test, case$estimand)
  new_frame(c(grid, list(n = answer$n, `predicted power` = answer$power)))
}
