# The answer to a form, and its wording. The wording is Markdown, with the report's placeholders.

# The `plan`, or else the `problems` of inputs or a `failure` of the whole, with any `notes`.
solve_form <- function(values, form, limits) {
  result <- attempt(run_steps(planning_steps(values)), limits)
  if (!is.null(result$error)) {
    text <- conditionMessage(result$error)
    id <- input_for(result$error$argument, form)
    problems <- stats::setNames(list(text), id)
    return(if (is.na(id)) list(failure = text) else list(problems = problems))
  }
  plan <- result$value
  is_unreached <- vapply(result$notes, inherits, NA, "h2x2_unreachable")
  notes <- vapply(result$notes, conditionMessage, "")
  # The planned scenario comes first, and so does its reason. The report cautions about the others.
  if (anyNA(planned_rows(plan)$power)) {
    return(list(failure = sub("\n.*", "", notes[is_unreached][1L])))
  }
  list(plan = plan, notes = trimws(notes[!is_unreached]), problems = icc_queries(values))
}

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
