#' Print a design or plan
#'
#' A plan leads with the trial in words and its answer. Then come the inputs that all scenarios
#' share, less any at their defaults, the rest as a table, and any cautions. The rows shown are
#' computed again, so they are true of an edited plan: see [h2x2_plan].
#' `as.data.frame(x)` shows every column as it is stored. A plan of four or more periods without
#' decay also shows `power_if_decay`, which is not stored.
#'
#' @param x A design or plan.
#' @param max_rows The most scenarios to show.
#' @param ... Unused.
#' @return `x`, invisibly.
#' @examples
#' print(h2x2_power(h2x2_design(delta_x = 0.25, rho = 0.05, m_bar = 50), n = 10:60), max_rows = 5)
#' @export
print.h2x2_design <- function(x, max_rows = 30, ...) {
  max_rows <- check_number(max_rows, "max_rows", rule("at least 1, or Inf", 1, Inf))
  is_plan <- inherits(x, "h2x2_plan")
  shown <- seq_len(min(nrow(x), max_rows))
  view <- try_view(x, shown)
  if (is.null(view) || inherits(view, "error")) {
    print(as.data.frame(x))
    if (!is.null(view)) print_notes(paste("These values cannot be used:", conditionMessage(view)))
    return(invisible(x))
  }
  view$values <- value_summary(view$first)
  if (is_plan) {
    view$first$.power_at_upper <- power_at_upper_icc(view$first)
    view$first$.power_if_decay <- power_if_decayed(view$first)
  }
  writeLines(print_heading(view, is_plan))
  print_rows(
    view, if (is_plan) c(solved_columns(view$first), result_columns, "cost", fields_in("rate"))
  )
  print_groups(view, is_plan)
  print_schedule(view, is_plan && is_one_size(view))
  print_notes(c(
    view$values$notes,
    if (is_plan) c(events_note(view$first), icc_note(view$first), time_notes(view$first)),
    if (is_plan) robustness_note(view$first, view$labels)
  ))
  print_notes(word_cautions(view$cautions, row_places(view$labels)))
  invisible(x)
}

# NULL or an error for what can be shown only as a data frame.
try_view <- function(x, shown) {
  is_plan <- inherits(x, "h2x2_plan")
  if (is_printable(x, is_plan)) {
    view <- if (is_plan) plan_view else design_view
    # The print itself names what is not used.
    tryCatch(suppressWarnings(view(x, shown), classes = "h2x2_unused"), h2x2_error = identity)
  }
}

# What has lost columns that held values prints as the data frame that it is.
is_printable <- function(x, is_plan) {
  may_be_empty <- c(
    effect_columns, "sizes", "target_power",
    if (any(scaled_columns %in% names(x))) "sigma2_y", if ("cv_rate" %in% names(x)) "rho",
    if (any(table_columns %in% names(x))) names(ratio_columns), optional_columns
  )
  needed <- setdiff(c(design_columns, if (is_plan) plan_columns), may_be_empty)
  nrow(x) > 0L && all(needed %in% names(x)) && all(vapply(x, is_plain_column, NA))
}

# All the `rows`, the `first` few that are shown, their `labels`, and the cautions.
design_view <- function(x, shown) {
  rows <- suppressMessages(read_design(x, "x"))
  list(
    rows = rows, first = take_rows(rows, intersect(shown, seq_len(row_count(rows)))),
    labels = row_labels(x, rows), cautions = design_cautions(rows)
  )
}

plan_view <- function(x, shown) {
  rows <- suppressMessages(read_stored_plan(x, "x"))
  shown <- intersect(shown, seq_len(row_count(rows)))
  # The others of their trials are needed to solve them again.
  whole <- whole_trials(rows)
  shares_trial <- column_of(rows, "one_trial") & whole %in% whole[shown]
  checked <- take_rows(rows, union(shown, which(shares_trial)))
  checked <- checked_plan(checked, print_simulation_budget)
  first <- take_rows(checked, shown)
  rows <- put_rows(rows, shown, first)
  list(
    rows = rows, first = first, labels = row_labels(x, rows),
    cautions = c(claim_cautions(first), plan_cautions(rows))
  )
}

