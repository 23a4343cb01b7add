# What each of a visitor's steps does to the visit. A step that changes anything else that was typed
# leaves `notices`, and the visit `before` it to go back to.

after_event <- function(visit, event) {
  kind <- event$kind
  if (kind == "open") {
    return(open_link(event$link))
  }
  if (kind == "undo" && !is.null(visit$before)) {
    return(visit$before)
  }
  # A paste is read again in its own place.
  is_again <- kind == "reread" && !is.null(visit$pasted)
  before <- if (is_again) visit$before else visit[names(new_visit())]
  after <- switch(kind,
    edit = edit_input(before, event$id, event$text),
    add = ,
    drop = resize_grid(before, kind, event$id),
    paste = paste_table(before, event$text, place_in(event$id, "cell")),
    reread = reread_paste(before, visit$pasted, event$id),
    shape = choose_shape(before, event$id),
    keep = keep_examples(before),
    reset = with_notice(new_visit(before$shape), "Went back to the example.")
  )
  if (is.null(after)) {
    return(visit)
  }
  if (kind != "reset") after <- settle_visit(before, after, kind %in% c("edit", "add", "drop"))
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
  at <- place_in(id, "cell|claim")
  if (length(at) == 2L) {
    return(edit_cell(visit, if (startsWith(id, "cell")) "table" else "comparisons", at, text))
  }
  if (is_usable_text(text, id)) with_text(visit, id, text)
}

with_text <- function(visit, id, text) {
  if (id == "table") {
    return(with_edited_table(visit, text))
  }
  visit$typed[[id]] <- text
  visit
}

# The numbers in an id such as "cell-1-0" or "arm-2", which count from 0.
place_in <- function(id, prefix) {
  is_place <- grepl(paste0("^(", prefix, ")(-[0-9]{1,2}){1,2}$"), id)
  if (is_place) strtoi(strsplit(id, "-", fixed = TRUE)[[1L]][-1L], 10L) + 1L
}

# The table and the comparisons are both grids, which are edited a cell at a time. So a step that
# was taken on an earlier view cannot undo the steps since.
grid_of <- function(form, id) {
  if (id == "table") text_to_grid(form$table) else do.call(cbind, picked_claims(form$comparisons))
}

with_grid <- function(visit, id, grid) {
  with_text(visit, id, if (id == "table") grid_to_text(grid) else claims_to_text(grid))
}

edit_cell <- function(visit, id, at, text) {
  grid <- grid_of(form_of(visit), id)
  if (all(at <= dim(grid))) {
    with_grid(visit, id, replace(grid, rbind(at), gsub("[[:cntrl:]]", " ", text)))
  }
}

# `id` is an "arm", a "level" or a "claim", with its place if it is to be dropped.
resize_grid <- function(visit, kind, id) {
  part <- sub("-.*", "", id)
  most <- c(arm = max_arms + 1L, level = max_levels + 1L, claim = max_claims)[part]
  is_claim <- part == "claim"
  input <- if (is_claim) "comparisons" else "table"
  turn <- if (part == "level") t else identity
  grid <- turn(grid_of(form_of(visit), input))
  if (kind == "add" && isTRUE(nrow(grid) < most)) {
    row <- if (is_claim) c("?", "?") else paste(part, nrow(grid))
    return(with_grid(visit, input, turn(rbind(grid, c(row, character(ncol(grid) - length(row)))))))
  }
  droppable <- if (nrow(grid) > 2L - is_claim) setdiff(seq_len(nrow(grid)), if (!is_claim) 1L)
  at <- intersect(place_in(id, "arm|level|claim")[1L], droppable)
  if (kind == "drop" && length(at) > 0L) {
    name <- if (is_claim) "a comparison" else quoted(literal(tidy_text(grid[at, 1L])))
    with_notice(with_grid(visit, input, turn(grid[-at, , drop = FALSE])), "Dropped ", name, ".")
  }
}

paste_table <- function(visit, text, at, layout = NULL) {
  if (length(at) != 2L) {
    return(NULL)
  }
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
    visit$typed$comparisons <- claims_to_text(do.call(cbind, claims))
    cleared <- c(
      cleared, if (length(margins) > 0L) paste0("Margins (", literal(toString(margins)), ")")
    )
  }
  if (length(cleared) == 0L) {
    return(visit)
  }
  with_notice(visit, "Cleared, because ", cause, " changed: ", paste(cleared, collapse = "; "), ".")
}
