# What may lie between a cluster and its people, subclusters or periods, and what each rules out.

subcluster_columns <- c("subcluster_size", "rho_subcluster", "z_unit")
period_columns <- c("schedule", "cac", "iac")

has_subclusters <- function(rows) {
  is_given(rows, "subcluster_size")
}

is_layered <- function(rows) {
  has_subclusters(rows) | has_schedule(rows)
}

is_cohort <- function(rows) {
  is_given(rows, "iac")
}

randomises_subclusters <- function(rows) {
  has_subclusters(rows) & column_of(rows, "z_unit") == "subcluster"
}

# A mean size that a solver finds is a multiple of this.
size_step <- function(rows) {
  ifelse(has_subclusters(rows), column_of(rows, "subcluster_size"), 1)
}

least_size <- function(rows) {
  size_step(rows) * ceiling(min_cluster_size / size_step(rows))
}

# Subclusters or cluster-periods in a cluster, roughly.
units_in_cluster <- function(rows) {
  if (!any(is_layered(rows))) {
    return(rep(1, row_count(rows)))
  }
  ifelse(has_schedule(rows), count_periods(rows),
         ceiling(rows$m_bar / size_step(rows))^has_subclusters(rows))
}

# The rows at another ICC, with subclusters keeping their share of the variance within clusters.
with_icc <- function(rows, rho) {
  if (any(has_subclusters(rows))) {
    share <- (rows$rho_subcluster - rows$rho) / (1 - rows$rho)
    rows$rho_subcluster <- pmin(rho + share * (1 - rho), below_one)
  }
  replace(rows, "rho", list(rho))
}

check_layers <- function(rows) {
  if (!any(c(subcluster_columns, period_columns) %in% names(rows))) {
    return()
  }
  reject_rows(
    has_subclusters(rows) & has_schedule(rows), rows, "subcluster_size",
    "left out with a `schedule`",
    "A design has one or the other. A baseline can enter through `r2_cluster` and `r2_individual`."
  )
  for (name in c("subcluster_size", "schedule")) {
    reject_rows(
      is_given(rows, name) & is_outcome(rows, "count"), rows, name, "left out for a count outcome",
      "Plan whether each person has any event, with `risks`, or each one's rate, with `means`."
    )
  }
  reject_rows(
    is_layered(rows) & column_of(rows, "sd_z") > 0, rows, "sd_z", "0 with subclusters or periods",
    "`analysis = \"gee\"` stays valid if the effect varies between clusters, but has less power."
  )
  check_subclusters(rows)
  check_periods(rows)
}

check_subclusters <- function(rows) {
  own <- has_subclusters(rows)
  for (name in subcluster_columns[-1L]) {
    reject_rows(
      !own & !column_of(rows, name) %in% fields[[name]]$default, rows, name,
      "left out unless there is a `subcluster_size`"
    )
  }
  reject_rows(
    own & !is_given(rows, "rho_subcluster"), rows, "rho_subcluster", "given with `subcluster_size`",
    paste("It is the correlation of two people in one subcluster, and `rho` that of two in",
          "different ones.")
  )
  low <- column_of(rows, "rho_subcluster") < rows$rho
  reject_rows(
    low, rows, "rho_subcluster", paste("at least `rho`,", format_value(rows$rho[which(low)[1L]])),
    "People in one subcluster also share their cluster, so it is the sum of both parts."
  )
  few <- rows$m_bar < column_of(rows, "subcluster_size")
  reject_rows(
    few, rows, "m_bar",
    paste("at least `subcluster_size`,", format_value(rows$subcluster_size[which(few)[1L]])),
    "It counts the people in a cluster, not its subclusters."
  )
}

check_periods <- function(rows) {
  own <- has_schedule(rows)
  for (name in period_columns[-1L]) {
    reject_rows(!own & is_given(rows, name), rows, name, "left out unless there is a `schedule`")
  }
  reject_rows(
    own & !is_given(rows, "cac"), rows, "cac", "given with a `schedule`",
    "It is the correlation of a cluster's true means in two periods. 1 is optimistic."
  )
  reject_rows(
    is_cohort(rows) & !is_continuous(rows), rows, "iac",
    "left out unless the outcome is continuous",
    "Plan it with new people in each period."
  )
  if (any(is_cohort(rows))) {
    reject_rows(
      is_cohort(rows) & has_uneven_levels(rows), rows, "iac",
      "left out if the arms differ in their levels or in `ratio_z`",
      "A member of a cohort keeps one level in every period."
    )
  }
  has_baseline <- per_row(schedules_of(rows), function(schedule) -1 %in% schedule, NA)
  reject_rows(
    has_baseline & is_given(rows, "observed"), rows, "observed", "left out with a baseline period",
    "That has one mean for all levels. Make it a period in the first arm instead."
  )
  is_taken <- per_row(tables_of(rows), function(table) "baseline" %in% rownames(table), NA)
  reject_rows(has_baseline & is_taken, rows, "schedule",
              "without a baseline if an arm has that name")
}

has_uneven_levels <- function(rows) {
  differ <- function(x) anyNA(x) || max(abs(t(x / rowSums(x)) - x[1L, ] / sum(x[1L, ]))) > 1e-12
  per_row(tables_of(rows), anyNA, FALSE) | per_row(ratios_of(rows, "ratio_z"), differ, FALSE)
}

check_layered_analysis <- function(rows) {
  reject_rows(
    is_layered(rows) & !column_of(rows, "analysis") %in% c("lmm", "gee"), rows, "analysis",
    "\"lmm\" or \"gee\" with subclusters or periods"
  )
  if (any(has_schedule(rows))) {
    reject_rows(
      claim_figures(rows, has_schedule(rows))$confounded == 1, rows, "test",
      "one that the `schedule` can tell from the effects of periods",
      "Its arms are confounded with period: some period must have clusters in both."
    )
  }
}

# In subclusters or cluster-periods.
max_simulated_units <- 1e6

layer_simulation_limits <- function(rows) {
  list(list(
    rows = is_layered(rows) & (rows$n * units_in_cluster(rows) > max_simulated_units |
                                 rows$n * rows$m_bar > 1e9),
    name = "n", allowed = "small enough for 1e6 subclusters or cluster-periods, and 1e9 people,"
  ))
}

# Those that a trial's data have.
layer_columns <- function(row) {
  c("subcluster", "period", "person")[c(has_subclusters(row), has_schedule(row), is_cohort(row))]
}
