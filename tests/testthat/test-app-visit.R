# What was typed is never replaced, dropped or mixed with an example in silence.

clinics_for <- function(visit) answer_to(visit)$plan$n[1]
tests_in <- function(visit) unique(answer_to(visit)$plan$test)

sized <- function(..., test = "cluster") {
  usual <- list(sd = 15, rho = 0.05, m_bar = 40, CV = 0.5, attrition = 0.1)
  trial <- do.call(h2x2_design, utils::modifyList(usual, list(...)))
  h2x2_clusters(trial, 0.9, test = test, one_trial = TRUE)$n[1]
}

two_arms <- rbind(usual = 150, new = 146)

test_that("a table outlasts any changes of kind and outcome, and a reload", {
  visit <- take_steps(paste = "a|9\nb|5", comparisons = "a1 a2 > -1", ratio_x = "2:1")
  away <- take_steps(
    shape = "arms", paste = "p|1\nq|2\nr|3", shape = "table", outcome = "binary",
    `cell-1-1` = "50%", visit = visit
  )
  expect_identical(
    said_of(away)$kept,
    "What you typed for Three or more arms (continuous) and Two arms (continuous) is kept there."
  )
  for (from in list(away, read_link(write_link(away))$visit)) {
    expect_identical(from$typed, away$typed)
    expect_identical(form_of(take_steps(shape = "parallel", visit = from)), form_of(visit))
    expect_identical(tests_in(take_steps(shape = "arms", visit = from)), c("q vs p", "r vs p"))
    back <- take_steps(outcome = "count", outcome = "binary", visit = from)
    expect_text(form_of(back)$table, "50%")
  }
})

test_that("a reload keeps the values that are not in use, however long", {
  visit <- take_steps(sd = "12", cost_arms = "7", name_units = strrep("x", 300), outcome = "binary")
  back <- take_steps(outcome = "continuous", visit = read_link(write_link(visit))$visit)
  expect_identical(
    form_of(back)[c("sd", "cost_arms", "name_units")],
    list(sd = "12", cost_arms = "7", name_units = strrep("x", 300))
  )
})

test_that("a kind of trial opens on its own outcome, or else the one last chosen", {
  outcome <- function(...) form_of(take_steps(...))$outcome
  expect_identical(outcome(shape = "counts", shape = "doctors"), "continuous")
  expect_identical(outcome(outcome = "binary", shape = "wedge"), "binary")
  expect_identical(outcome(outcome = "binary", shape = "counts"), "count")
})

test_that("a table is copied to another kind or outcome only on request", {
  visit <- take_steps(paste = "a|150\nb|140", comparisons = "a2 a1 < 1", shape = "crossover")
  expect_identical(tests_in(visit), "training vs usual care")
  expect_identical(view_of(visit)$offers$kept[[1]]$label, "Copy from Two arms (continuous)")
  copied <- take_steps(press = "copy", visit = visit)
  expect_identical(clinics_for(copied), sized(
    means = rbind(a = 150, b = 140), m_bar = 15, schedule = "crossover", cac = 0.8,
    test = "b vs a < 1"
  ))
  expect_null(view_of(copied)$offers$kept)
  expect_identical(take_steps(press = "undo", visit = copied)$typed, visit$typed)
  risks <- take_steps(outcome = "binary", press = "copy", paste = "0.3\n0.2", visit = copied)
  expect_text(answer_to(risks)$problems$comparisons, "margin was for another measure")
})

test_that("a margin stays with its measure, and another measure asks for its own", {
  for (id in c("margin_x", "comparisons")) {
    visit <- take_steps(
      shape = if (id == "margin_x") "factorial" else "parallel", outcome = "binary",
      measure = "difference", claims = "cluster"
    )
    visit <- with_text(visit, id, if (id == "margin_x") "5%" else "a2 a1 < 5%")
    moved <- take_steps(measure = "odds ratio", rho = "0.05", CV = "0.5", visit = visit)
    expect_named(answer_to(moved)$problems, id)
    expect_text(said_of(moved)$unused, "the margin of 5% for a difference")
    cell <- if (id == "margin_x") id else "claim-0-3"
    given <- after_step(moved, list(kind = "edit", id = cell, text = "1.25"))
    expect_identical(tested_margin(as.list(answer_to(given)$plan))[1], 1.25)
    expect_text(said_of(given)$unused, "the margin of 5% for a difference")
    expect_identical(answer_to(take_steps(measure = "difference", visit = given)), answer_to(visit))
  }
})

test_that("the direction of a detectable effect is the visitor's choice", {
  visit <- take_steps(outcome = "binary", question = "effect", `cell-1-1` = "20%")
  expect_named(answer_to(visit)$problems, "direction")
  risks <- c(lower = 0.1, higher = 0.3, assumed = 0.3)
  for (direction in names(risks)) {
    expected <- h2x2_effect(n = 50, power = 0.9, h2x2_design(
      risks = rbind(0.2, risks[[direction]]), measure = "odds ratio", rho = 0.05, m_bar = 40,
      CV = 0.5, attrition = 0.1
    ))
    plan <- answer_to(take_steps(direction = direction, visit = visit))$plan
    expect_equal(plan$effect[1], expected$effect)
  }
})

test_that("an example is marked until it is changed or kept, cell by cell", {
  visit <- take_steps(`cell-1-1` = "150", sd = "15")
  expect_identical(example_cells(form_of(visit))[-1, 2], c(FALSE, TRUE))
  expect_identical(
    origins_of(visit)[c("table", "sd", "rho", "r2_cluster")],
    c(table = "example", sd = "typed", rho = "example", r2_cluster = "default")
  )
  expect_match(said_of(visit)$examples, "^Still the example's: .Power wanted., .Groups., ")
  kept <- take_steps(press = "keep", visit = visit)
  expect_identical(read_form(form_of(kept)), read_form(form_of(visit)))
  expect_identical(said_of(kept)$examples, "")
  expect_identical(take_steps(press = "reset", visit = kept)$typed, list())
  expect_identical(take_steps(press = "reset", press = "undo", visit = kept)$typed, kept$typed)
})

