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
  " \\(rows? [^)]*\\)|^Row [0-9]+: | and `step` = [0-9]+" = "",
  "h2x2_design\\(\\) with | \\(by 1e-9\\)| Compare allocations.*" = "",
  "Give h2x2_design\\(\\) a number" = "Assume an effect",
  "use h2x2_cluster_size\\(\\)" = "find the size of the clusters instead",
  "when `sides = 1`" = "with one side",
  " is NA," = " is missing,", "only NA (for|in)" = "nothing \\1", "by NA in" = "by a blank in",
  "effect of Z" = "effect within clusters",
  "another `test`" = "another claim",
  " (For example:|For arms alone use|Plan whether each|Its rows are arms).*" = "",
  "Set it to NA[.].*" = "Clear it.",
  " Or give h2x2_design\\(\\) a table.*" = "",
  "For a two-arm trial, leave `pi_z`.*" = "For one treatment, choose another kind of trial.",
  "`sigma2_y` = [-+0-9.e]*[0-9]" = "the standard deviation",
  "`test = c[^`]*`" = "test the effect of each treatment",
  "`correction` must be TRUE(.*), not FALSE" = "`correction` must be on\\1",
  "must be FALSE(.*), not TRUE" = "must be \"no\"\\1",
  "`([a-z_]+) = (\"[a-z ]+\")`" = "\\2 under `\\1`",
  "listed `sizes`|list typical `sizes`" = "a list of sizes",
  "with `observed` levels" = "if a level is not randomised",
  "be left out" = "be blank", "a finite number" = "a number",
  "numeric \\(a number\\)" = "a number", "numeric \\((a .*)\\), not" = "\\1, not",
  "numeric \\((.*)\\), not" = "a number \\1, not"
)

# The size that a search starts from is nobody's assumption.
search_rewordings <- c(
  "needs [0-9,]+ clusters of [0-9,.]+ or " = "needs ", "`m_bar` = [-+0-9.e]+ and " = ""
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

# The choices of the inputs that a message is about, by their labels.
with_option_labels <- function(text, form) {
  is_named <- function(input) grepl(paste0("`", input$gives, "`"), text, fixed = TRUE)
  for (input in Filter(is_named, app_inputs[inputs_in_use(form)])) {
    for (label in names(input$options)) {
      text <- gsub(paste0("\"", input$options[[label]], "\""), quoted(label), text, fixed = TRUE)
    }
  }
  text
}

# Only what was typed keeps all of its digits.
with_short_numbers <- function(text, form) {
  places <- gregexpr("[0-9]+[.]0*[1-9][0-9]{5,}", text)
  regmatches(text, places) <- lapply(regmatches(text, places), function(numbers) {
    is_typed <- vapply(numbers, function(number) any(grepl(number, form, fixed = TRUE)), NA)
    ifelse(is_typed, numbers, format_number(as.double(numbers)))
  })
  text
}

in_page_words <- function(text, form, words) {
  is_searched <- !if_sized(form) && !if_listed(form)
  changes <- c(
    rewordings, if (!if_continuous(form)) risk_rewordings, if (is_searched) search_rewordings
  )
  for (pattern in names(changes)) text <- gsub(pattern, changes[[pattern]], text)
  text <- with_option_labels(in_own_nouns(with_short_numbers(text, form)), form)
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
    " seconds that the page allows."
  ))
}
