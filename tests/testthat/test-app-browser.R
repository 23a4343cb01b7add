# H2X2_SCREENSHOTS names a folder for pictures of the page. `tools/web test` runs these too.

skip_without_browser()
app <- start_app()
browser <- start_browser()
answer <- function() text_of(browser, "#answer")
bold <- function() unlist(run_js(browser, "return $('#answer strong').get().map(b => b.innerText)"))

open_on <- function(...) {
  visit(browser, paste0(app$url, "/", as_address(write_link(visit_with(...)))))
}
value_in <- function(id) run_js(browser, "return document.getElementById(arguments[0]).value", id)

test_that("the page opens on a worked example, on this machine, and loads nothing from elsewhere", {
  expect_match(app$url, "^http://127.0.0.1:")
  visit(browser, app$url)
  set_window_size(browser, 1280, 900)
  photograph(browser, "example")
  expect_identical(answer(), "You need 52 clinics and 2,080 patients for 90% power.")
  expect_identical(text_of(browser, "#shapes summary"), "What kind of trial? Two arms")
  expect_identical(text_of(browser, "#rho-origin"), "example")
  expect_match(text_of(browser, "#key"), "0.05 (planned)", fixed = TRUE)
  expect_gt(run_js(browser, "return $('#plot img')[0].naturalWidth"), 400)
  loaded <- unlist(
    run_js(browser, "return performance.getEntriesByType('resource').map(r => r.name)")
  )
  expect_gt(length(loaded), 1L)
  expect_true(all(startsWith(sub("^blob:", "", loaded), sub("/plan$", "", app$url))))
})

test_that("each question has the verbs' answer, for each outcome", {
  select_option(browser, "shape", "factorial")
  for (outcome in c("continuous", "binary")) {
    trial <- worked_example(outcome)
    select_option(browser, "outcome", outcome)
    ask <- function(question) {
      select_option(browser, "question", question)
      if (question == "effect") select_option(browser, "direction", "assumed")
      photograph(browser, paste(outcome, question, sep = "-"))
      expect_true(run_js(browser, "return ['#plot img', '#report table'].every(s => $(s)[0])"))
      bold()
    }
    powers <- h2x2_power(trial, 50, two_claims)$power
    # One that is just short of a usual target is never rounded up to it.
    shown <- ifelse(powers < 0.9, pmin(powers, 0.899), powers)
    expect_identical(ask("power"), sprintf("%.1f%%", 100 * shown))

    size <- h2x2_cluster_size(trial, 50, 0.9, two_claims, one_trial = TRUE)$m_bar[1L]
    expect_identical(ask("cluster_size"), paste(size, "patients"))

    effects <- h2x2_effect(trial, 50, 0.9, two_claims)
    shown <- ask("effect")
    expect_match(shown[1L], paste0(" of ", signif(effects$delta_x[1L], 3), "\\b"))
    expect_match(shown[2L], paste0(" of ", signif(effects$delta_z[2L], 3), "\\b"))

    best <- h2x2_cheapest(
      trial, c(2000, 5000), c(100, 120), 0.9, test = two_claims, one_trial = TRUE
    )
    expect_identical(ask("cheapest"), c(
      paste(best$n[1L], "clinics"), paste(best$m_bar[1L], "patients"),
      formatC(best$cost[1L], format = "d", big.mark = ",")
    ))

    n <- h2x2_clusters(trial, 0.9, test = two_claims, one_trial = TRUE)$n[1L]
    expect_identical(ask("clusters")[1L], paste(n, "clinics"))
  }
})

test_that("a bad input is explained beside its field, and takes the old answer away", {
  open_on()
  type_over(browser, "rho", "5")
  photograph(browser, "bad-input")
  expect_match(text_of(browser, "#rho-problem"), "^\u201cIntracluster.*For 5%, use 0.05.$")
  expect_identical(on_element(browser, "#rho", "attribute/aria-invalid"), "true")
  expect_identical(answer(), "No answer yet. Check Intracluster correlation (ICC)")
  expect_identical(text_of(browser, "#results"), "")
  type_over(browser, "rho", "0,1")
  expect_identical(text_of(browser, "#rho-problem"), "")
  expect_identical(text_of(browser, "#rho-origin"), "")
  n <- h2x2_clusters(worked_example("continuous", rho = 0.1), 0.9)$n
  expect_identical(bold()[1L], paste(n, "clinics"))
  expect_match(protocol_text(browser), "(ICC) of 0.1.", fixed = TRUE)
})

