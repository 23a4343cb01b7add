shared <- function(..., m_bar = 30) h2x2_design(..., m_bar = m_bar, CV = 0.4, estimand = "natural")
pressure <- h2x2_label(shared(4, 3, sd = 15, rho = 0.05), "pressure", "clinics", units = "mmHg")
falls <- h2x2_label(shared(0.7, 0.8, rate0 = 0.5, cv_rate = 0.4, attrition = 0.1), "falls")
deaths <- shared(-0.07, -0.05, p0 = 0.3, rho = 0.02)
three <- rbind(pressure, falls, deaths)

test_that("one trial has the least size at which every outcome's claims have their power", {
  for (test in list("cluster", c("cluster", "individual"))) {
    each <- function(verb, ...) {
      do.call(rbind, lapply(list(pressure, falls, deaths), verb, ..., test = test))
    }
    plan <- h2x2_clusters(three, c(0.8, 0.9), test = test, one_trial = TRUE)
    alone <- each(h2x2_clusters, power = c(0.8, 0.9))
    expect_identical(plan$n, ave(alone$n, alone$target_power, FUN = max))
    expect_identical(plan$plan_trial, match(plan$target_power, c(0.8, 0.9)) + 0)
    expect_identical(plan$power[plan$plan_trial == 1], each(h2x2_power, n = plan$n[1])$power)
    sized <- h2x2_cluster_size(three, 90, test = test, one_trial = TRUE)
    expect_identical(unique(sized$m_bar), max(each(h2x2_cluster_size, n = 90)$m_bar))
    expect_equal(expect_silent(as_h2x2_plan(through_csv(plan))), plan)
    expect_identical(h2x2_clusters(plan), plan)
  }
  cheapest <- h2x2_cheapest(three, 500, 20, one_trial = TRUE)
  sizes <- 10:60
  needed <- vapply(sizes, function(size) max(h2x2_clusters(transform(three, m_bar = size))$n), 0)
  expect_identical(unique(cheapest$cost), min(needed * (500 + 20 * sizes)))
  simulated <- h2x2_clusters(three, method = "simulation", nsim = 500, seed = 1, one_trial = TRUE)
  expect_true(is_constant(simulated$n) && all(simulated$sim_power >= 0.8))
})

test_that("its print and report are of all the outcomes, each in its own words", {
  plan <- h2x2_clusters(three, one_trial = TRUE)
  expect_text(printed(plan), paste("For its 3 outcomes, the trial needs", plan$n[1], "clinics"))
  expect_false(grepl("solving again", printed(plan)))
  expect_identical(h2x2_table(plan)$Outcome, c("pressure", "falls", "the binary outcome"))
  alone <- h2x2_clusters(three)$n
  text <- h2x2_report(plan)
  expect_text(
    text, "**Pressure.**", "**Falls.**", "**The binary outcome.**", "This is the smallest trial",
    paste("pressure would need", alone[1], "clinics, falls would need", alone[2])
  )
  expect_false(grepl("mmHg", sub(".*[*][*]Falls", "", text)))
  expect_text(h2x2_report(h2x2_analyse(h2x2_data(plan[2, ], seed = 1), plan[2, ])), "of falls")
})

test_that("outcomes of one kind need names, and all need the same clusters", {
  weight <- shared(2, 1, sd = 6, rho = 0.02)
  unnamed <- rbind(shared(4, 3, sd = 15, rho = 0.05), weight)
  expect_bad_argument(h2x2_clusters(unnamed, one_trial = TRUE), "one_trial", "h2x2_label")
  expect_true(is_constant(h2x2_clusters(rbind(pressure, weight), one_trial = TRUE)$n))
  larger <- rbind(pressure, transform(deaths, m_bar = 40))
  expect_bad_argument(h2x2_clusters(larger, one_trial = TRUE), "one_trial", "differ in `m_bar`")
  uneven <- rbind(three, transform(deaths, rho = 0.05))
  expect_bad_argument(h2x2_clusters(uneven, one_trial = TRUE), "one_trial", "row 4")
  expect_bad_argument(h2x2_clusters(three, one_trial = TRUE, adjust = "holm"), "adjust", "`alpha`")
})
