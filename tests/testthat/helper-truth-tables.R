# Random tables, comparisons and families for the sweep for truth. Each comparison is drawn as its
# words and, apart from the package, as its weights on the table.

draw_table <- function(measure) {
  shape <- one_of(c(2, 3), c(3, 2), c(3, 3), c(3, 1), c(1, 3), c(2, 2), c(4, 4))
  names <- list(
    c("usual", "low", "low dose", "tr\u00e8s, \"haut\"")[seq_len(shape[1])],
    c("none", "text", "call vs text", "50% more")[seq_len(shape[2])]
  )
  steps <- outer(seq_len(shape[1]), seq_len(shape[2]), function(a, l) a + l + 0.4 * a * l) - 2.4
  noise <- stats::runif(length(steps), -0.15, 0.15)
  cells <- (steps + noise) * one_of(0.6, -0.6) * typical_effect[[measure]] / max(shape - 2, 1)
  if (measure != "continuous") {
    link <- link_of(measure)$linkfun
    cells <- pmin(pmax(cells + link(0.35), link(0.02)), link(0.95))
  }
  shares <- matrix(one_of(1, seq_len(shape[2])), shape[1], shape[2], byrow = TRUE)
  if (all(shape > 1) && stats::runif(1) < 0.3) shares[shape[1], ] <- rev(seq_len(shape[2]))
  if (shape[1] > 2 && stats::runif(1) < 0.4) shares[1, -1] <- 0
  list(
    cells = matrix(replace(cells, shares == 0, NA), shape[1], dimnames = names),
    ratio_z = shares, ratio_x = one_of(rep(1, shape[1]), c(2, rep(1, shape[1] - 1)))
  )
}

draw_comparisons <- function(table) {
  shares <- table$ratio_z / rowSums(table$ratio_z)
  people <- table$ratio_x * shares
  names <- lapply(dimnames(table$cells), sub, pattern = "(.*(,|vs).*)", replacement = "`\\1`")
  last <- dim(shares)
  of <- function(weights) weights / sum(weights)
  arms <- function(used) of(people * (row(people) %in% used))
  levels <- function(used, against) {
    has <- function(set) rowSums(shares[, set, drop = FALSE])
    arms <- of(table$ratio_x * (has(used) > 0 & has(against) > 0))
    arms * shares * (col(shares) %in% used) / pmax(has(used), 1e-9)
  }
  group <- function(arm, level) (row(people) == arm) * (col(people) == level)
  named <- function(arm, level) paste0(names[[1]][arm], ":", names[[2]][level])
  pooled <- function(side) {
    paste(paste(names[[side]][-1], collapse = " + "), "vs", names[[side]][1])
  }
  apart <- function(arm) paste0("(", named(arm, last[2]), " vs ", named(arm, 1), ")")
  pair <- function(side) paste(names[[side]][2], "vs", names[[side]][1])
  found <- list()
  found[[paste(named(last[1], last[2]), "vs", named(1, 1))]] <-
    group(last[1], last[2]) - group(1, 1)
  if (last[1] > 1) {
    found[[pair(1)]] <- arms(2) - arms(1)
    found[[pooled(1)]] <- arms(2:last[1]) - arms(1)
  }
  if (last[2] > 1) {
    found[[pair(2)]] <- levels(2, 1) - levels(1, 2)
    found[[pooled(2)]] <- levels(2:last[2], 1) - levels(1, 2:last[2])
  }
  if (all(last > 1)) {
    found[[paste(apart(last[1]), "vs", apart(last[1] - 1))]] <- group(last[1], last[2]) -
      group(last[1], 1) - group(last[1] - 1, last[2]) + group(last[1] - 1, 1)
  }
  found[sample(length(found), one_of(1, 2, 2, 3))]
}

# A case names the `argument` that takes its table, and `variance()` derives a comparison's.
draw_table_case <- function(measures = c("continuous", "continuous", outcomes$binary$measures)) {
  measure <- do.call(one_of, as.list(measures))
  table <- draw_table(measure)
  case <- list(
    measure = measure, table = table, weights = draw_comparisons(table), tests = "cluster",
    analysis = draw_analysis(measure, "cluster"), question = draw_question(), margin = 0,
    design = draw_clustering(), through_csv = one_of(TRUE, FALSE), variance = table_variance,
    argument = if (measure == "continuous") "means" else "risks"
  )
  case$design <- c(case$design, draw_outcome(case))
  case$design[c("pi_x", "pi_z", "p0", "sd_z")] <- case$question$choose_pi_x <- NULL
  case$question$cost_cluster <- if (!is.null(case$question$cost_cluster)) {
    500 * seq_len(nrow(table$cells))
  }
  case$question$cost_person <- case$question$cost_person[1]
  if (identical(case$question$n, 12)) case$question$n <- 24
  if (case$analysis$analysis != "glmm" && stats::runif(1) < 0.25) case <- with_table_margin(case)
  if (case$question[[1]] != "h2x2_effect" && length(case$weights) > 1) {
    case$analysis$adjust <- one_of("none", "bonferroni", "holm", "dunnett")
    case$analysis$success <- one_of("each", "all", "any")
    case$question$one_trial <- NULL
  }
  case
}

