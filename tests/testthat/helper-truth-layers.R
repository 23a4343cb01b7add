# Random trials with subclusters or periods, for the sweep for truth.

draw_schedule_case <- function(case) {
  arms <- nrow(case$table$cells)
  is_even <- nrow(unique(case$table$ratio_z)) == 1
  parallel <- matrix(seq_len(arms) - 1, arms, 2)
  stepped <- cbind(0, rbind(parallel, cbind(0, seq_len(arms) - 1), c(arms - 1, NA)))
  schedule <- one_of(cbind(-1, parallel), outer(seq_len(arms), 1:3, `+`) %% arms, stepped)
  case$table$sequences <- one_of(rep(1, nrow(schedule)), c(2, rep(1, nrow(schedule) - 1)))
  case$table$schedule <- schedule
  keeps_levels <- is_even || min(schedule, na.rm = TRUE) < 0
  case$design <- c(
    case$design,
    list(schedule = ifelse(schedule < 0, "baseline", schedule), ratio_x = case$table$sequences),
    cac = one_of(0.5, 0.9, 1), decay = "none",
    iac = if (keeps_levels && case$measure == "continuous") sometimes(
      0.5, 0.6
    )
  )
  case$question$cost_cluster <- case$question$cost_cluster[1]
  # Comparisons average over the arms' cluster-periods.
  case$table$ratio_x <- vapply(seq_len(arms) - 1, FUN.VALUE = 0, function(arm) {
    sum(case$table$sequences * (schedule == arm), na.rm = TRUE)
  })
  weights <- draw_comparisons(case$table)
  if (length(weights) == 1) case$analysis[c("adjust", "success")] <- NULL
  replace(case, c("weights", "margin"), list(weights, 0))
}

# With an analysis that layers can have, and often with sizes at which the formula is exact.
with_layered_sizes <- function(case) {
  case$analysis$analysis <- one_of("gee", if (case$measure == "continuous") "lmm" else "gee")
  if (stats::runif(1) < 0.6) {
    case$design[c("CV", "sizes", "attrition")] <- NULL
    case$design$m_bar <- one_of(12, 14)
  }
  if (identical(case$question$method, "simulation")) case$question$nsim <- 400
  replace(case, "variance", list(layered_variance))
}

draw_layered_case <- function() {
  case <- with_layered_sizes(draw_table_case())
  if (stats::runif(1) < 0.55) {
    return(draw_schedule_case(case))
  }
  case$design <- c(
    case$design, subcluster_size = one_of(2, 4), rho_subcluster = one_of(0.1, 0.25),
    z_unit = one_of("person", "subcluster")
  )
  case
}

# The correlations of a cluster's deviations, and of a person's, between these periods.
time_kernels <- function(row, periods) {
  lag <- abs(outer(periods, periods, `-`))
  decay <- cell_or(row, "decay", "none")
  list(
    cluster = cell_or(row, "cac", 1)^(if (decay == "none") lag > 0 else lag),
    person = cell_or(row, "iac", 0)^(if (decay == "both") lag else lag > 0)
  )
}

# One cluster's measurements in these `periods` and `arms`: the place of each one's `period`, who
# `draws` its level and in which `block`, and their covariance.
measurements_of <- function(row, rho, periods, arms) {
  period <- rep(seq_along(periods), each = row$m_bar)
  is_cohort <- !is.na(cell_or(row, "iac", NA))
  number <- rep(seq_len(row$m_bar), length(periods))
  person <- if (is_cohort) number else seq_along(period)
  unit <- ceiling(number / cell_or(row, "subcluster_size", row$m_bar))
  same <- function(x) outer(x, x, `==`)
  share <- (cell_or(row, "rho_subcluster", row$rho) - row$rho) / (1 - row$rho)
  kernels <- time_kernels(row, periods[period])
  slope <- if (cell_or(row, "sd_x", 0) > 0) row$sd_x^2 / row$sigma2_y else 0
  by_subcluster <- cell_or(row, "z_unit", "") == "subcluster"
  list(
    period = period, draws = if (by_subcluster) unit else person,
    block = if (by_subcluster) 0 * unit else unit + 1000 * period * !is_cohort,
    covariance = (rho * (1 - row$r2_cluster) + (1 - rho) * share * same(unit)) * kernels$cluster +
      (1 - rho) * (1 - share) * (1 - row$r2_individual) * same(person) * kernels$person +
      slope * tcrossprod(arms[period] == 2)
  )
}

