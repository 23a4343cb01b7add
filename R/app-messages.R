# The package's conditions, worded from their parts with the page's labels in place of R's names.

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

quoted <- function(label) {
  paste0("\u201c", label, "\u201d")
}

effect_in_words <- function(column) {
  comparison_words[[names(effects_used)[match(column, effects_used)]]]
}

# An input that is hidden is never quoted.
argument_label <- function(name, form) {
  id <- input_for(name, form)
  if (name %in% effect_columns && !if_continuous(form)) {
    effect_in_words(name)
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

# The code in a message: an argument, with any value, or a choice. Other quotations are users' text.
code_pattern <- "`[A-Za-z0-9_]+( = [^`]*)?`|\"[^\"]*\"|\\bTRUE\\b"

# `options` are those of the inputs that the message is about.
code_in_words <- function(code, options, form) {
  choice <- function(text) {
    label <- names(options)[options == sub("^TRUE$", "yes", gsub("\"", "", text))]
    if (length(label) == 0L) literal(text) else quoted(label[1L])
  }
  if (!startsWith(code, "`")) {
    return(choice(code))
  }
  parts <- strsplit(gsub("`", "", code, fixed = TRUE), " = ", fixed = TRUE)[[1L]]
  paste(c(lapply(parts[-1L], choice), argument_label(parts[1L], form)), collapse = " under ")
}

# With the placeholders of fill_words(). A choice that was refused is there to see.
in_page_words <- function(condition, form) {
  if (inherits(condition, "h2x2_question")) {
    return(conditionMessage(condition))
  }
  parts <- if (is.null(condition$parts)) trimws(conditionMessage(condition)) else condition$parts
  options_of <- function(name) app_inputs[[input_for(name, form)]]$options
  value <- condition$value
  if (is.numeric(value)) parts[["given"]] <- paste(", not", format_number(value, 6L))
  is_unsaid <- c(
    where = TRUE, remedy = TRUE, size = !if_sized(form) && !if_listed(form),
    given = anyNA(value) || !is.null(options_of(condition$argument)) && !is.character(value)
  )
  text <- paste(parts[setdiff(seq_along(parts), which(is_unsaid[names(parts)]))], collapse = "")
  places <- gregexpr(code_pattern, text)
  code <- regmatches(text, places)[[1L]]
  named <- sub("^`(\\w+).*", "\\1", code[startsWith(code, "`")])
  options <- c(character(), unlist(lapply(named, options_of)))
  regmatches(text, places) <- list(vapply(code, code_in_words, "", options, form))
  capitalise(trimws(in_own_nouns(text)))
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
