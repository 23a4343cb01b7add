test_that("every field has an input, which offers all of its choices", {
  read <- vapply(app_inputs, `[[`, "", "reads")
  expect_identical(
    setdiff(c(design_columns, analysis_columns), c(read, "sigma2_y", table_columns)), "test"
  )
  expect_setequal(unlist(claim_tests), all_tests)
  for (name in c(
    "estimand", "within", "measure", "size_model", "analysis", "adjust", "success", "z_unit",
    "decay"
  )) {
    offered <- unlist(lapply(app_inputs[startsWith(names(app_inputs), name)], `[[`, "options"))
    # The kind of outcome gives a hazard ratio.
    if (name == "measure") offered <- c(offered, "hazard ratio")
    expect_setequal(setdiff(offered, c("usual", "")), choices[[name]])
  }
})

test_that("the uncommon inputs reach the verbs", {
  plan <- ask_app(
    question = "cheapest", claims = "cluster", delta_x = "0", margin_x = "\u22124,5",
    alpha = "2.5%",
    sides = "1", analysis = "gee", sd_z = "2", pi_z = "0.4", within = "blocked", correction = "no",
    cluster_attrition = "5%", r2_cluster = "0.2", r2_individual = "0.3", rho_upper = "0.12",
    rho_low = "0.01", size_model = "gamma", choose_pi_x = "yes", budget = "300 000"
  )$plan
  trial <- worked_example(
    "continuous", delta_x = 0, delta_z = NA, margin_x = -4.5, sd_z = 2, pi_z = 0.4,
    within = "blocked", cluster_attrition = 0.05, r2_cluster = 0.2, r2_individual = 0.3,
    rho_upper = 0.12, size_model = "gamma"
  )
  expected <- h2x2_cheapest(
    trial, c(2000, 5000), c(100, 120), budget = 3e5, alpha = 0.025, sides = 1, correction = FALSE,
    choose_pi_x = TRUE
  )
  expect_equal(as.list(plan[1L, names(expected)]), as.list(expected))
  expect_identical(plan$rho, c(0.05, 0.01, 0.12))
  expect_identical(plan$rho_upper, c(0.12, NA, NA))
  expect_identical(ask_app(rho = "0", claims = "cluster")$plan$rho, c(0, 0.01))
})

test_that("a bad input gets the package's message, under its own label", {
  expect_problem <- function(id, text, ...) {
    answer <- ask_app(...)
    expect_null(answer$plan)
    expect_match(answer$problems[[id]], text, fixed = TRUE)
  }
  expect_problem("power", "Power wanted\u201d must be above 0 and below 1", power = "90")
  expect_problem("sd", "Standard deviation\u201d is missing", sd = " ")
  expect_problem("delta_x", "staff training\u201d must be a finite number", delta_x = "-")
  expect_problem("risk_z", "For 35%, use 0.35.", outcome = "binary", risk_z = "35")
  expect_problem("analysis", "or \u201cGEE\u201d", sd_z = "1", analysis = "lmm")
  expect_problem("name_x", "takes up to 200", name_x = strrep("x", 201))
  expect_problem("claims", "must be one of", claims = "system('ls')")
  expect_named(ask_app(rho = "5", CV = "x")$problems, c("rho", "CV"))
})

test_that("typed names stay text in the script and the CSV, in any locale", {
  visit <- do.call(visit_with, hostile_names)
  file <- downloaded(visit, "script")
  expect_true(all(readBin(file, "raw", 1e5) < 128))
  expect_true("  rho = 0.05," %in% readLines(file))
  expect_identical(as.double(as_code(1 / 3)), 1 / 3)
  made <- run_script(file)
  expect_identical(made$report, view_of(visit)$visit$work$report$value)

  sheet <- utils::read.csv(downloaded(visit, "csv"), encoding = "UTF-8")
  expect_identical(sheet$name_of_outcome[1L], "'=1+1;'@SUM(A1)")
  expect_identical(sheet$name_of_people[1L], "'+p $x$ [a](b)")
  expect_identical(sheet$name_of_clusters[1L], "cl\u00ednicas")
  plan <- expect_silent(as_h2x2_plan(sheet))
  expect_equal(as.list(plan[names(made$plan)]), as.list(made$plan))
})