test_that("a link shares a design, and nothing in one is run", {
  select_option(browser, "size_input", "list")
  type_over(browser, "sizes", "Pupils on roll\n12\n40\n25\n90\nTotal 167\n")
  type_over(browser, "name_clusters", "schools")
  expect_match(text_of(browser, "#sizes-reading"), "Read 4 sizes, from 12 to 90.* \u201cTotal 167")
  listed <- worked_example(
    "continuous", rho = 0.1, m_bar = NULL, CV = NULL, sizes = c(12, 40, 25, 90)
  )
  expect_identical(bold()[1L], paste(h2x2_clusters(listed, 0.9)$n, "schools"))
  report <- protocol_text(browser)
  link <- command(browser, "url")
  visit(browser, app$url)
  visit(browser, link)
  photograph(browser, "link")
  expect_identical(protocol_text(browser), report)

  visit(browser, paste0(app$url, "/?alpha=quit()&question=%3Cb%3E"))
  expect_match(text_of(browser, "#alpha-problem"), "not \"quit()\"", fixed = TRUE)
  expect_match(text_of(browser, "#notice"), "parts of the link: \"question\".*cut short")
  type_over(browser, "alpha", "0.05")
  expect_gt(run_js(browser, "return $('#plot img')[0].naturalWidth"), 400)
})

test_that("the downloads hold the page's numbers, with typed names as text", {
  do.call(open_on, hostile_names)
  click(browser, "#simulate")
  photograph(browser, "names")
  expected <- worked_example("continuous") |>
    h2x2_clusters(0.9, test = two_claims, one_trial = TRUE) |>
    h2x2_simulate(seed = 1)
  simulated <- sprintf("%.1f%%", 100 * expected$sim_power[2L])
  expect_match(text_of(browser, "#simulation"), simulated, fixed = TRUE)
  for (name in hostile_names) expect_match(protocol_text(browser), name, fixed = TRUE)
  expect_match(text_of(browser, "#delta_x-label"), hostile_names$name_x, fixed = TRUE)
  expect_null(run_js(browser, "return window.hit || $('[src=x], #results a:not(#shared)')[0]"))

  made <- run_script(download(browser, "script", "plan.R"))
  expect_equal(as.list(made$plan[1:2, names(expected)]), as.list(expected))
  expect_true(run_js(
    browser, "return $('<div>').html(arguments[0]).text().trim() === $('#report').text().trim()",
    as.character(markdown_html(made$report))
  ))
  sheet <- utils::read.csv(download(browser, "csv", "plan.csv"), encoding = "UTF-8")
  expect_equal(as.list(as_h2x2_plan(sheet)[names(made$plan)]), as.list(made$plan))

  report <- downloaded_report(browser)
  expect_identical(report$figures, 1L)
  for (part in c(hostile_names, simulated, "Draft. Still the example")) {
    expect_match(report$text, part, fixed = TRUE)
  }
})

test_that("a simulation outlasts a new name, but not a new number", {
  type_over(browser, "name_x", "audit")
  expect_match(text_of(browser, "#simulation"), "For the effect of audit, power was")
  type_over(browser, "sd", "16")
  expect_false(grepl("simulated trials", text_of(browser, "#results")))
})

test_that("a margin is stated in the answer, and stays with its measure", {
  open_on(outcome = "binary", measure = "difference", margin_x = "5%")
  expect_match(answer(), "below the margin of 5 percentage points")
  select_option(browser, "measure", "odds ratio")
  type_over(browser, "rho", "0.04")
  photograph(browser, "margin-asked")
  expect_identical(answer(), "No answer yet. Check Margin for staff training")
  expect_text(text_of(browser, "#unused"), "the margin of 5% for a difference")
  settled(browser, command(browser, "refresh", list()))
  select_option(browser, "measure", "difference")
  expect_identical(value_in("margin_x"), "5%")
})

test_that("a download or a reload has what was typed just before it", {
  visit(browser, app$url)
  type_then <- function(text, action) {
    run_js(browser, paste(
      "$('#sd').val(arguments[0])[0].dispatchEvent(new Event('input'));", action
    ), text)
  }
  file <- file.path(browser$downloads, "plan.R")
  unlink(file)
  type_then("17", "$('#script')[0].click()")
  wait_until(function() isTRUE(file.size(file) > 0), "the script")
  expect_true("  sd = 17," %in% readLines(file))
  type_then("19", "window.isOld = true; location.reload()")
  settled(browser, wait_until(function() run_js(browser, "return !window.isOld"), "the reload"))
  expect_identical(value_in("sd"), "19")
})