row_places <- function(labels) {
  function(rows) if (length(labels) > 1L) format_places(labels[rows])
}

row_labels <- function(x, rows) {
  if (nrow(x) == row_count(rows)) attr(x, "row.names") else seq_len(row_count(rows))
}

# One trial's groups in full. For several, how to read their columns.
print_groups <- function(view, is_plan) {
  tables <- tables_of(view$rows)$position
  is_sized <- is_plan && is_one_size(view)
  if (all(tables == 1L)) writeLines(c("", group_grid(take_rows(view$first, 1L), is_sized)))
  if (any(tables != 1L) || is_plan && !is_sized) print_notes(group_order_note(view$rows))
}

group_grid <- function(row, is_sized) {
  table <- table_of(row)
  text <- ask(row, "state", c(table))
  heading <- paste0(capitalise(ask(row, "table")), ask(row, "unit"))
  if (is_sized) {
    people <- replace(t(table), !is.na(t(table)), people_by_group(row)[[1L]])
    text <- paste0(text, " (", t(people), ")")
    heading <- paste0(heading, " (", ask(row, "counted"), ")")
  }
  cells <- cbind(
    c(fill_words(heading), rownames(table)),
    rbind(
      if (ncol(table) > 1L) colnames(table) else "",
      matrix(replace(fill_words(text), is.na(table), "-"), nrow(table))
    ),
    if (is_sized && allots_arms(row)) c("clusters", format_number(arms_of(row)$recruited))
  )
  as_grid(cells, ncol(cells))
}

as_grid <- function(cells, columns) {
  padded <- apply(matrix(cells, ncol = columns), 2L, pad_right)
  trimws(paste(" ", apply(padded, 1L, paste, collapse = "  ")), "right")
}

is_one_size <- function(view) {
  sizes <- c("n", "m_bar", "attrition", names(ratio_columns), ratio_columns, table_columns,
             "schedule", "iac")
  !is.na(view$first$power[1L]) &&
    all(vapply(view$rows[intersect(sizes, names(view$rows))], is_constant, NA))
}

# The columns in `always` go in the table even if they are constant.
print_rows <- function(view, always) {
  rows <- view$rows
  shown <- names(rows)[plan_order(names(rows))]
  # Where these are constant, the opening or the table of groups gives them.
  said <- Filter(function(name) is_constant(rows[[name]]), c("solved", table_columns))
  shown <- setdiff(
    shown, c(said, about_columns, "label_words", if (!any(has_treated_arm(rows))) "n_treated")
  )
  shown <- shown[
    shown %in% setdiff(intersect(always, plan_columns), optional_columns) |
      !vapply(rows[shown], all_na, NA)
  ]
  in_table <- shown[shown %in% always | !vapply(rows[shown], is_constant, NA)]
  idle <- intersect(idle_columns(rows), shown)
  shown <- setdiff(shown, c(in_table, idle, if (!is.null(always)) at_default(rows, shown)))
  shared <- display_columns(take_rows(view$first, 1L), shown)
  writeLines(wrap_items(paste(names(shared), "=", unlist(shared))))
  count <- row_count(view$first)
  if (length(in_table) > 0L) {
    writeLines("")
    table <- structure(
      c(
        if (joins_outcomes(rows)) list(outcome = outcome_names(view$first)),
        display_columns(view$first, in_table),
        Filter(length, list(
          power_at_upper = sprintf("%.3f", view$first[[".power_at_upper"]]),
          power_if_decay = if (!is.null(view$first[[".power_if_decay"]])) {
            display_column(view$first$.power_if_decay, "power", view$first$target_power)
          }
        )),
        view$values$columns,
        if (!is.null(always)) Filter(length, list(events = compact_events(view$first))),
        if (!is.null(always) && !is_one_size(view)) {
          Filter(Negate(all_na), group_size_columns(view$first))
        }
      ),
      row.names = view$labels[seq_len(count)]
    )
    print(structure(table, class = "data.frame"), row.names = row_count(rows) > 1L)
  }
  if (row_count(rows) > count) {
    writeLines(paste("... and", format_number(row_count(rows) - count), "more"))
  }
  print_notes(c(
    if (any(is_rescaled(view$first))) "The listed sizes are rescaled to the mean m_bar.",
    idle_note(rows, idle)
  ))
}

