#' A protocol's sample size or randomisation, or a paper's methods and results
#'
#' Writes one trial up as Markdown. Of a plan, it writes the sample size calculation. Why the
#' effects matter, and where the ICC comes from, are yours to add.
#'
#' The trial is that of the plan's first row. Every test of that row's scenario is reported at that
#' size, with the one that sets the size and any that falls short: plan with `one_trial = TRUE` to
#' power them all. Other scenarios go in a sensitivity table, with their power at the planned size
#' and the size that each would need. A `label` column of your own names them. Every caution that
#' the plan prints about the planned trial is included, and none about the other scenarios. A trial
#' of four or more periods without decay also gets the power that decay would leave it. Several
#' outcomes of one trial get a section each, and no sensitivity table.
#'
#' Of an allocation, it writes how the sequence was generated. Those who recruit may read that: it
#' has no seed, block length or cluster's arm. Who held the allocation, and how it was concealed,
#' are yours to add.
#'
#' Of an analysis, it writes the methods and results: the estimand, the model and tests, each
#' group's losses and outcomes, the estimates, a factorial trial's interaction, the fitted ICC and
#' every caution. Beside each estimate it gives a risk's or rate's absolute or relative effect and,
#' without a schedule, the averages over people and over clusters. Subgroups have neither. Results
#' that `rbind()` has joined make one report, whose `outcome` and `units` are the first one's.
#'
#' The text prints wrapped at the console, renders as prose when it is the value of an R Markdown
#' chunk, and can be saved with [writeLines()]. For a whole document that knits to HTML and Word,
#' run `rmarkdown::draft("size.Rmd", "sample-size", package = "H2x2Factorial")`, or for an
#' analysis take the template `"trial-results"`. A table that is too wide for a page comes in parts.
#' `vignette("running")` lists the items of CONSORT that are covered.
#'
#' @param plan A plan, whose first row must have a solution, or a result of [h2x2_randomise()] or
#'   [h2x2_analyse()].
#' @param cluster_treatment,individual_treatment,outcome Names for the two treatments and the
#'   outcome, as they should read in mid-sentence. They are plain text: markup is escaped. These and
#'   the other words may be kept with a design, by [h2x2_label()].
#' @param clusters What the clusters are, in the plural, such as `"clinics"`.
#' @param ... Must be empty. The arguments after it need their full names.
#' @param people What the people are, in the plural, such as `"patients"`.
#' @param units The units of a continuous outcome, such as `"mmHg"`.
#' @param time The unit of time of rates and `follow_up`, in the plural, such as `"years"`.
#' @param subclusters What the subclusters are, in the plural, such as `"doctors"`.
#' @param covariates For a plan, what its analysis will adjust for, in words.
#' @return One string of class `h2x2_report`.
#' @inheritSection H2x2Factorial-package Vignettes
#' @family planner functions
#' @examples
#' trial <- h2x2_design(delta_x = 4, delta_z = 3, sd = 15, rho = c(0.05, 0.1), m_bar = 40, CV = 0.5)
#' h2x2_report(
#'   h2x2_clusters(trial, test = c("cluster", "individual"), one_trial = TRUE),
#'   cluster_treatment = "staff training", individual_treatment = "text reminders",
#'   outcome = "systolic blood pressure", clusters = "clinics", people = "patients", units = "mmHg"
#' )
#' @export
h2x2_report <- function(plan, cluster_treatment = "the cluster-level treatment",
                        individual_treatment = "the individual-level treatment",
                        outcome = "the primary outcome", clusters = "clusters", ...,
                        people = "people", units = NULL, time = "units of time",
                        subclusters = "subclusters", covariates = NULL) {
  if (...length() > 0L) refuse_extra(environment())
  kind <- write_up_of(plan)
  if (length(check_covariate_words(covariates)) > 0L && !is.null(kind$covariates)) {
    reject(covariates, "covariates", kind$covariates[1L], hint = kind$covariates[2L])
  }
  arguments <- with_labels(environment(), kind$labels(plan))
  if (!is.null(kind$time)) arguments$time <- kind$time(plan, arguments[["time"]])
  text <- kind$report(
    plan, report_words(arguments, check_label), check_covariate_words(arguments$covariates)
  )
  structure(paste(text, collapse = "\n\n"), class = "h2x2_report")
}

plan_report <- function(plan, words, covariates) {
  rows <- announce_edits(checked_plan(read_stored_plan(plan, "plan"), report_simulation_budget))
  check_first_row_is_solved(rows)
  whole <- take_rows(rows, whole_trials(rows) == 1L)
  if (joins_outcomes(whole)) {
    return(outcomes_report(whole, words, covariates))
  }
  claims <- comparisons(rows)
  rows <- with_planned_sides(rows, claims)
  row <- take_rows(claims, 1L)
  as_paragraphs(words = words, c(
    list(low_power_lead(claims), report_design(row), ask(row, "schedule_table")),
    outcome_blocks(claims, covariates, report_size(row), report_choice(claims)),
    if (max(rows$.scenario) > 1L) c(list(sensitivity_lead(rows)), sensitivity_tables(rows, claims)),
    list(report_cautions(claims), report_method(row))
  ))
}

