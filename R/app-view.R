# What the page shows of a visit, as lists for its scripts.

# A button for each label, with the event that it sends.
offer <- function(labels, kind, id = "", text = "") {
  lapply(seq_along(labels), function(i) {
    own <- function(x) x[[min(i, length(x))]]
    list(label = labels[[i]], event = list(kind = kind, id = own(id), text = own(text)))
  })
}

# A matrix as lists, which stay lists in JSON.
as_rows <- function(cells) {
  lapply(seq_len(nrow(cells)), function(i) as.list(unname(cells[i, ])))
}

# All of the page but its results. `texts` and `offers` go by the ids of their elements.
form_view <- function(visit, form, read, work) {
  origins <- origins_of(visit, form)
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
  fields <- Map(names(origins), origins, f = function(id, origin) {
    field_view(app_inputs[[id]], form, origin, work, read$readings[[id]])
  })
  if (if_table(form)) {
    fields$table$grid <- table_view(form, work$words)
    fields$comparisons$grid <- as_rows(claims_grid(form$comparisons))
  }
  offers <- offers_of(visit, form, read$offers)
  if (!is_example && length(work$examples) > 0L) offers$examples <- offer("Keep them", "keep")
  list(
    shapes = lapply(app_shapes, `[`, c("label", "picture")), shape = visit$shape,
    is_example = is_example, fields = fields, texts = as.list(fill_words(texts, work$words)),
    groups = unname(Map(title = names(app_groups), app_groups, f = function(title, inputs) {
      is_folded <- title %in% folded_groups
      ids <- as.list(names(inputs))
      list(title = fill_words(title, work$words), is_folded = is_folded, ids = ids)
    })),
    offers = lapply(Filter(length, offers), lapply, function(offer) {
      replace(offer, "label", fill_words(offer$label, work$words))
    })
  )
}

# `offers` are those that would settle a problem.
offers_of <- function(visit, form, offers) {
  offers$table <- c(
    if (is.null(offers$table)) empty_arms_offer(form) else offers$table, leftovers_offer(form),
    reread_offers(visit$pasted$layout)
  )
  offers$kept <- offer(sprintf("Copy from %s", worksheet_names(copyable_rows(visit, form))), "copy")
  if (!is.null(visit$before)) {
    offers$changed <- offer("Undo", "undo")
    # The notice is a long way off by keyboard.
    old <- form_of(visit$before)
    id <- Find(function(id) old[[id]] != form[[id]], c("table", "comparisons"))
    if (!is.null(id)) offers[[id]] <- c(offers[[id]], offer("Undo", "undo", id))
  }
  offers
}

field_view <- function(input, form, origin, work, readings) {
  id <- input$id
  if (id == "comparisons" && !is.null(work$plan)) {
    readings <- c(readings, pooled_levels_sentence(planned_rows(work$plan)))
  }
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
