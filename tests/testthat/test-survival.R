# Planning, simulating and piloting a time to an event.

test_that("errors and powers are those of the reference", {
  cases <- read_fixture("survival.csv")
  for (i in seq_len(nrow(cases))) {
    row <- cases[i, ]
    design <- do.call(hazard_design, replace(
      row_arguments(row, h2x2_design), "risks", list(as_matrix(row$risks))
    ))
    plan <- h2x2_power(design, row$n, row$test, correction = FALSE)
    expect_equal(plan$power, row$expected, tolerance = 1e-4)
    effect <- log(claim_figures(read_stored_plan(plan, "plan"))$value)
    expect_equal(abs(effect) / (qnorm(plan$power) + qnorm(0.975)), row$se, tolerance = 1e-4)
  }
})

test_that("without clustering, the size is Schoenfeld's, and the events are those expected", {
  design <- hazard_design(
    risks = NULL, p0 = 0.4, delta_x = 0.95, rho = 0, follow_up = 24, accrual = 18, attrition = 0.2,
    estimand = "natural"
  )
  plan <- h2x2_clusters(design, correction = FALSE)
  chance <- function(hazard) {
    seen <- function(t) dexp(t, hazard) * 0.8^(t / 24) * pmin(1, (42 - t) / 18)
    integrate(seen, 0, 24)$value + integrate(seen, 24, 42)$value
  }
  events <- plan$people / 4 * vapply(-log(0.6) / 24 * c(1, 1, 0.95, 0.95), chance, 0)
  expect_equal(c(census_of(read_stored_plan(plan, "plan"))$events), events, tolerance = 1e-9)
  expect_equal(sum(events), 4 * (qnorm(0.975) + qnorm(0.8))^2 / log(0.95)^2, tolerance = 0.004)
  shown <- format(round(events), big.mark = ",")
  expect_match(printed(plan), paste(shown[c(1, 3, 2, 4)], collapse = "/"), fixed = TRUE)
  expect_text(
    h2x2_report(plan), "Events expected", shown[1], "Cox", "enter evenly over a time of 18"
  )
})

test_that("an ICC and its frailty give one plan, whatever the unit of time", {
  power <- function(...) h2x2_power(hazard_design(attrition = 0.1, ...), 30)$power
  expected <- power(rho = NULL, cv_rate = 0.5, accrual = 2)
  expect_equal(power(rho = clayton_icc(0.25, 0.3), accrual = 2), expected, tolerance = 1e-10)
  expect_equal(power(rho = NULL, cv_rate = 0.5, follow_up = 12, accrual = 24), expected)
  expect_equal(power(accrual = 1e-7), power(), tolerance = 1e-6)
  # People who all have their event at once are as good as one.
  alike <- h2x2_power(hazard_design(rho = 0.97, m_bar = 1000), 900, correction = FALSE)
  alone <- h2x2_power(hazard_design(rho = 0, m_bar = 3), 300, correction = FALSE)
  expect_within(alike$power, alone$power, 0.012)
})

test_that("drawn people have the planned hazards, losses and ICC, in no telling order", {
  plan <- h2x2_power(hazard_design(rho = 0.2, m_bar = 4, follow_up = 6), 5e4)
  data <- h2x2_data(plan, 1)
  expect_within(c(tapply(data$y, data$x, mean)), c(0.3, 0.22), 0.006)
  usual <- matrix(data$y[data$x == "usual"], 4)
  expect_within(mean(cor(t(usual))[upper.tri(diag(4))]), 0.2, 0.012)
  expect_within(rowMeans(usual), rep(0.3, 4), 0.012)
  data <- h2x2_data(h2x2_power(transform(plan, accrual = 3, attrition = 0.25)), 2)
  own <- data[data$x == "usual", ]
  expect_equal(sum(own$y) / sum(own$exposure), -log(0.7) / 6, tolerance = 0.02)
  left <- function(t) (0.7 * 0.75)^(t / 6) * pmin(1, (9 - t) / 3)
  times <- c(1, 5, 7, 8.5)
  expect_within(1 - ecdf(own$exposure)(times), left(times), 0.007)
})

test_that("the simulator tests its trial as the analysis does, on either path", {
  tables <- list(cbind(c(a = 0.5, b = 0.4)), bleeding[, 1:2] / 80, bleeding / 80)
  for (seed in 1:18) {
    design <- hazard_design(
      risks = tables[[1 + seed %% 3]], CV = 0.6, accrual = seed %/% 7,
      average = c("model", "clusters")[1 + seed %% 2]
    )
    plan <- h2x2_power(design, 12, "cluster")
    p <- h2x2_analyse(h2x2_data(plan, seed), plan)$p
    rejects <- function(alpha) {
      suppressWarnings(h2x2_simulate(h2x2_power(plan, alpha = alpha), 1, seed))$sim_power
    }
    if (p < 0.45) expect_identical(c(rejects(0.98 * p), rejects(1.02 * p)), c(0, 1))
  }
})

test_that("the default test holds its level from 6 clusters, and its power from 20", {
  skip_on_cran()
  set.seed(1)
  cells <- expand.grid(
    n = c(6, 8, 12, 20), risk = c(0.1, 0.3, 0.6), rho = c(0.01, 0.05, 0.1), m_bar = c(20, 50),
    CV = c(0, 0.4, 0.8), accrual = 0:1
  )
  for (i in sample(nrow(cells), case_count(12, 432))) {
    cell <- cells[i, ]
    design <- hazard_design(
      risks = rbind(a = cell$risk, b = 0.999 * cell$risk), rho = cell$rho, m_bar = cell$m_bar,
      CV = cell$CV, accrual = cell$accrual, attrition = 0.1 * cell$accrual
    )
    null <- suppressWarnings(h2x2_simulate(h2x2_power(design, cell$n), 10000, i))
    expect_lte(null$sim_type1, 0.066)
    plan <- suppressWarnings(h2x2_effect(design, 2.5 * max(cell$n, 8)))
    events <- sum(census_of(read_stored_plan(plan, "plan"))$events)
    if (!is.na(plan$power) && events >= 100 && clayton_theta(cell$rho, cell$risk) < 0.75^2) {
      gap <- function(nsim) abs(h2x2_simulate(plan, nsim, i)$sim_power - plan$power)
      # More trials settle what chance leaves in doubt.
      first <- gap(10000)
      expect_lt(if (first < 0.01) first else gap(1e5), 0.02)
    }
  }
})

