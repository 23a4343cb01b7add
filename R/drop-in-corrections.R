#' Where the answers differ from version 2.0.0
#'
#' Scripts written for version 2.0.0 on CRAN run unchanged and give the same numbers, except in
#' the cases below, where that version is wrong or not reproducible. If your protocol holds a
#' number from it, check whether one of them applies.
#'
#' The first three can change a sample size a great deal. When one of them changes your answer, a
#' message of class `h2x2_corrected` says so, once per R session and kind. The first four concern
#' `estimand = "controlled"`, the default, and leave the cluster and interaction tests alone.
#'
#' @section Allocation:
#' Applies to the individual, joint and I-U tests when `pi_x` and `pi_z` differ. Version 2.0.0
#' multiplies the variance of the individual-level effect by `pi_z / pi_x`, so it asks for too few
#' clusters when `pi_z` is the smaller, and too many otherwise.
#'
#' With `m_bar = 20, rho = 0.05, pi_z = 0.25, delta_z = 0.2, test = "individual"` it asks for 52
#' clusters and promises a power of 0.807. Their power is 0.516, and 20,000 simulated trials
#' fitted by `nlme::lme()` gave 0.519. The trial needs 103 clusters.
#'
#' @section Table:
#' Applies to the individual test in `table.H2x2Factorial()`, where version 2.0.0 uses the variance
#' of the cluster-level effect. With `m_bar = 50, rho = 0.1, CV = 0` its table says 40 clusters.
#' The answer is 11, as its own `calc.H2x2Factorial()` says.
#'
#' @section Sign:
#' Applies to the joint and I-U tests when `delta_x` and `delta_z` have opposite signs. Version
#' 2.0.0 drops the signs, but they matter because the two estimates are correlated. With
#' `n_input = 30, m_bar = 20, rho = 0.05, delta_z = -0.2, test = "joint"` it gives a power of 0.457.
#' The power is 0.839.
#'
#' @section Quadrant:
#' Applies to the I-U test. One of its four rejection regions has a wrong limit in version 2.0.0,
#' and the corrected test is integrated with random numbers. Power moves by about 0.0003 at most
#' in the designs compared, which now and then changes the answer by a cluster.
#'
#' @section Unseeded:
#' Applies to the natural joint test with `correction = TRUE` and no `seed_mix`. Version 2.0.0
#' simulates, so `delta_x = 0.2, delta_z = 0.1, rho = 0.1, CV = 0.38` gives 44 to 47 clusters from
#' run to run. Integration gives 45. With a `seed_mix` you get the old estimate to the last digit.
#'
#' @section Smaller changes:
#' * No call changes your random number stream. Version 2.0.0 reseeds it, which freezes any
#'   simulation loop around the call.
#' * A `CV` too large for the approximation is an error in any row of a table. Version 2.0.0
#'   prints -6 clusters for `m_bar = 50, rho = 0.02, CV = c(3, 0)`.
#' * Tables and graphs warn on reaching `max_n`.
#' * An effect over 2 without `sigma2_y`, an `alpha` over 0.5, and `sigma` or `size` are errors.
#' * A corrected test with `n_input` or `max_n` of 2 or less is an error, not `NaN`.
#' * No answer is 0 or `Inf` clusters. A z test meets a target below `alpha / 2` with 1 cluster.
#'
#' @section The examples published with version 2.0.0:
#' Its README shows a power of 0.2131 and a table that starts with 86 clusters. Those are results
#' for the natural estimand, from before the `estimand` argument existed. With the default, both
#' versions give 0.1134 and 164. Add `estimand = "natural"` to reproduce them.
#'
#' @examples
#' # The power that a protocol with 52 clusters really has, and the clusters that it needs
#' calc.H2x2Factorial(n_input = 52, m_bar = 20, rho = 0.05, pi_z = 0.25, test = "individual",
#'                    delta_z = 0.2)
#' calc.H2x2Factorial(m_bar = 20, rho = 0.05, pi_z = 0.25, delta_z = 0.2, test = "individual")
#' @name h2x2_corrections
NULL

old_faults <- c(
  allocation = "misstates the individual-level variance when `pi_x` and `pi_z` differ",
  table = "uses the cluster-level variance in its table for the individual test",
  sign = "ignores that `delta_x` and `delta_z` have opposite signs"
)

# For the controlled estimand. Solves again with the old faults, to speak only of real changes.
announce_corrections <- function(columns, answer, test, in_table) {
  applies <- c(
    allocation = test != "interaction" && columns$pi_x != columns$pi_z,
    table = in_table && test == "individual",
    sign = test %in% two_effect_tests && (columns$delta_x < 0) != (columns$delta_z < 0)
  )
  news <- names(applies)[applies & !names(applies) %in% session$announced]
  if (length(news) == 0L || !old_answer_differs(columns, answer, applies, in_table)) {
    return()
  }
  session$announced <- c(session$announced, news)
  for (kind in news) {
    inform_h2x2(
      "This answer differs from that of H2x2Factorial 2.0.0, which ", old_faults[[kind]], ".\n",
      "If you hold a number from that version, see \"", capitalise(kind),
      "\" in ?h2x2_corrections.",
      class = "h2x2_corrected", kind = kind
    )
  }
}

old_answer_differs <- function(columns, answer, applies, in_table) {
  old <- tryCatch(
    run_engine(wrap__engine_drop_in, c(columns, lapply(applies, as.double))),
    h2x2_error = function(error) list(n = Inf, power = 1)
  )
  shows_power <- in_table || !is.null(columns$n_input)
  any(old$n != answer$n) || shows_power && any(abs(old$power - answer$power) > 1e-9)
}
