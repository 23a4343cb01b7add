# Which value is which period. lmer gives the baseline trial an effect of 3.664, and -2.768 with its
# periods swapped.

two_arms <- with_defaults(
  h2x2_design, means = rbind(usual = 50, new = 53), sd = 10, rho = 0.05, m_bar = 20, cac = 0.8,
  decay = "none"
)
plan <- h2x2_clusters(two_arms(schedule = "baseline", iac = 0.6))
drawn <- h2x2_data(plan, 1)
data <- with_randomised_arms(drawn)
with_periods <- function(values, ..., from = data, own = plan) {
  from$period <- structure(values[from$period], labels = attr(values, "labels"))
  h2x2_analyse(from, own, ...)
}

test_that("the usual words, quarters, months, dates and units of time are read in order", {
  spellings <- list(
    c("pre", "post"), c("before", "after"), c("wave-1", "wave-2"), c("Week 12", "Month 6"),
    c("2021Q4", "2022Q1"), c("Q4 2021", "Q1 2022"), c("baseline", "endline"), c(FALSE, TRUE),
    c("1 Mar 2025", "1 Aug 2025"), c("01.03.2025", "01.09.2025"), c("2025/03/01", "2025/09/01"),
    c("15/12/2024", "01/03/2025"), c("12/15/2024", "03/01/2025"), c("Dec-24", "Mar-25"),
    c("15DEC2024", "01MAR2025"), c("12.2024", "03.2025"), c("February", "April"), c("T-1", "T0"),
    c("Pretest", "Posttest"), c("Period 9", "Period 10"), c("6 months", "1.5 years"),
    c("Baseline", "6-month follow-up"), c("Autumn 2020", "Spring 2021"), c("Phase IX", "Phase X"),
    as.Date(c("2024-12-15", "2025-03-01"))
  )
  for (words in spellings) {
    for (values in list(words, factor(words))) {
      expect_within(expect_silent(with_periods(values))$estimate, 3.664, 5e-4)
    }
  }
  found <- expect_silent(with_periods(labelled(2:1, c(Baseline = 2, Followup = 1))))
  expect_within(found$estimate, 3.664, 5e-4)
  expect_text(printed(found), "2 (\"Baseline\") is 1 (baseline); 1 (\"Followup\") is 2")
  cased <- transform(data, period = ifelse(period == 1, c("Pre", "pre"), "post"))
  expect_within(h2x2_analyse(cased, plan)$estimate, 3.664, 5e-4)
})

test_that("an order that nothing settles stops, and `codes` settles it", {
  refused <- function(values, text) expect_bad_argument(with_periods(values), "period", text)
  refused(factor(c("B", "A")), "\"A\" (as it sorts) or \"B\" (reversed)")
  refused(c("September", "March"), "across a new year")
  refused(factor(c("end", "base line"), c("end", "base line")), "by its levels")
  refused(c("B", "A"), "`codes = list(period = c( , ))`")
  for (flag in list(1:0, c(TRUE, FALSE), c("Yes", "No"), labelled(1:0, c(No = 0, Yes = 1)))) {
    flags <- structure(flag[data$period], labels = attr(flag, "labels"))
    for (header in c("is_baseline", "isBaseline", "pre")) {
      analyse <- function(...) h2x2_analyse(`[[<-`(data, header, value = flags), plan, ...)
      expect_bad_argument(analyse(period = header), "period", "by its name")
      expect_within(analyse(period = header, codes = list(period = c(flag)))$estimate, 3.664, 5e-4)
    }
  }
  expect_bad_argument(with_periods(c("02.01.2025", "01.03.2025")), "period", "(day first) or")
  expect_bad_argument(with_periods(c("B", "A")), "period", "order in time cannot be read")
  expect_bad_argument(with_periods(c("B", "A"), codes = list(period = "B")), "codes", "each value")
  settled <- expect_silent(list(
    with_periods(c("B", "A"), codes = list(period = c("B", "A"))),
    with_periods(factor(c("B", "A"), c("B", "A"))), with_periods(factor(c("B", "A")), from = drawn),
    with_periods(factor(c("September", "March"), c("September", "March")))
  ))
  expect_within(vapply(settled, `[[`, 0, "estimate"), rep(3.664, 4), 5e-4)
  third <- transform(data, period = replace(period, 1, 7))
  expect_bad_argument(h2x2_analyse(third, plan), "period", "has 3 values")
})

test_that("a wedge's own arms confirm an order, but never reverse one", {
  wedge <- h2x2_power(two_arms(schedule = "wedge", periods = 4), 12)
  data <- h2x2_data(wedge, 1)
  expected <- c(h2x2_analyse(data, wedge))
  for (values in list(factor(LETTERS[1:4]), c("Nov", "Dec", "Jan", "Feb"))) {
    expect_equal(c(expect_silent(with_periods(values, from = data, own = wedge))), expected)
  }
  swapped <- transform(data, x = 2 - as.integer(x))
  expect_bad_argument(
    with_periods(factor(LETTERS[1:4]), from = swapped, own = wedge), "period", "\"A\" is 1"
  )
})

test_that("under decay, an order that the arms cannot confirm stops", {
  decaying <- h2x2_power(two_arms(schedule = "crossover", periods = 4, decay = "cluster"), 12)
  data <- h2x2_data(decaying, 1)
  words <- c("C", "B", "A", "D")
  analyse <- function(...) with_periods(factor(words), ..., from = data, own = decaying)
  expect_bad_argument(analyse(), "period", "decay depends on that")
  expect_equal(c(analyse(codes = list(period = words))), c(h2x2_analyse(data, decaying)))
})

test_that("a cluster that started late passes, and rows in an unmeasured period are named", {
  wedge <- h2x2_power(two_arms(schedule = "wedge", periods = 4), 12)
  data <- h2x2_data(wedge, 1)
  late <- transform(data, x = replace(x, cluster == 2 & period == 2, "usual"))
  found <- expect_silent(h2x2_analyse(late, wedge))
  expect_text(printed(found), "3, 5 and 4 clusters, where the plan has 4, 4 and 4")
  expect_false(grepl("Caution", printed(found)))
  expect_silent(h2x2_analyse(subset(data, cluster != 6 | period > 2), wedge))
  expect_silent(h2x2_analyse(subset(data, cluster != 2 & (cluster != 7 | period != 2)), wedge))
  schedule <- rbind(c(0, NA, 1, 1), c(0, 0, NA, 1), c(0, 0, 0, NA))
  gaps <- h2x2_power(two_arms(schedule = schedule), 9)
  data <- h2x2_data(gaps, 1)
  extra <- transform(subset(data, cluster == 1 & period == 3), period = 2)
  expect_bad_argument(
    h2x2_analyse(rbind(data, extra), gaps), "period",
    "does not measure, for cluster 1. The first has period 2 if it is in sequence 1."
  )
  expect_bad_argument(
    h2x2_analyse(rbind(data, transform(extra, x = "usual")), gaps), "period",
    "period 2 if it is in sequence 1 or period 3 if it is in sequence 2"
  )
})

test_that("sequences that are alike are analysed as one", {
  twice <- h2x2_power(two_arms(schedule = rbind(c(0, 1), c(0, 1), c(0, 0), c(0, 0))), 12)
  once <- h2x2_power(two_arms(schedule = rbind(c(0, 1), c(0, 0))), 12)
  data <- h2x2_data(once, 1)
  expect_equal(c(expect_silent(h2x2_analyse(data, twice))), c(h2x2_analyse(data, once)))
})
