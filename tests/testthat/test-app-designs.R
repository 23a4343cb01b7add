# The calculator beyond a plain 2 by 2, without a browser.

test_that("a hidden input changes nothing", {
  set.seed(1)
  for (i in 1:40) {
    picked <- lapply(Filter(function(input) !is.null(input$options), app_inputs), function(input) {
      unname(sample(input$options, 1))
    })
    form <- do.call(form_with, c(picked, budget = "300,000", shape = sample(names(app_shapes), 1)))
    hidden <- setdiff(names(app_inputs), c(inputs_in_use(form), names(picked)))
    expect_identical(read_form(replace(form, hidden, "7")), read_form(form))
  }
})

test_that("every kind of trial opens on an answer, for each outcome, question and schedule", {
  for (shape in names(app_shapes)) {
    visit <- new_visit(shape)
    expect_identical(shape_name(form_of(visit)), app_shapes[[shape]]$label)
    others <- list(
      list(), list(outcome = "binary"),
      if (!if_subclusters(form_of(visit))) list(outcome = "count"),
      if (!if_layered(form_of(visit))) list(outcome = "time"),
      list(question = "power"), list(question = "cheapest"),
      list(question = "effect", direction = "higher"),
      list(question = "cluster_size", n = "300"),
      list(layers = "periods", schedule = "pasted", decay = "none")
    )
    for (typed in others) {
      answer <- answer_to(visit_of(shape, typed))
      expect_false(is.null(answer$plan), info = toString(c(shape, typed, unlist(answer[-1]))))
    }
  }
})

test_that("a time to an event is planned from its risks, follow-up and recruitment", {
  typed <- list(outcome = "time", follow_up = "24", accrual = "12")
  found <- answer_to(visit_of("parallel", typed))$plan
  expected <- h2x2_clusters(power = 0.9, hazard_design(
    risks = rbind(0.45, 0.32), rho = 0.05, m_bar = 40, CV = 0.5, attrition = 0.1, follow_up = 24,
    accrual = 12
  ))
  expect_identical(c(found$n[1], found$power[1]), c(expected$n, expected$power))
  refusal <- unlist(answer_to(visit_of("wedge", typed))[-1])
  expect_match(toString(refusal), "time to an event.*yes or no outcome")
})

test_that("the page asks whether the visitor's correlations decay, once that matters", {
  asked <- list(
    take_steps(shape = "crossover", periods = "4"), take_steps(layers = "periods"),
    take_steps(shape = "wedge", cac = "0.7"), take_steps(shape = "cohort", iac = "0.5")
  )
  for (visit in asked) {
    for (opened in list(visit, read_link(write_link(visit))$visit)) {
      expect_text(answer_to(opened)$problems$decay, "With three or more periods")
    }
    for (decay in c("none", "cluster")) {
      expect_identical(answer_to(take_steps(decay = decay, visit = visit))$plan$decay[1], decay)
    }
  }
  expect_false(is.null(answer_to(take_steps(shape = "crossover", cac = "0.7"))$plan))
  expect_identical(origins_of(new_visit("building"))[["decay"]], "example")
  second <- take_steps(paste = "Arm|Mean\ntraining|146\nusual care|150")
  expect_identical(answer_to(second)$plan$test[1], "training vs usual care")
})

test_that("the kinds of trial have the verbs' answers", {
  arms <- rbind(usual = 150, new = 146)
  wedge <- list(m_bar = 15, schedule = "wedge", periods = 5, cac = 0.8, decay = "none")
  expect_shape <- function(shape, design, ..., typed = list()) {
    usual <- list(means = arms, sd = 15, rho = 0.05, m_bar = 40, CV = 0.5, attrition = 0.1)
    expected <- h2x2_clusters(do.call(h2x2_design, utils::modifyList(usual, design)), 0.9, ...)
    plan <- answer_to(visit_of(shape, typed))$plan
    expect_equal(
      as.list(plan[plan$label == "as planned", c("n", "power")]), as.list(expected[c("n", "power")])
    )
  }
  expect_shape("parallel", list())
  expect_shape("arms", list(means = rbind(arms, more = 145)), adjust = "dunnett")
  expect_shape("multisite", list(means = cbind(a = 150, b = 147), sd_z = 2))
  expect_shape("baseline", list(m_bar = 15, schedule = "baseline", cac = 0.8, iac = 0.4))
  expect_shape("wedge", c(wedge[-5], decay = "cluster", sd_x = 2), typed = list(sd_x = "2"))
  expect_shape(
    "building", c(wedge, list(means = rbind(a = 150, b = 147, c = 145))), test = "c vs a"
  )
  expect_shape("cohort", c(
    wedge[-1], m_bar = 24, iac = 0.4, rho = 0.03, rho_subcluster = 0.1, subcluster_size = 8
  ))
  expect_shape(
    "saturation", list(
      means = rbind(a = c(p = 150, q = NA, r = 150), b = c(147, 143, 147), c = c(146, 142, 146)),
      ratio_z = rbind(c(6, 0, 4), c(4, 2, 4), c(2, 4, 4)), observed = "r"
    ),
    test = c("c:r vs a:r", "q vs p"), one_trial = TRUE
  )
})

