#' An analysis, for a paper or for other packages
#'
#' `summary()` describes each group and the fitted model. `plot()` draws a forest plot, with any
#' margin, or for a time to an event Kaplan and Meier's curves.
#' `coef()`, `vcov()`, `confint()` and `tidy()` give the claims on the scale of the link, as
#' they do for [glm()]: for a ratio, its logarithm. For a table and for paragraphs, see
#' [h2x2_table()] and [h2x2_report()].
#'
#' All take an analysis whose rows have been picked, or renamed in `test` or `claim`. All but
#' `summary()`, `glance()`, `nobs()` and `update()` take several that `rbind()` has joined. That
#' puts secondary outcomes last, and names different ones in a column `outcome`. The plot gives each
#' scale its own axis. The covariance of two models' estimates is `NA`, as is all of a test of
#' several parts.
#'
#' Results are of different trials if they share no cluster or no arm's name, or put the same
#' clusters in different arms. Those have no report together, and no table or plot unless a column
#' `label` tells them apart.
#'
#' `update()` runs the analysis again, with the arguments given in place of its own, where `NULL`
#' leaves one out. A new `kind` leaves out the old `event`, `total`, `exposure`, `time` and
#' `measure`. The data are found by their name, and are never stored with a result. One of a time
#' to an event keeps its curves, which show when each group's events were.
#'
#' @param object,x A result of [h2x2_analyse()].
#' @param parm The names or numbers of some rows. By default, all.
#' @param level,conf.level The level of two-sided intervals, whatever that of the plan.
#' @param conf.int Whether to add the columns `conf.low` and `conf.high`.
#' @param exponentiate Whether to give ratios and their intervals, and not their logarithms.
#' @param main,xlab,xlim A title, and the axis's label and ends, in the units of `estimate`.
#' @param type `"forest"`, or `"survival"` for the curves of up to 12 groups above their numbers at
#'   risk. They are of all the people, without covariates or subgroups, and means over any
#'   imputations. Over 1,000 times of events are thinned to that many.
#' @param cluster_treatment,individual_treatment Names for the two treatments of a 2 by 2.
#' @param ... For `plot()`, graphical parameters of the points, such as `col` or `pch`, or the
#'   curves' `col`, `lty`, `lwd`, `ylab` and `ylim`. For
#'   `rbind()` results, and for `update()` arguments of [h2x2_analyse()]. Otherwise not used.
#' @param evaluate Whether to run the call, or only to give it.
#' @return `summary()` gives a list of class `h2x2_summary`:
#'
#' * `groups` has each group's `clusters` and `people`, a cohort's `measurements`, or the `rows` of
#'   totals. It counts those left out as the outcome is `missing` or another value `incomplete`, and
#'   the `clusters_lost` to that. Then come `mean` and `sd`, or `events` with `risk` or with
#'   `exposure` and `rate`, and any `standardised` risk or rate.
#' * `subgroups` has the same in each subgroup, without the losses, or is `NULL`.
#' * `estimates` has the analysis's own rows, and `correlations` the fitted ones.
#' * `over_time` has any fitted rate of decay (`cac`, `cac_subcluster` and `iac`) and `sd_x`. Under
#'   decay, the correlations between periods are those of adjacent ones.
#' * `working` has the same for a working model of estimating equations, with `sd_x` in SDs, or is
#'   `NULL`. The others are REML's, except in a logistic mixed model.
#' * `beside` has the estimates that a report gives beside each claim's own: `what` says if one is
#'   over people, over clusters, or on another measure.
#' * `icc` has, for two levels, that correlation with its 95% `lower` and `upper` limits.
#'
#' `nobs()` counts the observations analysed. `df.residual()` gives the least of the claims' degrees
#' of freedom, which is what mice needs to pool them.
#'
#' `tidy()` and `glance()`, which need the generics package, give data frames: with a row for each
#' claim, and with one for the model.
#' @family planner functions
#' @examples
#' plan <- h2x2_design(0.7, 0.8, p0 = 0.4, measure = "risk ratio", rho = 0.03, m_bar = 50) |>
#'   h2x2_power(n = 40, test = c(Training = "cluster", Reminders = "individual"))
#' result <- h2x2_analyse(h2x2_data(plan, seed = 1), plan)
#' summary(result)
#' exp(confint(result, level = 0.9))
#' plot(result)
#' @name h2x2_analysis
NULL

term_names <- function(rows) {
  names <- if (is.null(rows[["claim"]])) rows$test else or_else(rows$claim, rows$test)
  for (part in rows[intersect(c("subgroup", "outcome", "label"), names(rows))]) {
    names <- ifelse(is.na(part), names, paste0(names, ": ", part))
  }
  make.unique(names, " ")
}

linked_limits <- function(rows, level, name) {
  level <- check_number(level, name, argument_rules$power)
  critical <- by_formula("t_critical", 1 - level, replace(rows$df, is.na(rows$se), Inf))
  to_link(rows, rows$estimate) + outer(critical * rows$se, c(-1, 1))
}