idle_note <- function(rows, idle) {
  names <- sub(own_prefix, "", idle, fixed = TRUE)
  is_shared <- vapply(rows[idle], is_constant, NA)
  values <- unlist(display_columns(take_rows(rows, 1L), idle[is_shared]))
  names[is_shared] <- paste(names[is_shared], "=", values)
  if (length(idle) > 0L) paste0("Not used in the calculation: ", toString(literal(names)), ".")
}

print_notes <- function(notes) {
  if (length(notes) > 0L) {
    writeLines(c("", strwrap(fill_words(notes), getOption("width"), exdent = 2L)))
  }
}

print_heading <- function(view, is_plan) {
  count <- row_count(view$rows)
  if (!is_plan) {
    scenarios <- if (count > 1L) paste0(", ", format_number(count), " scenarios")
    return(paste0(widest_form(view$rows)$heading, scenarios))
  }
  opening <- gsub("**", "", plan_opening(view), fixed = TRUE)
  c(strwrap(fill_words(opening, report_words(design_labels(view$rows))), getOption("width")), "")
}

# The constant inputs of a plan that need no showing. An effect on a risk keeps its measure.
at_default <- function(rows, columns) {
  row <- take_rows(rows, 1L)
  is_default <- function(name) {
    !is.null(fields[[name]]$default) && (name != "measure" || !moves_variance(row)) &&
      identical(column_of(row, name), usual_column(row, name))
  }
  lists_family <- is_given(row, "family") && all(families_of(row)$values[[1L]] %in% rows$test)
  c(Filter(is_default, columns), if (lists_family) "family")
}

display_columns <- function(rows, columns) {
  shown <- Map(display_column, rows[columns], columns, list(column_of(rows, "target_power")))
  stats::setNames(shown, sub(own_prefix, "", columns, fixed = TRUE))
}

display_column <- function(x, name, target) {
  if (name == "sizes") {
    count <- lengths(text_to_sizes(as.character(x)))
    return(ifelse(is.na(x), "none", paste(format_number(count), "listed")))
  }
  if (name %in% table_columns) {
    return(fill_words(compact_tables(x, name)))
  }
  if (name == "claim") x <- or_else(x, "")
  if (!is.numeric(x) || !name %in% known_columns) {
    return(if (is.numeric(x)) format(x) else encodeString(as.character(x)))
  }
  if (grepl("^(sim_)?power", name)) {
    return(format_chance(x, power_decimals(x, target)))
  }
  switch(name,
    people = format_number(whole_people(x)),
    seed = sprintf("%.0f", x),
    singular = sprintf("%.3f", x),
    sim_se = ,
    sim_type1_any = ,
    sim_type1 = sprintf("%.4f", x),
    alpha = ,
    target_power = ifelse(is_typed(x) %in% TRUE, format_number(x, 10L), format_number(x)),
    format_number(x)
  )
}

# Indented lines that break between items, never inside one.
wrap_items <- function(items) {
  lines <- character()
  for (item in paste0(items, rep(c(",", ""), c(length(items) - 1L, 1L)))) {
    last <- length(lines)
    fits <- last > 0L && nchar(lines[last], "width") + nchar(item, "width") < getOption("width")
    if (fits) lines[last] <- paste(lines[last], item) else lines <- c(lines, paste(" ", item))
  }
  lines
}

# One schedule for the console, if it is short.
print_schedule <- function(view, is_sized) {
  row <- take_rows(view$first, 1L)
  is_shared <- is_constant(column_of(view$rows, "schedule")) && is_constant(shapes_of(view$rows))
  columns <- if (is_shared && count_sequences(row) <= 12L) ask(row, "schedule_table", is_sized)
  if (!is.null(columns)) {
    cells <- fill_words(rbind(names(columns), do.call(cbind, columns)))
    writeLines(c("", as_grid(cells, length(columns))))
  }
}
