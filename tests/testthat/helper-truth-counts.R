# Random trials with counts, for the sweep for truth. Their rates are the risks of a table's case.

draw_count_case <- function() {
  case <- draw_table_case(c("risk ratio", "difference"))
  case$design[c("rho", "rho_upper")] <- NULL
  case$design <- utils::modifyList(case$design, list(
    measure = sub("risk", "rate", case$measure), follow_up = one_of(0.5, 1, 12),
    cv_rate = one_of(0.05, 0.15, 0.3, 0.7), dispersion = one_of(0, 0.5, 2)
  ))
  replace(case, c("argument", "variance"), list("rates", count_variance))
}

count_variance <- function(row, case, weights, rho) {
  rates <- link_of(case$measure)$linkinv(case$table$cells)
  own <- 1 / (rates * row$follow_up) + row$dispersion * (1 + row$cv_rate^2)
  arms <- table_arms(row, case$table$ratio_x)
  of_arm <- function(arm) {
    used <- !is.na(weights[arm, ])
    precision <- prop.table(case$table$ratio_z[arm, used]) / own[arm, used]
    total <- row$cv_rate^2 + 1 / sum(precision)
    cluster <- cluster_covariance(row, row$cv_rate^2 / total, prop.table(precision))
    w <- (weights * if (case$measure == "difference") rates else 1)[arm, used]
    total * drop(w %*% cluster$all %*% w) / arms[arm]
  }
  c(sum(vapply(seq_along(arms), of_arm, 0)), table_df(row, weights, arms, NA))
}

random_count_findings <- function() table_findings(draw_count_case())
