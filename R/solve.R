#' Solve a design for power, clusters, cluster size or effect
#'
#' Each function answers one question for every scenario of a design:
#' * `h2x2_power()`: the power of `n` clusters.
#' * `h2x2_clusters()`: the fewest clusters that reach `power`. The number is a multiple of
#'   `step`, leaves two clusters to analyse in each arm, and is at most 1e9.
#' * `h2x2_cluster_size()`: the smallest whole mean cluster size, from 3 to 1e9, with which `n`
#'   clusters reach `power`. It keeps `CV`, or rescales the listed sizes. With
#'   `size_model = "approximate"`, `CV` may be at most 1.73.
#' * `h2x2_effect()`: the smallest effect that `n` clusters detect with `power`. It looks in the
#'   `direction` given, or else in that of the design's effect. The joint and I-U tests scale
#'   `delta_x` and `delta_z` by one factor. With a margin it is the true effect nearest to the
#'   margin that still has that power. For a binary outcome it looks downward if nothing, not even
#'   `better`, gives a direction, and there may be no answer, because a risk cannot pass 0 or 1.
#'   For a comparison it moves the first-named groups together, and returns the moved table, with
#'   the comparison's value as `effect`. A joint test or a family has no one effect, and is refused.
#'
#' `n`, `power` and the arguments that describe the analysis may be vectors, and are crossed with
#' the design. Those that you leave out come from its columns, if it is a plan or a sheet that has
#' them.
#'
#' A target that cannot be reached gives `NA` in that row, and one warning of class
#' `h2x2_unreachable` that says why and what would help.
#'
#' @section One trial for several claims:
#' By default each `test` is sized alone. With `one_trial = TRUE` the tests of a scenario share the
#' smallest trial in which every one has its target power. A sheet can give each test its own row,
#' with its own effect, `alpha` and target: rows that agree in everything else are one trial. That
#' trial has one set of effects, so a blank takes the value from another of its rows, and two values
#' that both bear on power are an error. A row that finds no other test to go with is an error too.
#' No adjustment is made for multiple testing, unless you give `adjust`.
#'
#' Designs that `rbind()` has joined may be different outcomes: of another kind, or with another
#' `outcome` from [h2x2_label()]. `one_trial = TRUE` then gives the one trial in which each has its
#' power. They must agree in their clusters, groups and schedule, and their scenarios pair up in
#' order. They make no family. To analyse a later outcome as planned, give its own rows as the plan.
#'
#' @section Comparisons:
#' `test` takes comparisons in a table's own names or, for a design given by effects, in those of
#' its cells: `neither`, `x`, `z` and `both`. Averages and differences are on the scale of the link.
#'
#' | Written | Means |
#' |---|---|
#' | `b vs a` | Arm against arm, each averaged over its levels by their planned shares |
#' | `q vs p` | Level against level in each arm that has both, averaged by the arms' shares |
#' | `b:q vs a:p` | Group against group |
#' | `b + c vs a` | Pooled by planned shares of people. Levels pool within each arm. |
#' | `mean(b, c) vs a` | The plain mean of `b vs a` and `c vs a`, whatever their sizes |
#' | `(b:q vs b:p) vs (a:q vs a:p)` | An interaction |
#' | `b vs a, c vs a` | One joint test |
#' | `b vs a > -2`, `b vs a < 1.25` | A margin on the measure's scale, and the side to be shown |
#'
#' `mean()` may be on either side, and hold arms, levels or groups. A name, as in
#' `test = c(Coaching = "b vs a")`, is kept in the column `claim`, and prints, tables, plots and
#' reports use it.
#'
#' If an arm and a level share a name, `name:*` is the arm and `*:name` the level. A name that could
#' be read as part of a comparison goes in backticks. `A + B` beside an arm called `A+B` needs
#' them too.
#'
#' For a table, `"cluster"` is each arm against the control and `"individual"` each level against
#' its own, a row apiece, at the other's control if `estimand` is `"controlled"`. That is the one
#' whose whole name is a phrase such as "usual care", or else the first. `"interaction"` tests all
#' interactions jointly. `"joint"` and `"I-U"` need a 2 by 2, with its controls first.
#'
#' @section Families of claims:
#' `adjust` or `success` makes a scenario's tests, up to 20, one family in one trial. `power` is
#' then each claim's, after adjustment, and `power_all` and `power_any` are the chances that all
#' and that any succeed, within 0.002. A claim succeeds only on its stated or assumed side. A joint
#' test takes only `"none"` or `"bonferroni"`, with `"each"`.
#'
#' @section Sizing by simulation:
#' `method = "simulation"` starts from the formula's answer, and finds a number of clusters whose
#' simulated power reaches the target while the next smaller one's does not. The plan gains the
#' columns of [h2x2_simulate()], whose limits apply. Its `power` column is still the formula's.
#' With the default `nsim`, the true power is rarely more than 0.007 short of a target of 0.8.
#'
#' @param design A design from [h2x2_design()], a plan, or a sheet that [as_h2x2_design()] can read.
#' @param n The number of clusters in all.
#' @param power The target power.
#' @param step The number of clusters is a multiple of this. The default is 2 when `pi_x` is 0.5,
#'   which gives equal arms, and 1 for another `pi_x`. For more arms or with `ratio_x`, it keeps the
#'   ratio exact if a step of up to 60 can.
#' @param test The claims to test: comparisons such as `"new vs usual"`, or
#'   `"cluster"` for the effect of X, `"individual"` for that of Z, `"interaction"`, `"joint"` to
#'   show that at least one treatment works, or `"I-U"` (intersection-union) to show that both do.
#' @param method `"formula"` or `"simulation"`.
#' @param ... Must be empty. The arguments after it need their full names.
#' @param alpha The significance level, at most 0.5, over both sides unless `sides = 1`.
#' @param analysis How the trial will be analysed. `vignette("methods")` has each in full.
#'   * `"robust"`, the default, holds its level in few or unequal clusters, and if effects vary or
#'     the correlations are not as assumed. It fits a linear mixed model, GEE for risks and rates,
#'     or Cox's model for times, with CR2 standard errors and Bell and McCaffrey's degrees of
#'     freedom. It needs two clusters in an arm, and more for a joint test.
#'   * `"lmm"` is the linear mixed model with its own standard errors, as in the published formulas.
#'     It is the default for a continuous outcome with `correction = FALSE`.
#'   * `"satterthwaite"` is that model, tested as lmerTest does. It takes tests of one effect.
#'   * `"gee"` is generalised estimating equations with sandwich errors, to which `correction` adds
#'     Kauermann and Carroll's. With `correction = FALSE` it is the default for risks, rates or an
#'     `sd_z`.
#'   * `"glmm"` is a logistic mixed model, for odds ratios without a margin.
#' @param sides 2 or 1. A one-sided test looks on the design's `better` side, or else on that of the
#'   assumed effect. The joint and I-U tests take neither one side nor a margin.
#' @param one_trial Whether the tests of a scenario share one trial.
#' @param adjust How the level is kept over a family: `"none"`, `"bonferroni"`, `"holm"` or
#'   `"dunnett"`, which is single-step and uses the claims' own correlation.
#' @param success The power that a solver aims at: that of `"each"` claim, or the chance that
#'   `"all"` or `"any"` succeed.
#' @param direction `"higher"` or `"lower"`, to look for an effect above or below none, whatever the
#'   design assumes. For a comparison, it is the outcome of the first against the second.
#' @inheritParams calc.H2x2Factorial
#' @inheritParams h2x2_simulate
#'
#' @return A plan, with the solved value in its usual column. See [h2x2_plan].
#' @inheritSection H2x2Factorial-package Vignettes
#' @family planner functions
#' @examples
#' trial <- h2x2_design(
#'   delta_x = 0.25, delta_xz = 0.3, rho = c(0.01, 0.05), m_bar = 50, CV = 0.6, attrition = 0.1
#' )
#' h2x2_clusters(trial, power = 0.8, test = c("cluster", "interaction"))
#' h2x2_clusters(trial, test = c("cluster", "interaction"), one_trial = TRUE)
#' h2x2_power(trial, n = c(24, 40))
#' h2x2_cluster_size(trial, n = 40)
#' h2x2_effect(trial, n = 24, power = 0.9)
#' h2x2_clusters(trial, method = "simulation", seed = 1)
#'
#' bleeding <- rbind(routine = c(none = 39, yearly = 35, twice = 33), personal = c(33, 30, 28))
#' h2x2_design(means = bleeding, sd = 24, rho = 0.05, m_bar = 25) |>
#'   h2x2_clusters(test = c("personal vs routine", "twice vs none"), adjust = "holm")
#' @export
h2x2_power <- function(design, n, test = "cluster", alpha = 0.05, correction = TRUE, ...,
                       analysis = NULL, sides = 2, adjust = "none", success = "each") {
  if (...length() > 0L) refuse_extra(environment())
  finish_plan(read_scenarios(design, "n", environment(), "power"), "power")
}

