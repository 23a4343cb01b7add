#' A plan as a compact table for documents
#'
#' Keeps the inputs that differ between rows and the results, under headings in words, for
#' [knitr::kable()] or any other table package. A `label` column of your own comes first.
#'
#' A plan that is the value of an R Markdown chunk is shown as this table, up to 30 rows, with what
#' its rows share and its cautions. For the console's form, call `print()` in the chunk.
#'
#' @param plan A plan.
#' @param ... Must be empty. The arguments after it need their full names.
#' @param clusters,people What the clusters and the people are, in the plural.
#' @return A data frame of text.
#' @family planner functions
#' @examples
#' trial <- h2x2_design(delta_x = 4, sd = 15, rho = c(0.05, 0.1), m_bar = c(20, 40))
#' h2x2_table(h2x2_clusters(trial), clusters = "clinics", people = "patients")
#' @export
h2x2_table <- function(plan, ..., clusters = "clusters", people = "people") {
  if (...length() > 0L) refuse_extra(environment())
  words <- list(
    clusters = check_words(clusters, "clusters"), people = check_words(people, "people")
  )
  rows <- announce_edits(
    confirm_simulations(refresh_plan(read_stored_plan(plan, "plan")), report_simulation_budget)
  )
  columns <- compact_columns(rows)
  new_frame(stats::setNames(columns, fill_words(names(columns), words)))
}

compact_columns <- function(rows) {
  solved <- setdiff(solved_columns(rows), "n")
  inputs <- varying_inputs(rows, except = c("n", solved), complete = TRUE)
  for (effect in intersect(solved, effect_columns)) {
    rows[[effect]][!effect_counts(rows, effect)] <- NA
  }
  cell <- function(x, as_text = format_number) ifelse(is.na(x), NA, as_text(x))
  power <- function(x) format_achieved(x, rows$target_power)
  columns <- c(
    list(Label = user_labels(rows)),
    stats::setNames(c(inputs, lapply(rows[solved], cell)), worded_names(c(names(inputs), solved))),
    list(
      Risks = risk_summary(rows)$column, `{Clusters}` = cell(rows$n),
      `Of which treated` = cell(rows$n_treated),
      `{People}` = cell(whole_people(rows$people)), Cost = cell(column_of(rows, "cost")),
      Power = replace(power(rows$power), is.na(rows$power), "out of reach"),
      `Power at median ICC` = cell(column_of(rows, "power_at_rho"), format_achieved),
      `Power at upper ICC` = cell(power_at_upper_icc(rows), format_achieved),
      `Simulated power` = cell(column_of(rows, "sim_power"), power),
      `Simulated type I error` = cell(column_of(rows, "sim_type1"), format_rate)
    )
  )
  names(columns)[names(columns) == "Power"] <- capitalise(power_noun(rows))
  lapply(Filter(Negate(all_na), columns), function(text) replace(text, is.na(text), "-"))
}

#' @exportS3Method knitr::knit_print
knit_print.h2x2_plan <- function(x, ...) {
  is_markdown <- !any(
    knitr::opts_knit$get("out.format") %in% c("latex", "sweave", "listings", "html")
  )
  view <- if (is_markdown) try_view(x, seq_len(min(nrow(x), 30L)))
  if (is.null(view) || inherits(view, "error")) {
    return(knitr::normal_print(x))
  }
  columns <- compact_columns(view$first)
  if (!is.null(columns[["Label"]])) columns$Label <- escape_markdown(columns$Label)
  count <- row_count(view$first)
  if (count > 1L && length(word_cautions(view$cautions, row_places(view$labels))) > 0L) {
    columns <- c(list(Row = as.character(seq_len(count))), columns)
  }
  inputs <- intersect(c(design_columns, analysis_columns, "target_power"), names(view$rows))
  inputs <- setdiff(inputs, solved_columns(view$rows))
  is_shared <- function(column) is_constant(column) && !all_na(column)
  inputs <- names(Filter(is_shared, view$rows[inputs]))
  inputs <- setdiff(inputs, at_default(view$rows, inputs))
  shared <- display_columns(take_rows(view$first, 1L), inputs)
  notes <- c(risk_summary(view$first)$notes, icc_note(view$first))
  blocks <- list(
    sentences(trial_sentence(view$rows), plan_answer(view$first, row_count(view$rows))), columns,
    sentences(
      if (nrow(x) > count) paste("The first", count, "of", format_number(nrow(x)), "rows."),
      paste0("Assumed: ", toString(paste0("`", names(shared), " = ", shared, "`")), ".")
    ),
    if (length(notes) > 0L) sentences(notes),
    word_cautions(view$cautions, row_places(seq_len(nrow(x))))
  )
  text <- paste(unlist(lapply(blocks, as_markdown, list())), collapse = "\n\n")
  knitr::asis_output(paste0("\n\n", text, "\n\n"))
}