test_that("a trial of two arms has no input or word about a second treatment", {
  for (shape in c("parallel", "baseline", "crossover", "wedge", "cohort", "counts")) {
    form <- form_of(new_visit(shape))
    expect_false(any(grepl("_z$|^z_|within|estimand|observed", inputs_in_use(form))))
    report <- run_steps(report_step(read_form(form)$names), answer_to(new_visit(shape))$plan)
    protocol <- sub("The calculation follows.*", "", report)
    expect_false(
      grepl("(?<!significance )level|reminders|treatment|interaction", protocol, perl = TRUE),
      info = protocol
    )
  }
})

test_that("a grid's cell or a comparison that cannot be read is named", {
  problem <- function(...) unlist(ask_app(shape = "table", ...)$problems)
  expect_match(problem(table = "\tp\tq\nA\t1\tx\nB\t2\t3"), "at \"A, q\" must be a finite number")
  expect_match(problem(table = "\tp\nA\t1,200\nB\t2"), "could be 1200 or 1.2[.]")
  expect_match(
    problem(outcome = "binary", table = "\tp\nA\t15\nB\t9"), "must be above 0 and below 1"
  )
  expect_match(problem(table = "\tp\nA\t1\nA\t2"), "two arms called \"A\"")
  expect_match(problem(comparisons = "a2 a1\nl4 l1"), "line 2, something that the table does not")
  expect_match(problem(comparisons = "a2 a1 > "), "no plain number")
  expect_match(problem(ratio_x = "1:1:1"), "a number for each arm")
  expect_match(problem(question = "cheapest", cost_arms = "200 500"), "semicolons")
  expect_match(problem(layers = "periods", schedule = "pasted", own_schedule = "0 1\n0"), "lengths")
})

test_that("a table's names stay text in the answer and the script", {
  names <- c("<b>x</b> {x}", "tr\u00e8s \"haut\"", "=1+1", "a vs b")
  grid <- sprintf("\t%s\t%s\n%s\t150\t\n%s\t146\t142", names[1], names[2], names[3], names[4])
  visit <- visit_with(
    shape = "table", table = grid, question = "power",
    comparisons = "a2 a1\tna\u00efve \"`one`\"\ng2.2 g1.1 < 1"
  )
  form <- form_of(visit)
  expect_identical(form_of(read_link(write_link(visit))$visit), form)
  file <- downloaded(visit, "script")
  expect_true(all(readBin(file, "raw", 1e5) < 128))
  made <- run_script(file)
  view <- view_of(visit)
  expect_identical(made$report, view$visit$work$report$value)
  expect_identical(unlist(dimnames(table_of(take_rows(made$plan, 1)))), names[c(3, 4, 1, 2)])
  expect_identical(made$plan$claim[1:2], c("na\u00efve \"`one`\"", NA))
  expect_text(view$html$headline, "&lt;b&gt;x&lt;/b&gt; &#123;x&#125;")
  expect_false(any(grepl("<b>", view$html, fixed = TRUE)))
})

test_that("a plot's key has whole names, and says which ICC is the planned one", {
  words <- list(x = strrep("audit ", 8), z = "letters", clusters = "wards")
  key <- function(...) power_picture(ask_app(...)$plan, words)$key$text
  expect_identical(key(), c(
    "ICC", "0.05 (planned)", "0.025", "0.1", "Test", words$x, "letters", "Target", "The answer"
  ))
  expect_identical(key(layers = "subclusters")[1:4], c("ICC", "0.03 (planned)", "0.015", "0.06"))
  expect_identical(key(rho_upper = "0.2")[2], "0.05 (planned, and uncertain)")
  expect_identical(key(outcome = "count")[2], "0.25 (planned)")
  drawn <- drawn_text(draw_power_picture(power_picture(ask_app()$plan, words)))
  expect_true(all(c("0.05 (planned)", "letters", "Number of wards") %in% drawn))
})