# The page's report and its downloaded script must both have the `expected` plan.
expect_planned <- function(expected, name) {
  expect_text(protocol_text(browser), paste("recruit", expected$n[1L], "clinics"))
  expect_gt(run_js(browser, "return $('#plot img')[0].naturalWidth"), 400)
  made <- run_script(download(browser, "script", "plan.R"))
  shared <- c("test", "n", "m_bar", "power")
  expect_equal(as.list(made$plan[seq_len(nrow(expected)), shared]), as.list(expected[shared]))
  photograph(browser, name)
  report <- protocol_text(browser)
  visit(browser, command(browser, "url"))
  expect_identical(protocol_text(browser), report)
  expect_identical(text_of(browser, "#notice"), "")
}

test_that("a grid takes a paste, gains arms, and has its comparisons picked and named", {
  visit(browser, app$url)
  paste_into(browser, "cell-1-1", "none\tSMS\r\n150\t147\r\n146\t143\r\n")
  photograph(browser, "paste")
  expect_match(text_of(browser, "#table-problem"), "the columns .none. and .SMS.")
  click(browser, "#reread-turned")
  expect_identical(c(value_in("cell-1-0"), value_in("cell-1-2")), c("none", "146"))
  paste_into(browser, "cell-1-1", "Arm\tnone\tSMS\r\nusual\t150\t147\r\nlow\t146\t143\r\n")
  click(browser, "#agree-level")
  click(browser, "#add-arm")
  type_over(browser, "cell-3-0", "high")
  paste_into(browser, "cell-3-1", "145\t141")
  click(browser, "#drop-claim-2")
  type_over(browser, "claim-0-4", "Low dose")
  click(browser, "#add-claim")
  select_option(browser, "claim-2-0", "g3.2")
  select_option(browser, "claim-2-1", "g2.2")
  select_option(browser, "claim-2-2", "<")
  type_over(browser, "claim-2-3", "4")
  type_over(browser, "ratio_x", "2:1:1")
  select_option(browser, "adjust", "holm")
  select_option(browser, "success", "all")
  trial <- h2x2_design(
    means = rbind(usual = c(none = 150, SMS = 147), low = c(146, 143), high = c(145, 141)),
    sd = 15, rho = 0.05, m_bar = 40, CV = 0.5, attrition = 0.1, ratio_x = c(2, 1, 1)
  )
  claims <- c(`Low dose` = "low vs usual", "high vs usual", "high:SMS vs low:SMS < 4")
  expect_planned(
    h2x2_clusters(trial, 0.9, test = claims, adjust = "holm", success = "all"), "table"
  )
  expect_match(text_of(browser, "#details"), "\"Low dose\"")
})

test_that("pasted rates can be copied to a count, and are in the unit that is given", {
  visit(browser, app$url)
  paste_into(browser, "cell-1-1", "usual\t12\nnew\t9")
  select_option(browser, "outcome", "count")
  photograph(browser, "kept")
  click(browser, "#copy")
  expect_identical(answer(), "No answer yet. Check Rates are per")
  select_option(browser, "rate_per", "100")
  trial <- h2x2_design(
    rates = rbind(usual = 0.12, new = 0.09), cv_rate = 0.25, dispersion = 0.5, m_bar = 40, CV = 0.5,
    attrition = 0.1
  )
  expect_planned(h2x2_clusters(trial, 0.9), "counts")
})

test_that("subclusters and schedules have the verbs' answer, with what was typed carried over", {
  sized <- function(...) {
    trial <- worked_example(
      "continuous", rho = 0.12, m_bar = 32, subcluster_size = 8, rho_subcluster = 0.2, ...
    )
    h2x2_clusters(trial, 0.9, test = two_claims, one_trial = TRUE)
  }
  open_on(rho = "0.12", m_bar = "32")
  select_option(browser, "layers", "subclusters")
  expect_identical(text_of(browser, "#rho_apart-origin"), "carried over")
  type_over(browser, "rho_subcluster", "0.2")
  expect_planned(sized(), "subclusters")
  select_option(browser, "layers", "both")
  expect_match(text_of(browser, "#decay-problem"), "is missing. With three or more periods")
  photograph(browser, "decay")
  select_option(browser, "decay", "none")
  expect_identical(run_js(browser, "return $('#diagram > .tiles > * > *').length"), 20L)
  select_option(browser, "schedule", "pasted")
  type_over(browser, "own_schedule", "baseline control - staff training\nbaseline 1 1 1")
  type_over(browser, "iac", "0.4")
  own <- rbind(c("baseline", 0, NA, 1), c("baseline", 1, 1, 1))
  expect_planned(sized(schedule = own, cac = 0.8, decay = "none", iac = 0.4), "schedule")
  expect_identical(downloaded_report(browser)$figures, 2L)
})

