#' Describe a trial
#'
#' @description
#' A design holds what you assume about a trial, apart from its number of clusters. Every argument
#' may be a vector or, if it is itself a table or a ratio, a list of them. Only `sizes` and
#' `observed` are one value. The design has a row for each combination of values, so a sensitivity
#' analysis is the same call with a vector.
#'
#' The arguments are grouped below by the question that they answer. Most trials need only the first
#' three groups. `vignette("find")` has an example of each shape of trial, and `plot()` draws a
#' design.
#'
#' @param delta_x,delta_z,delta_xz,means,risks,rates,p0,rate0,measure,estimand
#'   **What do you expect?** Give a 2 by 2 by its effects, or any trial as a table.
#'   * `delta_x`, `delta_z` and `delta_xz` are the effects of the cluster-level treatment X, of the
#'     individual-level treatment Z, and their interaction, of either sign. Leave out any that your
#'     tests do not use. 0 is allowed, unless a test must detect it.
#'   * `means`, `risks` or `rates` is a table of each group's value: a matrix, or a data frame whose
#'     first column names the rows. Rows are up to 12 arms, randomised by cluster, and columns up to
#'     12 levels, randomised within one. `NA` is a group that does not exist. Or it is a vector
#'     named `neither`, `x`, `z` and `both`, which fills in the effects: without `both` there is no
#'     interaction on the scale of `measure`. See `vignette("planning")`.
#'   * `p0`, the risk with neither treatment, makes the outcome binary. Risks are population
#'     averages, between 0 and 1. `rate0`, the events for each person in one unit of time, makes it
#'     a count. An effect that is left out then counts as none. See `vignette("designs")`.
#'   * `measure` is `"difference"`, `"risk ratio"` or `"odds ratio"` for risks, and `"rate ratio"`
#'     (then the default) or `"difference"` for rates. With a ratio, effects and margins are ratios,
#'     not logarithms, and no effect is 1. `"hazard ratio"` makes the outcome the time to an event,
#'     and risks those of having it by `follow_up`.
#'   * `estimand` is `"controlled"` for each treatment's effect in the absence of the other, or
#'     `"natural"` for its effect averaged over the other's arms. See `vignette("planning")`.
#' @param rho,sigma2_y,sd,rho_upper,rho_latent,sd_z
#'   **How much does the outcome vary?** All are before adjusting for covariates.
#'   * `rho` is the intraclass correlation (ICC). For a binary outcome it is on the scale of
#'     proportions. `rho_latent`, the larger one of a logistic model, fills it in at the first
#'     group's risk.
#'   * `sigma2_y` is a continuous outcome's total variance. `sd`, its root, fills it in. Both may be
#'     left out only if no mean or effect is over 2 from 0, which are then in standard deviations.
#'   * `rho_upper` is the upper end of a 95% interval for `rho`, as from [h2x2_pilot()]. `power` is
#'     then the expected power (assurance), at which solvers aim. `NA` takes the ICC as known.
#'   * `sd_z` is the standard deviation, between clusters, of the effect of Z on a continuous
#'     outcome. Above 0 it needs two levels, and `analysis = "robust"` or `"gee"`.
#' @param m_bar,CV,sizes,size_model
#'   **How large are the clusters?**
#'   * `m_bar` is the mean number of people recruited in one, above 2 (or 2, if `CV` is 0) and at
#'     most 1e9. Any starting value will do for [h2x2_cluster_size()] and [h2x2_cheapest()].
#'   * `CV` is the sizes' standard deviation over their mean.
#'   * `sizes` lists up to 1e6 real ones, as a vector or a one-way [table()]. It fills in `m_bar`
#'     and `CV`, but power uses the sizes themselves. Empty clusters are dropped with a message.
#'     A first or last size that is the sum of the others is an error.
#'   * `size_model` is how power allows for `CV`. `"approximate"` is the published second-order
#'     formula, which asks for far too many clusters when `CV` is large. `"gamma"` averages over the
#'     sizes that the simulator draws, for any `CV` up to 10. The default is `"gamma"` if any `CV`
#'     is above 1, and otherwise `"approximate"`. Listed `sizes` need neither.
#' @param pi_x,pi_z,ratio_x,ratio_z,within,observed
#'   **Who gets what?** The default is equal shares.
#'   * `pi_x` is the share of clusters that get X, and `pi_z` that of people who get Z.
#'   * `ratio_x` is instead the arms' relative numbers of clusters, by name or in order, and
#'     `ratio_z` the levels' relative shares: a vector, or a matrix where arms differ.
#'   * `within` is `"simple"`, which tosses a coin for each person, or `"blocked"`, which keeps the
#'     shares in every cluster.
#'   * `observed` names levels that people belong to and are not randomised to, such as a subgroup.
#'     It needs `within = "simple"`. Their shares should be the same in all arms: if they are not,
#'     the plan cautions, and [h2x2_analyse()] will not pool them. At a baseline each has a mean
#'     of its own, which is planned as that of the first group with it.
#' @param attrition,cluster_attrition
#'   **Who is lost?** The shares of people, each independently, and of whole clusters. Each arm
#'   keeps `floor(its clusters * (1 - cluster_attrition))`. `n`, `people` and costs count all.
#'   With a time to an event, people who are lost are analysed until then.
#' @param r2_cluster,r2_individual,cluster_covariates
#'   **What do covariates explain?** For a continuous outcome only.
#'   * `r2_cluster` and `r2_individual` are their shares of the variance between and within
#'     clusters. A positive `r2_cluster` costs one degree of freedom.
#'   * `cluster_covariates` instead counts those of clusters, up to 50. Each costs a degree of
#'     freedom, power allows for their chance imbalance, and the simulator draws and fits them. It
#'     serves `analysis = "robust"` and `"lmm"`, without subclusters or periods.
#' @param margin_x,margin_z,better
#'   **Is the claim non-inferiority?** A table takes its margins in `test`.
#'   * A margin is the effect under the null hypothesis, with its sign: `delta_x = 0, margin_x = -2`
#'     shows that X lowers the outcome by less than 2. With `sides = 2`, the 95% interval must
#'     exclude the margin, so the type I error is `alpha / 2`.
#'   * `better` says which outcomes are, `"higher"` or `"lower"`. A test of X or Z with a margin, or
#'     with one side, succeeds only on that side. Left out, a margin is taken as one of
#'     non-inferiority, and an effect beyond it in every scenario is an error. A comparison's margin
#'     must look on the better side, unless it names the control first. A plan whose scenarios
#'     straddle a margin gains this column.
#' @param follow_up,accrual,cv_rate,dispersion
#'   **How do events arise over time?** Counts are analysed by a Poisson GEE, without `rho_upper` or
#'   subclusters. A time to an event is analysed by Cox's model, without subclusters or periods.
#'   * `follow_up` is the time for which each person's events are counted, in each period. For a
#'     time to an event, the risks, `attrition` and `rho` are all by then, at constant hazards.
#'   * `accrual` is the time over which people enter such a trial, evenly. All are followed until
#'     the last has had `follow_up`. If nobody is followed for longer than that, leave it at 0.
#'   * `cv_rate` is the coefficient of variation of the clusters' true rates, Hayes and Bennett's k,
#'     not that of their sizes. `rho`, the first group's ICC, may fill it in, and is then `NA`.
#'     For a time to an event it is that of their frailty, and a design keeps the one that it has.
#'   * `dispersion` is the variance of a person's own multiplier of their rate: 1 / size of the
#'     negative binomial. 0 makes counts Poisson within a cluster.
#' @param subcluster_size,rho_subcluster,z_unit
#'   **Are there subclusters?** See `vignette("designs")`.
#'   * `subcluster_size` is the people for each doctor, class or household. They fill subclusters in
#'     turn, and `m_bar` is still the people in a cluster.
#'   * `rho_subcluster` is the correlation of two people in one subcluster, at least `rho`, which is
#'     then that of two in different ones.
#'   * `z_unit` is what the levels are randomised by: `"person"` or `"subcluster"`.
#'     `within = "blocked"` blocks people in their subcluster, and subclusters in their cluster.
#' @param schedule,periods,cac,iac,decay,sd_x
#'   **Are there periods?** Any subclusters last through them all. Periods and subclusters take no
#'   `sd_z`, and treat `size_model` as `"gamma"`.
#'   * `schedule` is `"baseline"`, `"crossover"` or `"wedge"`, or a matrix of up to 60 sequences by
#'     60 periods. Its cells are the arms' names, or 0, 1, ... for the arms in order, `"baseline"`
#'     for a period before either treatment, or `NA` for one that is not measured. `m_bar` is then
#'     the people in a cluster in each period, `ratio_x` shares clusters among the sequences, and
#'     `pi_x` is filled in as the share of cluster-periods treated.
#'   * `periods` is how many a word has, by default 2. A baseline is the first, and a crossover
#'     rotates the arms. A wedge needs it, and has one sequence fewer. It fills in `schedule`. In a
#'     wedge of more than two arms, each after the first is one more period since the switch, and
#'     the last one lasts.
#'   * `cac` is the correlation of a cluster's true means in two periods, and of a subcluster's. A
#'     schedule needs it, and 1 is optimistic. `rho` is then the ICC within a period.
#'   * `iac` is the correlation of a person's own deviations in two periods, which makes the trial a
#'     cohort. Each person keeps their level, and anyone lost is lost from all periods. Left out,
#'     each period has new people. A sequence's arms must have the same levels and shares, except
#'     for any that randomises only one, such as a pure control. Counts need a `dispersion`, and
#'     risks that differ limit it.
#'   * `decay = "cluster"` makes `cac` that of adjacent periods, so that periods `s` and `t` have
#'     `cac^abs(s - t)`. `"both"` does the same for `iac`. An unmeasured period still counts.
#'     Three or more periods with an `iac`, or a `cac` below 1, need one of these or `"none"`.
#'   * `sd_x` is the standard deviation, between clusters, of the second of two arms' effect on a
#'     continuous outcome. It is independent of their means. `sd` and `rho` are the first arm's.
#' @param average
#'   **Whose effect is it?** That matters if large clusters respond otherwise than small ones.
#'   `"people"` weighs every person equally, or for counts all their time, and `"clusters"` every
#'   cluster. `"model"` takes the working model's weights, which are the most precise. The first two
#'   need `analysis = "robust"`, and no `schedule`.
#' @param ... Must be empty. The arguments after it in the usage need their full names.
#'
#' @return A data frame of class `h2x2_design`, with up to 1e7 rows. Earlier arguments vary faster.
#'   It has a column for each argument before `...`, and for each later one that is used. See
#'   [h2x2_plan] for working with it, and [as_h2x2_design()] for a sheet of scenarios.
#' @family planner functions
#' @inheritSection H2x2Factorial-package Vignettes
#' @examples
#' h2x2_design(delta_x = 0.25, rho = c(0.01, 0.05), m_bar = 50, CV = 0.6, attrition = 0.1)
#'
#' h2x2_design(risks = c(neither = 0.3, x = 0.22), measure = "odds ratio", rho = 0.03, m_bar = 40)
#'
#' bleeding <- rbind(routine = c(none = 39, yearly = 35, twice = 33), personal = c(33, 30, 28))
#' plot(h2x2_design(means = bleeding, sd = 24, rho = 0.05, m_bar = 25))
#'
#' h2x2_design(rates = rbind(usual = 0.0148, nets = 0.0104), cv_rate = 0.29, m_bar = 424)
#'
#' h2x2_design(
#'   risks = rbind(usual = 0.3, new = 0.22), measure = "hazard ratio", follow_up = 24, accrual = 12,
#'   rho = 0.03, m_bar = 50
#' )
#'
#' pilot <- data.frame(clinic = rep(c("A", "B", "C", "D"), c(12, 40, 25, 71)))
#' h2x2_design(delta_x = 0.25, rho = 0.05, sizes = table(pilot$clinic))
#' @export
h2x2_design <- function(delta_x = NA, delta_z = NA, delta_xz = NA, rho, m_bar, CV = 0, sizes = NULL,
                        sigma2_y = 1, pi_x = 0.5, pi_z = 0.5, within = "simple", attrition = 0,
                        r2_cluster = 0, r2_individual = 0, estimand = "controlled", ...,
                        sd = NULL, size_model = NULL, cluster_attrition = 0,
                        margin_x = NULL, margin_z = NULL, p0 = NULL, measure = "difference",
                        risks = NULL, sd_z = 0, rho_upper = NULL, better = NULL,
                        means = NULL, ratio_x = NULL, ratio_z = NULL, observed = NULL,
                        rho_latent = NULL, rates = NULL, rate0 = NULL, follow_up = 1,
                        cv_rate = NULL, dispersion = 0, subcluster_size = NULL,
                        rho_subcluster = NULL, z_unit = "person", schedule = NULL, periods = NULL,
                        cac = NULL, iac = NULL, cluster_covariates = NULL, decay = NULL,
                        sd_x = 0, average = "model", accrual = 0) {
  frame <- environment()
  if (...length() > 0L) refuse_extra(frame)
  refuse_sheet(delta_x)
  refuse_abbreviations(frame)
  given <- Filter(function(name) !is_missing(name, frame), design_columns)
  if (!is.null(sizes)) {
    check_not_both("sizes", c("m_bar", "CV"), given)
    sizes <- check_sizes(sizes)
    m_bar <- mean(sizes)
    CV <- sizes_cv(sizes)
  } else if (missing(m_bar)) {
    stop_argument(
      "m_bar", "is missing. Give the mean cluster size, above 2, or list the `sizes`. ",
      "If you will solve for the cluster size, any starting value will do."
    )
  }
  if (!is.null(rho_latent)) {
    check_not_both("rho_latent", "rho", given)
    rho <- check_field(rho_latent, "rho_latent")
  } else if (missing(rho)) {
    if (length(c(rates, rate0, cv_rate)) == 0L) reject_missing("rho", rules$rho$allowed)
    rho <- NA_real_
  }
  if (!is.null(sd)) {
    check_not_both("sd", "sigma2_y", given)
    sigma2_y <- check_field(sd, "sd")^2
  }
  groups <- group_arguments(frame, given)
  rows <- cross_arguments(frame, given, groups$values)
  left_out <- setdiff(c(if (is.null(sd)) "sigma2_y", names(ratio_columns)), given)
  rows[left_out] <- lapply(left_out, usual_column, rows = rows)
  rows <- fill_shares(name_measure(rows))
  if (!is.null(groups$four)) rows <- with_effects_of(rows, groups$four)
  if (!is.null(rho_latent)) rows <- with_latent_icc(rows, rows$rho)
  rows <- with_rate_variation(rows)
  check_design(rows)
  check_standardised(rows, "sigma2_y" %in% left_out, groups$four)
  check_decay_is_given(rows)
  ordered_frame(rows, "h2x2_design")
}

