# The calls whose results fixtures/release-3.0.0.rds holds. Never change one: add a new list.
released_calls <- function() {
  plain <- h2x2_design(
    0.4, -0.3, 0.5, c(0, 0.05), 30, c(0, 0.6, 1), NULL, 1.5, 0.4, 0.3, c("simple", "blocked"),
    0.1, 0.2, 0.3, c("controlled", "natural")
  )
  named <- h2x2_design(
    estimand = "natural", m_bar = 40, rho = c(0.02, 0.2), sigma2_y = 225, delta_xz = 6,
    delta_z = 3, delta_x = 4, attrition = c(0, 0.1), CV = 0.5
  )
  listed <- h2x2_design(0.5, 0.4, 0.6, 0.03, sizes = c(2, 9, 31, 120), attr = 0.2, est = "natural")
  large <- h2x2_design(0.2, 0.05, 0.1, 0.01, 1500.5, 0.4, pi_z = 0.35, attrition = 0.05)
  uneven <- h2x2_design(0.5, 0.3, 0.6, 0.15, 6, c(1.3, 1.95), estimand = "natural")
  design <- rbind(plain, named, listed)
  # From 3.1.0 the formula for a CV above 1 is corrected. The simulated trials are not.
  simulated <- c("n", "sim_power", "sim_se", "sim_type1", "singular", "failed", "nsim", "seed")
  list(
    design = design,
    power_by_position = h2x2_power(design, 23, all_tests, 0.01, FALSE),
    power_by_name = h2x2_power(correction = TRUE, test = all_tests, n = 12, design = design),
    clusters_by_position = h2x2_clusters(design, 0.9, 3, "formula", all_tests, 0.1, FALSE),
    clusters_by_name = h2x2_clusters(test = all_tests, pow = 0.85, design = design),
    size_by_position = h2x2_cluster_size(design, 400, 0.7, all_tests, 0.025, FALSE),
    size_by_name = h2x2_cluster_size(test = all_tests, power = 0.9, n = 301, design = design),
    effect_by_position = h2x2_effect(design, 15, 0.9, all_tests, 0.01, FALSE),
    effect_by_name = h2x2_effect(test = all_tests, n = 20, design = design),
    cheapest_by_position = h2x2_cheapest(named, 1:2 * 900, 40, 0.9, NULL, all_tests, 0.1, FALSE, 1),
    cheapest_by_name = h2x2_cheapest(design, cost_person = c(5, 9), cost_cluster = 300),
    budget = h2x2_cheapest(design, c(treated = 700, control = 100), 8, budget = c(2e4, 4e4)),
    simulate_by_position = h2x2_simulate(h2x2_power(design, c(7, 40), all_tests), 1500, 11, 1),
    simulate_by_name = h2x2_simulate(seed = -3, plan = h2x2_clusters(named, correction = FALSE)),
    simulate_large = h2x2_simulate(h2x2_power(large, 9, all_tests), nsim = 3000, seed = 2),
    simulate_uneven = h2x2_simulate(h2x2_power(uneven, 30, all_tests), 3000, 4)[simulated],
    simulate_from_stream = {
      set.seed(8)
      h2x2_simulate(h2x2_power(listed, 10), 2000)
    },
    sized_by_position = h2x2_clusters(named, 0.8, 2, "simulation", "joint", 0.05, TRUE, 999, 5, 2),
    sized_by_name = h2x2_clusters(listed, method = "simulation", seed = 6, test = all_tests),
    sized_uneven = h2x2_clusters(
      uneven, c(0.7, 0.8, 0.9),
      method = "simulation", nsim = 200, seed = 7
    )[simulated]
  )
}

# Likewise for fixtures/release-3.1.0.rds.
released_calls_3_1 <- function() {
  shared <- list(rho = 0.04, m_bar = 30, CV = c(0, 0.6), estimand = c("controlled", "natural"))
  design <- function(...) do.call(h2x2_design, c(list(...), shared))
  risks <- c(neither = 0.4, x = 0.27, z = 0.3, both = 0.25)
  binary <- design(risks = risks, measure = c("difference", "risk ratio", "odds ratio"), pi_z = 0.4)
  odds <- design(0.5, 1.6, 0.7, p0 = 0.3, measure = "odds ratio", within = "blocked", pi_x = 0.4)
  uncertain <- rbind(
    design(0.4, 0.3, 0.5, rho_upper = 0.12, r2_cluster = 0.3, cluster_attrition = 0.1),
    design(risks = risks, rho_upper = 0.1, attrition = 0.2)
  )
  varying <- design(4, -3, 5, sd = 10, sd_z = c(0, 2), attrition = 0.1, pi_x = 0.6, pi_z = 0.3)
  margins <- rbind(
    design(0, 0.1, margin_x = -0.3, margin_z = -0.2, size_model = "gamma"),
    design(1, 0.9, p0 = 0.3, measure = "risk ratio", margin_x = 1.4, margin_z = 1.3)
  )
  listed <- h2x2_design(risks = risks, rho = 0.05, sizes = c(3, 20, 700), within = "blocked")
  single <- all_tests[1:3]
  plain <- design(0.4, 0.3, 0.5, attrition = c(0, 0.2), r2_cluster = c(0, 0.3))
  simulate <- function(..., seed) suppressWarnings(h2x2_simulate(h2x2_power(...), 600, seed))
  list(
    gee = simulate(binary, c(9, 30), all_tests, correction = c(TRUE, FALSE), seed = 1),
    glmm = simulate(odds, c(9, 30), all_tests, analysis = "glmm", seed = 2),
    uncertain = simulate(uncertain, 21, all_tests, seed = 3),
    varying = simulate(varying, 17, all_tests, analysis = "gee", seed = 4),
    margins = simulate(margins, 40, single[1:2], sides = 1:2, seed = 5),
    satterthwaite = simulate(plain, c(6, 15), single, analysis = "satterthwaite", seed = 6),
    listed = simulate(listed, 14, all_tests, seed = 7),
    clusters = h2x2_clusters(rbind(binary, uncertain, varying), test = all_tests),
    # The upgrade step for outcomes that are separate trials.
    one_trial = do.call(rbind, unname(lapply(
      split(as_h2x2_design(margins), !is.na(margins$p0)), h2x2_clusters, 0.9, test = single[1:2],
      one_trial = TRUE
    ))),
    size = h2x2_cluster_size(plain, 40, test = single, analysis = "satterthwaite"),
    effect = h2x2_effect(rbind(binary, uncertain, varying), 60, test = all_tests),
    effect_at_margin = h2x2_effect(margins, 60, test = single[1:2]),
    cheapest = h2x2_cheapest(rbind(binary, varying), c(300, 900), 20, test = single),
    allocated = h2x2_cheapest(plain, c(300, 1500), 20, choose_pi_x = TRUE),
    sized = h2x2_clusters(odds, method = "simulation", nsim = 400, seed = 8, analysis = "glmm"),
    data = lapply(list(binary, varying[5, ], uncertain), function(x) h2x2_data(h2x2_power(x, 6), 9))
  )
}
