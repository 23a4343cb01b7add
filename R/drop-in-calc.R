#' Clusters or power for one design
#'
#' Gives the number of clusters that reaches a target power or, with `n_input`, the power of that
#' many clusters. For attrition, covariates, real cluster sizes or whole arms, use [h2x2_design()].
#'
#' An effect or share that the chosen test does not use is not checked. Powers for a single effect
#' count only the tail on the effect's side, as [stats::power.t.test()] does by default.
#' `vignette("methods")` gives the formulas.
#'
#' @param power The target power. Unused when `n_input` is given.
#' @param n_input A number of clusters, which may be fractional, to get its power.
#' @param alpha The two-sided significance level, at most 0.5.
#' @param pi_x The share of clusters that get the cluster-level treatment, X.
#' @param pi_z The share of people who get the individual-level treatment, Z.
#' @param delta_x,delta_z,delta_xz The effect of X, the effect of Z and their interaction, in the
#'   outcome's units and of either sign.
#' @param sigma2_y The outcome's total variance, between plus within. An effect over 2 needs it.
#' @param m_bar The mean cluster size, above 2.
#' @param CV The coefficient of variation of cluster size: its standard deviation over its mean.
#' @param rho The intraclass correlation (ICC), at least 0 and below 1.
#' @param estimand `"controlled"` for each treatment's effect in the absence of the other, or
#'   `"natural"` for its effect averaged over the other's arms.
#' @param test `"cluster"` for the effect of X, `"individual"` for that of Z, `"interaction"`,
#'   `"joint"` to show that at least one treatment works, or `"I-U"` (intersection-union) to show
#'   that both do.
#' @param correction Whether to allow for having few clusters, by t and F distributions in place of
#'   the normal and chi-square. It leaves the individual and interaction tests as z tests, which
#'   reject too often when the trial has under about 60 more people than clusters.
#' @param max_n Where the search for the number of clusters stops, with a warning. It may be `Inf`.
#'   The z tests of one effect have a closed form and ignore it.
#' @param seed_mix For the natural joint test with `correction = TRUE`. `NULL` computes its power
#'   exactly. A seed gives the Monte Carlo estimate of version 2.0.0, to reproduce an old number.
#'   Your own random number stream is left as it was.
#' @param size_mix The number of draws behind that estimate, at most 1e8.
#' @param verbose Whether to print the estimand, test, effects and reference distribution.
#' @param ... Must be empty. It is there to explain a misspelt argument.
#'
#' @section Cautions:
#' A message of class `h2x2_caution` says, once per R session and design, when the approximation for
#' `CV` asks for over 10% more clusters than needed, when a z test has few residual degrees of
#' freedom, or when it promises over 2 points more power than with `correction = TRUE`.
#'
#' @return One number: the power if `n_input` is given, and otherwise the number of clusters.
#' @seealso [h2x2_corrections] for where the answers differ from those of version 2.0.0.
#' @inheritSection H2x2Factorial-package Vignettes
#' @family functions of version 2.0.0
#' @references Tian Z, Esserman D, Tong G, et al. (2022). Sample size calculation in hierarchical
#'   2x2 factorial trials with unequal cluster sizes. *Statistics in Medicine* 41(4), 645-664.
#'   \doi{10.1002/sim.9284}
#' @examples
#' # The power of 10 clusters, as version 2.0.0 estimated it with this seed
#' calc.H2x2Factorial(
#'   n_input = 10, delta_x = 0.2, delta_z = 0.1, rho = 0.1, CV = 0.38, estimand = "natural",
#'   test = "joint", correction = TRUE, seed_mix = 123456, verbose = FALSE
#' )
#'
#' # The clusters needed for 90% power
#' calc.H2x2Factorial(power = 0.9, m_bar = 30, CV = 0.5, rho = 0.05, correction = TRUE)
#' @export
calc.H2x2Factorial <- function(power = 0.8, n_input = NULL, alpha = 0.05, pi_x = 0.5, pi_z = 0.5,
                               delta_x = 0.25, delta_z = 0.33, delta_xz = 0.3, sigma2_y = 1,
                               m_bar = 50, CV = 0, rho = 0,
                               estimand = "controlled", test = "cluster", correction = FALSE,
                               max_n = 1e8, seed_mix = NULL, size_mix = 1e4, verbose = TRUE,
                               ...) {
  if (...length() > 0L) refuse_extra(environment())
  if (!missing(sigma2_y) || !missing(size_mix)) refuse_abbreviations(environment())
  case <- drop_in_case(if (is.null(n_input)) "clusters" else "power", test, estimand)
  verbose <- check_flag(verbose, "verbose")
  # Checks in R cost more than a closed form, so the usual call is checked and solved in one step.
  answer <- if (isFALSE(correction) && is.null(seed_mix)) {
    columns <- eval(case$uncorrected, environment(), NULL)
    .Call(wrap__engine_uncorrected, columns, case$limits)
  }
  if (is.null(answer$capped) || answer$capped > 0) {
    columns <- drop_in_columns(environment(), case)
    answer <- solve_drop_in(columns, case)
  } else if (case$had_faults) {
    announce_corrections(columns, answer, case$test, FALSE)
  }
  review_drop_in(columns, answer, case$test, missing(sigma2_y))
  if (verbose) describe_calc(columns, answer, case)
  if (is.null(n_input)) answer$n else answer$power
}

describe_calc <- function(columns, answer, case) {
  describe_drop_in(columns, case$test, case$estimand)
  clusters <- format_number(answer$n, 7L)
  writeLines(if (is.null(columns$power) || answer$capped > 0) {
    paste("Power of", clusters, "clusters:", format_number(answer$power, 7L))
  } else {
    paste0("Clusters needed for a power of ", format_value(columns$power), ": ", clusters)
  })
}
