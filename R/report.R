#' The sample size section of a protocol
#'
#' Writes a plan up as Markdown, with what the CONSORT extension for cluster trials (item 7a) and
#' DELTA2 ask of a sample size calculation. It reports the plan's first row, and adds any others as
#' a sensitivity table. Why the effect matters, and where the ICC comes from, are yours to add.
#'
#' The text prints wrapped at the console, renders as prose when it is the value of an R Markdown
#' chunk, and can be saved with [writeLines()]. For a whole document that knits to HTML and Word,
#' run `rmarkdown::draft("size.Rmd", "sample-size", package = "H2x2Factorial")`.
#'
#' @param plan A plan, whose first row must have a solution.
#' @param cluster_treatment,individual_treatment,outcome Names for the two treatments and the
#'   outcome, as they should read in mid-sentence. They are plain text: markup is escaped.
#' @param clusters What the clusters are, in the plural, such as `"clinics"`.
#' @param ... Must be empty.
#' @return One string of class `h2x2_report`.
#' @family planner functions
#' @examples
#' trial <- h2x2_design(delta_x = 4, sigma2_y = 15^2, rho = c(0.05, 0.1), m_bar = 40, CV = 0.5)
#' h2x2_report(
#'   h2x2_clusters(trial),
#'   cluster_treatment = "staff training", individual_treatment = "text reminders",
#'   outcome = "systolic blood pressure", clusters = "clinics"
#' )
#' @export
h2x2_report <- function(plan, cluster_treatment = "the cluster-level treatment",
                        individual_treatment = "the individual-level treatment",
                        outcome = "the primary outcome", clusters = "clusters", ...) {
  if (...length() > 0L) refuse_extra(environment())
  words <- list(
    x = check_label(cluster_treatment, "cluster_treatment"),
    z = check_label(individual_treatment, "individual_treatment"),
    outcome = check_label(outcome, "outcome"),
    clusters = check_label(clusters, "clusters")
  )
  rows <- announce_edits(checked_plan(read_stored_plan(plan, "plan"), 30 * print_simulation_budget))
  row <- take_rows(rows, 1L)
  if (is.na(row$power)) {
    stop_argument(
      "plan", "has no solution in its first row, which is the one reported. ",
      "Put another first, or use subset(plan, !is.na(power))."
    )
  }
  blocks <- c(
    report_design(row, words),
    report_assumptions(row, words),
    report_result(row, words),
    report_simulation(row),
    if (length(rows$rho) > 1L) report_sensitivity(rows),
    report_cautions(rows),
    report_method()
  )
  structure(fill_words(paste(blocks, collapse = "\n\n"), words), class = "h2x2_report")
}

#' @export
print.h2x2_report <- function(x, ...) {
  lines <- strsplit(x, "\n", fixed = TRUE)[[1L]]
  wrap <- function(line) if (startsWith(line, "|")) line else strwrap(line, getOption("width"))
  writeLines(unlist(lapply(lines, wrap)))
  invisible(x)
}

#' @exportS3Method knitr::knit_print
knit_print.h2x2_report <- function(x, ...) {
  knitr::asis_output(paste0("\n", x, "\n"))
}

check_label <- function(x, name) {
  if (is.factor(x)) x <- as.character(x)
  if (!is_text(x) || length(x) != 1L || !grepl("[^[:space:]]", x)) {
    reject(x, name, "one non-empty string of valid text")
  }
  escape_markdown(as.vector(x))
}

report_sensitivity <- function(rows) {
  inputs <- varying_inputs(rows, except = "n", complete = TRUE)
  names(inputs) <- input_names[names(inputs)]
  cell <- function(x, as_text = format_number) if (!is.null(x)) ifelse(is.na(x), NA, as_text(x))
  results <- list(
    Clusters = cell(rows$n),
    People = cell(whole_people(rows$people)),
    Cost = cell(rows[["cost"]]),
    Power = replace(
      format_achieved(rows$power, rows$target_power), is.na(rows$power), "out of reach"
    ),
    `Simulated power` = cell(
      rows[["sim_power"]], function(x) format_achieved(x, rows$target_power)
    ),
    `Simulated type I error` = cell(rows[["sim_type1"]], format_rate)
  )
  columns <- lapply(c(inputs, Filter(Negate(all_na), results)), function(text) {
    replace(text, is.na(text), "-")
  })
  c("The table compares this plan (first row) with other scenarios.", markdown_table(columns))
}

report_cautions <- function(rows) {
  cautions <- c(claim_cautions(rows), design_cautions(rows), formula_cautions(rows))
  labels <- if (row_count(rows) > 1L) seq_len(row_count(rows))
  text <- word_cautions(cautions, labels, with_remedies = FALSE)
  if (length(text) > 0L) sentences("**Cautions.**", text)
}
