test_that("power and type I error match lme's in every row of simulation.csv", {
  use_counted_analyses()
  cases <- read_fixture("simulation.csv")
  plan <- do.call(rbind, lapply(split(cases, seq_len(nrow(cases))), function(row) {
    h2x2_power(design_of(row), row$n, row$test, correction = row$correction)
  }))
  simulated <- h2x2_simulate(plan, nsim = 1e5, seed = 1)
  expect_within(simulated$sim_power, cases$lme_power, chance(cases$lme_power, cases$nsim, 1e5))
  expect_within(simulated$sim_type1, cases$lme_type1, chance(cases$lme_type1, cases$nsim, 1e5))
  expect_equal(simulated$sim_se, sqrt(simulated$sim_power * (1 - simulated$sim_power) / 1e5))
})

test_that("a balanced trial has the exact power of the t test", {
  design <- example_design(
    delta_x = 2.1, sigma2_y = 4, rho = 0.6, m_bar = 40, within = "blocked", estimand = "natural",
    r2_individual = 0.5
  )
  simulated <- h2x2_simulate(h2x2_power(design, 10), nsim = 2e5, seed = 1)
  exact <- power.t.test(5, 2.1, sqrt(4 * (0.6 + 0.4 * 0.5 / 40)), strict = TRUE)$power
  rates <- c(exact, 0.05)
  expect_within(c(simulated$sim_power, simulated$sim_type1), rates, chance(rates, 2e5, Inf))
})

test_that("listed sizes with attrition match trials drawn person by person", {
  use_counted_analyses()
  listed <- c(2, 3, 5, 60)
  set.seed(1)
  outcomes <- replicate(5000, {
    sizes <- rbinom(10, sample(c(listed, listed, sample(listed, 2))), 0.7)
    fit <- fit_people(draw_people(sizes, 5, rho = 0.1, effects = c(1, 0, 0)))
    if (is.null(fit)) {
      c(0, 0, 1)
    } else {
      c(fit$estimates[2]^2 / fit$covariance[2, 2] > qt(0.975, 8)^2, fit$lambda == 0, 0)
    }
  })
  plan <- h2x2_power(h2x2_design(1, rho = 0.1, sizes = listed, attrition = 0.3), 10)
  simulated <- suppressWarnings(h2x2_simulate(plan, nsim = 1e5, seed = 1))
  rates <- unlist(simulated[c("sim_power", "singular", "failed")])
  expect_within(rates, rowMeans(outcomes), chance(rates, 5000, 1e5))
})

test_that("failed fits are counted as not rejected, and reported", {
  plan <- h2x2_power(example_design(delta_x = 1000, sd = 1, m_bar = 3), 4)
  expect_warning(simulated <- h2x2_simulate(plan, seed = 1), class = "h2x2_failed_fits")
  # An arm of six people fails if all, or none, are on Z.
  expect_gt(simulated$failed, 1 - (62 / 64)^2 - chance(0.06, 20000, Inf))
  expect_equal(simulated$sim_power + simulated$failed, 1)
  expect_text(printed(simulated), "could not be fitted")
})

grid <- h2x2_power(
  rbind(
    example_design(CV = c(0, 0.7), within = c("simple", "blocked")),
    h2x2_design(0.3, 0.2, 0.4, rho = 0.1, sizes = c(5, 9, 40), attrition = 0.2)
  ),
  n = 11, test = c("cluster", "joint")
)
simulate_grid <- function(plan, threads = 1) {
  H2x2Factorial::h2x2_simulate(plan, nsim = 3000, seed = 9, threads = threads)
}
environment(simulate_grid) <- baseenv()
rows <- split(grid, seq_len(nrow(grid)))

expect_same_rows <- function(parts) {
  expect_identical(as.list(do.call(rbind, parts)), as.list(simulate_grid(grid)))
}