# Every combination of the arguments, with ratios and schedules as text.
cross_arguments <- function(frame, given, groups) {
  ratios <- ratio_arguments(frame, given)
  schedules <- if (!is.null(frame$schedule)) list(schedule = schedule_scenarios(frame$schedule))
  values <- c(design_values(frame, given), groups, lapply(c(ratios, schedules), seq_along))
  if (!is.null(frame$periods)) values$periods <- check_field(frame$periods, "periods")
  check_rows(lengths(values), names(values))
  rows <- cross_values(values[intersect(c(design_columns, "periods"), names(values))])
  with_ratio_texts(with_schedules(rows, schedules$schedule), ratios)
}

# The `values` that a table and `observed` give to columns, and any `four` of a 2 by 2.
group_arguments <- function(frame, given) {
  name <- Filter(function(name) !is.null(frame[[name]]), table_columns)
  if (length(name) > 1L) {
    kinds <- vapply(name, function(table) outcome_with_table(table)$name, "")
    stop_argument(
      name[1L], "is for a ", kinds[1L], " outcome, and `", name[2L], "` for a ", kinds[2L],
      " one. Give one."
    )
  }
  values <- list()
  if (!is.null(frame$observed)) {
    values$observed <- vapply(as_scenarios(frame$observed), observed_to_text, "")
  }
  if (length(name) == 0L) {
    return(list(values = values))
  }
  check_not_both(name, c(outcome_with_table(name)$base, effect_columns), given)
  if (is_table_argument(frame[[name]])) {
    return(list(values = replace(values, name, list(table_argument_to_text(frame[[name]], name)))))
  }
  four <- check_four_groups(frame[[name]], name)
  values[outcome_with_table(name)$base] <- four[["neither"]]
  list(values = values, four = four)
}