test_that("the cheapest trial is that of trying them all", {
  design <- hazard_design(risks = rbind(usual = 0.5, new = 0.3), accrual = 1, CV = 0.4)
  found <- h2x2_cheapest(design, cost_cluster = 500, cost_person = 20)
  each <- h2x2_clusters(
    hazard_design(risks = rbind(usual = 0.5, new = 0.3), accrual = 1, CV = 0.4, m_bar = 3:150)
  )
  expect_identical(found$cost, min(each$n * (500 + 20 * each$m_bar)))
})

test_that("sheets and stored plans keep their times, and another trial keeps its own accrual", {
  sheet <- data.frame(
    p0 = 0.3, delta_x = 0.7, ICC = 0.03, m = 20, Measure = c("Hazard ratio", "risk ratio"),
    Accrual = c(2, NA), `Follow-up` = c(3, NA), check.names = FALSE
  )
  plan <- h2x2_clusters(as_h2x2_design(sheet))
  typed <- hazard_design(
    risks = NULL, p0 = 0.3, delta_x = 0.7, m_bar = 20, accrual = 2, follow_up = 3
  )
  expect_identical(plan$power[1], h2x2_clusters(typed)$power)
  expect_equal(h2x2_power(through_csv(plan))$power, plan$power)
  expect_length(gregexpr(" risks ", sub("Risks are with.*", "", printed(plan)))[[1]], 1)
  noted <- expect_silent(h2x2_clusters(as_h2x2_design(cbind(sheet[2, 1:5], accrual = 18))))
  expect_identical(c(noted$accrual, noted$power), c(18, plan$power[2]))

  stored <- readRDS(test_path("fixtures", "survival-4.0.0.rds"))
  expect_equal(h2x2_power(stored$plan)$power, stored$plan$power)
  expect_equal(h2x2_data(stored$plan, 1), stored$data)
  expect_text(h2x2_report(stored$result), "hazard ratio of death", "person-months")
  expect_true("Number at risk" %in% drawn_text(plot(stored$result, type = "survival")))
})

test_that("what times cannot have is refused, with what to use instead", {
  expect_bad_argument(
    hazard_design(schedule = "crossover", cac = 0.8), "schedule", "another `measure`"
  )
  expect_bad_argument(
    hazard_design(subcluster_size = 5, rho_subcluster = 0.1), "subcluster_size", "another `measure`"
  )
  expect_bad_argument(hazard_design(cv_rate = 0.2), "rho", "left out with `cv_rate`")
  expect_bad_argument(hazard_design(rho = NULL, cv_rate = 0.2, rho_upper = 0.1), "rho_upper")
  expect_bad_argument(hazard_design(dispersion = 1), "dispersion", "count")
  expect_bad_argument(hazard_design(r2_cluster = 0.2), "r2_cluster", "unadjusted")
  expect_bad_argument(hazard_design(measure = "risk ratio", accrual = 1), "accrual", "hazard ratio")
  expect_bad_argument(hazard_design(risks = NULL, delta_x = 0.7), "measure", "`p0` or `risks`")
  expect_bad_argument(hazard_design(risks = rbind(2e-5, 1e-5)), "rho", "at most 0.00199")
  expect_bad_argument(h2x2_clusters(hazard_design(), analysis = "lmm"), "analysis", "\"robust\"")
  expect_match(printed(hazard_design(accrual = 24)), "far longer than `follow_up`")
  expect_match(printed(h2x2_clusters(hazard_design(rho = 0.2))), "rates that vary so much")
})

test_that("a pilot finds the risk and the ICC that its people had, with an honest limit", {
  pilot <- function(data, ...) {
    suppressMessages(h2x2_pilot(
      data, "y", "cluster", exposure = "exposure", arm = "x", measure = "hazard ratio", ...
    ))
  }
  design <- hazard_design(rho = 0.06, CV = 0.5, follow_up = 12, accrual = 12, attrition = 0.2)
  data <- h2x2_data(h2x2_power(design, 2000), 1)
  found <- pilot(data, follow_up = 12)
  expect_within(c(found$p0, found$rho), c(0.3, 0.06), c(0.012, 0.006))
  other <- pilot(data, risks = rbind(usual = 0.1, new = 0.07), follow_up = 4)
  expect_equal(clayton_theta(other$rho, 0.1), clayton_theta(found$rho, found$p0), tolerance = 1e-6)
  expect_bad_argument(
    pilot(transform(data, exposure = 30 * exposure), follow_up = 12), "exposure", "unit"
  )
  expect_bad_argument(
    pilot(transform(data, visit = 1), period = "visit"), "period", "time to an event"
  )

  plan <- h2x2_power(design, 12)
  small <- vapply(seq_len(case_count(150, 1000)), FUN.VALUE = c(0, 0), function(seed) {
    unlist(pilot(h2x2_data(plan, seed), p0 = 0.3)[c("rho", "rho_upper")])
  })
  expect_within(mean(small[1, ]), 0.06, 0.008)
  expect_within(mean(small[2, ] > 0.06), 0.975, 0.03)
})
