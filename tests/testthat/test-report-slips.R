expect_caution <- function(plan, text) {
  expect_text(printed(plan), text)
  expect_text(h2x2_report(plan), text)
}

test_that("a margin on the wrong scale is cautioned", {
  equal <- with_defaults(h2x2_design, risks = c(neither = 0.4, x = 0.4), rho = 0.03, m_bar = 40)
  slip <- equal(margin_x = 0.05, measure = "odds ratio")
  expect_text(printed(slip), "far from 1")
  expect_caution(h2x2_clusters(slip), "far from 1 for an odds ratio")
  expect_caution(h2x2_clusters(equal(margin_x = 0.8)), "margin is unusually wide")
  expect_caution(h2x2_clusters(example_design(margin_x = -5)), "margin is unusually wide")
  meant <- h2x2_clusters(rbind(equal(margin_x = 0.05), equal(margin_x = 2, measure = "odds ratio")))
  expect_identical(meant$n[1], 240)
  expect_false(grepl("unusually", printed(meant)))
})

test_that("a share that was typed as its complement is cautioned", {
  expect_caution(h2x2_clusters(example_design(), alpha = 0.95), "level of 95% is unusually high")
  expect_caution(h2x2_clusters(example_design(), 0.2), "power of 20% is unusually low")
  expect_caution(h2x2_clusters(example_design(attrition = 0.9)), "Over half of the people")
  expect_message(calc.H2x2Factorial(alpha = 0.951, verbose = FALSE), "not the confidence level")
  expect_message(
    power.2.mod(
      cost.model = FALSE, gamma = 0.3, J = 40, n = 9, p = 0.5, icc = 0.1, r12 = 0, r22 = 0, Q = 0.5,
      sig.level = 0.952
    ),
    "not the confidence level"
  )
})

test_that("a total among the sizes is cautioned", {
  listed <- function(sizes) h2x2_clusters(h2x2_design(0.3, rho = 0.05, sizes = sizes))
  expect_caution(listed(c(20, 35, 41, 96)), "may be their total")
  expect_caution(listed(addmargins(table(rep(1:3, c(20, 35, 41))))), "may be their total")
  expect_false(grepl("total", printed(listed(c(20, 35, 41, 95)))))
})
