# A visit as the parts of the page's address, which the browser encodes. It names the `shape`, and
# the keys of the text that is the visitor's `own`.

# Examples are written too, so that a link outlives a change of example. A link for others leaves
# out all that is not `in_use`.
write_link <- function(visit, form = form_of(visit), in_use = FALSE) {
  keys <- vapply(inputs_in_use(form), key_of, "", form)
  typed <- visit$typed[!in_use | names(visit$typed) %in% keys]
  c(
    list(shape = visit$shape, version = "4", own = paste(names(typed), collapse = "-")), typed,
    form[names(keys)[!keys %in% names(typed)]]
  )
}

link_options <- function(key) {
  switch(key, shape = , from = names(app_shapes), design = c("effects", "table"), version = "4")
}

is_link_part <- function(text, key) {
  id <- key_parts(key)$id
  is_usable_text(text, id) && (key == id || is_key(key)) ||
    is_one_text(text) && (key == "own" || text %in% link_options(key))
}

# The `visit` that a link describes, what in it was `ignored`, and the inputs `absent` from it.
read_link <- function(link) {
  given <- if (is.list(link) && !is.null(names(link))) link else list()
  keys <- ifelse(validEnc(as.character(names(given))), names(given), "?")
  usable <- as.logical(Map(is_link_part, given, keys)) & !duplicated(keys)
  # A host adds keys of its own, which start with an underscore.
  ignored <- as.character(unique(keys[!usable & !grepl("^_|^$", keys)]))
  given <- given[usable]
  if (length(given) == 0L) {
    return(list(visit = new_visit(), ignored = ignored, absent = character()))
  }
  visit <- if (is.null(given[["version"]])) upgraded_visit(given) else linked_visit(given)
  form <- form_of(visit)
  is_absent <- function(id) {
    is_named <- id %in% names(given) || key_of(id, form) %in% names(visit$typed)
    nzchar(form[[id]]) && !app_inputs[[id]]$opt_in && !is_named
  }
  # A shape alone asks for its example.
  expected <- if (!identical(setdiff(names(given), "version"), "shape")) inputs_in_use(form)
  lost <- key_parts(setdiff(own_keys(given), names(given)))$id
  absent <- intersect(names(app_inputs), c(Filter(is_absent, expected), lost))
  list(visit = visit, ignored = ignored, absent = absent)
}

own_keys <- function(given) {
  strsplit(c(given[["own"]], "")[1L], "-", fixed = TRUE)[[1L]]
}

linked_visit <- function(given) {
  own <- intersect(own_keys(given), names(given))
  visit <- new_visit(c(given[["shape"]], "factorial")[1L], given[Filter(is_key, own)])
  form <- form_of(visit)
  # What is no longer an example keeps the value that it had.
  for (id in setdiff(intersect(settling_order, names(given)), names(visit$typed))) {
    if (id %in% own || given[[id]] != form[[id]]) {
      visit <- with_text(visit, id, given[[id]])
      form <- form_of(visit)
    }
  }
  visit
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
