# What each of a visitor's steps does to the visit. A step that changes anything else that was typed
# leaves `notices`, and the visit `before` it to go back to.

# `event` comes from the client, which can put anything in it.
after_event <- function(visit, event) {
  text <- function(name) {
    if (is.list(event) && is_one_text(event[[name]])) as_utf8(event[[name]]) else ""
  }
  kind <- text("kind")
  if (kind == "undo" && !is.null(visit$before)) {
    return(visit$before)
  }
  # A paste is read again in its own place.
  is_again <- kind == "reread" && !is.null(visit$pasted)
  before <- if (is_again) visit$before else visit[names(new_visit())]
  after <- switch(kind,
    edit = edit_input(before, text("id"), text("text")),
    paste = paste_table(before, text("text"), cursor_at(text("id"))),
    reread = reread_paste(before, visit$pasted, text("id")),
    shape = choose_shape(before, text("id")),
    keep = keep_examples(before),
    reset = with_notice(new_visit(before$shape), "Went back to the example.")
  )
  if (is.null(after)) {
    return(visit)
  }
  if (kind != "reset") after <- settle_visit(before, after, is_renaming = kind == "edit")
  if (kind == "shape") after <- bring_back(after)
  c(after, if (length(after$notices) > 0L) list(before = before))
}

with_notice <- function(visit, ...) {
  visit$notices <- c(visit$notices, paste0(...))
  visit
}

with_table <- function(visit, text, table_from) {
  visit$typed[["table"]] <- text
  replace(visit, "table_from", list(table_from))
}

with_edited_table <- function(visit, text) {
  with_table(visit, text, if (is.null(visit$typed[["table"]])) visit$shape else visit$table_from)
}

edit_input <- function(visit, id, text) {
  if (!is_usable_text(text, id)) {
    return(NULL)
  }
  if (id == "table") {
    return(with_edited_table(visit, text))
  }
  visit$typed[[id]] <- text
  visit
}

# From a cell's id, such as "cell-1-0".
cursor_at <- function(id) {
  is_cell <- grepl("^cell-[0-9]{1,2}-[0-9]{1,2}$", id)
  if (is_cell) strtoi(strsplit(id, "-", fixed = TRUE)[[1L]][-1L], 10L) + 1L else c(2L, 2L)
}

paste_table <- function(visit, text, at, layout = NULL) {
  if (!fits_input(text, app_inputs$table)) {
    return(with_notice(visit, "Pasted nothing, because that is too long for a table of groups."))
  }
  form <- form_of(visit)
  found <- read_paste(text, text_to_grid(form$table), at, typed_values(visit, form), layout)
  table <- grid_to_text(found$grid)
  if (is.null(found$layout)) {
    return(with_notice(with_edited_table(visit, table), literal(found$reading)))
  }
  visit$pasted <- list(text = text, layout = found$layout)
  with_notice(with_table(visit, table, NULL), literal(found$reading))
}

reread_paste <- function(visit, pasted, part) {
  if (part %in% names(pasted$layout)) {
    paste_table(visit, pasted$text, c(2L, 2L), replace(pasted$layout, part, !pasted$layout[[part]]))
  }
}

choose_shape <- function(visit, shape) {
  if (!shape %in% names(app_shapes)) {
    return(NULL)
  }
  form <- form_of(visit)
  own <- app_shapes[[shape]]
  # Numbers that were typed for one outcome are not another's.
  is_choice <- vapply(app_inputs[names(visit$typed)], function(input) !is.null(input$options), NA)
  if (!all(is_choice)) visit$typed$outcome <- form$outcome
  visit$typed[c(shape_choices, intersect("outcome", names(own$examples)))] <- NULL
  visit$shape <- shape
  is_suited <- is.null(visit$typed[["table"]]) || suits_shape(form$table, shape)
  if (is_suited) visit else set_aside(visit, form)
}

# A 2 by 2 of effects leaves any table unused.
suits_shape <- function(table, shape) {
  outline <- function(text) list(table_outline(text), any(text_to_grid(text)[-1L, -1L] == ""))
  is.null(app_shapes[[shape]]$table) ||
    identical(outline(table), outline(example_table(shape, "continuous")))
}

