# The package's messages, with the page's labels in place of R's names.

# The inputs that stand for an argument, besides those that give it.
other_inputs <- list(
  test = c("claims", "comparisons"), sigma2_y = "sd", means = "table", risks = c("p0", "table"),
  rates = c("rate0", "table"), delta_x = c("risk_x", "rate_x"), delta_z = c("risk_z", "rate_z"),
  delta_xz = c("risk_both", "rate_both"), cost_cluster = "cost_cluster_control",
  cost_person = "cost_person_control", m_bar = c("sizes", "sizes_period"),
  CV = c("sizes", "sizes_period"), rho = "cv_rate"
)

# NA if none in use does.
input_for <- function(argument, form) {
  givers <- names(Filter(function(input) input$gives %in% argument, app_inputs))
  pasted <- if (identical(argument, "schedule")) "own_schedule"
  intersect(c(pasted, argument, givers, unlist(other_inputs[argument])), inputs_in_use(form))[1L]
}

# Patterns, and what the page says instead.
rewordings <- c(
  " \\(rows? [^)]*\\)|^Row [0-9]+: | and `step` = [0-9]+|h2x2_design\\(\\) with " = "",
  "Give h2x2_design\\(\\) a number" = "Assume an effect",
  "when `sides = 1`" = "with one side",
  " is NA," = " is missing,",
  "with `better = [^.]*" = "under `better`",
  "another `test`" = "another claim",
  " (For example:|For arms alone use|Plan whether each|Its rows are arms).*" = "",
  " add a margin, as in.*" = " add a margin.",
  "Set it to NA[.].*" = "Clear it.",
  " Or give h2x2_design\\(\\) a table.*" = "",
  "leave `pi_z` out" = "leave it at 0.5",
  "`sigma2_y` = [-+0-9.e]*[0-9]" = "the standard deviation",
  "`test = c[^`]*`" = "test the effect of each treatment",
  "`correction` must be TRUE(.*), not FALSE" = "`correction` must be on\\1",
  "`([a-z_]+) = (\"[a-z ]+\")`" = "\\2 under `\\1`",
  "listed `sizes`|list typical `sizes`" = "a list of sizes"
)

# The page asks for risks or rates, where the package speaks of effects.
risk_rewordings <- c(
  " is [01], but the" = " is none, but the",
  "Assume an effect other than [01]," = "Give a value that makes one,"
)

quoted <- function(label) {
  paste0("\u201c", label, "\u201d")
}

# An input that is hidden is never quoted.
argument_label <- function(name, form) {
  id <- input_for(name, form)
  if (name %in% effect_columns && !if_continuous(form)) {
    comparison_words[[names(effects_used)[match(name, effects_used)]]]
  } else if (name %in% c("cost_cluster", "cost_person")) {
    "the cost"
  } else if (!is.na(id)) {
    quoted(app_inputs[[id]]$label)
  } else if (name %in% names(input_names)) {
    paste("the", sub("^([A-Z])(?=[a-z])", "\\L\\1", input_names[[name]], perl = TRUE))
  } else {
    name
  }
}

worded_choices <- c(
  "analysis", "analysis_binary", "measure", "measure_count", "size_model", "adjust", "success"
)

in_page_words <- function(text, form, words) {
  changes <- c(rewordings, if (!if_continuous(form)) risk_rewordings)
  for (pattern in names(changes)) text <- gsub(pattern, changes[[pattern]], text)
  for (id in intersect(worded_choices, inputs_in_use(form))) {
    options <- app_inputs[[id]]$options
    for (label in names(options)) {
      text <- gsub(paste0("\"", options[[label]], "\""), quoted(label), text, fixed = TRUE)
    }
  }
  places <- gregexpr("`[A-Za-z0-9_]+`", text)
  regmatches(text, places) <- lapply(regmatches(text, places), function(names) {
    vapply(gsub("`", "", names, fixed = TRUE), argument_label, "", form)
  })
  fill_words(capitalise(text), words)
}

# The `value` of `code` or its `error`, and the `notes` that the package gave on the way.
attempt <- function(code, limits) {
  notes <- list()
  keep <- function(condition) {
    notes[[length(notes) + 1L]] <<- condition
    tryInvokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
  }
  deadline <- Sys.time() + limits$seconds
  result <- tryCatch(
    list(value = withCallingHandlers(
      within_seconds(code, limits$seconds),
      h2x2_warning = keep, h2x2_message = keep
    )),
    error = function(error) list(error = if (Sys.time() < deadline) error else too_slow(limits))
  )
  c(result, list(notes = notes))
}

within_seconds <- function(code, seconds) {
  on.exit(setTimeLimit())
  # R's clock is coarser than that of attempt(), and must not stop the work first.
  setTimeLimit(elapsed = seconds + 0.02, transient = TRUE)
  code
}

too_slow <- function(limits) {
  errorCondition(paste0(
    "This takes longer than the ", format_number(limits$seconds),
    " seconds that the page allows. The package has no such limit in R."
  ))
}
