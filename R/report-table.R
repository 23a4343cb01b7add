#' A plan, an allocation or an analysis as a compact table for documents
#'
#' Keeps the inputs that differ between rows and the results, under headings in words, for
#' [knitr::kable()] or any other table package. A `label` column of your own comes first. An
#' analysis gives each claim's estimate, interval and p-value, rounded as for a paper, and an
#' allocation the balance of its arms.
#'
#' A plan that is the value of an R Markdown chunk is shown as this table, up to 30 rows, with what
#' its rows share and its cautions. For the console's form, call `print()` in the chunk.
#'
#' @param plan A plan, or a result of [h2x2_randomise()] or [h2x2_analyse()].
#' @param ... Must be empty. The arguments after it need their full names.
#' @param clusters,people What the clusters and the people are, in the plural.
#' @param cluster_treatment,individual_treatment Names for the two treatments of a 2 by 2.
#' @return A data frame of text.
#' @family planner functions
#' @examples
#' trial <- h2x2_design(delta_x = 4, sd = 15, rho = c(0.05, 0.1), m_bar = c(20, 40))
#' h2x2_table(h2x2_clusters(trial), clusters = "clinics", people = "patients")
#' @export
h2x2_table <- function(plan, ..., clusters = "clusters", people = "people", cluster_treatment = "X",
                       individual_treatment = "Z") {
  if (...length() > 0L) refuse_extra(environment())
  kind <- write_up_of(plan)
  words <- report_words(with_labels(environment(), kind$labels(plan)))
  columns <- kind$table(plan, words)
  is_label <- names(columns) %in% kind$plain
  columns[!is_label] <- lapply(columns[!is_label], fill_words, words)
  new_frame(stats::setNames(columns, fill_words(names(columns), words)))
}

compact_columns <- function(rows) {
  solved <- setdiff(solved_columns(rows), "n")
  inputs <- varying_inputs(rows, except = c("n", solved), complete = TRUE)
  for (effect in intersect(solved, effect_columns)) {
    rows[[effect]][!effect_counts(rows, effect)] <- NA
  }
  power <- function(x) format_achieved(x, rows$target_power)
  solved <- c(solved, if (any(is_given(rows, "effect"))) "effect")
  as_text <- function(x, name) if (is.character(x)) input_text(x, name) else format_given(x)
  found <- Map(as_text, rows[solved], solved)
  sizes <- group_size_columns(rows)
  values <- as.list(value_summary(rows)$columns)
  columns <- c(
    list(
      Label = user_labels(rows), Outcome = if (joins_outcomes(rows)) literal(outcome_names(rows))
    ),
    stats::setNames(c(inputs, found), worded_names(c(names(inputs), solved))),
    stats::setNames(values, capitalise(names(values))), list(`{Clusters}` = format_given(rows$n)),
    arm_columns(rows, sizes),
    list(`{People}` = format_given(whole_people(rows$people))), people_columns(rows, sizes),
    list(
      `Events by group` = compact_events(rows), Cost = format_given(column_of(rows, "cost")),
      Power = replace(power(rows$power), is.na(rows$power), "out of reach"),
      `All succeed` = if (has_named_claims(rows)) {
        format_given(chance_of_all(rows, trials_of_one_size(rows)), power)
      },
      `Any succeeds` = if ("any" %in% rows[["success"]]) format_given(rows$power_any, power),
      `Power at median ICC` = format_given(column_of(rows, "power_at_rho"), format_achieved),
      `Power at upper ICC` = format_given(power_at_upper_icc(rows), format_achieved),
      `Simulated power` = format_given(column_of(rows, "sim_power"), power),
      `Simulated type I error` = format_given(column_of(rows, "sim_type1"), format_rate),
      `Simulated, all succeed` = format_given(column_of(rows, "sim_power_all"), power),
      `Simulated, any error` = format_given(column_of(rows, "sim_type1_any"), format_rate)
    )
  )
  names(columns)[names(columns) == "Power"] <- capitalise(power_noun(rows))
  lapply(Filter(Negate(all_na), columns), or_else, "-")
}

arm_columns <- function(rows, sizes) {
  arms <- shared_names(rows)[[1L]]
  if (length(arms) > 1L && all(allots_arms(rows))) {
    clusters <- arms_of(rows)$recruited
    columns <- lapply(split(clusters, col(clusters)), format_given)
    return(stats::setNames(columns, paste("{Clusters},", arms[seq_along(columns)])))
  }
  list(
    `Of which treated` = format_given(replace(rows$n_treated, !has_treated_arm(rows), NA)),
    `{Clusters} in a sequence` = sizes$by_sequence, `{Clusters} by arm` = sizes$by_arm
  )
}

people_columns <- function(rows, sizes) {
  noun <- if ("measurements" %in% ask_all(rows, "counted")) "Measurements" else "{People}"
  order <- listed_names(rows)
  order <- if (length(order) > 0L) paste0(" (", paste(order, collapse = " by "), ")")
  stats::setNames(list(sizes$by_group), paste0(noun, " by group", order))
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
  inputs <- c(design_columns, "claim", analysis_columns, "target_power")
  inputs <- intersect(inputs, names(view$rows))
  idle <- Filter(function(name) !all_na(view$rows[[name]]), idle_columns(view$rows))
  inputs <- setdiff(inputs, c(solved_columns(view$rows), idle))
  is_shared <- function(column) is_constant(column) && !all_na(column)
  inputs <- names(Filter(is_shared, view$rows[inputs]))
  inputs <- setdiff(inputs, at_default(view$rows, inputs))
  shared <- display_columns(take_rows(view$first, 1L), inputs)
  # Names cannot go in code, which one of them could close.
  is_named <- inputs %in% c("claim", "test", "observed")
  assumed <- ifelse(
    is_named, paste(inputs, "=", literal(unlist(shared))), paste0("`", inputs, " = ", shared, "`")
  )
  notes <- c(
    group_order_note(view$rows), value_summary(view$first)$notes, events_note(view$first),
    icc_note(view$first), idle_note(view$rows, idle)
  )
  words <- report_words(design_labels(view$rows), check_label)
  blocks <- list(
    sentences(plan_opening(view)), columns,
    sentences(
      if (nrow(x) > count) paste("The first", count, "of", format_number(nrow(x)), "rows."),
      paste0("Assumed: ", toString(assumed), ".")
    ),
    if (length(notes) > 0L) sentences(notes),
    word_cautions(view$cautions, row_places(seq_len(nrow(x))))
  )
  text <- paste(as_paragraphs(blocks, words, is_whole = TRUE), collapse = "\n\n")
  knitr::asis_output(paste0("\n\n", text, "\n\n"))
}
