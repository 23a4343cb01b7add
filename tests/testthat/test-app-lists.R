# Amounts, sizes and schedules, as people type them in the calculator.

test_that("a cost is read as the page writes it, and advice on one is taken", {
  costed <- function(...) ask_app(question = "cheapest", ...)
  for (typed in c("5,000", "$5000", "\u00a35,000", "5 000 \u20ac", "USD 5,000.00", "US$5,000")) {
    read <- read_form(form_with(question = "cheapest", cost_cluster_treated = typed))
    expect_identical(read$values$cost_cluster_treated, 5000)
    expect_identical(read$readings$cost_cluster_treated, "Read as 5000.")
  }
  listed <- form_with(shape = "table", question = "cheapest", cost_arms = "$2,000, $5,000")
  expect_identical(read_form(listed)$values$cost_cluster, c(2000, 5000))
  for (typed in c("300,000", "300.000")) {
    expect_identical(costed(budget = typed)$plan$budget[1], 3e5)
  }
  expect_match(
    costed(cost_cluster_control = "$20", budget = "\u00a39000")$problems$budget, "Use one currency"
  )
  doubts <- list(
    cost_cluster_treated = c("5.000", "5000", "5"),
    cost_person_treated = c("1.234", "1234", "1.2340"),
    sd = c("1,250", "1250", "1.25")
  )
  for (id in names(doubts)) {
    read <- function(text) read_form(replace(form_with(question = "cheapest"), id, text))
    advice <- doubts[[id]][-1]
    expect_text(read(doubts[[id]][1])$problems[[id]], paste0(advice[1], " or ", advice[2], ". "))
    for (text in advice) expect_identical(read(text)$values[[id]], as.double(text))
  }
})

test_that("a comma that could part two values is asked about, and each answer is taken", {
  read <- function(...) read_form(form_with(shape = "parallel", ...))
  answers <- function(id, text, ...) {
    asked <- do.call(read, c(stats::setNames(list(text), id), ...))
    expect_text(asked$problems[[id]], "could be one number or several")
    lapply(asked$offers[[id]], function(offer) {
      visit <- after_step(visit_with(shape = "parallel", ...), offer$event)
      read_form(form_of(visit))$values[[app_inputs[[id]]$gives]]
    })
  }
  costs <- function(text) answers("cost_arms", text, question = "cheapest")
  expect_identical(costs("2000,5000"), list(2000.5, c(2000, 5000)))
  expect_identical(costs("$100,120"), list(100120, c(100, 120)))
  expect_identical(costs("20,30,40"), list(c(20, 30, 40)))
  expect_identical(answers("m_bar", "20,30"), list(20.3))
  expect_identical(answers("m_bar", "120,340"), list(120340))
  expect_identical(answers("sd", "12,15"), list(12.15))
  plain <- read(
    question = "cheapest", sd = "12,5", rho = "0,15", cost_arms = "2,500", budget = "250,500"
  )
  expect_identical(
    plain$values[c("sd", "rho", "cost_cluster", "budget")],
    list(sd = 12.5, rho = 0.15, cost_cluster = 2500, budget = 250500)
  )
})

test_that("sizes are read from a pasted column or a line, and never from two columns", {
  sizes <- function(text) as.vector(read_pasted_sizes(text))
  forms <- c("12\n40\n25", "2024 list\r\n12\r\n\r\n40 \r\n25\r\n", "n\n12\n40\n25", "12, 40, 25")
  for (text in forms) expect_identical(sizes(text), c(12, 40, 25))
  expect_identical(sizes("120 340 560"), c(120, 340, 560))
  expect_identical(sizes("1\u00a0200\n12,5\n1,300"), c(1200, 12.5, 1300))
  expect_identical(
    attr(read_pasted_sizes("Size\n12\n40"), "reading"),
    "Read 2 sizes, from 12 to 40, under the header \u201cSize\u201d."
  )
  expect_bad_argument(sizes("1\t200\n2\t300"), "sizes", "one column")
  expect_bad_argument(sizes("A\t20\nB\t30"), "sizes", "one column")
  expect_bad_argument(sizes("4O\n30"), "sizes", "\"4O\" (cluster 1)")
  expect_bad_argument(sizes("30\n1.200"), "sizes", "without the point")
  expect_bad_argument(sizes("Size"), "sizes", "is missing")
  for (text in c("20,30", "20,30\n40,50", "20,30, 40")) {
    expect_bad_argument(sizes(text), "sizes", "\u201c20; 30\u201d for two, or 20.3 for one")
  }
  expect_bad_argument(sizes("120,340"), "sizes", "or 120340 for one")
  expect_identical(sizes("20; 30"), c(20, 30))
})

