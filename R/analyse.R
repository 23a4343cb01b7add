#' The planned analysis, on a trial's data
#'
#' Fits the model of a plan's first scenario, with any covariates, and tests each of its claims. The
#' print says how each column was read, and gives the fitted correlations, the rows dropped and any
#' cautions. For a paper, give the result to [h2x2_report()], [h2x2_table()], [h2x2_flow()], or the
#' [methods][h2x2_analysis] `summary()` and `plot()`. `update()` runs it again with changes.
#'
#' The plan gives its names, claims, planned shares, level, family, analysis and the terms of its
#' model, which include any `decay`, and a slope if it has an `sd_x`. No number that it assumes
#' reaches the result, with two exceptions that the print states. A `cac` of 1 leaves out the term
#' for cluster-periods, with a caution if that would raise a mixed model's own standard error by
#' over 5%. And the assumed effect can set a one-sided claim's direction.
#'
#' Comparisons average over groups by their planned shares, so one that pools an `observed` level
#' whose share differs between arms is refused. Degrees of freedom follow the clusters and
#' subclusters in the data. A cohort's people may miss periods, and each count may have an exposure
#' of its own.
#'
#' Data that contradict the design are an error that names their rows, as for a cluster in two arms,
#' a group or period with nobody in it, or columns that do not nest as the plan's do. A fit that
#' fails has the class `h2x2_failed_fit`. `vignette("running")` has the fits by lme4 and geepack.
#'
#' @section A time to an event:
#' The outcome says who had the event, and `exposure` gives the time to it or to censoring. Or the
#' outcome is a right-censored `Surv`. Cox's model is marginal, with one baseline hazard and Efron's
#' method for ties, and its hazard ratios are conditional on any covariates. Times of 0 count. A
#' negative time, a missing one beside an event, and a group with no events are errors. A status of
#' 1 and 2, or a column whose name speaks of censoring, needs `event`.
#'
#' @section Covariates:
#' A number or date gets one slope, and text, a factor or a labelled column a parameter for each
#' category, up to 1,200 in all. Rows that lack one are dropped and counted, unless
#' `missing_covariates` keeps them. One that the rest of the model determines is dropped and named.
#' One that is the outcome, the arm or an identifier, or separates the events, is an error. But
#' among ten or more strata or pairs, GEE allows up to half to have no events or only events.
#' `vignette("methods")` has the model and what it costs.
#'
#' @section Secondary outcomes:
#' With `kind`, the `outcome` is another than the plan's. It has the plan's groups, clustering,
#' claims and level, its kind's usual `measure`, two sides, and no margin or family. It has the
#' plan's analysis if that can fit it, and otherwise the default. A report calls it by any name that
#' it has here, as in `outcome = c(falls = "n_falls")`, or else by its column. `rbind()` joins the
#' results of one trial for one table, plot and report.
#'
#' @section Imputation:
#' Completed data sets must have the same rows, clusters and arms, in one order. Each is analysed,
#' and the results are pooled by Rubin's rules, with Barnard and Rubin's degrees of freedom. The
#' groups' figures and the correlations are their means. There is no interval for the ICC, and no
#' randomisation test. Impute by a model that has the clusters, as mice's `"2l.lmer"` does, and all
#' that the analysis has. One without the clusters makes the intervals too narrow.
#'
#' @section The randomisation test:
#' It serves a comparison of two arms that have the same shares of their levels, with no margin.
#' That may average over the levels, as the natural effect does, or be at some of them, as the
#' controlled one is. Any other arms keep their clusters. It takes no `subgroup`, and no sequences
#' that are measured in different periods. Otherwise `p_randomisation` is `NA`, as it is where too
#' few allocations are left to reach `alpha`, and the print says why. `vignette("methods")` has the
#' statistic.
#'
#' @section Arms, levels and periods:
#' * Words and labels are matched to the plan's names, in any case. Of two groups, "Usual care" or
#'   "No" is the control, as is a bare 0 if the plan's first is named as one. Others need `codes`.
#' * Periods may be numbers, dates, months, quarters, lengths of time such as "Week 12", or English
#'   words such as "pre", "post", "baseline" and "endline". A factor's order counts unless it is
#'   alphabetical. An order needs `codes` if it leaves the baseline, or a decay's lags, in doubt. So
#'   do 0 and 1 in a column with a name such as `baseline`.
#' * Give each period the arm to which it was randomised, even if a cluster started late.
#' * An exposure's unit matters to a difference in rates, and an outcome's to a margin. A mean
#'   exposure or standard deviation over 3 times the plan's, or under a third, is then an error.
#'
#' @inheritSection h2x2_pilot How data are read
#' @inheritParams h2x2_pilot
#' @param data A data frame with a row for each person or for each of their periods, by default with
#'   the columns of [h2x2_data()]. Events with `total` give exactly their people's result. With one
#'   level, a cluster or cluster-period may have one row: events with `exposure`, or one value.
#'   Or it is imputations: a list of such data frames, or mice's `mids`.
#' @param plan A plan, whose first row must have a solution.
#' @param ... Must be empty. The arguments after it need their full names.
#' @param outcome,cluster The names of those columns. `cluster` may have several.
#' @param arm,level The names of the columns of treatments. A design given by effects has the arms
#'   and levels `control` and `treated`. Neither is needed at a baseline, nor where the table has
#'   only one.
#' @param subcluster,period,person The names of those columns, if the design has them.
#' @param exposure For counts, the name of the column of times at risk, or everyone's time. For a
#'   time to an event, that of its column.
#' @param codes Which value is which: a list with any of `arm`, `level` and `period`, as in
#'   `list(arm = c(usual = 1, new = 2), period = c("B", "A"))`. Arms and levels have the plan's
#'   names, which may repeat, and periods are in order of time. A named vector will do for the arms.
#' @param covariates The names of columns to adjust for, such as a baseline, strata or pairs. A
#'   report calls each by any name that it has here, as in `c("baseline score" = "y0")`. One may
#'   also be part of `cluster`.
#' @param conditional Whether GEE is to compare coefficients on the measure's own link, as
#'   `geeglm()` would, and not standardise. `"glmm"` is always conditional, and refuses pairs.
#' @param subgroup The name of a column of up to 20 categories, named likewise. One model has a mean
#'   for each group in each. A family is adjusted within each subgroup. The column of periods gives
#'   each claim at each follow-up, from one baseline. Every arm must be in each of those.
#' @param test,measure Other claims, as in [h2x2_power()], or another scale. Neither needs an
#'   assumed effect. Another claim is marked as not planned. A claim that the plan has keeps its
#'   level and family. Any other joins no family, and is two-sided unless a margin or `better` gives
#'   its side. On another scale the plan's margins are dropped, and so is a family that has any.
#' @param analysis,average Another analysis, as in [h2x2_power()], or another average, as in
#'   [h2x2_design()]. The print marks them as not planned.
#' @param allocation A result of [h2x2_randomise()] or [as_h2x2_allocation()]. The data's clusters
#'   must have its names, and any arms that they have must be its own. It supplies the arms if the
#'   data have none, the covariates of the design, and `p_randomisation`.
#' @param adjust_design Whether to adjust for the `allocation`'s strata, as categories, and its
#'   balanced columns. One that the `covariates` already have is not added again.
#' @param kind For a secondary outcome: `"continuous"`, `"binary"`, `"count"` or `"time"`.
#' @param missing_covariates `"drop"` leaves out the rows that lack a covariate. `"indicator"` keeps
#'   them, as its mean with an indicator would, or a category of their own. If all who lack it have
#'   events or none has, they get its median or commonest value, and no indicator.
#' @return A data frame of class `h2x2_analysis`, with a row for each claim in each subgroup:
#'
#' | Column | Meaning |
#' |---|---|
#' | `test` | The claim |
#' | `claim`, `subgroup` | Its name and its subgroup, if there are any |
#' | `estimate` | On the scale of the `measure`. `NA` for a test of several parts. |
#' | `lower`, `upper` | Its interval, at `1 - alpha`, or `1 - 2 * alpha` if one-sided. Unadjusted. |
#' | `se` | On the scale of the link: for a ratio, that of its logarithm |
#' | `df` | Of the t or F distribution, and `Inf` for a z or chi-square test |
#' | `p` | Below `alpha` if the test rejects. With a margin and two sides, twice the one tail. |
#' | `p_adjusted` | In a family, by its `adjust`. Dunnett's uses the fitted correlations. |
#' | `p_interaction` | With subgroups, of the Wald test that the claim is the same in all |
#' | `p_randomisation` | With `allocation`, of the test of no effect in any cluster. Unadjusted. |
#'
#' Its attributes `correlations` and `dropped` hold those figures. After `rbind()`, each analysis's
#' notes stay with its own rows.
#' @inheritSection H2x2Factorial-package Vignettes
#' @family planner functions
#' @examples
#' bleeding <- rbind(routine = c(none = 39, yearly = 35, twice = 33), personal = c(33, 30, 28))
#' plan <- h2x2_design(means = bleeding, sd = 24, rho = 0.05, m_bar = 25) |>
#'   h2x2_clusters(test = c("personal vs routine", "twice vs none"), adjust = "holm")
#' trial <- h2x2_data(plan, seed = 1)
#' trial$region <- c("north", "south")[trial$cluster %% 2 + 1]
#' h2x2_analyse(trial, plan, covariates = "region")
#' h2x2_analyse(trial, plan, subgroup = "region", test = "personal vs routine")
#' @export
h2x2_analyse <- function(data, plan, ..., outcome = "y", cluster = "cluster", arm = "x",
                         level = "z", subcluster = "subcluster", period = "period",
                         person = "person", exposure = "exposure", total = NULL, event = NULL,
                         na_values = NULL, codes = NULL, time = NULL, covariates = NULL,
                         conditional = FALSE, subgroup = NULL, test = NULL, measure = NULL,
                         allocation = NULL, adjust_design = TRUE, as_is = NULL,
                         analysis = NULL, average = NULL, kind = NULL,
                         missing_covariates = "drop") {
  frame <- environment()
  if (...length() > 0L) refuse_extra(frame)
  datasets <- read_imputations(data)
  claims <- chosen_claims(plan, kind, test, measure, analysis, average)
  check_flag(adjust_design, "adjust_design")
  if (is.null(allocation) && !missing(adjust_design) && adjust_design) {
    reject(adjust_design, "adjust_design", "left out without `allocation`")
  }
  headers <- trial_headers(frame, take_rows(claims, 1L), datasets[[1L]])
  check_imputations(datasets, headers, take_rows(claims, 1L))
  trials <- each_imputation(datasets, function(data) read_given_trial(frame, claims, data, headers))
  trial <- as_one_trial(trials, data)
  trial$labels <- analysis_labels(claims, frame)
  trial$arguments <- typed_arguments(frame)
  if (is.null(kind)) ask(claims, "check_units", trial)
  if (trial$are_totals) claims <- as_totals(claims)
  trial$flow <- trial_flow(trial, datasets[[1L]], take_rows(claims, 1L))
  own <- seq_len(row_count(claims))
  tested <- if (is.null(subgroup)) with_interaction(claims) else claims
  found <- fit_claims(tested, trial, length(own))
  trial$covariates <- with_kept(trial$covariates, found)
  trial$has_sure_group <- found$floored[1L] == 1
  extra <- list(claims = take_rows(tested, -own), found = take_rows(found, -own))
  found <- take_rows(found, own)
  if (!is.null(allocation)) {
    trial$allocation$tests <- randomisation_test(claims, trial, found)
    found$p_randomisation <- trial$allocation$tests$p
  }
  new_analysis(claims, trial, found, extra)
}
