# Which value is which arm or level. With equal clusters, an effect is the difference in means.

plan_of <- function(means, ...) {
  h2x2_clusters(h2x2_design(means = means, sd = 10, rho = 0.05, m_bar = 20), ...)
}
plan <- plan_of(rbind(intervention = 54, control = 50), test = "intervention vs control")
data <- h2x2_data(plan, 1)
treated <- data$x == "intervention"
effect <- mean(data$y[treated]) - mean(data$y[!treated])
with_arms <- function(values, ...) h2x2_analyse(replace(data, "x", list(values)), plan, ...)

test_that("words and labels settle the arms, whatever their codes and the plan's order", {
  settled <- list(
    labelled(treated + 0, c(`Usual care` = 0, Treated = 1)), labelled(treated + 0, c(Active = 1)),
    labelled(treated + 0, c(No = 0, Yes = 1)), labelled(treated + 1, c(Placebo = 1, Drug = 2)),
    labelled(treated + 0, c(`No intervention` = 0, `Intervention arm` = 1)),
    ifelse(treated, "New", "Routine")
  )
  for (values in settled) expect_equal(expect_silent(with_arms(values))$estimate, effect)
  expect_text(printed(with_arms(settled[[1]])), "1 (\"Treated\") is intervention; 0 (\"Usual care")

  doses <- plan_of(rbind(usual = 50, low = 53, high = 56))
  data <- h2x2_data(doses, 1)
  labels <- c(`Usual care` = 2, `Low dose` = 1, `High dose` = 0)
  kept <- replace(data, "x", list(labelled(3 - as.integer(data$x), labels)))
  expect_equal(c(h2x2_analyse(kept, doses)), c(h2x2_analyse(data, doses)))
  names(attr(kept$x, "labels"))[2:3] <- c("Some", "More")
  expect_bad_argument(h2x2_analyse(kept, doses), "arm", "`codes = ")
})

test_that("a bare code that contradicts the names is queried, and keeps its released reading", {
  for (values in list(treated, treated + 0, factor(treated + 0))) {
    found <- expect_query(with_arms(values), "0 is usually the control")
    expect_equal(found$estimate, -effect)
    expect_text(printed(found), "Caution: `arm`", "c(control = ")
  }
  usual_first <- plan_of(rbind(control = 50, intervention = 54))
  found <- expect_silent(h2x2_analyse(transform(data, x = treated), usual_first))
  expect_equal(found$estimate, effect)
  expect_query(
    h2x2_analyse(transform(data, control = !treated), usual_first, arm = "control"), "its name or"
  )
})

test_that("a letter, a shared word or a negation never turns a code round in silence", {
  analyse <- function(names, labels) {
    plan <- plan_of(matrix(c(50, 54), dimnames = list(names, NULL)))
    kept <- replace(data, "x", list(labelled(treated + 0, stats::setNames(0:1, labels))))
    h2x2_analyse(kept, plan)$estimate
  }
  for (labels in list(c("B", "C"), c("Placebo", "Vitamin C"), c("Usual care", "Usual + texts"))) {
    expect_equal(expect_silent(analyse(c("usual", "new"), labels)), effect)
  }
  expect_equal(expect_query(analyse(c("usual", "new"), c("Drug", "No drug")), "labels"), effect)
  expect_equal(expect_query(analyse(c("drug", "no drug"), c("Control", "New")), "swap"), effect)
})

test_that("`codes` maps any values to the plan's names", {
  map <- c(control = 1, intervention = 2)
  for (codes in list(map, list(arm = map), list(arm = rev(map)))) {
    expect_equal(expect_silent(with_arms(treated + 1, codes = codes))$estimate, effect)
  }
  sites <- ifelse(treated, "T", c("C1", "C2")[data$cluster %% 2 + 1])
  pooled <- with_arms(sites, codes = c(control = "C1", control = "C2", intervention = "T"))
  expect_equal(pooled$estimate, effect)
  expect_text(printed(pooled), "\"C1\" and \"C2\" are control")
  expect_bad_argument(with_arms(treated + 1), "arm", "c(control = 1, intervention = 2)")
  expect_bad_argument(with_arms(treated + 2, codes = map), "arm", "no arm in `codes`")
  expect_bad_argument(with_arms(treated + 1, codes = c(usual = 1, new = 2)), "codes", "\"control\"")
  expect_bad_argument(with_arms(treated + 1, codes = 0 * map + 1), "codes", "each value once")
  expect_bad_argument(with_arms(treated + 1, codes = list(period = 1:2)), "codes", "named arm")
})

test_that("a second treatment that never varies where the plan has it vary is refused", {
  refused <- function(text, level, ...) {
    plan <- h2x2_power(h2x2_design(1, rho = 0.1, m_bar = 8, ...), 12)
    data <- h2x2_data(plan, 1)
    expect_bad_argument(h2x2_analyse(replace(data, "z", level(data)), plan), "level", text)
  }
  refused("a table of 4 arms", function(data) list(data$cluster %% 2))
  refused("in one period", function(data) list((data$cluster + data$period) %% 2),
          schedule = "crossover", cac = 0.8)
  refused("z_unit = \"subcluster\"", function(data) list(data$subcluster %% 2),
          subcluster_size = 4, rho_subcluster = 0.2)
})

test_that("data of two arms, with a plan by effects, are pointed to a table", {
  by_effects <- h2x2_clusters(pilot(data, "y", "cluster", arm = "x", delta_x = 4))
  table <- "means = rbind(control = 0, treated = 4)"
  expect_bad_argument(h2x2_analyse(data[names(data) != "z"], by_effects), "level", table)
  expect_bad_argument(h2x2_analyse(transform(data, z = 0), by_effects), "data", table)
  by_table <- h2x2_clusters(pilot(data, "y", "cluster", means = rbind(control = 0, treated = 4)))
  expect_equal(h2x2_analyse(data[names(data) != "z"], by_table)$estimate, effect)
})

test_that("an observed level whose share differs between arms is cautioned, and never pooled", {
  plan <- function(test, ratio_z = rbind(c(1, 9), c(2, 8))) {
    risks <- rbind(a = c(frail = 0.6, fit = 0.05), b = c(0.5, 0.04))
    design <- h2x2_design(
      risks = risks, ratio_z = ratio_z, observed = "frail", rho = 0.01, m_bar = 99
    )
    h2x2_power(design, 20, test)
  }
  data <- h2x2_data(plan("b vs a"), 1)
  expect_text(printed(plan("b vs a")), "comes before randomisation")
  expect_text(h2x2_report(plan("b vs a")), "comes before randomisation")
  for (test in c("b vs a", "b:frail + b:fit vs a", "b vs a, fit vs frail")) {
    expect_bad_argument(h2x2_analyse(data, plan(test)), "plan", "observed level \"frail\"")
  }
  expect_silent(h2x2_analyse(data, plan(c("b:fit vs a:fit", "fit vs frail", "interaction"))))
  expect_silent(h2x2_analyse(data, plan("b vs a", c(1, 9))))
  expect_false(grepl("before randomisation", printed(plan("b vs a", c(1, 9)))))
})
