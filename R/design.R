#' Describe a trial
#'
#' A design holds what you assume about a trial, apart from its number of clusters. Every argument
#' may be a vector or, if it is itself a table or a ratio, a list of them. Only `sizes` and
#' `observed` are one value. The design has a row for each combination of values, so a sensitivity
#' analysis is the same call with a vector.
#'
#' Give a 2 by 2 by its effects, or any trial as a table of `means`, `risks` or `rates`: see
#' `vignette("tables")`. `plot()` draws a design's groups.
#'
#' @param delta_x,delta_z,delta_xz The effect of the cluster-level treatment X, the effect of the
#'   individual-level treatment Z, and their interaction, in the outcome's units and of either
#'   sign. Leave out any that your tests do not use. 0 is allowed, unless a test must detect it.
#' @param rho The intraclass correlation (ICC) before adjusting for covariates. For a binary outcome
#'   it is on the scale of proportions. For the larger one of a logistic model, use `rho_latent`.
#' @param m_bar The mean number of people recruited in a cluster, above 2 (or 2, if `CV` is 0) and
#'   at most 1e9. Any starting value will do for [h2x2_cluster_size()] and [h2x2_cheapest()], which
#'   replace it.
#' @param CV The coefficient of variation of cluster size: its standard deviation over its mean.
#' @param sizes Real or pilot cluster sizes, as a vector or a one-way [table()], instead of `m_bar`
#'   and `CV`. These are filled in as `mean(sizes)` and `sd(sizes) / mean(sizes)`, but power uses
#'   the sizes themselves. Empty clusters are dropped with a message. The limit is 1e6 sizes.
#' @param sigma2_y The outcome's total variance, before adjusting for covariates.
#' @param sd The outcome's standard deviation, instead of `sigma2_y`, which it fills in.
#' @param pi_x The share of clusters that get X.
#' @param pi_z The share of people who get Z.
#' @param within How people are randomised in a cluster: `"simple"` tosses a coin for each, and
#'   `"blocked"` gives Z to a share `pi_z` of every cluster.
#' @param attrition The share of people lost to follow-up, each independently of the others.
#' @param r2_cluster,r2_individual The shares of the variance between and within clusters that
#'   covariates explain. A positive `r2_cluster` costs one degree of freedom, unless
#'   `cluster_covariates` gives their number.
#' @param estimand `"controlled"` for each treatment's effect in the absence of the other, or
#'   `"natural"` for its effect averaged over the other's arms. `vignette("planning")` explains
#'   how to choose.
#' @param ... Must be empty. The arguments after it need their full names.
#' @param size_model How power allows for `CV`. `"approximate"` is the published second-order
#'   formula, which asks for far too many clusters when `CV` is large. `"gamma"` averages over the
#'   sizes that the simulator draws, for any `CV` up to 10. The default is `"gamma"` if any `CV` is
#'   above 1, and otherwise `"approximate"`. Listed `sizes` need neither.
#' @param cluster_attrition The share of whole clusters lost. Each arm keeps
#'   `floor(its clusters * (1 - cluster_attrition))` for the analysis. `n`, `people` and costs count
#'   those recruited.
#' @param margin_x,margin_z The effect under the null hypothesis, with its sign, for a
#'   non-inferiority trial: `delta_x = 0, margin_x = -2` shows that X lowers the outcome by less
#'   than 2. With `sides = 2`, the 95% interval must exclude the margin, so the type I error is
#'   `alpha / 2`.
#' @param better Which outcomes or risks are better, `"higher"` or `"lower"`. A test of X or Z with
#'   a margin, or with one side, succeeds only on that side. Left out, a margin is taken as one of
#'   non-inferiority, unless the effect lies beyond it in every scenario: that is sized as
#'   superiority by the margin, with a warning. A plan whose scenarios straddle a margin gains this
#'   column.
#' @param p0 The risk with neither treatment, which makes the outcome binary. Risks are population
#'   averages, and must all lie between 0 and 1. An effect that is left out counts as none. A binary
#'   outcome has no `sigma2_y` or covariates. See `vignette("binary")`.
#' @param measure For a binary outcome: `"difference"`, `"risk ratio"` or `"odds ratio"`. For
#'   counts: `"rate ratio"`, which is then the default, or `"difference"`. With a ratio, effects and
#'   margins are ratios, not logarithms, and no effect is 1.
#' @param risks The risks named `neither`, `x`, `z` and `both`, instead of `p0` and the effects,
#'   which they fill in. Without `both` there is no interaction on the scale of `measure`.
#'   Or a table of risks, like `means`.
#' @param sd_z The standard deviation, between clusters, of the effect of Z, in the units of a
#'   continuous outcome. Above 0 it needs `analysis = "gee"`, which is then the default.
#' @param rho_upper The upper end of a 95% interval for the ICC, as from [h2x2_pilot()]. `power` is
#'   then the expected power (assurance), and every solver aims at that. It is the mean over a
#'   normal distribution of `sqrt(rho / (1 - rho))`, set to 0 where negative, with `rho` as its
#'   median and `rho_upper` as its 97.5% point. `NA` takes the ICC as known.
#' @param means A table of each group's mean, instead of the effects: a matrix, or a data frame
#'   whose first column names the rows. Rows are up to 12 arms, randomised by cluster, and columns
#'   up to 12 levels, randomised within a cluster. `NA` is a group that does not exist. One column
#'   is a plain cluster trial, and one row a multisite trial. A vector is named like `risks`. A
#'   table takes its margins in `test`, and `sd_z` only if it has two levels.
#' @param ratio_x The arms' relative numbers of clusters, by name or in order, instead of `pi_x`.
#'   The default is equal arms.
#' @param ratio_z The levels' relative shares, instead of `pi_z`: a vector, or a matrix where arms
#'   differ. The default is equal shares of the groups that exist.
#' @param observed Names of levels that people belong to and are not randomised to, such as a
#'   subgroup. It needs `within = "simple"`, and changes only the words.
#' @param rho_latent A binary outcome's ICC on the logistic latent scale, instead of `rho`, which it
#'   fills in at `p0` or at the risk of a table's first group. `rho_upper` stays on the scale of
#'   proportions.
#' @param rates,rate0 Events for each person in one unit of time, which make the outcome a count: a
#'   table or vector like `risks`, or the rate with neither treatment. Counts are analysed by a
#'   Poisson GEE, and take no `sigma2_y`, covariates, `sd_z` or `rho_upper`. With one level, a
#'   difference, equal sizes and `correction = FALSE`, the clusters are those of Hayes and Bennett's
#'   formula, less the one in each arm that they add. See `vignette("counts")`.
#' @param follow_up The time for which each person's events are counted.
#' @param cv_rate The coefficient of variation of the clusters' true rates, Hayes and Bennett's k.
#'   It is not `CV`, which is that of their sizes. Counts need it or `rho`, their ICC in the first
#'   group, which fills it in and is then `NA`.
#' @param dispersion The variance of a person's own multiplier of their rate, which is 1 / size of
#'   the negative binomial. 0 makes counts Poisson within a cluster.
#' @param subcluster_size The people for each doctor, class or household. They fill subclusters in
#'   turn, and `m_bar` is still the people in a cluster. See `vignette("layers")`.
#' @param rho_subcluster The correlation of two people in one subcluster, at least `rho`, which is
#'   then that of two in different ones.
#' @param z_unit What the levels are randomised by: `"person"` or `"subcluster"`.
#'   `within = "blocked"` blocks people in their subcluster, and subclusters in their cluster.
#' @param schedule A matrix of up to 60 sequences by 60 periods. Its cells are the arms' names, or
#'   0, 1, ... for the arms in order, `"baseline"` for a period before either treatment, or `NA` for
#'   one that is not measured. Or a word: `"baseline"`, `"crossover"` or `"wedge"`. `m_bar` is then
#'   the people in a cluster in each period, `ratio_x` shares clusters among the sequences, and
#'   `pi_x` is filled in as the share of cluster-periods treated. A design has subclusters or a
#'   schedule, not both. Neither takes counts or `sd_z`, and both treat `size_model` as `"gamma"`.
#' @param periods With a word, how many. The default is 2. A baseline is the first, and a crossover
#'   rotates the arms. A wedge needs it, and has one sequence fewer. It fills in `schedule`.
#' @param cac The correlation of a cluster's true means in two periods. A schedule needs it, and 1
#'   is optimistic. `rho` is then the ICC within a period.
#' @param iac The correlation of a person's own deviations in two periods, which makes the trial a
#'   cohort, for a continuous outcome. Each person keeps their level, and anyone lost is lost from
#'   all periods. Left out, each period has new people.
#' @param cluster_covariates How many cluster-level covariates lie behind `r2_cluster`, up to 50.
#'   Each costs a degree of freedom, power allows for their chance imbalance between the arms, and
#'   the simulator draws and fits them. It serves `analysis = "lmm"`, without subclusters or
#'   periods.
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
                        cac = NULL, iac = NULL, cluster_covariates = NULL) {
  frame <- environment()
  if (...length() > 0L) refuse_extra(frame)
  refuse_sheet(delta_x)
  if (!missing(sigma2_y)) refuse_sigma(sigma2_y)
  given <- Filter(function(name) !eval(call("missing", as.name(name)), frame), design_columns)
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
    if (is.null(rates) && is.null(rate0)) reject_missing("rho", rules$rho$allowed)
    rho <- NA_real_
  }
  if (!is.null(sd)) {
    check_not_both("sd", "sigma2_y", given)
    sigma2_y <- check_field(sd, "sd")^2
  }
  groups <- group_arguments(frame, given)
  rows <- cross_arguments(frame, given, groups$values)
  left_out <- setdiff(c(if (is.null(sd)) "sigma2_y", names(ratio_columns)), given)
  rows[left_out] <- lapply(left_out, function(name) fields[[name]]$usual(rows))
  rows <- fill_shares(name_measure(rows))
  if (!is.null(groups$four)) rows <- with_effects_of(rows, groups$four)
  if (!is.null(rho_latent)) rows <- with_latent_icc(rows, rows$rho)
  rows <- with_rate_variation(rows)
  check_design(rows)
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
  names <- Filter(is_used, setdiff(design_columns, names(field_values("read"))))
  is_scaled <- any(lengths(mget(names(outcome_by_column), frame)) > 0L)
  left_out <- setdiff("rho", given)
  values <- lapply(stats::setNames(nm = names), function(name) {
    if (name != "sizes") {
      check_field(frame[[name]], name,
                  name %in% c(effect_columns, if (is_scaled) "sigma2_y", left_out))
    } else if (is.null(frame$sizes)) {
      NA_character_
    } else {
      sizes_to_text(frame$sizes)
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

# Every combination, with the first varying fastest.
cross_values <- function(values) {
  sizes <- lengths(values)
  runs <- cumprod(c(1, sizes))
  Map(rep, values, each = runs[seq_along(sizes)], length.out = prod(sizes))
}

take_rows <- function(rows, index) {
  lapply(rows, function(x) if (is.null(dim(x))) x[index] else x[index, , drop = FALSE])
}

# The fields of `rows`, with those at `index` replaced.
put_rows <- function(rows, index, new) {
  for (column in intersect(names(new), known_columns)) {
    if (is.null(rows[[column]])) rows[[column]] <- rep(NA, row_count(rows))
    rows[[column]][index] <- new[[column]]
  }
  rows
}
