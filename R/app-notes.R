# What the page says of a whole visit: what is not yet the visitor's, and what is not in use.

# NULL if the answer rests on none.
example_note <- function(visit, form, most = Inf) {
  ids <- names(which(origins_of(visit, form) == "example"))
  labels <- quoted(vapply(app_inputs[ids], `[[`, "", "label"))[seq_along(ids)]
  grid <- text_to_grid(form$cells)
  # A lone arm's or level's name is never shown.
  names <- c(grid[-1L, 1L][if_arms(form)], grid[1L, -1L][if_levels(form)])[if_table(form)]
  names <- cell_name(names[is_marked(names, "example")])
  is_name <- ids %in% names(report_arguments)
  labels <- c(labels[!is_name], sprintf("the name %s", names), labels[is_name])
  if (length(visit$typed) == 0L) {
    "This is an invented example."
  } else if (length(labels) > 0L) {
    paste0("Still the example's: ", format_some(labels, most), ".")
  }
}

# What was typed here, and has no part in the answer.
unused_note <- function(visit, form) {
  rows <- typed_rows(visit, form)
  in_use <- inputs_in_use(form)
  sources <- vapply(in_use, source_key, "", form, visit)
  unused <- unique(unlist(lapply(which(!rows$is_elsewhere), function(i) {
    row <- take_rows(rows, i)
    is_scaled <- row$id %in% in_use && "scale" %in% app_inputs[[row$id]]$kept_by
    if (is_scaled && row$choice != scale_of(form)) {
      margins <- literal(margins_in(row$id, row$text))
      sprintf("the margin of %s for %s", margins, with_article(row$choice))
    } else if (!row$key %in% sources) {
      label_with_text(app_inputs[[row$id]], row$text)
    }
  })))
  if (length(unused) > 0L) paste0("Not used in this answer: ", paste(unused, collapse = "; "), ".")
}

# The text is given if it is short. NULL if it would change nothing.
label_with_text <- function(input, text) {
  is_idle <- text %in% c("", fixed_examples[[input$id]][input$is_default]) ||
    input$id %in% c("schedule", "rate_per", "direction")
  shown <- c(names(input$options)[input$options == text], literal(tidy_text(text)))[1L]
  is_short <- !input$kind %in% long_kinds && nchar(shown) <= 40L
  if (!is_idle) paste0(input$label, if (is_short) paste0(" (", shown, ")"))
}

kept_note <- function(visit, form) {
  rows <- typed_rows(visit, form)
  names <- rev(worksheet_names(take_rows(rows, rows$is_elsewhere & nzchar(rows$outcome))))
  if (length(names) > 0L) paste0("What you typed for ", format_some(names, 3L), " is kept there.")
}
