# An edit or a sheet's column is used, or refused.

clusters <- function(...) suppressMessages(h2x2_clusters(...))$n
expect_unused <- function(code, text) {
  expect_text(conditionMessage(expect_error(code, class = "h2x2_bad_argument")), text, "`own_")
}
risks <- with_defaults(h2x2_design, delta_x = -0.05, p0 = 0.3, m_bar = 40)
measured <- with_defaults(h2x2_design, delta_x = 4, sd = 15, rho = 0.05, m_bar = 40)
wedge <- with_defaults(measured, delta_x = 2, schedule = "wedge", periods = 4, cac = 0.8,
                       decay = "none")

test_that("an edit to an argument that fills in another is used, and says so", {
  expect_identical(clusters(transform(risks(rho_latent = 0.05), rho_latent = 0.1)), 290)
  expect_message(
    edited <- as_h2x2_design(transform(measured(), sd = 18)), "`sd` replaces `sigma2_y`",
    class = "h2x2_edited"
  )
  expect_identical(edited, measured(sd = 18))
  bound <- rbind(measured(), transform(measured(), SD = 18))
  expect_identical(clusters(bound), clusters(measured(sd = c(15, 18))))
  plan <- h2x2_clusters(wedge())
  plan$periods <- 7
  expect_identical(clusters(plan), clusters(wedge(periods = 7)))
  expect_text(printed(plan), "6 sequences and 7 periods", "was edited")
  expect_false(grepl("periods = 7", printed(plan)))
  own <- replace(h2x2_clusters(measured()), "sd", 15)
  expect_identical(expect_silent(as_h2x2_plan(own)), own)
})

test_that("such an edit is refused where it cannot be used", {
  expect_unused(clusters(transform(measured(), periods = 7)), "without a `schedule`")
  expect_unused(clusters(transform(measured(), rho_latent = 0.1)), "without a binary outcome")
  expect_unused(clusters(transform(risks(rho = 0.05), sd = 0.4)), "without a continuous outcome")
  expect_bad_argument(clusters(transform(measured(), sd = -1)), "sd")
  listed <- measured(schedule = rbind(c(0, 1, 1), c(0, 0, 0)), cac = 0.8, decay = "none")
  expect_bad_argument(clusters(transform(listed, periods = 7)), "periods", "`schedule` has 3")
  plan <- h2x2_clusters(measured())
  expect_bad_argument(clusters(transform(plan, ratio_x = "2 to 1")), "pi_x", "one of the two to NA")
  expect_identical(
    clusters(transform(plan, ratio_x = "2 to 1", pi_x = NA)), clusters(measured(ratio_x = 2:1))
  )
  doubled <- transform(h2x2_design(0.3, rho = 0.05, sizes = c(10, 30)), sizes = "20 60")
  expect_message(plan <- h2x2_clusters(doubled), "rescaled", class = "h2x2_rescaled")
  expect_text(printed(plan), "rescaled to the mean m_bar")
})

test_that("a sheet's column that looks like an input stops, and a stored plan opens with it", {
  sheet <- data.frame(rate0 = 2, delta_x = 0.8, cv_rate = 0.2, m_bar = 20)
  slips <- list(
    success = list("both", "\"each\", \"all\" or \"any\""), adjust = list("sidak", "\"holm\""),
    overdispersion = list(1, "`dispersion`"), exposure = list(0.5, "`follow_up`"),
    iac = list(0.5, "`schedule`"), better = list("up", "\"higher\" or \"lower\"")
  )
  for (name in names(slips)) {
    for (frame in list(sheet, as_h2x2_design(sheet))) {
      frame[name] <- slips[[name]][1]
      expect_unused(h2x2_clusters(frame), slips[[name]][[2]])
      stored <- replace(h2x2_clusters(sheet), name, slips[[name]][1])
      expect_warning(plan <- as_h2x2_plan(stored), slips[[name]][[2]], class = "h2x2_unused")
      expect_identical(plan, stored)
      expect_unused(h2x2_simulate(plan), slips[[name]][[2]])
      text <- printed(plan)
      expect_match(text, paste("Not used in the calculation:", name, "="))
      expect_false(grepl(name, sub("Not used.*", "", text)))
    }
  }
  one_arm <- table_design(means = cbind(p = 50, q = 54), ratio_x = 2)
  expect_silent(h2x2_clusters(through_csv(one_arm)))
  idle <- h2x2_clusters(measured(margin_z = -1, better = "lower"))
  expect_text(printed(idle), "Not used in the calculation: margin_z = -1, better = lower.")
})

test_that("a table in a sheet is read without its levels", {
  sheet <- data.frame(risks = "usual: 0.3; new: 0.2", rho = 0.05, m_bar = 40)
  typed <- h2x2_design(risks = rbind(usual = 0.3, new = 0.2), rho = 0.05, m_bar = 40)
  expect_equal(expect_silent(h2x2_effect(sheet, 30)), h2x2_effect(typed, 30))
  expect_unused(h2x2_effect(replace(sheet, "risks", "usual = 0.3, new = 0.2"), 30), "a table such")
})
