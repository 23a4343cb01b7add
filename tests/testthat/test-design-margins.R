no_worse <- with_defaults(h2x2_design, margin_x = -2, sd = 10, rho = 0.02, m_bar = 40)

# The controlled cluster test of `no_worse()`, from R's noncentral t.
power_above_margin <- function(effect, n) {
  h <- 40 / (1 + 39 * 0.02)
  se <- 10 * sqrt(4 / n * (1 / h + 0.98 / (40 - 0.02 * h)))
  pt(qt(0.975, n - 2), n - 2, (effect + 2) / se, lower.tail = FALSE)
}

test_that("scenarios that straddle a margin all ask for non-inferiority", {
  design <- no_worse(delta_x = c(0, -1, -4))
  expect_warning(plan <- h2x2_clusters(design), "Row 3: .* above the margin of -2, .* is -4")
  expect_identical(plan$n[c(1, 3)], c(58, NA))
  plan <- expect_silent(h2x2_power(design, 58))
  expect_within(plan$power, power_above_margin(c(0, -1, -4), 58), 1e-9)
  expect_identical(plan$better, rep("higher", 3))
  expect_equal(expect_silent(as_h2x2_plan(through_csv(plan[3, ])))$power, plan$power[3])
  expect_text(printed(plan), "wrong side for the claim")
  expect_match(h2x2_report(plan), "[|] -4 +[|] 0.0% +[|] out of reach")
  expect_within(h2x2_simulate(plan, 4000, 1)$sim_power, plan$power, 0.025)
  by_margin <- h2x2_power(no_worse(delta_x = -3, margin_x = c(-2, -5)), 58)
  expect_lt(by_margin$power[1], 0.001)
})

test_that("`better` settles the side, for margins, one side and every verb", {
  wrong <- no_worse(delta_x = -4, better = "higher")
  expect_within(h2x2_power(wrong, 58)$power, power_above_margin(-4, 58), 1e-9)
  expect_warning(h2x2_cluster_size(wrong, 58), "No trial can show")
  expect_warning(h2x2_cheapest(wrong, 100, 5, choose_pi_x = TRUE), "No trial can show")
  expect_warning(h2x2_clusters(wrong, method = "simulation"), "No trial can show")
  meant <- expect_silent(h2x2_clusters(no_worse(delta_x = -4, better = "lower")))
  expect_identical(meant$n, 58)
  expect_text(h2x2_report(meant), "test of superiority by a margin", "below the margin of -2")
  one_sided <- h2x2_power(example_design(better = c("higher", "lower")), 60, sides = 1)
  expect_identical(one_sided$power < 1e-4, c(FALSE, TRUE))
  expect_bad_argument(no_worse(better = "more"), "better", "\"higher\" or \"lower\"")
})

test_that("a lone effect beyond its margin stops for `better`, and a stored one says what it is", {
  expect_bad_argument(h2x2_clusters(no_worse(delta_x = -4)), "better", "beyond its margin")
  told <- h2x2_clusters(no_worse(delta_x = -4, better = "lower"))
  plan <- expect_silent(as_h2x2_plan(told[names(told) != "better"]))
  expect_identical(c(told$n, plan$n), c(58, 58))
  expect_text(printed(plan), "superiority by a margin")
  expect_text(h2x2_report(plan), "test of superiority by a margin", "not of non-inferiority")
})

test_that("curves and sensitivity tables keep the side of the planned test", {
  curve <- function(...) on_null_device(plot(..., against = "delta_x", xlim = c(-5, 1)))
  plan <- h2x2_clusters(no_worse(delta_x = 0))
  lines <- curve(plan)
  expect_within(lines$power, power_above_margin(lines$x, 58), 1e-9)
  expect_gt(min(curve(plan, y = "n")$x), -2)
  lines <- on_null_device(plot(plan, power ~ margin_x, xlim = c(-3, 3)))
  expect_false(is.unsorted(rev(lines$power)))
  one_sided <- h2x2_clusters(example_design(delta_x = c(0.25, -0.25)), sides = 1)
  lines <- curve(one_sided[1, ])
  expect_lt(max(lines$power[lines$x < 0]), 0.05)
  expect_match(h2x2_report(one_sided), "above 0 counts.*[|] -0.25 +[|] 0.0% +[|] out of reach")
})

test_that("an effect is sought in the direction given, whatever the design assumes", {
  designs <- list(
    function(sign) h2x2_design(delta_x = 0.2 * sign, delta_z = 0.3 * sign, rho = 0.05, m_bar = 20),
    function(sign) h2x2_design(means = rbind(9, 9 + sign), sd = 2, rho = 0.05, m_bar = 20),
    function(sign) {
      h2x2_design(p0 = 0.6, delta_x = 1.5^sign, measure = "risk ratio", rho = 0.05, m_bar = 20)
    },
    function(sign) h2x2_design(rates = rbind(2, 2 * 3^sign), cv_rate = 0.2, m_bar = 20),
    function(sign) hazard_design(risks = rbind(0.4, 0.4 + sign / 4), rho = 0.02, m_bar = 20)
  )
  for (design in designs) for (sides in 1:2) for (direction in c("higher", "lower")) {
    sign <- if (direction == "higher") 1 else -1
    expected <- h2x2_effect(design(sign), 40, sides = sides)
    assumed <- rbind(design(-1), design(0), design(1))
    found <- h2x2_effect(assumed, 40, sides = sides, direction = direction)
    expect_equal(leading_effect(as.list(found)), rep(leading_effect(as.list(expected)), 3))
    expect_equal(h2x2_power(found, 40, test = found$test[1], sides = sides)$power, rep(0.8, 3))
  }
  joint <- function(...) h2x2_effect(..., n = 40, test = "joint")[c("delta_x", "delta_z")]
  expect_equal(joint(designs[[1]](1), direction = "lower"), joint(designs[[1]](-1)))
  margin <- function(direction) {
    h2x2_effect(designs[[2]](1), 40, test = "b vs a > -1", direction = direction)
  }
  expect_equal(margin("higher"), margin(NULL))
  expect_bad_argument(margin("lower"), "direction", "side on which a margin")
  expect_bad_argument(margin("up"), "direction", "\"higher\" or \"lower\"")
})
