# What the calculator says, and where.

test_that("with no effect, a margin is offered beside the claim", {
  equal <- list(outcome = "binary", claims = "cluster", risk_x = "45%")
  expect_match(do.call(ask_app, equal)$problems$margin_x, "of staff training .* non-inferiority")
  expected <- h2x2_design(
    risks = c(neither = 0.45, x = 0.45, z = 0.35), measure = "odds ratio", margin_x = 1.5,
    rho = 0.05, m_bar = 40, CV = 0.5, attrition = 0.1, estimand = "natural"
  )
  expect_identical(
    do.call(ask_app, c(equal, margin_x = "1.5"))$plan$n[1], h2x2_clusters(expected, 0.9)$n
  )
  for (table in c("a|30%\nb|30%", "a|30%\nb|30%\nc|20%")) {
    visit <- take_steps(shape = "arms", outcome = "binary", paste = table, drop = "examples")
    expect_match(
      answer_to(visit)$problems$comparisons, "^.b vs a. is assumed to be none.* give a margin"
    )
  }
})

test_that("an error stands by its cause", {
  cause <- function(...) names(answer_to(take_steps(...))$problems)
  expect_identical(
    cause(shape = "wedge", schedule = "pasted", own_schedule = "0 1\n0 1"), "own_schedule"
  )
  expect_identical(cause(shape = "doctors", outcome = "count"), "layers")
  expect_identical(cause(shape = "multisite", layers = "periods", schedule = "wedge"), "schedule")
})

test_that("no message shows a value that the page made up", {
  failure <- ask_app(question = "cluster_size", n = "10")$failure
  expect_match(failure, "^With 10 clinics power .* needs [0-9]+ clinics of [0-9,]+[.]$")
  # At twice this ICC, these risks would not allow the cohort's correlation.
  visit <- take_steps(
    shape = "crossover", outcome = "binary", paste = "a|50%\nb|20%", rho = "0.2", iac = "0.35"
  )
  expect_identical(unique(answer_to(visit)$plan$label), "as planned")
  expect_length(answer_to(visit)$notes, 1L)
})

test_that("an error is worded from its parts, and leaves a visitor's text as it is", {
  hint <- c("A.", remedy = "B.")
  error <- expect_error(reject(5, "rho", "below 1", locate(2, "row"), hint))
  expect_identical(error$message, "`rho` must be below 1, not 5 (row 2). A. B.")
  expect_identical(
    in_page_words(replace(error, "message", ""), form_with()),
    "\u201cIntracluster correlation (ICC)\u201d must be below 1, not 5. A."
  )
  for (text in c("be left out (row 1)", "`rho` of clusters", "{people}")) {
    expect_text(ask_app(sd = text)$problems$sd, paste0("not \"", text, "\"."))
  }
  expect_match(
    ask_app(correction = "no", analysis = "robust")$problems$correction,
    "must be .Yes. with .Robust. under .Analysis.[.] For a z test, use .Mixed model. under"
  )
})

test_that("whatever the steps, the answer is a plan or one message, in the page's words", {
  set.seed(1)
  for (walk in seq_len(case_count(20, 150))) {
    visit <- new_visit(sample(names(app_shapes), 1))
    for (step in 1:5) {
      after <- after_step(visit, random_step(visit, odd = TRUE))
      answer <- answer_to(after)
      texts <- c(unlist(answer[-1]), unlist(said_of(after)))
      texts <- texts[nzchar(texts)]
      expect_true(!is.null(answer$plan) || length(unlist(answer[-1])) > 0L)
      expect_false(anyDuplicated(texts) > 0L)
      foreign <- "`|h2x2_|_[xz]|\\b(NA|NaN|TRUE|FALSE|X|Z)\\b|\\(rows? |[{}]|c[(]|[.][0-9]{7}"
      expect_identical(unname(grep(foreign, texts, value = TRUE)), character())
      in_use <- inputs_in_use(form_of(after))
      expect_true(all(names(answer$problems) %in% in_use))
      labels <- fill_words(
        vapply(app_inputs, `[[`, "", "label"), form_words(read_form(form_of(after))$names)
      )
      hidden <- setdiff(labels, labels[names(app_inputs) %in% in_use])
      text <- sentences(unlist(answer[-1]))
      expect_false(any(vapply(quoted(hidden), grepl, NA, text, fixed = TRUE)), info = text)
      if (!is.null(answer$plan)) visit <- after
    }
  }
})

test_that("a limit that only the arithmetic needs is named only when it is passed", {
  problems <- unlist(c(
    ask_app(sd = "0", alpha = "0", power = "1", m_bar = "1")$problems,
    ask_app(question = "cheapest", cost_person_control = "-1")$problems,
    ask_app(outcome = "count", rate0 = "-1", follow_up = "0", rate_per = "1")$problems,
    ask_app(shape = "parallel", outcome = "binary", table = "\t\na\t0\nb\t0.2")$problems,
    ask_app(shape = "parallel", ratio_x = "0:1")$problems
  ))
  expect_length(problems, 9L)
  expect_false(any(grepl("[0-9]e-?[0-9]", problems)))
  expect_text(problems[["sd"]], "must be a number above 0, not 0.")
  expect_text(ask_app(sd = "1e-200")$problems$sd, "from 1e-150 to 1e150")
})
