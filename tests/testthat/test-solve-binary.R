binary <- with_defaults(
  h2x2_design,
  risks = c(neither = 0.3, x = 0.22, z = 0.24), measure = "odds ratio", rho = 0.03, m_bar = 40
)

test_that("power and type I error match the gee and glmm rows of trials-simulation.csv", {
  skip_on_cran()
  use_counted_analyses()
  cases <- subset(read_fixture("trials-simulation.csv"), topic != "slope")
  expect_within(h2x2_power(cases)$power, cases$formula, 5.1e-5)
  expect_reference_rates(some_rows(cases, 12))
})

test_that("risks fill in the effects of each measure and estimand, and come back from them", {
  risks <- c(neither = 0.3, x = 0.22, z = 0.24, both = 0.2)
  design <- binary(
    risks = rev(risks), measure = outcomes$binary$measures, estimand = choices$estimand, pi_z = 0.4
  )
  expect_equal(design$delta_x[1:2], c(-0.08, 0.6 * -0.08 + 0.4 * -0.04))
  expect_equal(design$delta_z[c(3, 5)], c(0.24 / 0.3, 0.24 / 0.76 / (0.3 / 0.7)))
  expect_equal(as.data.frame(four_groups_of(design)), as.data.frame(lapply(risks, rep, 6)))
  expect_equal(four_groups_of(binary(measure = "risk ratio"))$both, 0.22 * 0.24 / 0.3)
  expect_identical(is.na(unlist(binary(risks = risks[1:2])[1:3], use.names = FALSE)), 1:3 > 1)
})

test_that("a two-arm trial has the textbook number of clusters", {
  design <- binary(risks = c(neither = 0.3, x = 0.22), measure = "difference", estimand = "natural")
  each <- (qnorm(0.975) + qnorm(0.8))^2 * (0.21 + 0.1716) / 0.08^2 * (1 + 39 * 0.03) / 40
  expect_identical(h2x2_clusters(design, correction = FALSE)$n, 2 * ceiling(each))
})

random_binary <- function(count, seed) {
  rows <- random_designs(count, seed)
  pick <- function(values) sample(values, count, replace = TRUE)
  rows[c("sigma2_y", "r2_cluster", "r2_individual")] <- NULL
  rows$p0 <- pick(c(0.3, 0.4))
  rows$measure <- pick(outcomes$binary$measures)
  scale <- c(difference = 0.12, `risk ratio` = 0.4, `odds ratio` = 1.5)[rows$measure]
  rows[effect_columns] <- lapply(
    rows[effect_columns], function(x) from_link(rows, unname(scale) * x)
  )
  rows$analysis <- ifelse(rows$measure == "odds ratio", pick(c("gee", "glmm")), NA)
  rows$cluster_attrition <- pick(c(0, 0.1))
  rows
}

test_that("each verb gives the smallest answer for a binary outcome", {
  designs <- random_binary(300, seed = 31)
  plan <- h2x2_clusters(designs, step = 1)
  fewer <- replace(plan, "n", plan$n - 1)[plan$n > 20, ]
  expect_true(
    all(plan$power >= plan$target_power) && all(h2x2_power(fewer)$power < fewer$target_power)
  )
  sized <- subset(h2x2_cluster_size(replace(plan, "n", plan$n + 9)), m_bar > 3)
  expect_true(all(h2x2_power(replace(sized, "m_bar", sized$m_bar - 1))$power < sized$target_power))

  found <- quietly_unreachable(h2x2_effect(designs, 60))
  solved <- !is.na(found$power)
  expect_gt(min(table(solved)), 5)
  expect_within(found$power[solved], found$target_power[solved], 1e-9)
  # No effect nearer to none reaches the target, and where there is no answer no effect does.
  for (share in c(1:19 / 20, 0.9999, 1.5, 2:6 * 2)) {
    along <- designs
    for (effect in effect_columns) {
      used <- uses_effect(along$test, effect)
      end <- ifelse(solved, found[[effect]], designs[[effect]])
      along[[effect]][used] <- from_link(along, share * to_link(along, end))[used]
    }
    possible <- Reduce(
      `&`, lapply(four_groups_of(transform(along, sigma2_y = NA)), is_between, c(1e-9, 1 - 1e-9))
    )
    along <- along[possible & (share < 1 | !solved), ]
    if (nrow(along) > 0) expect_true(all(h2x2_power(along, 60)$power < along$target_power))
  }
})