test_that("a pasted total is dropped, and said to be", {
  forms <- c("12\n40\n25\nTotal\t77", "Total\n12\n40\n25\nTOTAL\n77\n", "12, 40, 25, sum: 77")
  for (text in forms) {
    sizes <- read_pasted_sizes(text)
    expect_identical(as.vector(sizes), c(12, 40, 25))
    expect_match(attr(sizes, "reading"), "Dropped .(Total|TOTAL|sum:)\\s77., which is no cluster")
  }
})

test_that("a schedule may be written in the page's own names", {
  own <- function(text, ...) {
    ask_app(layers = "periods", schedule = "pasted", own_schedule = text, decay = "none", ...)
  }
  forms <- c(
    "0 1 1\n0 0 NA", "control staff training staff training\ncontrol control not measured",
    "No staff training, Staff training, staff training\nControl, control, -",
    paste0(
      "Sequence\tClinics\tPeriod 1\tPeriod 2\tPeriod 3\n",
      "1\t5\tcontrol\tstaff training\tstaff training\n2\t5\tcontrol\tcontrol\tnot measured"
    ),
    "Sequence A\t0\t1\t1\nSequence B\t0\t0\t"
  )
  for (text in forms) expect_identical(own(text)$plan$schedule[1], "0 1 1; 0 0 NA")
  expect_identical(
    own("usual care training training\n0 Usual care -", shape = "table")$plan$schedule[1],
    "0 1 1; 0 0 NA"
  )
  doses <- own("1 0 0\n1 1 -", shape = "table", table = "\t\n1\t9\n0\t5", comparisons = "a2 a1")
  expect_identical(doses$plan$schedule[1], "0 1 1; 0 0 NA")
  expect_text(
    own("0 new\n0 0")$problems$own_schedule, "arms are \"control\" and \"staff training\""
  )
})

scheduled <- function(text, ...) {
  take_steps(shape = "wedge", schedule = "pasted", own_schedule = text, ...)
}

test_that("every column of a schedule is a period, however it is headed", {
  trial <- h2x2_design(
    means = rbind(a = 150, b = 146), sd = 15, rho = 0.05, m_bar = 15, CV = 0.5, attrition = 0.1,
    schedule = rbind(c(0, 1, NA, 1), c(0, 0, NA, 1)), cac = 0.8, decay = "cluster"
  )
  expected <- as.list(h2x2_clusters(trial, 0.9)[c("schedule", "n", "power")])
  headers <- c(
    "Baseline|Period 1|Washout|Follow-up", "1|2|3|4", "0|1|2|3", "T1|T2|T3|T4",
    "2021|2022|2023|2024",
    "Month 1|Month 2|Month 3|Month 4", "Baseline|Training|Washout|Washout", "Baseline|1|2|3"
  )
  texts <- c(
    paste0(headers, "\n0|1|-|1\n0|0||1"), "Month 1 Month 2 Month 3 Month 4\n0 1 - 1\n0 0 - 1",
    "T1,T2,T3,T4,\n0,1,-,1,\n0,0,,1,",
    "|1|2|3|4\n1|0|1|-|1\n2|0|0|-|1", "Step|Clinics|Baseline|T1|T2|T3\n1|1|0|1|-|1\n2|1|0|0|-|1"
  )
  for (text in texts) {
    plan <- answer_to(scheduled(text))$plan
    expect_equal(as.list(plan[1, names(expected)]), expected, info = text)
  }
  expect_text(
    view_of(scheduled(texts[1]))$fields$own_schedule$reading,
    "2 sequences by 4 periods, headed \u201cBaseline\u201d"
  )
})

test_that("a sequence with a slip in it is never taken for a header", {
  firsts <- c("0|1|x", "0|1|2", "0|11|1", "usual care|trainig|training", "x|1|1")
  for (first in firsts) {
    visit <- scheduled(paste0(first, "\n0|0|training\n0|0|0"))
    expect_text(answer_to(visit)$problems$own_schedule, "which is no arm")
  }
})

test_that("a first row that could be either is asked about, except in an older link", {
  visit <- take_steps(shape = "building", schedule = "pasted", own_schedule = "1 2\n0 1\n2 0")
  schedules <- vapply(view_of(visit)$offers$own_schedule, function(offer) {
    answer_to(after_step(visit, offer$event))$plan$schedule[1]
  }, "")
  expect_identical(schedules, c("1 2; 0 1; 2 0", "0 1; 2 0"))
  older <- list(shape = "building", own = "", schedule = "pasted", own_schedule = "1 2\n0 1\n2 0")
  expect_identical(answer_to(read_link(older)$visit)$plan$schedule[1], schedules[1])
})

test_that("a schedule's unequal counts are not dropped without a question", {
  visit <- scheduled("Sequence|Clusters|T1|T2|T3\nA|5|0|1|1\nB|10|0|0|1")
  offers <- view_of(visit)$offers$own_schedule
  expect_identical(answer_to(after_step(visit, offers[[1]]$event))$plan$ratio_x[1], "5 to 10")
  expect_length(offers, 2L)
})