test_that("the limits stop long work, and leave none behind", {
  limits <- list(seconds = 0.2, clusters = 1000)
  plan <- ask_app()$plan
  stopped <- attempt(h2x2_simulate(plan, nsim = 1e9), limits)
  expect_match(conditionMessage(stopped$error), "longer than the 0.2 seconds")
  expect_true(attempt(TRUE, limits)$value)
  expect_null(Sys.sleep(0.3))
  large <- ask_app(question = "power", n = "1002")$plan
  expect_match(simulate_form(large, limits)$error$message, "up to 1,000")
  expect_bad_argument(h2x2_app(max_seconds = 0), "max_seconds")
  expect_bad_argument(h2x2_app(max_simulated = 1e6), "max_simulated")
})

trials_in <- function(text) as.double(gsub("[^0-9]", "", text))

test_that("a simulation runs as many trials as fit the time, and the script repeats them", {
  expect_identical(next_nsim(2000, 0.1, 4), 20000)
  expect_identical(next_nsim(200, 0.9, 4), 710)
  expect_lt(next_nsim(20, 3, -1), 20)
  plan <- ask_app()$plan
  limits <- list(seconds = 3000, clusters = 1000)
  runs <- NULL
  # By this clock a trial takes 20 s on any machine. After 20 trials, 80% of the time left fits 104.
  found <- simulate_form(
    plan, limits, function(text, done) runs <<- union(runs, trials_in(text)),
    clock = function() 20 * sum(runs)
  )
  expect_identical(runs, c(20, 100))
  expect_identical(found$nsim, 100)
  expect_text(simulation_note(found, limits), "Only 100 of the usual 20,000 trials ran in the 3,")
  expect_identical(run_steps(simulation_steps(100), plan), found$plan)
  expect_null(session$watcher)
})

test_that("a simulation shows its progress, and one that is stopped gives the last whole run", {
  # The usual number of these trials would take minutes.
  slow <- ask_app(
    question = "power", n = "58", layers = "periods", periods = "30", decay = "cluster",
    claims = "cluster"
  )$plan
  stopped <- NULL
  stop_midway <- function(text, done) {
    stopped <<- trials_in(text)
    stopped == 20 || done == 0
  }
  found <- simulate_form(slow, list(seconds = 3000, clusters = 1000), stop_midway, function() 0)
  expect_identical(10 * found$nsim, stopped)
  expect_identical(run_steps(simulation_steps(found$nsim), slow), found$plan)
  expect_text(simulation_note(found, app_limits), "trials ran before you stopped.")
  at_once <- step(new_visit(), list(kind = "simulate"), app_limits, function(text, done) FALSE)
  expect_identical(at_once$texts$unsimulated, "You stopped this.")
  expect_true(at_once$solved)
  expect_null(session$watcher)
})

headline <- function(...) fill_words(answer_sentence(planned_rows(ask_app(...)$plan)))

test_that("a percentage is a margin only on a difference in risk", {
  margin <- function(...) ask_app(outcome = "binary", claims = "cluster", margin_x = "5%", ...)
  expect_identical(margin(measure = "difference")$plan$margin_x[1], 0.05)
  expect_named(margin()$problems, "margin_x")
})

test_that("the answer states a margin, and low power first", {
  expect_match(headline(delta_x = "0", margin_x = "-2"), "to lie above the margin of -2")
  expect_match(headline(question = "cheapest", budget = "90000"), "^[*]*The budget buys only 3")
  expect_match(headline(question = "cheapest", budget = "400000"), "^The best .* power is")
})

test_that("the answer states a comparison's margin, and what a comparison pools", {
  view <- view_of(take_steps(comparisons = "a2 a1 < 2|Main"))
  expect_text(view$html$headline, "must be shown to lie below the margin of 2 mmHg")
  pools <- "\"usual care\" has only \"none\"; \"training\" pools \"none\" and \"texts\""
  view <- view_of(new_visit("control"))
  for (text in c(view$fields$comparisons$reading, view$html[c("powers", "report")])) {
    expect_text(text, pools)
  }
  by_groups <- take_steps(shape = "control", comparisons = "g2.1 g1.1")
  for (visit in list(new_visit("table"), by_groups)) {
    expect_false(any(grepl("includes the effects", view_of(visit)$html)))
  }
})