test_that("after any steps, each number was typed or is marked, and the script has the answer", {
  set.seed(6)
  for (walk in seq_len(case_count(2, 12))) {
    visit(browser, app$url)
    walked <- list(visit = new_visit(), typed = character(), pasted = "", pastes = "")
    for (i in 1:12) {
      walked <- walk_on(browser, walked)
      expect_accounted_for(browser, walked)
    }
  }
})

test_that("the page works by keyboard, and fits a phone", {
  visit(browser, app$url)
  focused <- function() run_js(browser, "const e = document.activeElement; return e.name || e.id")
  press(browser, "tab", "tab")
  expect_identical(focused(), "shape")
  settled(browser, press(browser, "down"))
  expect_identical(text_of(browser, "#shape-name"), "Three or more arms")
  settled(browser, press(browser, "tab", "enter", "tab", "enter"))
  expect_identical(focused(), "simulate")
  expect_match(text_of(browser, "#simulation"), "20,000 simulated trials")

  visit(browser, paste0(app$url, "/?outcome=binary&question=cheapest&alpha=0.025"))
  set_window_size(browser, 360, 740)
  photograph(browser, "phone")
  expect_identical(run_js(browser, "return document.documentElement.scrollWidth"), 360L)
  click(browser, "#skip")
  photograph(browser, "phone-results")
  expect_identical(run_js(browser, "return $('#banner')[0].getBoundingClientRect().top"), 0L)

  names <- paste("Telephone coaching by a nurse, every", c("two week", "six week", "10 weeks"))
  table <- paste0("\tall\n", paste0(names, "\t", c(150, 146, 145), collapse = "\n"))
  open_on(shape = "arms", table = table, question = "effect", direction = "lower")
  reach(browser, "#table-field")
  photograph(browser, "phone-table")
  # Nothing is cut short, shrunk or left to scroll, and a long answer does not stay over the rest.
  expect_true(run_js(browser, "
    return $('#answer, .picker span, #key li, .grid textarea').get().every((element) =>
      element.scrollHeight <= element.clientHeight + 1 &&
      element.scrollWidth <= element.clientWidth + 1 &&
      parseFloat(getComputedStyle(element).fontSize) > 13)"))
  for (part in c("#answer", "#key", "#comparisons")) {
    expect_text(text_of(browser, part), names[3])
  }
  expect_lt(run_js(browser, "return $('#banner')[0].getBoundingClientRect().bottom"), 740 / 3)
  expect_identical(run_js(browser, "return document.documentElement.scrollWidth"), 360L)
})

test_that("a paste's question is answered, and undone, by keyboard", {
  visit(browser, app$url)
  focused <- function() run_js(browser, "return document.activeElement.id")
  paste_into(browser, "cell-1-0", "Arm\tMean\tSD\nusual\t150\t15\nnew\t147\t14\n")
  run_js(browser, "$('#culprit')[0].focus()")
  press(browser, "enter", "tab", "tab")
  expect_identical(focused(), "drop-level-2")
  settled(browser, press(browser, "enter"))
  expect_match(answer(), "^You need")
  expect_identical(focused(), "undo-table")
  settled(browser, press(browser, "enter"))
  expect_identical(value_in("cell-2-2"), "14")
})

test_that("a link that is pasted over the address opens", {
  run_js(browser, "window.isOld = true; location.hash = 'shape=wedge&version=4'")
  settled(browser, wait_until(function() run_js(browser, "return !window.isOld"), "the reload"))
  expect_identical(text_of(browser, "#shape-name"), "Stepped wedge")
})

test_that("no step raised an error, and without its server only the static page has an answer", {
  errors <- command(browser, "se/log", list(type = "browser"))
  expect_identical(Filter(function(entry) entry$level == "SEVERE", errors), list())
  expect_identical(grep("Error|Warning", readLines(app$log), value = TRUE), character())
  app$process$kill()
  if (is_static) {
    type_over(browser, "rho", "0.1")
    expect_match(answer(), "^You need")
  } else {
    wait_until(function() nzchar(text_of(browser, "#closed")), "the notice")
    expect_identical(answer(), "")
  }
})

app$process$kill()
stop_browser(browser)
