# The answer to a form, and its wording. The wording is Markdown, with the report's placeholders.

# The `plan` and the `steps` that made it, or else the `problems` of inputs or a `failure` of the
# whole, with any `notes`.
solve_form <- function(values, form, limits) {
  steps <- planning_steps(values)
  result <- attempt(run_steps(steps), limits)
  is_alone <- inherits(result$error, "h2x2_error")
  # The fault may lie with a scenario that the page added.
  if (is_alone) {
    steps$scenarios <- steps$scenarios[1:2]
    result <- attempt(run_steps(steps), limits)
  }
  if (!is.null(result$error)) {
    return(blame(conditionMessage(result$error), result$error$argument, form))
  }
  is_a <- function(class) vapply(result$notes, inherits, NA, class)
  notes <- trimws(vapply(result$notes, conditionMessage, ""))
  # The planned scenario comes first, and so does its reason.
  if (anyNA(planned_rows(result$value)$power)) {
    return(blame(sub("\n.*", "", notes[is_a("h2x2_unreachable")][1L]), NULL, form))
  }
  list(
    plan = result$value, steps = steps,
    notes = c(
      unique(notes[!is_a("h2x2_unreachable")]),
      if (is_alone) "Only the trial as planned is shown, since another scenario is impossible."
    ),
    problems = icc_queries(values)
  )
}

# A message goes by the input that can put it right, or else is a `failure` of the whole.
blame <- function(text, argument, form) {
  cause <- Find(function(cause) grepl(cause$pattern, text), misplaced_causes)
  found <- if (!is.null(cause)) cause$problem(text, argument, form)
  id <- input_for(argument, form)
  if (!is.null(found)) {
    list(problems = found)
  } else if (is.na(id)) {
    list(failure = text)
  } else {
    list(problems = stats::setNames(list(text), id))
  }
}

no_effect_problem <- function(text, argument, form) {
  offer <- "To show that it is no worse, which is non-inferiority, give a margin here."
  if (if_table(form)) {
    test <- regmatches(text, regexpr("\"[^\"]*\"", text))
    has_margin <- any(grepl("[<>]", test))
    finding <- if (has_margin) "is at its margin." else c("has no effect to detect.", offer)
    return(list(comparisons = sentences(c(test, "A comparison")[1L], finding)))
  }
  id <- intersect(margin_columns[argument], inputs_in_use(form))
  if (length(id) > 0L && is_blank(form[[id]])) {
    treatment <- c(margin_x = "{X}", margin_z = "{Z}")[[id]]
    text <- paste(treatment, "makes no difference, so there is none to detect.", offer)
    stats::setNames(list(text), id)
  }
}

no_effect_patterns <- c(
  "is [-0-9.e]+[^,]*, but the \\w+ test needs", "is at its null hypothesis",
  "test \".* ([01])[a-z ]*, but that assumed is \\1[a-z ]*[.] "
)

# Messages that name another argument than the page's input.
misplaced_causes <- list(
  list(pattern = paste(no_effect_patterns, collapse = "|"), problem = no_effect_problem),
  list(pattern = "confounded with period: some", problem = function(text, argument, form) {
    stats::setNames(nm = input_for("schedule", form), list(paste(
      "This schedule cannot tell the arms from the periods. Some period must have {clusters} in",
      "both of the arms that are compared."
    )))
  }),
  list(pattern = "^`subcluster_size` must be left out for a count", problem = function(...) {
    list(layers = "A count cannot have subclusters. Plan a yes or no outcome, or leave them out.")
  })
)

# These leave the answer as it is.
icc_queries <- function(values) {
  query <- function(id, side) {
    paste0(
      "`", id, "` is ", format_number(values[[id]]), ", which is ", side, " the planned ICC of ",
      format_number(values[["rho"]]), ". It is left out until you correct it."
    )
  }
  sides <- c(rho_low = "above", rho_high = "below")[misplaced_iccs(values)]
  Map(query, names(sides), sides)
}

planned_rows <- function(plan) {
  take_rows(as.list(plan), plan$label == planned_label)
}

answer_details <- function(rows) {
  powers <- each_row(forget(rows, TRUE, "target_power"), power_phrase)
  c(ask(take_rows(rows, 1L), "allocation"), paste("-", powers, collapse = "\n"))
}

cautions_in <- function(report) {
  grep("^[*][*]Cautions", strsplit(report, "\n\n", fixed = TRUE)[[1L]], value = TRUE)
}
