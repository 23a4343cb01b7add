# Comparisons that can be read, but may not say what was meant.

arms <- with_defaults(h2x2_design, sd = 10, rho = 0.05, m_bar = 20)

test_that("a margin on the worse side is refused, with the claim that was meant", {
  design <- arms(means = rbind(usual = 50, new = 51), better = "lower")
  expect_bad_argument(h2x2_clusters(design, test = "new vs usual > -3"), "test", "\"< 3\"")
  for (test in c("new vs usual < 3", "usual vs new > -3")) {
    expect_identical(h2x2_clusters(design, test = test)$n, 80)
  }
  risks <- h2x2_design(
    risks = rbind(a = 0.3, b = 0.3), measure = "risk ratio", rho = 0.05, m_bar = 20,
    better = "higher"
  )
  expect_bad_argument(h2x2_clusters(risks, test = "b vs a < 1.25"), "test", "\"> 0.8\"")
  stored <- h2x2_clusters(transform(design, better = NA), test = "new vs usual > -3")
  stored$better <- "lower"
  expect_identical(as_h2x2_plan(stored)$n, 22)
  expect_text(printed(stored), "does not show non-inferiority")
  expect_false(grepl("test of non-inferiority", h2x2_report(stored)))
  expect_bad_argument(h2x2_analyse(h2x2_data(stored, 1), stored), "test", "\"< 3\"")
})

test_that("a pool that could be the name of an arm is refused, and backticks settle it", {
  design <- arms(means = rbind(usual = 50, A = 52, B = 53, `A+B` = 57))
  power <- function(test) h2x2_power(design, 40, test)
  expect_bad_argument(power("B + A vs usual"), "test", "`A+B` for that, or `A` + `B` for the pool")
  pooled <- as_h2x2_plan(transform(power("`A` + `B` vs usual"), test = "B + A vs usual"))
  expect_text(h2x2_report(pooled), "pools groups, and is not about A+B")
  settled <- expect_silent(power(c("`A` + `B` vs usual", "A+B vs usual", "A + B + `A+B` vs usual")))
  expect_identical(settled$power[1], pooled$power)
  expect_equal(leading_effect(as.list(settled)), c(2.5, 7, 4))
})
