# A visit as the page's address. It names the `shape`, the inputs that are the visitor's `own`, and
# any shape that a typed table is `from`. A link of 3.1.0 or 3.2.0 has none of those: it is a 2 by 2
# unless it has `design=table`, all that it holds is its own, its rates are per person, and nothing
# decays. One from before 4.0.0 lacks its `version`. It takes the side of a margin from the effect,
# and is never analysed by the robust test.

# Examples are written too, so that a link outlives a change of example.
write_link <- function(visit) {
  form <- form_of(visit)
  origins <- origins_of(visit, form)
  is_own <- origins == "carried over" | names(origins) %in% names(visit$typed)
  is_written <- function(id) fits_input(form[[id]], app_inputs[[id]])
  ids <- Filter(is_written, names(origins)[is_own | nzchar(form[names(origins)])])
  parts <- c(
    shape = visit$shape, own = paste(intersect(names(origins)[is_own], ids), collapse = "-"),
    version = "4", from = visit$table_from, unlist(form[ids])
  )
  values <- vapply(parts, utils::URLencode, "", reserved = TRUE, repeated = TRUE)
  paste0("?", paste0(names(parts), "=", values, collapse = "&"))
}

link_options <- function(key) {
  switch(key, shape = , from = names(app_shapes), design = c("effects", "table"), version = "4")
}

# The `visit` that a link describes, what in it was `ignored`, and the inputs `absent` from it.
read_link <- function(query) {
  given <- tryCatch(shiny::parseQueryString(query), error = function(error) list(`all of it` = NA))
  names(given) <- ifelse(validEnc(as.character(names(given))), names(given), "?")
  is_usable <- function(text, key) {
    is_usable_text(text, key) || is_one_text(text) && (key == "own" || text %in% link_options(key))
  }
  usable <- as.logical(Map(is_usable, given, names(given))) & !duplicated(names(given))
  # A host adds keys of its own, which start with an underscore.
  ignored <- unique(as.character(names(given))[!usable & !grepl("^_|^$", names(given))])
  given <- given[usable]
  if (length(given) == 0L) {
    return(list(visit = new_visit(), ignored = ignored, absent = character()))
  }
  visit <- linked_visit(given)
  # A shape alone asks for its example.
  is_example <- identical(setdiff(names(given), "version"), "shape")
  if (is.null(given[["version"]])) {
    unnamed <- setdiff(grep("^analysis", inputs_in_use(form_of(visit)), value = TRUE), names(given))
    given[unnamed] <- visit$typed[unnamed] <- list(counted_choice(form_of(visit)))
    visit <- with_side_of_effect(visit)
  }
  form <- form_of(visit)
  is_absent <- function(id) nzchar(form[[id]]) && !app_inputs[[id]]$opt_in && !id %in% names(given)
  expected <- if (!is_example) inputs_in_use(form)
  list(visit = visit, ignored = ignored, absent = as.character(Filter(is_absent, expected)))
}

linked_visit <- function(given) {
  shape <- c(given$shape, if (identical(given$design, "table")) "table" else "factorial")[1L]
  texts <- given[names(given) %in% names(app_inputs)]
  if (is.null(given[["own"]])) {
    implied <- c(
      if (identical(texts$outcome, "count")) list(rate_per = "1"),
      if (identical(texts$layers, "periods")) list(decay = "none")
    )
    return(new_visit(shape, utils::modifyList(as.list(implied), texts)))
  }
  own <- intersect(names(texts), strsplit(given[["own"]], "-", fixed = TRUE)[[1L]])
  visit <- new_visit(shape, texts[own], if ("table" %in% own) given$from)
  # What is no longer an example keeps the value that it had, and may change other examples.
  repeat {
    changed <- names(texts)[unlist(texts) != unlist(form_of(visit)[names(texts)])]
    if (length(changed) == 0L) {
      return(visit)
    }
    visit$typed[changed] <- texts[changed]
  }
}

with_side_of_effect <- function(visit) {
  answer <- function(visit) {
    read <- read_form(form_of(visit))
    if (length(read$problems) == 0L) solve_form(read$values, form_of(visit), list(seconds = 5))
  }
  has_margin <- any(nzchar(form_of(visit)[margin_columns]))
  sides <- if (has_margin && !is.null(answer(visit)$problems$better)) names(better_sides)
  sided <- lapply(sides, function(side) edit_input(visit, "better", side))
  Find(function(visit) !is.null(answer(visit)$plan), sided, nomatch = visit)
}
