# A visit as the parts of the page's address, which the browser encodes. It names the `shape`, the
# inputs that are the visitor's `own`, and any shape that a typed table is `from`.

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
  as.list(parts)
}

link_options <- function(key) {
  switch(key, shape = , from = names(app_shapes), design = c("effects", "table"), version = "4")
}

# The `visit` that a link describes, what in it was `ignored`, and the inputs `absent` from it.
read_link <- function(link) {
  given <- if (is.list(link) && !is.null(names(link))) link else list()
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
  link <- list(visit = visit, named = names(given))
  if (is.null(given[["version"]])) link <- upgraded_visit(visit, link$named)
  form <- form_of(link$visit)
  is_absent <- function(id) nzchar(form[[id]]) && !app_inputs[[id]]$opt_in && !id %in% link$named
  expected <- if (!is_example) inputs_in_use(form)
  list(visit = link$visit, ignored = ignored, absent = as.character(Filter(is_absent, expected)))
}

open_link <- function(link) {
  found <- read_link(link)
  listed <- function(lead, items) if (length(items) > 0L) paste0(lead, format_some(items), ".")
  replace(found$visit, "link_notice", list(c(
    listed(
      "This page could not use these parts of the link: ", literal(format_elements(found$ignored))
    ),
    listed(
      "The link may be cut short. These inputs have the example's values: ",
      vapply(app_inputs[found$absent], `[[`, "", "label")
    )
  )))
}

linked_visit <- function(given) {
  shape <- c(given$shape, if (identical(given$design, "table")) "table" else "factorial")[1L]
  texts <- given[names(given) %in% names(app_inputs)]
  if (is.null(given[["own"]])) {
    return(visit_of_first_link(shape, texts))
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