test_that("the example's names are marked wherever the plan goes", {
  visit <- take_steps(
    press = "keep", shape = "crossover", paste = "9\n5", m_period = "9", cac = "0.9", periods = "2"
  )
  said <- "Still the example.* the name .usual care. and the name .training.[.]"
  expect_match(view_of(visit)$html$draft, said)
  for (id in c("script", "csv")) {
    lines <- readLines(downloaded(visit, id), encoding = "UTF-8")
    expect_match(sentences(sub("^# ", "", lines)), said)
  }
  expect_identical(view_of(take_steps(press = "keep", visit = visit))$html$draft, "")
})

test_that("rates are shown with their unit", {
  heading <- function(...) view_of(take_steps(shape = "counts", ...))$fields$table$grid$heading
  expect_identical(heading(), "Rate per person-year")
  expect_identical(heading(rate_per = "1000", name_time = "days"), "Rate per 1,000 person-days")
  view <- view_of(visit_with(outcome = "count", rate_per = "100", measure_count = "difference"))
  for (field in view$fields[c("rate0", "rate_x", "margin_x")]) {
    expect_text(field$help, "per 100 person-years")
  }
})

test_that("the page offers the robust test by default, and each average", {
  for (outcome in names(outcomes)) {
    expect_identical(ask_app(outcome = outcome)$plan$analysis[1], "robust")
  }
  expected <- h2x2_clusters(worked_example("continuous", average = "clusters"), 0.9)
  expect_identical(ask_app(average = "clusters", claims = "cluster")$plan$power[1], expected$power)
})

test_that("a low or high ICC on the wrong side of the planned one is queried and left out", {
  answer <- ask_app(rho_high = "0.02")
  expect_match(answer$problems$rho_high, "is below the planned ICC of 0.05")
  expect_identical(unique(answer$plan$label), c("as planned", "low ICC"))
  expect_named(ask_app(rho_low = "0.2")$problems, "rho_low")
})

test_that("a report's HTML is that of CommonMark", {
  skip_if_not_installed("shiny")
  decoded <- function(html) trimws(shiny::markdown(html, extensions = FALSE))
  for (shape in c("control", "cohort", "factorial")) {
    visit <- do.call(visit_with, c(hostile_names[-2], name_units = "a|b_c_ &amp;", shape = shape))
    report <- view_of(visit)$visit$work$report$value
    ours <- markdown_html(c(report, "- a < b\n- **c**"))
    # CommonMark gives the entities between the tags its own spelling.
    spelt <- vapply(strsplit(ours, "<[^>]*>")[[1]], function(text) {
      gsub("^<p>x|x</p>$", "", decoded(paste0("x", gsub("\n", "", text), "x")))
    }, "", USE.NAMES = FALSE)
    theirs <- shiny::markdown(paste0(report, "\n\n- a < b\n- **c**"), extensions = "table")
    tags <- function(html) regmatches(html, gregexpr("<[^>]*>", html))[[1]]
    expect_identical(tags(ours), tags(theirs))
    expect_identical(paste(spelt, collapse = ""), gsub("<[^>]*>|\n", "", as.character(theirs)))
  }
})

test_that("step() needs no Shiny", {
  code <- mget(ls(environment(step)), environment(step))
  users <- Filter(function(f) is.function(f) && "shiny" %in% all.names(body(f)), code)
  expect_setequal(names(users), c("app_page", "serve_app", "h2x2_app"))
})

test_that("without pandoc the report is one HTML file, with its figures inside it", {
  skip_if_not_installed("jsonlite")
  for (count in 0:7) {
    bytes <- as.raw(c(255, 0, 251, 97, 62, 63, 128)[seq_len(count)])
    expect_identical(base64(bytes), jsonlite::base64_enc(bytes))
  }
  view <- view_of(do.call(visit_with, c(hostile_names, shape = "wedge")))
  figures <- report_figures(view$visit$work, app_limits)
  html <- html_document(c("# Sample size", view$visit$work$report$value), figures)
  text <- gsub("<table [^>]*>", "<table>", paste(html, collapse = "\n"))
  expect_text(text, paste0("<h1>Sample size</h1>\n", view$html$report))
  pictures <- sub('.*base64,(.*)">.*', "\\1", grep("<img", html, value = TRUE))
  expect_identical(lapply(pictures, jsonlite::base64_dec), unname(figures))
  expect_named(figures, c("The schedule.", "Power for each claim and scenario."))
})
