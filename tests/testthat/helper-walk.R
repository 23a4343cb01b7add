# A random walk over the calculator's page. The walker keeps its own record of what it has `typed`,
# by input, and its `history`, of what it last `pasted`, and of all its `pastes`. Its `visit` serves
# only to choose a step that the page offers.

worksheet_inputs <- c(
  "delta_x", "delta_z", "delta_xz", "p0", "risk_x", "risk_z", "risk_both", "rate0", "rate_x",
  "rate_z", "rate_both", "ratio_x", "ratio_z", "observed", "own_schedule", "rate_per", "margin_x",
  "margin_z", "periods", "ratio_sequences"
)

walk_on <- function(browser, walked) {
  # First there must be something to lose.
  step <- random_step(walked$visit, must_type = length(walked$typed) < 4L)
  is_typing <- step$kind == "edit" && is.null(app_inputs[[step$id]]$options)
  switch(if (is_typing) "type" else step$kind,
    type = type_over(browser, step$id, step$text),
    edit = select_option(browser, step$id, step$text),
    shape = select_option(browser, "shape", step$id),
    paste = paste_into(browser, step$id, step$text),
    undo = click(browser, "#undo")
  )
  # A click on the kind that is already shown is no step.
  if (step$kind == "shape" && walked$visit$shape == step$id) {
    return(walked)
  }
  after <- if (step$kind == "undo") walked$before else replace(walked, "before", list(walked))
  after$visit <- after_step(walked$visit, step)
  if (is_typing) {
    after$typed[[step$id]] <- step$text
    after$history <- c(after$history, paste(step$id, step$text))
  }
  if (step$kind == "paste") after$pasted <- strsplit(step$text, "[\t\n]")[[1]]
  after$pastes <- c(after$pastes, after$pasted)
  after
}

# Every box in use that holds a number, with its mark.
numbers_shown <- function(browser) {
  boxes <- run_js(browser, "
    return $('.field:not([hidden])').find('input[type=text], textarea').not('[hidden]').get()
      .filter((box) => /[0-9]/.test(box.value) && !/^cell-(0-|.*-0$)/.test(box.id))
      .map((box) => [box.id, box.value, box.id.startsWith('cell') ? box.className
        : $(box).closest('.field').find('.origin').text()])")
  stats::setNames(as.data.frame(do.call(rbind, lapply(boxes, unlist))), c("id", "text", "mark"))
}

expect_accounted_for <- function(browser, walked) {
  where <- command(browser, "url")
  shown <- numbers_shown(browser)
  is_own <- ifelse(
    startsWith(shown$id, "cell"), shown$text %in% walked$pastes,
    paste(shown$id, shown$text) %in% walked$history |
      shown$mark == "carried over" & shown$text %in% sub(".* ", "", walked$history)
  )
  testthat::expect_true(all(is_own | shown$mark %in% c("example", "default")), info = where)

  unused <- text_of(browser, "#unused")
  is_named <- vapply(sprintf("(%s)", walked$typed), grepl, NA, unused, fixed = TRUE)
  is_default <- walked$typed == fixed_examples[names(walked$typed)]
  is_kept <- nzchar(text_of(browser, "#kept")) & names(walked$typed) %in% worksheet_inputs
  is_there <- walked$typed %in% shown$text | is_named | is_default | is_kept
  testthat::expect_true(all(is_there), info = where)
  values <- grep("^[0-9]", walked$pasted, value = TRUE)
  # Doses are names.
  values <- setdiff(values, c(0, 10, 20))
  is_there <- all(values %in% shown$text) || nzchar(text_of(browser, "#kept"))
  testthat::expect_true(is_there, info = where)

  if (!startsWith(text_of(browser, "#answer"), "No answer")) expect_same_in_script(browser, shown)
}

expect_same_in_script <- function(browser, shown) {
  file <- download(browser, "script", "plan.R")
  made <- suppressWarnings(suppressMessages(run_script(file)))
  sentence <- fill_words(answer_sentence(planned_rows(made$plan), TRUE), list(
    x = "staff training", z = "text reminders", clusters = "clinics", people = "patients",
    units = " mmHg", person_time = "person-years", subclusters = "doctors"
  ))
  testthat::expect_identical(text_of(browser, "#answer"), gsub("*", "", sentence, fixed = TRUE))

  constants <- function(code) {
    if (!is.call(code)) {
      return(if (is.numeric(code)) code)
    }
    parts <- as.list(code)[-1]
    # A size that is sought needs some value to start from.
    skipped <- c("nrow", if (made$plan$solved[1] %in% c("cluster_size", "cheapest")) "m_bar")
    unlist(lapply(parts[setdiff(seq_along(parts), which(names(parts) %in% skipped))], constants))
  }
  calls <- Filter(function(code) deparse(code[[2]]) %in% c("trial", "plan"), parse(file))
  used <- unlist(lapply(calls, constants))
  on_page <- as.double(unlist(regmatches(shown$text, gregexpr("[0-9.]+", shown$text))))
  # As percentages, or rates in their unit. One side is a choice.
  possible <- c(outer(on_page, 10^-(0:5)), 1)
  testthat::expect_true(all(signif(used, 9) %in% signif(possible, 9)), info = toString(calls))
}
