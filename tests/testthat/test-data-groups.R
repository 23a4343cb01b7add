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

test_that("bare 0 and 1 serve only two arms, of which the first is named as a control", {
  named <- function(...) plan_of(rbind(...), test = paste(...names()[2:1], collapse = " vs "))
  for (values in list(treated, treated + 0, factor(treated + 0))) {
    kept <- replace(data, "x", list(values))
    for (first in list(named(control = 50, new = 54), named(`Standard of care` = 50, app = 54))) {
      expect_equal(expect_silent(h2x2_analyse(kept, first))$estimate, effect)
    }
    unclear <- list(
      plan, named(coaching = 54, BAU = 50), named(a = 50, b = 54), named(usual = 50, placebo = 54),
      named(`infection control` = 54, audit = 50), named(`usual plus app` = 54, leaflet = 50)
    )
    for (own in unclear) expect_bad_argument(h2x2_analyse(kept, own), "arm", "Fill in `codes = ")
  }
  doses <- plan_of(rbind(usual = 50, low = 53, high = 56))
  numbered <- transform(h2x2_data(doses, 1), x = as.integer(x) - 1)
  expect_bad_argument(h2x2_analyse(numbered, doses), "arm", "has 0, 1 and 2, but nothing says")
  for (flag in list(!treated, 1 - treated, ifelse(treated, "No", "Yes"))) {
    kept <- cbind(data, is_control = flag)
    expect_bad_argument(
      h2x2_analyse(kept, named(usual = 50, new = 54), arm = "is_control"), "arm", "`codes = "
    )
  }
})

test_that("a hint shows the values and leaves their arms blank, so pasting it gives no answer", {
  error <- expect_error(with_arms(ifelse(treated, "CBT", "TAU")), class = "h2x2_bad_argument")
  hint <- "codes = list(arm = c(intervention = , control = ))"
  expect_text(conditionMessage(error), "\"CBT\" and \"TAU\"", hint)
  expect_bad_argument(eval(str2lang(paste0("h2x2_analyse(data, plan, ", hint, ")"))), "codes")
})

test_that("what h2x2_data() draws is read back, whatever the names", {
  odd <- list(c("coaching", "BAU"), c("1", "0"), c("2", "1"), c("A", "a"), c("yes", "no"), NULL)
  for (names in odd) {
    own <- plan_of(matrix(c(50, 54), dimnames = list(names, NULL)))
    drawn <- h2x2_data(own, 1)
    means <- tapply(drawn$y, drawn$x, mean)[strsplit(own$test, " vs ")[[1]]]
    expect_equal(expect_silent(h2x2_analyse(drawn, own))$estimate, means[[1]] - means[[2]])
  }
})

test_that("the default comparison is against the control, wherever the table lists it", {
  tests <- function(...) plan_of(matrix(50 + seq_along(c(...)), dimnames = list(c(...), NULL)))$test
  expect_identical(tests("intervention", "control"), "intervention vs control")
  expect_identical(tests("low", "Usual care", "high"), paste(c("low", "high"), "vs Usual care"))
  expect_identical(tests("usual plus app", "usual"), "usual plus app vs usual")
  expect_identical(tests("usual", "infection control"), "infection control vs usual")
  expect_identical(c(tests("new", "old"), tests("young", "old")), c("new vs old", "old vs young"))
  expect_identical(tests("A", "B", "C"), c("B vs A", "C vs A"))
  for (later in c("infection control", "usual plus app", "TAU+", "no antibiotics")) {
    expect_bad_argument(tests("audit", later), "test", paste0("\"audit\" or \"", later))
  }
  risks <- rbind(intervention = 0.2, control = 0.4)
  own <- h2x2_power(h2x2_design(risks = risks, measure = "risk ratio", rho = 0.02, m_bar = 20), 20)
  drawn <- h2x2_data(own, 1)
  seen <- tapply(drawn$y, drawn$x, mean)
  expect_equal(h2x2_analyse(drawn, own)$estimate, seen[["intervention"]] / seen[["control"]])
})

test_that("a table's order changes no word's test, power or cost", {
  means <- rbind(usual = c(none = 50, text = 53), new = c(54, 62))
  solve <- function(means) {
    design <- table_design(means = means, sd = 10)
    words <- c("cluster", "individual", "interaction")
    cost <- c(control = 100, treated = 900)
    c(h2x2_cheapest(design, cost, cost / 50, test = words, choose_pi_x = FALSE))[c("test", "cost")]
  }
  expect_equal(solve(means[2:1, 2:1]), solve(means))
  expect_bad_argument(plan_of(means[2:1, ], test = "joint"), "test", "its controls first")
  expect_bad_argument(
    h2x2_cheapest(table_design(means = rbind(a = 1, b = 9)), c(control = 1, treated = 9), 1),
    "cost_cluster", "Use those names"
  )
})

test_that("a pilot takes its risk from the control, or stops for `codes`", {
  events <- transform(data, y = y > 55)
  risk <- function(arms, ...) pilot(transform(events, x = arms), "y", "cluster", arm = "x", ...)$p0
  for (arms in list(ifelse(treated, "CBT", "TAU"), treated, treated + 0)) {
    expect_equal(risk(arms), mean(events$y[!treated]))
  }
  for (values in list(c("App", "Leaflet"), factor(c("App", "Leaflet")), 1:2)) {
    arms <- values[2 - treated]
    expect_bad_argument(risk(arms), "arm", "`codes = c(control = )`")
    expect_equal(risk(arms, codes = c(control = paste(values[2]))), mean(events$y[!treated]))
    expect_identical(risk(arms, p0 = 0.3), 0.3)
  }
})

test_that("a letter, a shared word or a negation never turns a code round in silence", {
  analyse <- function(names, labels) {
    plan <- plan_of(matrix(c(50, 54), dimnames = list(names, NULL)))
    kept <- replace(data, "x", list(labelled(treated + 0, stats::setNames(0:1, labels))))
    h2x2_analyse(kept, plan)$estimate
  }
  for (labels in list(c("Placebo", "Vitamin C"), c("Usual care", "Usual + texts"))) {
    expect_equal(expect_silent(analyse(c("usual", "new"), labels)), effect)
  }
  for (labels in list(c("B", "C"), c("Drug", "No drug"), c("Leaflet", "Usual care plus app"))) {
    expect_bad_argument(analyse(c("usual", "new"), labels), "arm", "`codes = ")
  }
  expect_bad_argument(analyse(c("no drug", "drug"), c("Control", "New")), "arm", "`codes = ")
})

test_that("an event that the values do not name stops the analysis too", {
  risks <- rbind(usual = 0.4, new = 0.2)
  own <- h2x2_power(h2x2_design(risks = risks, measure = "risk ratio", rho = 0.02, m_bar = 20), 20)
  drawn <- h2x2_data(own, 1)
  for (values in list(c("Well", "Ill"), 1:2)) {
    kept <- transform(drawn, y = values[y + 1])
    expect_bad_argument(h2x2_analyse(kept, own), "outcome", "`event`")
    expect_within(h2x2_analyse(kept, own, event = values[2])$estimate, 41 / 73, 1e-9)
  }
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
  expect_bad_argument(with_arms(treated + 1), "arm", "c(intervention = , control = )")
  expect_bad_argument(with_arms(treated + 2, codes = map), "arm", "`codes` does not say")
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