#' @rdname h2x2_analysis
#' @importFrom stats coef
#' @export
coef.h2x2_analysis <- function(object, ...) {
  rows <- read_findings(object, "object")
  stats::setNames(to_link(rows, rows$estimate), term_names(rows))
}

#' @rdname h2x2_analysis
#' @importFrom stats vcov
#' @export
vcov.h2x2_analysis <- function(object, ...) {
  rows <- read_findings(object, "object")
  names <- term_names(rows)
  covariance <- matrix(NA_real_, length(names), length(names), dimnames = list(names, names))
  for (own in split(seq_along(names), rows$analysis)) {
    record <- notes_of(object)[[rows$analysis[own[1L]]]]$record
    if (is.null(record)) refuse_unrecorded("object")
    covariance[own, own] <- record$covariance[rows$place[own], rows$place[own]]
  }
  covariance
}

#' @rdname h2x2_analysis
#' @importFrom stats confint
#' @export
confint.h2x2_analysis <- function(object, parm, level = 0.95, ...) {
  rows <- read_findings(object, "object")
  limits <- linked_limits(rows, level, "level")
  names <- term_names(rows)
  dimnames(limits) <- list(names, paste(format_number(50 * (1 + c(-1, 1) * level), 6L), "%"))
  if (missing(parm)) {
    return(limits)
  }
  known <- if (is.numeric(parm)) seq_along(names) else if (is.character(parm)) names
  if (is.null(known) || !all(parm %in% known)) {
    reject(parm, "parm", paste("row numbers, or among", format_some(format_elements(names))))
  }
  limits[parm, , drop = FALSE]
}

#' @rdname h2x2_analysis
#' @importFrom stats df.residual
#' @export
df.residual.h2x2_analysis <- function(object, ...) {
  min(read_findings(object, "object")$df)
}

#' @rdname h2x2_analysis
#' @importFrom stats nobs
#' @export
nobs.h2x2_analysis <- function(object, ...) {
  read_notes(object, "object")$record$counts$observations
}

#' @rdname h2x2_analysis
#' @exportS3Method generics::tidy
tidy.h2x2_analysis <- function(x, conf.int = FALSE, conf.level = 0.95, exponentiate = FALSE, ...) {
  rows <- read_findings(x, "x")
  estimate <- to_link(rows, rows$estimate)
  null <- to_link(rows, or_else(rows$margin, no_effect(rows)))
  if (check_flag(exponentiate, "exponentiate") && !all(is_ratio(rows))) {
    reject(TRUE, "exponentiate", "FALSE for a difference")
  }
  shown <- if (exponentiate) exp else identity
  limits <- shown(linked_limits(rows, conf.level, "conf.level"))
  new_frame(Filter(length, c(
    list(
      term = term_names(rows), subgroup = rows[["subgroup"]], estimate = shown(estimate),
      std.error = rows$se, statistic = (estimate - null) / rows$se, df = rows$df,
      p.value = rows[["p"]], adj.p.value = rows[["p_adjusted"]],
      interaction.p.value = rows[["p_interaction"]],
      randomisation.p.value = rows[["p_randomisation"]]
    ),
    if (check_flag(conf.int, "conf.int")) list(conf.low = limits[, 1L], conf.high = limits[, 2L])
  )))
}

#' @rdname h2x2_analysis
#' @exportS3Method generics::glance
glance.h2x2_analysis <- function(x, ...) {
  record <- read_notes(x, "x")$record
  fit <- record$fit
  inner <- fit$correlations[-1L]
  new_frame(c(
    list(
      analysis = fit$analysis, nobs = record$counts$observations, clusters = record$counts$clusters,
      dropped = record$counts$dropped, df.residual = df.residual(x), sigma = fit$sigma,
      icc = unname(c(fit$correlations, NA_real_)[1L]), icc.low = fit$lower, icc.high = fit$upper
    ),
    stats::setNames(as.list(inner), sprintf("icc.%s", as.character(names(inner)))),
    as.list(fit$over_time)
  ))
}

#' @rdname h2x2_analysis
#' @export
summary.h2x2_analysis <- function(object, ...) {
  record <- only_record(object)
  if (is.null(record)) {
    return(NextMethod())
  }
  fit <- record$fit
  structure(
    list(
      groups = new_frame(record$groups),
      subgroups = if (!is.null(record$subgroups)) new_frame(record$subgroups),
      estimates = object, correlations = fit$correlations, over_time = fit$over_time,
      working = fit[["working"]],
      beside = if (!is.null(record[["beside"]])) {
        tests <- list(test = record$claims$test[record$beside$place])
        new_frame(c(tests, record$beside[c("what", "measure", "estimate", "lower", "upper")]))
      },
      icc = if (!is.na(fit$lower)) {
        c(estimate = fit$correlations[[1L]], lower = fit$lower, upper = fit$upper)
      }
    ),
    class = "h2x2_summary"
  )
}

#' @export
print.h2x2_summary <- function(x, ...) {
  for (groups in Filter(length, x[c("groups", "subgroups")])) {
    writeLines(c(as_grid(headed_cells(groups), length(groups)), ""))
  }
  print(x$estimates)
  invisible(x)
}