# With any paragraphs on the trial's `size`, and on that `choice`.
outcome_blocks <- function(claims, covariates, size = NULL, choice = NULL) {
  row <- take_rows(claims, 1L)
  groups <- c(ask(claims, "group_columns"), people_by_group(row), ask(claims, "event_columns"))
  list(
    report_tests(claims, tidy_text(covariates)), report_assumptions(claims, row), size, groups,
    report_power(claims), choice, report_simulation(claims), time_sensitivity(claims)
  )
}

# `rows` are one trial's. The `words` for its outcome and units are the first one's.
outcomes_report <- function(rows, words, covariates) {
  parts <- lapply(unique(rows$.scenario), function(scenario) {
    own <- take_rows(rows, rows$.scenario == scenario)
    comparisons(replace(own, ".scenario", list(rep(1L, row_count(own)))))
  })
  names <- escape_markdown(vapply(parts, function(own) outcome_names(own)[1L], ""))
  if (words$outcome != plain_words$outcome) names[1L] <- words$outcome
  row <- take_rows(rows, 1L)
  sections <- lapply(seq_along(parts), function(i) {
    claims <- parts[[i]]
    labels <- design_labels(claims)
    units <- labels[intersect(c("units", "time"), names(labels))]
    own <- if (i > 1L) report_words(units, check_label)
    blocks <- outcome_blocks(
      claims, if (i == 1L) covariates else as.character(labels[["covariates"]]),
      if (i == 1L) report_size(row)
    )
    blocks[[1L]] <- sentences("**{Outcome}.**", low_power_lead(claims), blocks[[1L]])
    words <- replace(words, c(names(own), "outcome"), c(own, names[i]))
    as_paragraphs(c(blocks, list(report_cautions(claims))), words)
  })
  needed <- vapply(parts, function(claims) max(solve_alone(claims)$n), 0)
  alone <- paste0(
    "Alone, ", format_list(paste(names, "would need", format_number(needed), words$clusters)), "."
  )
  c(
    as_paragraphs(list(report_design(row), ask(row, "schedule_table")), words), unlist(sections),
    sentences(
      as_markdown(if (all(rows$.confirmed)) choice_sentence(rows), words),
      if (!anyNA(needed)) alone,
      "Each outcome has its own power, and no adjustment is made for their number."
    ),
    as_markdown(report_method(row), words)
  )
}

# A block is paragraphs, or a table as a named list of columns.
as_markdown <- function(block, words, ...) {
  fill <- function(text) fill_words(text, words, escape_markdown)
  if (is.list(block)) {
    markdown_table(stats::setNames(lapply(block, fill), fill(names(block))), ...)
  } else if (length(block) > 0L) {
    fill(block)
  }
}

as_paragraphs <- function(blocks, words, ...) {
  unlist(lapply(blocks, as_markdown, words, ...))
}

#' @export
print.h2x2_report <- function(x, ...) {
  lines <- strsplit(x, "\n", fixed = TRUE)[[1L]]
  rules <- which(startsWith(lines, "|-"))
  lines[rules] <- gsub("[^|]", "-", lines[rules - 1L])
  wrap <- function(line) if (startsWith(line, "|")) line else strwrap(line, getOption("width"))
  writeLines(unlist(lapply(lines, wrap)))
  invisible(x)
}

#' @exportS3Method knitr::knit_print
knit_print.h2x2_report <- function(x, ...) {
  knitr::asis_output(paste0("\n", x, "\n"))
}

# A row for each test of the first row's scenario, at the first row's size.
comparisons <- function(rows) {
  own <- first_scenario(rows)
  claims <- at_size_of(own, rows, c("n", "m_bar", "pi_x"))
  claims$.moved <- !(
    claims$n == own$n & claims$m_bar == own$m_bar & (claims$pi_x == own$pi_x | is.na(own$pi_x))
  ) %in% TRUE
  claims$solved[claims$.moved] <- "power"
  claims$.confirmed <- claims$.confirmed | claims$.moved
  claims <- take_rows(claims, is_complete(claims))
  # Another row's size may leave a test without degrees of freedom.
  claims <- try_rows(forget(claims, claims$.moved, simulation_columns), add_results)
  take_rows(claims, !is.na(claims$power))
}

at_size_of <- function(rows, planned, columns) {
  size <- lapply(planned[columns], function(x) rep(x[1L], row_count(rows)))
  if ("pi_x" %in% columns) rows <- at_allocation(rows, size$pi_x)
  replace(rows, columns, size)
}

# Only the planned trial is cautioned: nobody proposes to run the other scenarios.
report_cautions <- function(claims) {
  cautions <- c(claim_cautions(claims, shortfall_is_stated = TRUE), plan_cautions(claims))
  text <- word_cautions(cautions, claim_places(claims), FALSE)
  if (length(text) > 0L) sentences("**Cautions.**", text)
}
