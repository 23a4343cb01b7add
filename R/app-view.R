# What the page says and shows of a visit.

# Labels, each with its text if that is short.
with_their_text <- function(ids, form) {
  vapply(ids, FUN.VALUE = "", USE.NAMES = FALSE, function(id) {
    input <- app_inputs[[id]]
    text <- c(names(input$options)[input$options == form[[id]]], literal(tidy_text(form[[id]])))[1L]
    paste0(
      input$label, if (!input$kind %in% long_kinds && nchar(text) <= 40L) paste0(" (", text, ")")
    )
  })
}

# NULL if the answer rests on none.
example_note <- function(visit, origins = origins_of(visit), most = Inf) {
  ids <- names(which(origins == "example"))
  ids <- ids[order(ids %in% names(report_arguments))]
  if (length(visit$typed) == 0L) {
    "This is an invented example."
  } else if (length(ids) > 0L) {
    labels <- quoted(vapply(app_inputs[ids], `[[`, "", "label"))
    paste0("Still the example's: ", format_some(labels, most), ".")
  }
}

unused_note <- function(visit, form) {
  unused <- c(
    if (!is.null(visit$aside)) "the table of groups that was set aside",
    with_their_text(unused_inputs(visit, form), form)
  )
  if (length(unused) > 0L) paste0("Not used in this answer: ", paste(unused, collapse = "; "), ".")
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
  shape <- shown_shape(form)
  is_example <- length(visit$typed) == 0L
  texts <- c(
    examples = sentences(
      example_note(visit, origins, most = 3L),
      if (is_example) "Its values are marked until you change them."
    ),
    unused = sentences(unused_note(visit, form)), changed = sentences(visit$notices),
    notice = sentences(visit$link_notice),
    `shape-name` = if (is.null(shape)) "Your own" else app_shapes[[shape]]$label
  )
  fields <- lapply(stats::setNames(nm = names(origins)), function(id) {
    field_view(id, form, origins[[id]], work, c(carried_note(id, visit), read$readings[[id]]))
  })
  if (if_table(form)) {
    fields$table$grid <- table_view(visit, form, work$words)
    fields$comparisons$grid <- as_rows(do.call(cbind, picked_claims(form$comparisons)))
  }
  list(
    shapes = lapply(app_shapes, `[`, c("label", "picture")), shape = c(shape, "")[1L],
    is_example = is_example, fields = fields, texts = as.list(fill_words(texts, work$words)),
    groups = unname(Map(title = names(app_groups), app_groups, f = function(title, inputs) {
      is_folded <- title %in% folded_groups
      list(title = fill_words(title, work$words), is_folded = is_folded, ids = I(names(inputs)))
    })),
    offers = list(
      examples = if (!is_example && "example" %in% origins) offer("Keep them", "keep"),
      changed = if (!is.null(visit$before)) offer("Undo", "undo"), table = reread_offers(visit)
    )
  )
}

carried_note <- function(id, visit) {
  source <- carried_from(visit)[id]
  if (!is.na(source)) {
    paste0("From your ", quoted(app_inputs[[source]]$label), ". Check that it holds here.")
  }
}

field_view <- function(id, form, origin, work, readings) {
  input <- app_inputs[[id]]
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

table_view <- function(visit, form, words) {
  list(
    cells = as_rows(text_to_grid(form$table)), examples = as_rows(example_cells(visit, form)),
    heading = capitalise(form_outcome(form)$value)
  )
}

reread_offers <- function(visit) {
  layout <- visit$pasted$layout
  labels <- c(
    names = paste("First column is", if (isTRUE(layout$names)) "values" else "names"),
    header = paste("First row is", if (isTRUE(layout$header)) "values" else "names"),
    turned = "Swap rows and columns"
  )
  do.call(c, lapply(names(layout), function(part) offer(labels[[part]], "reread", part)))
}
