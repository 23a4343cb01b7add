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