# The first comparison must clear a margin on the other side of no difference.
with_table_margin <- function(case) {
  side <- sign(sum(case$weights[[1]] * case$table$cells, na.rm = TRUE))
  margin <- signif(as_measured(-side * typical_effect[[case$measure]] / 2, case$measure), 3)
  names(case$weights)[1] <- paste(names(case$weights)[1], if (side > 0) ">" else "<", margin)
  replace(case, "margin", as_linear(margin, case$measure))
}

ask_table_case <- function(case) {
  table <- case$table
  case$design[[case$argument]] <- replace(table$cells, TRUE,
                                          link_of(case$measure)$linkinv(table$cells))
  design <- do.call(h2x2_design, utils::modifyList(table[c("ratio_x", "ratio_z")], case$design))
  if (case$through_csv) design <- through_csv(design)
  given <- c(list(design, test = names(case$weights)), case$analysis, case$question[-1])
  suppressWarnings(suppressMessages(do.call(case$question[[1]], given)))
}

# Largest remainders, with ties to the later arm, less the clusters that are lost.
table_arms <- function(row, ratio) {
  exact <- row$n * ratio / sum(ratio)
  arms <- floor(exact + 1e-9)
  extra <- order(-round(exact - arms, 9), -seq_along(arms))[seq_len(row$n - sum(arms))]
  floor((arms + seq_along(arms) %in% extra) * (1 - cell_or(row, "cluster_attrition", 0)) + 1e-9)
}

table_df <- function(row, weights, arms, share) {
  df <- sum(arms - 1) - cell_or(row, "cluster_covariates", row$r2_cluster > 0)
  analysis <- cell_or(row, "analysis", "lmm")
  if (analysis == "satterthwaite") {
    within <- sum(arms) * (row$m_bar * (1 - row$attrition) - 1) - sum(!is.na(weights)) +
      length(arms)
    1 / (share^2 / df + (1 - share)^2 / within)
  } else if (row$correction && analysis == "gee") {
    df - sum((arms - 1)[rowSums(abs(weights), na.rm = TRUE) < 1e-12])
  } else if (row$correction && any(abs(rowSums(weights, na.rm = TRUE)) > 1e-9)) {
    df
  } else {
    Inf
  }
}

# The variance of a comparison, its degrees of freedom, and its part between clusters.
table_variance <- function(row, case, weights, rho) {
  cells <- case$table$cells
  arms <- table_arms(row, case$table$ratio_x)
  scaled <- weights * cell_spreads(c(row, p0 = if (case$measure != "continuous") 0.5), cells)
  parts <- rowSums(vapply(seq_along(arms), FUN.VALUE = c(0, 0), function(arm) {
    used <- !is.na(cells[arm, ])
    cluster <- cluster_covariance(row, rho, prop.table(case$table$ratio_z[arm, used]))
    w <- scaled[arm, used]
    c(w %*% cluster$all %*% w, sum(w)^2 * cluster$shared) / arms[arm]
  }))
  c(parts[1], table_df(row, weights, arms, parts[2] / parts[1]), parts[2])
}

# The power of one comparison at the level `alpha`.
table_power <- function(row, case, alpha) {
  place <- match(row$test, names(case$weights))
  cells <- case$table$cells
  weights <- replace(case$weights[[place]], is.na(cells), NA)
  distance <- cell_or(row, "effect", sum(weights * cells, na.rm = TRUE)) -
    (place == 1) * case$margin
  if (anyNA(case$variance(row, case, weights, row$rho))) {
    return(NA)
  }
  over_icc(row, function(rho) {
    found <- case$variance(row, case, weights, rho)
    critical <- stats::qt(1 - alpha / cell_or(row, "sides", 2), found[2])
    power <- function(variance) oracle_tail(critical, found[2], abs(distance) / sqrt(variance))
    k <- cell_or(row, "cluster_covariates", 0)
    if (k == 0) {
      return(power(found[1]))
    }
    spare <- sum(table_arms(row, case$table$ratio_x) - 1) - k
    left <- function(p) stats::qbeta(p, (spare + 1) / 2, k / 2)
    at <- function(p) vapply(found[1] + found[3] * (1 / left(p) - 1), power, 0)
    stats::integrate(at, 0, 1, abs.tol = 1e-5)$value
  })
}

