# What an analysis says is true of its rows.

plan <- h2x2_power(h2x2_design(1, 1, rho = c(0.1, 0.2), m_bar = 10), 12, sides = 1)
data <- h2x2_data(plan, 1)

test_that("the print shows each reading, and names what is not used", {
  expect_text(
    printed(h2x2_analyse(transform(data, x = x == 1, z = c("no", "yes")[z + 1], period = 1), plan)),
    "FALSE is control; TRUE is treated", "\"no\" is control; \"yes\" is treated",
    "The arms have 6 and 6 clusters.", "p is for an effect above 0, which is the side that",
    "first of the plan's 2 scenarios", "no use for the column \"period\""
  )
})

test_that("bound analyses keep each one's notes to its own rows", {
  risks <- h2x2_design(0.7, 0.8, p0 = 0.4, measure = "risk ratio", rho = 0.05, m_bar = 30)
  risks <- h2x2_power(risks, 20, c("cluster", "individual"), adjust = "holm")
  parts <- list(h2x2_analyse(data, plan), h2x2_analyse(h2x2_data(risks, 1), risks))
  bound <- do.call(rbind, parts)
  expect_identical(bound$p_adjusted, c(NA, parts[[2]]$p_adjusted))
  expect_null(attr(bound, "correlations"))
  expect_match(printed(bound), "Row 1: From 120 .* differences.* Rows 2 and 3: From 600 .* ratios")
  expect_identical(printed(bound[2:3, ]), printed(parts[[2]]))
  plain <- rbind.data.frame(parts[[1]], parts[[2]][names(parts[[1]])])
  expect_text(printed(plain), "Row 1: From 120")
  parts[[2]]$test <- c("Training", "Texts")
  expect_text(printed(parts[[2]]), "Training", "ratios")
  parts[[2]]$estimate <- log(parts[[2]]$estimate)
  expect_false(grepl("ratios", printed(parts[[2]])))
  stored <- readRDS(test_path("fixtures", "analysis-3.2.0.rds"))
  expect_text(printed(rbind(parts[[1]], stored)), "Rows 2, 3 and 4: From 1,680 people")
})

test_that("a cac of 1 is fitted as planned, with a caution where the data contradict it", {
  skip_if_not_installed("lme4")
  use_counted_analyses()
  wedge <- function(cac) {
    h2x2_power(h2x2_design(
      means = rbind(a = 0, b = 0.3), rho = 0.05, m_bar = 50, schedule = "wedge", periods = 5,
      cac = cac, decay = "none"
    ), 24)
  }
  data <- h2x2_data(wedge(0.8), 1)
  se <- function(...) {
    model <- reformulate(c("x", "factor(period)", "(1 | cluster)", ...), "y")
    coef(summary(lme4::lmer(model, data)))[2, 2]
  }
  found <- h2x2_analyse(data, wedge(1))
  expect_within(found$se, se(), 1e-5)
  expect_text(
    printed(found), "no term for a cluster's period", "Caution: The data suggest",
    paste0(signif(se("(1 | cluster:period)"), 3), ", not ", signif(se(), 3))
  )
  expect_false(grepl("Caution", printed(h2x2_analyse(h2x2_data(wedge(1), 1), wedge(1)))))
})