test_that("a row's result does not depend on threads or on other rows", {
  expect_identical(simulate_grid(grid, threads = 2), simulate_grid(grid))
  expect_same_rows(lapply(rows, simulate_grid))
})

test_that("forked workers give the same results after threads have run in the parent", {
  skip_on_os("windows")
  simulate_grid(grid, threads = 2)
  expect_same_rows(parallel::mclapply(rows, simulate_grid, mc.cores = 2))
})

test_that("a PSOCK cluster gives the same results", {
  skip_on_cran()
  workers <- parallel::makePSOCKcluster(2)
  on.exit(parallel::stopCluster(workers))
  parallel::clusterCall(workers, eval, call(".libPaths", .libPaths()))
  expect_same_rows(parallel::parLapply(workers, rows, simulate_grid))
})

test_that("set.seed() works, the seed is recorded, and a given seed leaves R's stream alone", {
  set.seed(1)
  first <- h2x2_simulate(grid, 500)
  second <- h2x2_simulate(grid, 500)
  expect_false(identical(first$sim_power, second$sim_power))
  set.seed(1)
  expect_identical(h2x2_simulate(grid, 500), first)
  before <- .Random.seed
  expect_identical(h2x2_simulate(grid, 500, seed = first$seed[1]), first)
  expect_identical(.Random.seed, before)
})

test_that("a plan sized by simulation keeps its power under a fresh seed", {
  design <- example_design(
    delta_x = c(0.4, 0.9), delta_z = 0.5, delta_xz = 0.7, m_bar = 30, CV = c(0.3, 1.3),
    estimand = c("controlled", "natural")
  )
  plan <- h2x2_clusters(design, method = "simulation", test = all_tests, seed = 1)
  expect_true(all(plan$sim_power >= 0.8) && any(plan$n <= 8))
  expect_identical(h2x2_simulate(plan, seed = 1), plan)
  expect_gte(min(h2x2_simulate(plan, seed = 2)$sim_power), 0.79)
  fewer <- h2x2_power(transform(plan[plan$n > 4, ], n = n - 2))
  expect_lt(max(suppressWarnings(h2x2_simulate(fewer, seed = 1))$sim_power), 0.8)
})

test_that("the formula is within about a point of simulation wherever a plan does not warn", {
  design <- h2x2_design(
    rho = c(0.01, 0.05, 0.2), m_bar = 30, CV = c(0, unequal_cv),
    estimand = c("controlled", "natural")
  )
  plan <- h2x2_simulate(h2x2_effect(design, analyses$lmm$few_clusters), nsim = 1e5, seed = 1)
  expect_within(plan$sim_power, plan$power, 0.012)
  expect_lt(max(plan$sim_type1), 0.055)
  for (analysis in c("satterthwaite", "gee")) {
    plan <- h2x2_effect(design, analyses[[analysis]]$few_clusters, analysis = analysis)
    plan <- h2x2_simulate(plan, nsim = 4e4, seed = 1)
    expect_within(plan$sim_power, plan$power, 0.012)
    expect_lt(max(plan$sim_type1), 0.06)
  }
})

test_that("limits are stated, and long runs can be interrupted", {
  expect_bad_argument(h2x2_simulate(grid, nsim = 2e9), "nsim", "1,000,000,000")
  expect_bad_argument(h2x2_simulate(grid, seed = 1.5), "seed")
  expect_bad_argument(h2x2_simulate(grid, threads = 0), "threads")
  expect_bad_argument(h2x2_simulate(h2x2_power(example_design(), 2e5)), "n", "100,000")
  expect_bad_argument(h2x2_simulate(example_design()), "plan", "h2x2_power()")
  expect_warning(
    h2x2_clusters(example_design(delta_x = 1e-3), method = "simulation"), "100,000 clusters"
  )
  expect_interruptible(h2x2_simulate(grid, nsim = 1e9))
  expect_interruptible(h2x2_clusters(grid, method = "simulation", nsim = 1e9))
})
