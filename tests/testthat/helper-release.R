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