test_that("the cheapest binary trial matches a search of every design and allocation", {
  designs <- random_binary(200, seed = 32)
  designs <- designs[
    designs$measure == "odds ratio", !names(designs) %in% c("test", "alpha", "correction")
  ]
  designs[effect_columns] <- designs[effect_columns]^2.5
  designs$target_power <- pmin(designs$target_power, 0.7)
  for (any_arms in c(FALSE, TRUE)) {
    compared <- by_row(
      designs, function(row) expect_cheapest_of_all(row, sample(all_tests, sample(2, 1)), any_arms)
    )
    expect_gt(sum(compared), 15)
  }
})

test_that("the detectable effect is on the side given, or downward, and may be out of reach", {
  design <- h2x2_design(c(NA, 1.1), p0 = 0.3, measure = "odds ratio", rho = 0.03, m_bar = 40)
  expect_identical(h2x2_effect(design, 40)$delta_x > 1, c(FALSE, TRUE))
  expect_warning(none <- h2x2_effect(replace(design[1, ], "p0", 0.01), 6), "before a risk reaches")
  expect_text(printed(none), "out of reach")
})

test_that("slips get their cause", {
  use_counted_analyses()
  plain <- with_defaults(h2x2_design, rho = 0.03, m_bar = 40)
  expect_bad_argument(plain(p0 = 30), "p0", "For 30%, use 0.3.")
  expect_bad_argument(plain(risks = c(neither = 30, x = 22)), "risks", "For 30%, use 0.3.")
  expect_bad_argument(plain(risks = c(0.3, 0.22)), "risks", "no names")
  expect_bad_argument(plain(risks = c(control = 0.3, treated = 0.22)), "risks", "`neither`")
  expect_bad_argument(binary(p0 = 0.3), "risks", "not both")
  expect_bad_argument(plain(p0 = 0.3, delta_x = -8), "delta_x", "use -0.08")
  expect_bad_argument(
    plain(p0 = 0.3, delta_x = -0.4, measure = "odds ratio"), "delta_x", "logarithm"
  )
  expect_bad_argument(binary(margin_x = 0), "margin_x", "exp(0) is 1")
  expect_bad_argument(plain(p0 = 0.3, delta_x = -0.3), "delta_x", "risk with X alone")
  expect_bad_argument(
    plain(p0 = 0.5, delta_x = 1.5, delta_z = 1.5, measure = "risk ratio"), "delta_z",
    "both treatments 1.125"
  )
  expect_bad_argument(binary(sd = 0.46), "sigma2_y", "binary")
  expect_bad_argument(h2x2_clusters(data.frame(p0 = 0.3, sd = 1, rho = 0, m_bar = 9)), "sigma2_y")
  expect_bad_argument(binary(r2_cluster = 0.2), "r2_cluster")
  expect_bad_argument(plain(delta_x = 0.7, measure = "odds ratio"), "measure", "`p0`")
  expect_bad_argument(binary(measure = "OR"), "measure", "odds ratio")
  expect_bad_argument(h2x2_clusters(binary(), analysis = "lmm"), "analysis", "\"gee\"")
  expect_bad_argument(h2x2_clusters(binary(measure = "difference"), analysis = "glmm"), "analysis")
  expect_bad_argument(
    h2x2_clusters(binary(margin_x = 1.2), analysis = "glmm"), "analysis", "margin"
  )
  expect_bad_argument(h2x2_clusters(binary(), test = "interaction"), "delta_xz", "other than 1")
  expect_bad_argument(h2x2_power(binary(pi_x = 0.8), 5, "individual"), "n", "degree of freedom")
  expect_text(printed(plain(p0 = 0.3, delta_x = 0.66)), "unusually large")
  expect_text(h2x2_report(h2x2_power(plain(p0 = 0.02, delta_x = -0.01), 40)), "only 4 events")
})

