# The package's messages, with the page's labels in place of R's names.

# The input that stands for an argument, where that is not one of the same name.
other_inputs <- c(
  test = "claims", sigma2_y = "sd", risks = "p0", delta_x = "risk_x", delta_z = "risk_z",
  delta_xz = "risk_both", analysis = "analysis_binary", cost_cluster = "cost_cluster_control",
  cost_person = "cost_person_control", m_bar = "sizes", CV = "sizes"
)

# NA if none in use does.
input_for <- function(argument, form) {
  intersect(c(argument, other_inputs[argument]), inputs_in_use(form))[1L]
}

# Patterns, and what the page says instead.
rewordings <- c(
  " \\(rows? [^)]*\\)|^Row [0-9]+: | and `step` = [0-9]+|h2x2_design\\(\\) with " = "",
  "Give h2x2_design\\(\\) a number" = "Assume an effect",
  " is NA," = " is missing,",
  "with `better = [^.]*" = "under `better`",
  "another `test`" = "another claim",
  " Or give h2x2_design\\(\\) a table.*" = "",
  "leave `pi_z` out" = "leave it at 0.5",
  "`sigma2_y` = [-+0-9.e]*[0-9]" = "the standard deviation",
  "`test = c[^`]*`" = "test the effect of each treatment",
  "`correction` must be TRUE(.*), not FALSE" = "`correction` must be on\\1",
  "`([a-z_]+) = (\"[a-z ]+\")`" = "\\2 under `\\1`",
  "listed `sizes`|list typical `sizes`" = "a list of sizes"
)

# The page asks for risks, where the package speaks of effects.
risk_rewordings <- c(
  " is [01], but the" = " is none, but the",
  "Assume an effect other than [01]," = "Give a risk that makes one,"
)

quoted <- function(label) {
  paste0("\u201c", label, "\u201d")
}

argument_label <- function(name, form) {
  if (name %in% effect_columns && if_binary(form)) {
    comparison_names(names(effects_used)[match(name, effects_used)])
  } else if (name %in% names(app_inputs)) {
    quoted(app_inputs[[name]]$label)
  } else if (name %in% c("cost_cluster", "cost_person")) {
    "the cost"
  } else if (name %in% names(other_inputs)) {
    quoted(app_inputs[[other_inputs[[name]]]]$label)
  } else {
    name
  }
}

in_page_words <- function(text, form, words) {
  changes <- c(rewordings, if (if_binary(form)) risk_rewordings)
  for (pattern in names(changes)) text <- gsub(pattern, changes[[pattern]], text)
  for (id in c("analysis", "analysis_binary", "measure", "size_model")) {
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