# With all that speaks of its arms and levels.
set_aside <- function(visit, form) {
  ids <- intersect(names(visit$typed), c("table", table_bound, "ratio_x"))
  visit$aside <- list(
    typed = visit$typed[ids], table_from = visit$table_from, scale = scale_of(form)
  )
  visit$typed[ids] <- NULL
  with_notice(
    with_table(visit, NULL, NULL),
    "Your table of groups does not fit this kind of trial. It is set aside, and comes back with ",
    "its own kind and outcome."
  )
}

bring_back <- function(visit) {
  aside <- visit$aside
  form <- form_of(visit)
  is_due <- !is.null(aside) && if_table(form) && is.null(visit$typed[["table"]]) &&
    suits_shape(aside$typed$table, visit$shape) && identical(aside$scale, scale_of(form))
  if (!is_due) {
    return(visit)
  }
  # What was typed for the example's table is not for this one.
  visit <- settle_visit(visit, with_table(visit, aside$typed$table, aside$table_from), FALSE)
  visit$typed[names(aside$typed)] <- aside$typed
  with_notice(replace(visit, "aside", list(NULL)), "Your table of groups is back.")
}

keep_examples <- function(visit) {
  form <- form_of(visit)
  ids <- names(which(origins_of(visit, form) == "example"))
  visit$typed[ids] <- form[ids]
  if (if_count(form) && nzchar(form$rate_per)) visit$typed$rate_per <- form$rate_per
  if ("table" %in% ids) with_table(visit, form$table, NULL) else visit
}

scale_of <- function(form) {
  c(form$outcome, if (if_binary(form)) form$measure, if (if_count(form)) form$measure_count)
}

settle_visit <- function(before, after, is_renaming) {
  old <- form_of(before)
  after <- follow_outcome(before, old, after)
  new <- form_of(after)
  places <- moved_places(old$table, new$table, is_renaming)
  after <- follow_comparisons(after, old, places)
  has_changed <- c(
    `the scale` = !identical(scale_of(old), scale_of(new)),
    `the schedule` = old$schedule != new$schedule,
    `the arms` = has_moved(places$arms), `the levels` = has_moved(places$levels)
  )
  for (cause in names(which(has_changed))) after <- clear_after(after, cause, old)
  after
}

# The example's cells become those of the new outcome, and the visitor's stay.
follow_outcome <- function(before, old, after) {
  outcome <- form_of(after)$outcome
  if (outcome == old$outcome || is.null(after$typed[["table"]])) {
    return(after)
  }
  is_example <- example_cells(before, old)
  if (any(is_example)) {
    grid <- text_to_grid(old$table)
    example <- resized(text_to_grid(example_table(before$table_from, outcome)), dim(grid))
    after$typed[["table"]] <- grid_to_text(ifelse(is_example, example, grid))
  }
  if (!if_table(old) || !any(typed_values(before, old))) {
    return(after)
  }
  with_notice(after, "The table keeps your values, now read as ", outcomes[[outcome]]$value, "s.")
}

clear_after <- function(visit, cause, old) {
  ids <- names(Filter(function(input) cause %in% input$cleared_by, app_inputs[names(visit$typed)]))
  # One cost serves any table, and a schedule in names any order of the arms.
  placed <- c(numbers = "[0-9](;|, )", schedule = "(^|[\\s,;])[0-9]($|[\\s,;])")
  ids <- Filter(x = ids, function(id) {
    grepl(or_else(placed[app_inputs[[id]]$kind], "\\S"), old[[id]], perl = TRUE)
  })
  cleared <- with_their_text(ids, old)
  visit$typed[ids] <- NULL
  if (cause == "the scale" && !is.null(visit$typed$comparisons)) {
    claims <- picked_claims(visit$typed$comparisons)
    margins <- claims$margin[nzchar(claims$side)]
    claims[c("side", "margin")] <- list(character(length(claims$first)))
    visit$typed$comparisons <- claims_to_text(claims)
    cleared <- c(
      cleared, if (length(margins) > 0L) paste0("Margins (", literal(toString(margins)), ")")
    )
  }
  if (length(cleared) == 0L) {
    return(visit)
  }
  with_notice(visit, "Cleared, because ", cause, " changed: ", paste(cleared, collapse = "; "), ".")
}
