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
  expect_caution(h2x2_clusters(example_design(margin_x = -5, sd = 1)), "margin is unusually wide")
  meant <- h2x2_clusters(rbind(equal(margin_x = 0.05), equal(margin_x = 2, measure = "odds ratio")))
  expect_identical(meant$n[1], 240)
  expect_false(grepl("unusually", printed(meant)))
})

test_that("a share that was typed as its complement is cautioned", {
  expect_caution(h2x2_clusters(example_design(), 0.2), "power of 20% is unusually low")
  expect_caution(h2x2_clusters(example_design(attrition = 0.9)), "Over half of the people")
})