test_that("a stored plan's own `p0`, `measure` and `analysis` stay its own", {
  use_counted_analyses()
  plan <- h2x2_clusters(example_design())
  stored <- replace(in_format_1(plan), c("measure", "analysis"), list("SBP", "primary"))
  expect_message(opened <- as_h2x2_plan(stored), "`own_analysis`")
  expect_identical(
    as.list(opened[c("analysis", "power", "measure", "own_analysis")]),
    list(analysis = "lmm", power = plan$power, measure = "SBP", own_analysis = "primary")
  )
  stored <- expect_silent(as_h2x2_plan(opened))
  stored$p0 <- 0.3
  expect_warning(opened <- as_h2x2_plan(stored), "`p0` is not used")
  expect_identical(opened, stored)
  # Format 2 always names its analysis, so other text there is a slip.
  expect_bad_argument(as_h2x2_plan(replace(plan, "analysis", "primary")), "analysis", "primary")
})

test_that("print, plots and the report speak in risks, and name the analysis", {
  use_counted_analyses()
  plan <- h2x2_clusters(binary(risks = c(neither = 0.3, x = 0.22)))
  said <- "from 30% to 22%, an odds ratio of 0.658"
  expect_text(printed(plan), said, "22% with both treatments", "scale of proportions")
  expect_text(paste(drawn_text(plot(plan)), collapse = " "), said)
  expect_text(
    gsub(" +", " ", h2x2_report(plan, "audit", "texts")), said, "| Audit alone | 22% |",
    "logit link",
    "Kauermann and Carroll", "not the latent scale", "No effect of texts is assumed"
  )
  expect_text(h2x2_report(h2x2_clusters(plan, analysis = "glmm")), "Laplace", "further from 1")
  expect_text(printed(binary(measure = outcomes$binary$measures)), "30%/22%/24%/17.6%")
  safe <- h2x2_clusters(h2x2_design(p0 = 0.3, margin_x = 0.05, rho = 0.03, m_bar = 40))
  expect_text(h2x2_report(safe), "below the margin of 5 percentage points", "no change in risk")
  found <- h2x2_effect(binary(), c(40, 80))
  lines <- on_null_device(plot(found))
  expect_equal(lines$power[abs(lines$x - found$delta_x[lines$scenario]) < 1e-12], found$power)
  expect_equal(
    as_h2x2_plan(through_csv(rbind(plan, found))), rbind(plan, found), ignore_attr = "row.names"
  )
})

test_that("binary simulations do not depend on threads or other rows, and can size a trial", {
  plan <- h2x2_power(binary(CV = 0.5), 20, c("cluster", "I-U"), analysis = c("gee", "glmm"))
  together <- h2x2_simulate(plan, 2000, seed = 3, threads = 2)
  alone <- lapply(split(plan, 1:4), h2x2_simulate, 2000, seed = 3, threads = 1)
  expect_identical(as.list(do.call(rbind, alone)), as.list(together))
  sized <- h2x2_clusters(
    binary(), method = "simulation", analysis = c("gee", "glmm"), nsim = 4000, seed = 1
  )
  fewer <- h2x2_simulate(h2x2_power(replace(sized, "n", sized$n - 2)), 4000, 1)
  expect_true(all(sized$sim_power >= 0.8 & fewer$sim_power < 0.8))
  expect_interruptible(h2x2_simulate(plan, nsim = 1e9))
})

test_that("a fit fails when a group has no events, and an impossible null gives no type I error", {
  use_counted_analyses()
  rare <- h2x2_design(p0 = 0.05, delta_x = 0.01, rho = 0, m_bar = 10, within = "blocked")
  expect_warning(simulated <- h2x2_simulate(h2x2_power(rare, 10), seed = 1), "no events")
  expected <- 1 - ((1 - 0.95^25) * (1 - 0.94^25))^2
  expect_within(simulated$failed, expected, chance(expected, 20000, Inf))
  edge <- h2x2_design(p0 = 0.3, delta_x = 0, margin_x = -0.4, rho = 0, m_bar = 50)
  expect_text(h2x2_report(h2x2_simulate(h2x2_power(edge, 10), 100, 1)), "was not simulated")
})