test_that("an ICC, a size and a ratio are carried over, or asked for", {
  nested <- take_steps(rho = "0.12", layers = "subclusters")
  expect_identical(origins_of(nested)[["rho_apart"]], "carried over")
  expect_match(answer_to(nested)$problems$rho_subcluster, "is missing")
  expect_identical(
    clinics_for(take_steps(rho_subcluster = "0.15", visit = nested)),
    sized(means = two_arms, rho = 0.12, rho_subcluster = 0.15, subcluster_size = 8)
  )
  timed <- take_steps(m_bar = "8", ratio_x = "2:1", layers = "periods", schedule = "crossover")
  expect_identical(
    clinics_for(timed),
    sized(means = two_arms, m_bar = 8, ratio_x = c(2, 1), schedule = "crossover", cac = 0.8)
  )
  expect_identical(said_of(timed)$unused, "")
  wedge <- take_steps(schedule = "wedge", decay = "none", visit = timed)
  expect_named(answer_to(wedge)$problems, "ratio_sequences")
})

test_that("a wedge's periods stay with the wedge", {
  for (schedule in c("baseline", "crossover")) {
    expected <- sized(means = two_arms, m_bar = 15, schedule = schedule, cac = 0.8)
    expect_identical(clinics_for(take_steps(layers = "periods", schedule = schedule)), expected)
    visit <- take_steps(layers = "periods", periods = "6", schedule = schedule)
    expect_identical(clinics_for(visit), expected)
    expect_identical(said_of(visit)$unused, "Not used in this answer: Periods (6).")
    expect_identical(form_of(take_steps(schedule = "wedge", visit = visit))$periods, "6")
    expect_identical(shape_name(form_of(visit)), "Two arms, adapted")
  }
})

test_that("an adjustment or a margin that has no part is named, and comes back", {
  visit <- take_steps(shape = "table", adjust = "dunnett", question = "effect")
  expect_identical(said_of(visit)$unused, "Not used in this answer: Adjustment (Dunnett).")
  expect_identical(
    answer_to(take_steps(question = "power", visit = visit))$plan$adjust[1], "dunnett"
  )
  visit <- take_steps(shape = "factorial", margin_x = "-2", claims = "I-U")
  expect_text(said_of(visit)$unused, "Margin for staff training (-2)")
})

test_that("comparisons stay in their places, and name what they leave out or lack", {
  visit <- take_steps(paste = "a|150\nb|147\nc|145", comparisons = "a2 a1\na3 a1 < 1")
  expect_identical(tests_in(take_steps(`cell-3-0` = "z", visit = visit)), c("b vs a", "z vs a < 1"))
  idle <- read_form(form_of(take_steps(drop = "claim-1", visit = visit)))
  expect_identical(idle$readings$comparisons, "No comparison tests \u201cc\u201d.")
  fewer <- take_steps(drop = "arm-3", visit = visit)
  expect_text(answer_to(fewer)$problems$comparisons, "line 2, something that the table does not")
  expect_identical(take_steps(press = "undo", visit = fewer)$typed, visit$typed)
  spaced <- take_steps(`claim-0-4` = "Low ", `cell-1-0` = "usual ", `claim-1-2` = "", visit = visit)
  grids <- lapply(view_of(spaced)$fields[c("table", "comparisons")], `[[`, "grid")
  expect_identical(
    c(grids$table$cells[[2]][[1]], grids$comparisons[[1]][[5]], grids$comparisons[[2]][[4]]),
    c("usual ", "Low ", "1")
  )
})

test_that("the unit of typed rates is asked for", {
  visit <- take_steps(outcome = "count", paste = "usual|12\nnew|9")
  expect_named(answer_to(visit)$problems, "rate_per")
  per_hundred <- take_steps(rate_per = "100", visit = visit)
  expect_identical(clinics_for(per_hundred), 186)
  expect_identical(clinics_for(take_steps(rate_per = "1", visit = visit)), 46)
  margin <- take_steps(measure_count = "difference", comparisons = "a2 a1 < 2", visit = per_hundred)
  expect_identical(tests_in(margin), "new vs usual < 0.02")
  four <- take_steps(
    shape = "factorial", outcome = "count", claims = "cluster", rate0 = "12", rate_x = "9",
    rate_z = "", analysis_count = "gee"
  )
  expect_named(answer_to(four)$problems, "rate_per")
  expect_identical(clinics_for(take_steps(rate_per = "100", visit = four)), 186)
})

test_that("a step that no page would send changes nothing", {
  visit <- take_steps(rho = "0.1")
  odd <- list(
    NULL, "edit", list(kind = 1), list(kind = "edit", id = "shape", text = "x"),
    list(kind = "undo"),
    list(kind = "edit", id = "outcome", text = "x"), list(kind = "shape", id = "x"),
    list(kind = "reread", id = "names"), list(kind = "edit", id = c("rho", "sd")),
    list(kind = "edit", id = "cell-9-9"), list(kind = "add"), list(kind = "drop", id = "arm-0"),
    list(kind = "drop", id = "claim-0"), list(kind = "agree"), list(kind = "copy"),
    list(kind = "paste", text = "1\t2"), list(kind = "download", width = NA, zoom = "x")
  )
  for (event in odd) expect_identical(step(visit, event)$visit$typed, visit$typed)
})