#' @rdname h2x2_power
#' @export
h2x2_clusters <- function(design, power = 0.8, step = NULL, method = "formula",
                          test = "cluster", alpha = 0.05, correction = TRUE,
                          nsim = 20000, seed = NULL,
                          threads = getOption("H2x2Factorial.threads", 2), ...,
                          analysis = NULL, sides = 2, one_trial = FALSE, adjust = "none",
                          success = "each") {
  if (...length() > 0L) refuse_extra(environment())
  refuse_abbreviations(environment())
  method <- check_choice(method, "method")
  settings <- check_simulation_settings(nsim, seed, threads)
  rows <- read_scenarios(design, c("power", "one_trial"), environment(), "clusters")
  rows <- add_step(rows, step)
  ready <- is_complete(rows, "n")
  rows <- solve_for(rows, "clusters", ready, threads = settings$threads)
  if (method == "formula") {
    return(finish_plan(rows, "clusters", ready, explain_clusters))
  }
  rows$n[rows$n > max_simulated_clusters] <- NA
  rows <- simulate_rows(rows, wrap__engine_simulated_clusters, !is.na(rows$n), settings, "n")
  finish_plan(rows, "simulated_clusters", ready, explain_simulated_clusters)
}

#' @rdname h2x2_power
#' @export
h2x2_cluster_size <- function(design, n, power = 0.8,
                              test = "cluster", alpha = 0.05, correction = TRUE, ...,
                              analysis = NULL, sides = 2, one_trial = FALSE, adjust = "none",
                              success = "each") {
  if (...length() > 0L) refuse_extra(environment())
  rows <- read_scenarios(design, c("n", "power", "one_trial"), environment(), "cluster_size")
  answer_question(c(rows, list(.given_m_bar = rows$m_bar)), "cluster_size", explain_cluster_size)
}

#' @rdname h2x2_power
#' @export
h2x2_effect <- function(design, n, power = 0.8, test = "cluster", alpha = 0.05, correction = TRUE,
                        ..., analysis = NULL, sides = 2, adjust = "none", success = "each",
                        direction = NULL) {
  if (...length() > 0L) refuse_extra(environment())
  rows <- read_scenarios(design, c("n", "power"), environment(), "effect")
  if (!is.null(direction)) rows <- with_direction(rows, direction)
  answer_question(rows, "effect", explain_effect)
}
