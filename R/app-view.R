# What the page says and shows of a visit.

# NULL if the answer rests on none.
example_note <- function(visit, form = form_of(visit), most = Inf) {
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

# What was typed here and has no part in the answer, each with its text if that is short.
unused_note <- function(visit, form) {
  rows <- typed_rows(visit, form)
  in_use <- inputs_in_use(form)
  sources <- vapply(in_use, source_key, "", form, visit)
  unused <- unlist(Map(rows$id, rows$text, rows$choice, rows$key, f = function(id, text, choice, key) {
    input <- app_inputs[[id]]
    if (id %in% in_use && "scale" %in% input$kept_by && choice != scale_of(form)) {
      return(sprintf("the margin of %s for %s", literal(margins_in(id, text)), with_article(choice)))
    }
    is_idle <- text %in% c("", fixed_examples[[id]][input$is_default]) || id %in% c("schedule", "rate_per")
    shown <- c(names(input$options)[input$options == text], literal(tidy_text(text)))[1L]
    is_short <- !input$kind %in% long_kinds && nchar(shown) <= 40L
    if (!is_idle && !key %in% sources) paste0(input$label, if (is_short) paste0(" (", shown, ")"))
  })[!rows$is_elsewhere])
  if (length(unused) > 0L) paste0("Not used in this answer: ", paste(unique(unused), collapse = "; "), ".")
}

kept_note <- function(visit, form) {
  rows <- typed_rows(visit, form)
  names <- worksheet_names(take_rows(rows, rows$is_elsewhere & nzchar(rows$outcome)))
  if (length(names) > 0L) paste0("What you typed for ", format_some(rev(names), 3L), " is kept there.")
}

# A button, and the event that it sends.
offer <- function(label, kind, id = "", text = "") {
  list(list(label = label, event = list(kind = kind, id = id, text = text)))
}

# A matrix as lists, which stay lists in JSON.
as_rows <- function(cells) {
  lapply(seq_len(nrow(cells)), function(i) as.list(unname(cells[i, ])))
}

# All of the page but its results. `texts` and `offers` go by the ids of their elements.
form_view <- function(visit, form, read, work) {
  origins <- origins_of(visit, form)
  copyable <- copyable_rows(visit, form)
  is_example <- length(visit$typed) == 0L
  texts <- c(
    examples = sentences(
      example_note(visit, form, most = 3L),
      if (is_example) "Its values are marked until you change them."
    ),
    unused = sentences(unused_note(visit, form)), changed = sentences(visit$notices),
    notice = sentences(visit$link_notice), kept = sentences(kept_note(visit, form)),
    `shape-name` = shape_name(form)
  )
  fields <- lapply(stats::setNames(nm = names(origins)), function(id) {
    field_view(id, form, origins[[id]], work, c(
      read$readings[[id]],
      if (id == "comparisons" && !is.null(work$plan)) pooled_levels_sentence(planned_rows(work$plan))
    ))
  })
  if (if_table(form)) {
    fields$table$grid <- table_view(form, work$words)
    fields$comparisons$grid <- as_rows(claims_grid(form$comparisons))
  }
  offers <- c(read$offers[names(read$offers) != "table"], list(
    table = c(read$offers$table, leftovers_offer(form), reread_offers(visit$pasted$layout)),
    examples = if (!is_example && !is.null(example_note(visit, form))) offer("Keep them", "keep"),
    kept = if (length(copyable$key) > 0L) offer(paste("Copy from", worksheet_names(copyable)), "copy"),
    changed = if (!is.null(visit$before)) offer("Undo", "undo")
  ))
  list(
    shapes = lapply(app_shapes, `[`, c("label", "picture")), shape = visit$shape,
    is_example = is_example, fields = fields, texts = as.list(fill_words(texts, work$words)),
    groups = unname(Map(title = names(app_groups), app_groups, f = function(title, inputs) {
      is_folded <- title %in% folded_groups
      list(title = fill_words(title, work$words), is_folded = is_folded, ids = I(names(inputs)))
    })),
    offers = lapply(Filter(length, offers), lapply, function(offer) {
      replace(offer, "label", fill_words(offer$label, work$words))
    })
  )
}

field_view <- function(id, form, origin, work, readings) {
  input <- app_inputs[[id]]
  if (origin == "carried over" && !is.null(input$starts_from)) {
    source <- quoted(app_inputs[[input$starts_from]]$label)
    readings <- c(readings, paste0("From your ", source, ". Check that it holds here."))
  }
  texts <- c(
    label = input$label, help = if (is.function(input$help)) input$help(form) else input$help,
    problem = sentences(work$answer$problems[[id]]), reading = sentences(readings)
  )
  labels <- fill_words(as.character(names(input$options)), work$words)
  c(as.list(fill_words(texts, work$words)), list(
    kind = input$kind, value = form[[id]], origin = origin,
    options = as_rows(cbind(input$options, labels)),
    # A fold opens for such a value.
    is_unusual = form[[id]] != c(input$options, fixed_examples[[id]][input$is_default], "")[[1L]]
  ))
}

table_view <- function(form, words) {
  list(
    cells = as_rows(text_to_grid(form$table)), examples = as_rows(example_cells(form)),
    heading = fill_words(capitalise(value_with_unit(form)), words)
  )
}