# The analysis of a drawn trial is within chance of each comparison's value, with the formula's
# standard error.
check_analysis_finds <- function(plan, case) {
  is_plain <- plan$solved[1] != "effect" && is.null(plan$rho_upper) && !any(plan$analysis == "glmm")
  large <- h2x2_power(replace(plan, "m_bar", min(plan$m_bar[1], 40)), n = 600)
  found <- h2x2_analyse(h2x2_data(large, 1), large)
  unlist(lapply(seq_len(nrow(found) * is_plain), function(i) {
    weights <- replace(case$weights[[found$test[i]]], is.na(case$table$cells), NA)
    truth <- sum(weights * case$table$cells, na.rm = TRUE)
    se <- sqrt(case$variance(as.list(large[i, ]), case, weights, large$rho[i])[1])
    estimate <- if (grepl(
      "ratio", cell_or(large[i, ], "measure", "")
    )) log(found$estimate[i]) else found$estimate[i]
    c(
      unless(abs(estimate - truth) < 4.5 * found$se[i], "the analysis misses the truth"),
      unless(is.na(se) || abs(log(found$se[i] / se)) < 0.3, "the analysis has another error")
    )
  }))
}

# Holm's and Dunnett's powers lie between Bonferroni's and the unadjusted one.
check_table_power <- function(row, case) {
  adjust <- cell_or(row, "adjust", "none")
  count <- length(case$weights)
  least <- table_power(row, case, row$alpha / if (adjust == "none") 1 else count)
  most <- table_power(row, case, row$alpha / if (adjust == "bonferroni") count else 1)
  slack <- if (adjust %in% c("holm", "dunnett")) 0.002 else 1e-4
  aimed <- row[[switch(
    cell_or(row, "success", "each"), each = "power", paste0("power_", row$success)
  )]]
  c(
    if (!is.na(least)) {
      unless(row$power > least - slack & row$power < most + slack, "power is not that of the table")
    },
    unless(
      row$solved == "simulated_clusters" || !isTRUE(aimed < row$target_power - 1e-9),
      "the target is not reached"
    )
  )
}

check_family_simulation <- function(plan) {
  simulated <- suppressWarnings(h2x2_simulate(plan, 4000, seed = 1))
  gap <- c(simulated$sim_power_all - plan$power_all, simulated$sim_power_any - plan$power_any)
  is_cautioned <- grepl("formula|approximation|too often", printed(plan))
  is_adjusted <- cell_or(plan[1, ], "adjust", "none") != "none"
  level <- 1.5 * plan$alpha[1]
  too_often <- is_adjusted && isTRUE(simulated$sim_type1_any[1] > level + 4 * sqrt(level / 4000))
  c(
    unless(is_cautioned | gap > -0.05 & gap < 0.08, "the simulator disagrees on the family"),
    unless(is_cautioned || !too_often, "the family's type I error is inflated")
  )
}

check_table_report <- function(plan) {
  text <- suppressMessages(h2x2_report(plan))
  powers <- numbers_in(text, "(trial has|\n-) (over |nearly )?\\K[0-9.]+(?=% (expected )?power)")
  is_one_trial <- all(plan$n == plan$n[1] & plan$m_bar == plan$m_bar[1])
  c(
    unless(!grepl("edited|solving again|NA|NaN|out of reach", text), "the report doubts the plan"),
    unless(
      numbers_in(text, "recruit [*]{2}\\K[0-9,]+") == plan$n[1], "the report has another size"
    ),
    if (is_one_trial && plan$solved[1] != "simulated_clusters") {
      unless(
        length(powers) == nrow(plan) & abs(powers / 100 - plan$power) < 0.0012,
        "the report has another power"
      )
    }
  )
}

table_findings <- function(case) {
  plan <- ask_table_case(case)
  if (anyNA(plan$power)) {
    return(unless(plan$solved[1] != "power", "there is no power"))
  }
  # A detectable effect moves the risks, and so their variances.
  keeps_spreads <- plan$solved[1] != "effect" || case$measure == "continuous"
  units <- ask_each(plan, clusterings, "units")
  if (case$measure == "hazard ratio") units <- plan$m_bar / 5
  unique(c(
    if (keeps_spreads) unlist(lapply(plan_rows(plan), check_table_power, case)),
    unless(
      isTRUE(all.equal(h2x2_power(through_csv(plan))$power, plan$power)), "a file changes power"
    ),
    if (max(plan$n * units) < 2000) {
      c(
        check_simulation_agrees(replace(plan, "label", 1)),
        if (!is.null(plan$power_all)) check_family_simulation(plan)
      )
    },
    check_table_report(plan), check_analysis_finds(plan, case)
  ))
}

random_table_findings <- function() {
  case <- draw_table_case()
  if (case$analysis$analysis == "lmm") case$design$cluster_covariates <- one_of(NULL, 0, 1, 4)
  table_findings(case)
}

# Any kind of table under the default analysis, with any average. Its degrees of freedom follow from
# no short rule, so the simulator is the judge of its power.
random_robust_findings <- function(draw_case = one_of(draw_table_case, draw_table_case,
                                                      draw_count_case, draw_layered_case)) {
  case <- draw_case()
  case$analysis[c("analysis", "correction")] <- list(NULL, TRUE)
  average <- if (is.null(case$design$schedule)) one_of("model", "people", "clusters") else "model"
  case$design$average <- average
  of_model <- case$variance
  case$variance <- function(...) c(if (average == "model") of_model(...)[1] else NA, NA, NA)
  table_findings(case)
}
