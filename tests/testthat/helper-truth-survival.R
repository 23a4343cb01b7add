# Random trials with times to an event, for the sweep for truth. Their log hazards are the log risks
# of a table's case.

draw_survival_case <- function() {
  case <- draw_table_case("risk ratio")
  case$measure <- "hazard ratio"
  case$design <- utils::modifyList(case$design, list(
    measure = case$measure, follow_up = one_of(1, 12), accrual = one_of(0, 0, 2)
  ))
  if (!is.null(case$question$nsim)) case$question$nsim <- 200
  if (stats::runif(1) < 0.3) {
    case$design[c("rho", "rho_upper")] <- NULL
    case$design$cv_rate <- one_of(0, 0.2, 0.5)
  }
  replace(case, "variance", list(survival_variance))
}

survival_variance <- function(row, case, weights, rho) {
  risks <- link_of(case$measure)$linkinv(case$table$cells)
  arms <- table_arms(row, case$table$ratio_x)
  theta <- if (is.na(rho)) row$cv_rate^2 else clayton_theta(rho, stats::na.omit(risks[1, ])[1])
  variance <- cox_variance(row, risks, case$table$ratio_z, arms, weights, theta)
  c(variance, table_df(row, weights, arms, NA))
}

random_survival_findings <- function() table_findings(draw_survival_case())
