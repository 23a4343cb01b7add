# When a plan should be checked by simulation, and what a simulation shows.

# vignette("simulation") derives these from its map, and a test holds them to it.
few_clusters <- 30
unequal_cv <- 0.6

# How rarely chance alone may raise an alarm.
false_alarm_rate <- 0.005

# The share of failed fits above which the user is told.
tolerated_failures <- 0.01

has_few_clusters <- function(rows) {
  pmin(rows$n_treated, rows$n - rows$n_treated) < few_clusters / 2
}

# `NA` where a row has not been simulated.
simulation_findings <- function(rows) {
  column <- function(name) if (is.null(rows[[name]])) NA * rows$power else rows[[name]]
  nsim <- column("nsim")
  rejections <- round(column("sim_power") * nsim)
  false_rejections <- round(column("sim_type1") * nsim)
  list(
    short = stats::pbinom(rejections, nsim, rows$power) < false_alarm_rate,
    inflated = stats::pbinom(false_rejections - 1, nsim, rows$alpha, FALSE) < false_alarm_rate,
    failing = column("failed") > tolerated_failures
  )
}

# Sentences for a printed plan. `labels` names its rows.
plan_advice <- function(rows, labels) {
  findings <- simulation_findings(rows)
  unchecked <- is.na(findings$short) & !is.na(rows$power)
  note <- function(marked, finding, advice = NULL) {
    marked <- which(marked)
    where <- if (length(labels) > 1L) locate(labels[marked], "row")
    if (length(marked) > 0L) paste0(finding, where, advice, ".")
  }
  check <- ", the formula can be off. Check it with h2x2_simulate()"
  c(
    note(is.na(rows$power), "The target is out of reach"),
    note(unchecked & has_few_clusters(rows), "With so few clusters in an arm", check),
    note(unchecked & rows$CV > unequal_cv, "With such unequal clusters", check),
    note(
      findings$short & rows$solved != "simulated_clusters",
      "Simulated power falls short of the formula's",
      ". To size the trial by simulation, use h2x2_clusters(method = \"simulation\")"
    ),
    note(
      findings$short & rows$solved == "simulated_clusters",
      "Simulated power falls short of the formula's", ". The number of clusters allows for that"
    ),
    note(findings$inflated, "The simulated type I error exceeds alpha by more than chance"),
    note(
      findings$failing, "Over 1% of simulated trials could not be fitted",
      ". They count as not rejected"
    )
  )
}