# The chance of each pair of levels for two draws from one block.
level_pairs <- function(size, shares, within) {
  if (within == "simple" || size < 2) {
    return(shares %o% shares)
  }
  totals <- size * c(rev(cumsum(rev(shares))), 0)
  cuts <- sort(c(0, round(totals, 9) %% 1, 1))
  Reduce(`+`, lapply(seq_along(cuts)[-1], function(i) {
    counts <- -diff(ceiling(round(totals, 9) - mean(cuts[i - 0:1])))
    diff(cuts)[i - 1] * (counts %o% counts - diag(counts, length(counts)))
  })) / (size * (size - 1))
}

# The mean of X' V^-1 X for one cluster. `rows[[t]]` has the row of X for each level in period t.
expected_information <- function(cluster, rows, shares, within) {
  weights <- solve(cluster$covariance)
  is_one <- outer(cluster$draws, cluster$draws, `==`)
  total <- 0
  for (t in seq_along(rows)) {
    for (u in seq_along(rows)) {
      at <- outer(cluster$period == t, cluster$period == u)
      chances <- sum(weights * at) * shares[[t]] %o% shares[[u]]
      for (block in intersect(cluster$block[cluster$period == t],
                              cluster$block[cluster$period == u])) {
        own <- weights * at * outer(cluster$block == block, cluster$block == block)
        p <- shares[[t]]
        pairs <- level_pairs(length(unique(cluster$draws[cluster$block == block])), p, within)
        chances <- chances + sum(own[is_one]) * diag(p, length(p)) + sum(own[!is_one]) * pairs -
          sum(own) * p %o% p
      }
      total <- total + t(rows[[t]]) %*% chances %*% rows[[u]]
    }
  }
  total
}

layered_df <- function(row, weights, clusters) {
  is_within <- all(abs(rowSums(weights, na.rm = TRUE)) < 1e-9)
  is_gee <- cell_or(row, "analysis", "lmm") == "gee"
  if (all(row$correction, is_within, !is_gee, identical(row$z_unit, "subcluster"))) {
    sum(clusters) * (ceiling(row$m_bar / row$subcluster_size) - 1) - sum(!is.na(weights)) +
      nrow(weights)
  } else if (!is.null(row$schedule)) {
    is_t <- row$correction & (is_gee | !is_within)
    if (is_t) sum(clusters) - nrow(weights) - (row$r2_cluster > 0) else Inf
  } else {
    table_df(row, weights, clusters, NA)
  }
}

# NA where the formula is not exact, or the matrices would be too large. Simulation checks those.
layered_variance <- function(row, case, weights, rho) {
  table <- case$table
  has_schedule <- !is.null(table$schedule)
  schedule <- if (has_schedule) table$schedule else cbind(seq_len(nrow(weights)) - 1)
  if (row$CV + row$attrition > 0 || row$m_bar * ncol(schedule) > 150) {
    return(c(NA, NA))
  }
  clusters <- table_arms(row, if (has_schedule) table$sequences else table$ratio_x)
  spreads <- cell_spreads(c(row, p0 = if (case$measure != "continuous") 0.5), table$cells)
  marks <- diag(length(weights) + ncol(schedule))
  total <- Reduce(`+`, lapply(seq_along(clusters), function(i) {
    periods <- which(!is.na(schedule[i, ]))
    arms <- schedule[i, periods] + 1
    from <- if (is.na(cell_or(row, "iac", NA))) pmax(arms, 1) else rep(max(arms), length(arms))
    used <- lapply(from, function(arm) which(table$ratio_z[arm, ] > 0))
    rows <- Map(periods, arms, used, f = function(period, arm, levels) {
      groups <- if (arm > 0) arm + (levels - 1) * nrow(weights) else 1 + 0 * levels
      shift <- marks[length(weights) + period + 0 * levels, , drop = FALSE]
      (marks[groups, , drop = FALSE] * (arm > 0) + shift * has_schedule) / spreads[groups]
    })
    shares <- Map(function(arm, levels) prop.table(table$ratio_z[arm, levels]), from, used)
    clusters[i] * expected_information(measurements_of(row, rho, periods, arms), rows, shares,
                                       row$within)
  }))
  c(estimable_variance(total, weights), layered_df(row, weights, clusters))
}

# From information whose first columns are the groups', and which need not have full rank.
estimable_variance <- function(information, weights) {
  parts <- eigen(information, TRUE)
  kept <- parts$values > 1e-10 * parts$values[1]
  weights <- c(replace(weights, is.na(weights), 0), numeric(nrow(information) - length(weights)))
  sum((weights %*% parts$vectors[, kept])^2 / parts$values[kept])
}

random_layered_findings <- function() table_findings(draw_layered_case())