test_that("drawn data have their risks, means, ICC and losses", {
  risks <- c(neither = 0.3, x = 0.1, z = 0.5, both = 0.2)
  shared <- list(
    rho = 0.15, m_bar = 20, CV = 0.4, attrition = 0.1, cluster_attrition = 0.2, pi_z = 0.4
  )
  designs <- list(
    do.call(binary, c(shared, risks = list(risks))),
    do.call(h2x2_design, c(shared, delta_x = 2, delta_z = -1, delta_xz = 3, sd = 2))
  )
  for (i in 1:2) {
    data <- h2x2_data(h2x2_power(designs[[i]], 50000), seed = 1)
    expect_within(
      c(max(data$cluster), nrow(data) / 40000, mean(data$z)), c(40000, 18, 0.4), c(1, 0.15, 0.003)
    )
    groups <- split(data, data[c("x", "z")])
    spread <- list(sqrt(risks * (1 - risks)), 2)[[i]]
    means <- list(risks, c(0, 2, -1, 4))[[i]]
    expect_within(vapply(groups, function(group) mean(group$y), 0), means, 0.016 * spread)
    expect_within(vapply(groups, function(group) sd(group$y), 0) / spread, rep(1, 4), 0.02)
    icc <- vapply(groups, FUN.VALUE = 0, function(group) {
      residual <- scale(group$y)
      sizes <- table(group$cluster)
      (sum(rowsum(residual, group$cluster)^2) - sum(residual^2)) / sum(sizes * (sizes - 1))
    })
    expect_within(icc, rep(0.15, 4), 0.012)
  }
  plan <- h2x2_power(designs[[1]], 10)
  expect_identical(h2x2_data(plan, 5), h2x2_data(plan, 5))
  expect_bad_argument(h2x2_data(h2x2_power(example_design(m_bar = 1e7), 10)), "plan", "limit")
})

test_that("wherever a binary plan gives no caution, the formula and the test's level hold", {
  skip_on_cran()
  design <- h2x2_design(
    delta_x = c(0.5, 2), p0 = c(0.15, 0.3), measure = "odds ratio", rho = c(0.01, 0.04, 0.2),
    m_bar = 30, CV = c(0, unequal_cv)
  )
  for (analysis in c("gee", "glmm")) {
    plan <- quietly_unreachable(
      h2x2_effect(design, analyses[[analysis]]$few_clusters, analysis = analysis)
    )
    cautioned <- unlist(lapply(formula_cautions(as.list(plan)), `[[`, "rows"))
    calm <- h2x2_simulate(plan[-cautioned, ], seed = 1)
    expect_gt(nrow(calm), 10)
    expect_within(calm$sim_power, calm$power + 0.015, 0.025)
    expect_lt(max(calm$sim_type1), 0.06 + chance(0.06, 20000, Inf) / 2)
    expect_text(
      printed(h2x2_power(design[1, ], analyses[[analysis]]$few_clusters - 2, analysis = analysis)),
      if (analysis == "gee") "the formula can be off" else "reject too often"
    )
  }
  expect_text(printed(h2x2_power(design[design$rho > 0.1, ], 80, analysis = "glmm")), "understate")
})

test_that("a logistic mixed model's interaction is cautioned where it is not the population's", {
  design <- h2x2_design(
    risks = rbind(a = c(p = 0.26, q = 0.17), b = c(0.19, 0.104)), measure = "odds ratio",
    rho = 0.1, m_bar = 5000
  )
  plan <- h2x2_power(design, 60, test = "(b:q vs b:p) vs (a:q vs a:p)", analysis = "glmm")
  expect_gt(h2x2_simulate(plan, 1000, seed = 1)$sim_type1, 0.05 + chance(0.05, 1000, Inf))
  expect_text(printed(plan), "can find an interaction too often")
  expect_false(grepl("too often", printed(h2x2_power(plan, analysis = "gee"))))
  expect_false(grepl("too often", printed(h2x2_power(plan, test = "b vs a"))))
})
