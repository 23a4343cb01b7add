# What only the static page does. `tools/web test` builds it and runs these.

skip_if_not(is_static, "tools/web test runs these")
app <- start_app()
traffic <- tempfile()
browser <- start_browser(paste0("--log-net-log=", traffic))

open_on <- function(browser, ...) {
  visit(browser, paste0(app$url, "/", as_address(write_link(visit_with(...)))))
}
progress <- function(browser) text_of(browser, "#progress")
plan_in <- function(file) utils::read.csv(file, encoding = "UTF-8")

# A table of groups is text, whose numbers are compared as numbers.
numbers_and_words <- function(sheet) {
  lapply(sheet, function(cells) {
    parts <- regmatches(cells, gregexpr("[0-9]+[.][0-9]+", cells), invert = NA)
    if (is.character(cells)) utils::type.convert(as.list(unlist(parts)), as.is = TRUE) else cells
  })
}

test_that("the first answer takes at most 20 MB, even from a host that compresses nothing", {
  visit(browser, app$url)
  expect_gt(max(sent_sizes(app)), 1e7)
  expect_lt(sum(sent_sizes(app)), 2e7)
  expect_identical(progress(browser), "")
})

test_that("fifty varied plans have the native numbers and words, and so do their simulations", {
  set.seed(45)
  seen <- list()
  while (length(seen) < 50L) {
    shape <- names(app_shapes)[length(seen) %% length(app_shapes) + 1L]
    walked <- visit_with(
      shape = shape, outcome = sample(unname(app_inputs$outcome$options), 1L),
      question = sample(unname(app_inputs$question$options), 1L)
    )
    for (i in 1:6) {
      event <- random_step(walked)
      if (event$kind != "shape") walked <- after_step(walked, event)
    }
    link <- write_link(walked)
    native <- step(new_visit(), list(kind = "open", link = as.list(link)), app_limits)
    if (!native$solved) next
    settled(browser, run_js(browser, "h2x2Page.send({ kind: 'open', link: arguments[0] })", link))
    # The page must have time for all of the trials.
    quick <- step(native$visit, list(kind = "simulate"), list(seconds = 4, clusters = 1000))
    is_simulated <- identical(quick$visit$work$simulation$nsim, full_nsim)
    if (is_simulated) {
      native <- quick
      click(browser, "#simulate")
    }
    expected <- numbers_and_words(plan_in(downloaded(native$visit, "csv")))
    found <- numbers_and_words(plan_in(download(browser, "csv", "plan.csv")))
    expect_equal(found, expected, tolerance = 1e-9, info = as_address(link))
    expect_identical(
      run_js(browser, "return $('#report').text()"),
      run_js(browser, "return $('<div>').html(arguments[0]).text()", native$html$report)
    )
    form <- form_of(walked)
    seen[[length(seen) + 1L]] <- c(form$outcome, form$question, is_simulated)
  }
  seen <- do.call(rbind, seen)
  expect_setequal(seen[, 1L], app_inputs$outcome$options)
  expect_setequal(seen[, 2L], app_inputs$question$options)
  expect_gt(sum(seen[, 3L] == "TRUE"), 25)
})

expect_stoppable <- function(browser, stop) {
  # The usual number of these trials would take many minutes.
  open_on(
    browser, question = "power", n = "58", layers = "periods", periods = "30", decay = "cluster",
    claims = "cluster"
  )
  reach(browser, "#simulate")
  on_element(browser, "#simulate", "click", list())
  wait_until(what = "a bar", function() {
    run_js(browser, "return $('#progress progress')[0].value > 0") &&
      grepl("^Simulating [0-9,]{3,} trials", progress(browser))
  })
  photograph(browser, "simulating")
  settled(browser, stop())
  testthat::expect_match(text_of(browser, "#simulation"), "trials ran before you stopped")
  type_over(browser, "periods", "4")
  testthat::expect_match(text_of(browser, "#answer"), "power")
}

test_that("long work shows its progress, and is stopped by button or by key", {
  expect_stoppable(browser, function() on_element(browser, "#stop", "click", list()))
  expect_stoppable(browser, function() press(browser, "escape"))
})

test_that("so is a long search, and the next input is answered", {
  open_on(
    browser, shape = "table", adjust = "dunnett", success = "all", question = "cheapest",
    cost_arms = "1000000", cost_levels = "0.01", rho = "0.00001"
  )
  run_js(browser, "h2x2Page.send({ kind: 'edit', id: 'rho_upper', text: '0.001' })")
  wait_until(function() grepl("^Calculating", progress(browser)), "the bar")
  settled(browser, press(browser, "escape"))
  expect_match(text_of(browser, "main"), "You stopped this")
  select_option(browser, "question", "clusters")
  expect_match(text_of(browser, "#answer"), "^You need")
})

test_that("neither the page nor its worker asked anything of another host", {
  stop_browser(browser)
  requests <- grep('"initiator":"http', readLines(traffic, warn = FALSE), value = TRUE)
  addresses <- sub('.*"url":"([^"]*)".*', "\\1", requests[grepl("127.0.0.1", requests)])
  expect_true(any(endsWith(addresses, "R.wasm.gz")))
  expect_identical(addresses[!startsWith(addresses, app$url)], character())
})

test_that("a file that does not arrive is said to be missing, and is not waited for", {
  browser <- start_browser()
  on.exit(stop_browser(browser))
  for (lost in c("^H2x2Factorial-", "R.wasm", "webr.js", "own-worker", "libs.data")) {
    folder <- tempfile()
    dir.create(folder)
    file.copy(list.files(static_folder, full.names = TRUE), folder, recursive = TRUE)
    unlink(list.files(folder, lost, recursive = TRUE, full.names = TRUE))
    broken <- start_app(files = folder)
    command(browser, "url", list(url = broken$url))
    wait_until(function() nzchar(text_of(browser, "#closed")), lost)
    expect_match(text_of(browser, "#closed"), "^R (could not be loaded|has stopped) .* Reload")
    expect_identical(progress(browser), "")
    broken$process$kill()
  }
})

test_that("Firefox follows the main path", {
  firefox <- start_firefox()
  on.exit(stop_browser(firefox))
  visit(firefox, app$url)
  expect_match(text_of(firefox, "#answer"), "^You need 52 clinics and 2,080 patients")
  select_option(firefox, "shape", "factorial")
  type_over(firefox, "rho", "0.1")
  click(firefox, "#simulate")
  photograph(firefox, "firefox")
  expected <- worked_example("continuous", rho = 0.1) |>
    h2x2_clusters(0.9, test = two_claims, one_trial = TRUE) |>
    h2x2_simulate(seed = 1)
  sheet <- plan_in(download(firefox, "csv", "plan.csv"))
  expect_equal(as.list(as_h2x2_plan(sheet)[1:2, names(expected)]), as.list(expected))
  made <- run_script(download(firefox, "script", "plan.R"))
  expect_identical(made$plan$sim_power[1:2], expected$sim_power)
  report <- downloaded_report(firefox)
  expect_text(report$text, paste("recruit", expected$n[1L], "clinics"))
  expect_identical(report$figures, 1L)
  expect_gt(run_js(firefox, "return $('#plot img')[0].naturalWidth"), 400)
  visit(firefox, command(firefox, "url"))
  expect_match(text_of(firefox, "#answer"), paste("You need", expected$n[1L], "clinics"))
  expect_stoppable(firefox, function() on_element(firefox, "#stop", "click", list()))
})

app$process$kill()