ratio_arguments <- function(frame, given) {
  names <- Filter(function(name) !is.null(frame[[name]]), ratio_columns)
  for (share in names(names)) check_not_both(names[[share]], share, given)
  lapply(stats::setNames(nm = unname(names)), function(name) as_scenarios(frame[[name]]))
}

# A list gives scenarios, where one value is itself a vector.
as_scenarios <- function(x) {
  if (is.list(x) && !is.data.frame(x) && length(x) > 0L) unname(x) else list(x)
}

# The checked arguments of h2x2_design(), less the optional ones that were left out.
design_values <- function(frame, given) {
  is_used <- function(name) !fields[[name]]$optional || name %in% given && !is.null(frame[[name]])
  names <- Filter(is_used, setdiff(design_columns, written_columns))
  is_scaled <- any(lengths(mget(scaled_columns, frame)) > 0L)
  left_out <- setdiff("rho", given)
  values <- lapply(stats::setNames(nm = names), function(name) {
    if (name != "sizes") {
      check_field(frame[[name]], name,
                  name %in% c(effect_columns, if (is_scaled) "sigma2_y", left_out))
    } else if (is.null(frame$sizes)) {
      NA_character_
    } else {
      sentences(format_elements(frame$sizes))
    }
  })
  is_open <- is.null(frame$size_model) && is.null(frame$sizes)
  if (is_open && any(values$CV > 1)) values$size_model <- "gamma"
  values
}

refuse_sheet <- function(delta_x) {
  if (is.data.frame(delta_x)) {
    stop_argument("delta_x", "is a data frame. For a sheet of scenarios, use as_h2x2_design().")
  }
}

check_not_both <- function(name, filled, given) {
  if (any(filled %in% given)) {
    them <- if (length(filled) > 1L) "them" else "that"
    stop_argument(
      name, "fills in ", format_names(filled), ". Give either it or ", them, ", not both."
    )
  }
}

# The fields of `rows`, with those at `index` replaced.
put_rows <- function(rows, index, new) {
  for (column in intersect(names(new), known_columns)) {
    if (is.null(rows[[column]])) rows[[column]] <- rep(NA, row_count(rows))
    rows[[column]][index] <- new[[column]]
  }
  rows
}

ordered_frame <- function(rows, class) {
  new_frame(restore_own_names(rows[plan_order(names(rows))]), class)
}

# The places of fields in their order, then of the user's columns, whose names may repeat. Working
# columns, which start with a dot, are left out.
plan_order <- function(names) {
  c(stats::na.omit(match(known_columns, names)), which(is_own(names)))
}
