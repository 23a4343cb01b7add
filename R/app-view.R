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

# For app.js.
page_view <- function(visit, read, words) {
  form <- form_of(visit)
  origins <- origins_of(visit, form)
  shape <- shown_shape(form)
  sources <- carried_from(visit)
  carried <- lapply(sources, function(id) {
    fill_words(
      paste0("From your ", quoted(app_inputs[[id]]$label), ". Check that it holds here."), words
    )
  })
  notes <- c(
    examples = sentences(
      example_note(visit, origins, most = 3L),
      if (length(visit$typed) == 0L) "Its values are marked until you change them."
    ),
    unused = sentences(unused_note(visit, form)), changed = sentences(visit$notices)
  )
  # A fold opens for these.
  is_unusual <- function(id) {
    input <- app_inputs[[id]]
    form[[id]] != c(input$options, fixed_examples[[id]][input$is_default], "")[[1L]]
  }
  list(
    values = form[names(origins)], origins = as.list(origins), shape = c(shape, "")[1L],
    texts = c(
      page_texts(form, words), as.list(fill_words(notes, words)),
      `shape-name` = if (is.null(shape)) "Your own" else app_shapes[[shape]]$label
    ),
    readings = utils::modifyList(read$readings, carried),
    unusual = I(Filter(is_unusual, names(origins))),
    cells = example_cells(visit, form), value = capitalise(form_outcome(form)$value),
    layout = visit$pasted$layout, mayKeep = length(visit$typed) > 0L && "example" %in% origins
  )
}
