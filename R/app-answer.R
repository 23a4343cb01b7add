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
    return(blame(result$error, form))
  }
  is_reason <- vapply(result$notes, inherits, NA, "h2x2_unreachable")
  # The planned scenario comes first, and so does its reason.
  if (anyNA(planned_rows(result$value)$power)) {
    return(blame(result$notes[is_reason][[1L]], form))
  }
  list(
    plan = result$value, steps = steps, problems = icc_queries(values),
    notes = c(
      unique(vapply(result$notes[!is_reason], in_page_words, "", form)),
      if (is_alone) "Only the trial as planned is shown, since another scenario is impossible."
    )
  )
}

# A message goes by the input that can put it right, or else is a `failure` of the whole.
blame <- function(condition, form) {
  layer <- c(subcluster_size = "subclusters", schedule = "periods")[c(condition$argument, "")[1L]]
  found <- if (inherits(condition, "h2x2_no_effect")) {
    no_effect_problem(condition, form)
  } else if (inherits(condition, "h2x2_confounded")) {
    list(id = input_for("schedule", form), text = paste(
      "This schedule cannot tell the arms from the periods. Some period must have {clusters} in",
      "both of the arms that are compared."
    ))
  } else if (inherits(condition, "h2x2_refused_field") && !is.na(layer)) {
    list(id = "layers", text = paste0(
      "A ", if (if_timed(form)) "time to an event" else "count", " cannot have ", layer,
      ". Plan a yes or no outcome, or leave them out."
    ))
  } else {
    list(id = input_for(condition$argument, form), text = in_page_words(condition, form))
  }
  problems <- stats::setNames(found["text"], found$id)
  if (is.na(found$id)) list(failure = found$text) else list(problems = problems)
}

no_effect_problem <- function(condition, form) {
  test <- condition$value
  name <- c(condition$argument, unlist(effects_used[test[if_effects(form)]]), "test")[[1L]]
  margin <- intersect(margin_columns[name], inputs_in_use(form))
  if (name == "test") {
    has_margin <- grepl("[<>]", gsub("`[^`]*`", "", test))
    claim <- quoted(literal(without_backticks(test)))
  } else {
    has_margin <- any(!is_blank(unlist(form[margin])))
    claim <- capitalise(effect_in_words(name))
  }
  list(id = c(margin, input_for(name, form))[1L], text = sentences(
    claim, if (has_margin) "is assumed to be at its margin." else "is assumed to be none.",
    "There is nothing to detect.",
    if (!has_margin && (name == "test" && test != "interaction" || length(margin) > 0L)) {
      "To show that it is no worse, which is non-inferiority, give a margin here."
    }
  ))
}

# These leave the answer as it is.
icc_queries <- function(values) {
  query <- function(id, side) {
    paste0(
      "This is ", side, " the planned ICC of ", format_number(values[["rho"]]),
      ". It is left out until you correct it."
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
  c(
    ask(take_rows(rows, 1L), "allocation"), paste("-", powers, collapse = "\n"),
    pooled_levels_sentence(rows)
  )
}

cautions_in <- function(report) {
  grep("^[*][*]Cautions", strsplit(report, "\n\n", fixed = TRUE)[[1L]], value = TRUE)
}
