# The calculator beyond a plain 2 by 2, without a browser.

test_that("a hidden input changes nothing", {
  set.seed(1)
  for (i in 1:40) {
    picked <- lapply(Filter(function(input) !is.null(input$options), app_inputs), function(input) {
      unname(sample(input$options, 1))
    })
    form <- do.call(form_with, c(picked, budget = "300,000"))
    in_use <- inputs_in_use(form)
    other <- replace(example_form, in_use, form[in_use])
    other[setdiff(names(other), c(in_use, names(picked)))] <- "7"
    expect_identical(read_form(other), read_form(form))
  }
})

test_that("a grid's cell or a comparison that cannot be read is named", {
  problem <- function(...) unlist(ask_app(design = "table", ...)$problems)
  expect_match(problem(table = "\tp\tq\nA\t1\tx\nB\t2\t3"), "at \"A, q\" must be numeric")
  expect_match(problem(table = "\tp\nA\t1,200\nB\t2"), "could be 1200 or 1.2[.]")
  expect_match(problem(outcome = "binary"), "at \"usual care, none\" must be above 0 and below 1")
  expect_match(problem(table = "\tp\nA\t1\nA\t2"), "two arms called \"A\"")
  expect_match(problem(comparisons = "a2 a1\nl4 l1"), "line 2, something that the table does not")
  expect_match(problem(comparisons = "a2 a1 > "), "no plain number")
  expect_match(problem(ratio_x = "1:1:1"), "a number for each arm")
  expect_match(problem(question = "cheapest", cost_arms = "200 500"), "semicolons")
  expect_match(problem(layers = "periods", schedule = "pasted", own_schedule = "0 1\n0"), "lengths")
})

test_that("a table's names stay text in the answer and the script", {
  skip_if_not_installed("shiny")
  names <- c("<b>x</b> {x}", "tr\u00e8s \"haut\"", "=1+1", "a vs b")
  grid <- sprintf("\t%s\t%s\n%s\t150\t\n%s\t146\t142", names[1], names[2], names[3], names[4])
  form <- form_with(
    design = "table", table = grid, comparisons = "a2 a1\ng2.2 g1.1 < 1", question = "power"
  )
  expect_identical(read_link(write_link(form))$form, form)
  steps <- c(planning_steps(read_form(form)$values), report_step(list()))
  file <- tempfile()
  write_utf8(write_script(steps), file)
  expect_true(all(readBin(file, "raw", 1e5) < 128))
  made <- run_script(file)
  expect_identical(made$report, run_steps(steps))
  expect_identical(unlist(dimnames(table_of(take_rows(made$plan, 1)))), names[c(3, 4, 1, 2)])
  server <- function(input, output, session) serve_app(input, output, session, app_limits)
  shiny::testServer(server, {
    do.call(session$setInputs, form)
    expect_match(output$answer$html, "&lt;b&gt;x&lt;/b&gt; {x}", fixed = TRUE)
    expect_false(grepl("<b>", output$details$html, fixed = TRUE))
  })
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
