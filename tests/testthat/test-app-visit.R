# What was typed is never replaced, dropped or mixed with an example in silence.

clinics_for <- function(visit) answer_to(visit)$plan$n[1]
tests_in <- function(visit) unique(answer_to(visit)$plan$test)

sized <- function(..., test = "cluster") {
  usual <- list(sd = 15, rho = 0.05, m_bar = 40, CV = 0.5, attrition = 0.1)
  trial <- do.call(h2x2_design, utils::modifyList(usual, list(...)))
  h2x2_clusters(trial, 0.9, test = test, one_trial = TRUE)$n[1]
}

two_arms <- rbind(usual = 150, new = 146)

test_that("a pasted table leaves nothing of the example, and can be read again or undone", {
  for (shape in c("parallel", "table")) {
    visit <- take_steps(shape = shape, paste = "Dose|Mean\n0|150\n10|147\n20|145")
    expect_identical(clinics_for(visit), sized(means = rbind(a = 150, b = 147, c = 145)))
    expect_identical(tests_in(visit), c("10 vs 0", "20 vs 0"))
    expect_text(said_of(visit)$changed, "Read 3 arms (0, 10 and 20)")
    expect_false(any(example_cells(visit)))
    expect_length(take_steps(press = "undo", visit = visit)$typed, 0L)
  }
  again <- take_steps(paste = "5|150\n8|146", reread = "names")
  expect_identical(clinics_for(again), sized(means = two_arms))
  expect_length(take_steps(press = "undo", visit = again)$typed, 0L)
})

test_that("an example is marked until it is changed or kept, cell by cell", {
  visit <- take_steps(table = "|level 1\nusual care|151\ntraining|146", sd = "15")
  expect_identical(example_cells(visit)[-1, 2], c(FALSE, TRUE))
  expect_identical(
    origins_of(visit)[c("table", "sd", "rho", "r2_cluster")],
    c(table = "example", sd = "typed", rho = "example", r2_cluster = "default")
  )
  expect_match(said_of(visit)$examples, "^Still the example's: .Power wanted., .Groups., ")
  kept <- take_steps(press = "keep", visit = visit)
  expect_identical(read_form(form_of(kept)), read_form(form_of(visit)))
  expect_identical(said_of(kept)$examples, "")
  expect_identical(take_steps(press = "reset", visit = kept)$typed, list())
})

test_that("an ICC, a size and a ratio are carried over, or asked for", {
  nested <- take_steps(rho = "0.12", layers = "subclusters")
  expect_identical(origins_of(nested)[["rho_apart"]], "carried over")
  expect_match(answer_to(nested)$problems$rho_subcluster, "is missing")
  expect_identical(
    clinics_for(take_steps(rho_subcluster = "0.15", visit = nested)),
    sized(means = two_arms, rho = 0.12, rho_subcluster = 0.15, subcluster_size = 8)
  )
  timed <- take_steps(m_bar = "8", ratio_x = "2:1", shape = "crossover")
  expect_identical(
    clinics_for(timed),
    sized(means = two_arms, m_bar = 8, ratio_x = c(2, 1), schedule = "crossover", cac = 0.8)
  )
  expect_identical(said_of(timed)$unused, "")
  expect_named(answer_to(take_steps(shape = "wedge", visit = timed))$problems, "ratio_sequences")
})

test_that("a wedge's periods do not outlast it", {
  for (schedule in c("baseline", "crossover")) {
    expected <- sized(means = two_arms, m_bar = 15, schedule = schedule, cac = 0.8)
    expect_identical(clinics_for(take_steps(layers = "periods", schedule = schedule)), expected)
    visit <- take_steps(layers = "periods", periods = "6", schedule = schedule)
    expect_identical(clinics_for(visit), expected)
    expect_identical(said_of(visit)$changed, "Cleared, because the schedule changed: Periods (6).")
    expect_identical(shown_shape(form_of(visit)), schedule)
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
  visit <- take_steps(comparisons = "a2 a1 < 2|Main", outcome = "binary")
  expect_text(said_of(visit)$changed, "the scale changed: Margins (2)")
  expect_identical(visit$typed$comparisons, "a2 a1  \tMain")
})

test_that("comparisons follow names, and each new arm is compared with the first", {
  visit <- take_steps(
    paste = "a|150\nb|147\nc|145", comparisons = "a2 a1\na3 a1 < 1", ratio_x = "2:1:1"
  )
  moved <- take_steps(paste = "a|150\nc|145\nb|147\nd|144", visit = visit)
  expect_identical(tests_in(moved), c("b vs a", "c vs a < 1", "d vs a"))
  expect_text(said_of(moved)$changed, "the arms changed: Ratio of the arms (2:1:1)")
  fewer <- take_steps(paste = "b|147\na|150", visit = visit)
  expect_identical(tests_in(fewer), "b vs a")
  expect_text(said_of(fewer)$changed, "Dropped \u201cc vs a < 1\u201d")
  renamed <- take_steps(table = "|level 1\na|150\nb|147\nz|145", visit = visit)
  expect_identical(tests_in(renamed), c("b vs a", "z vs a < 1"))
  expect_identical(renamed$typed$ratio_x, "2:1:1")
  idle <- read_form(form_of(take_steps(comparisons = "a2 a1", visit = visit)))
  expect_identical(idle$readings$comparisons, "No comparison tests \u201cc\u201d.")
})

test_that("pasted rates outlast the choice of a count, and their unit is asked for", {
  visit <- take_steps(paste = "usual|12\nnew|9", outcome = "count")
  expect_text(said_of(visit)$changed, "keeps your values, now read as rates")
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

test_that("another kind of trial keeps a table that fits it, and says if it does not", {
  visit <- take_steps(shape = "counts", paste = "a|2\nb|1", shape = "wedge")
  expect_identical(
    form_of(visit)[c("outcome", "table")], list(outcome = "count", table = "\tlevel 1\na\t2\nb\t1")
  )
  other <- take_steps(shape = "arms", visit = visit)
  expect_text(said_of(other)$changed, "does not fit")
  expect_identical(form_of(take_steps(press = "undo", visit = other)), form_of(visit))
  expect_text(said_of(take_steps(rho = "0.1", visit = other))$unused, "set aside")
  picked <- take_steps(paste = "a|9\nb|5", comparisons = "a1 a2 > -1", ratio_x = "2:1")
  back <- take_steps(
    shape = "arms", shape = "table", shape = "factorial", shape = "parallel", visit = picked
  )
  expect_identical(form_of(back), form_of(picked))
  expect_identical(form_of(take_steps(shape = "counts", shape = "doctors"))$outcome, "continuous")
})

test_that("a step that no page would send changes nothing", {
  visit <- take_steps(rho = "0.1")
  odd <- list(
    NULL, "edit", list(kind = 1), list(kind = "edit", id = "shape", text = "x"),
    list(kind = "undo"),
    list(kind = "edit", id = "outcome", text = "x"), list(kind = "shape", id = "x"),
    list(kind = "reread", id = "names"), list(kind = "edit", id = c("rho", "sd"))
  )
  for (event in odd) expect_identical(step(visit, event)$visit$typed, visit$typed)
})
