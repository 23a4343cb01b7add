# The user's words for a trial's parts. A design holds them in one cell of text, such as
# "[outcome = blood pressure | clusters = clinics]".

label_names <- c(
  "outcome", "clusters", "people", "units", "time", "subclusters", "cluster_treatment",
  "individual_treatment", "covariates"
)

labels_to_text <- function(labels) {
  labels <- labels[intersect(label_names, names(labels))]
  names_to_text(paste(rep(names(labels), lengths(labels)), "=", unlist(labels)))
}

# As remembered() gives them: lists by name.
stored_labels <- function(rows) {
  remembered("labels", rows[["label_words"]], count = row_count(rows), function(text) {
    Map(text, text_to_names(text), USE.NAMES = FALSE, f = function(cell, items) {
      names <- sub(" = .+", "", items)
      if (!all(names %in% label_names, names != items, !duplicated(names, "covariates"))) {
        reject(cell, "label_words", "as h2x2_label() wrote it")
      }
      split(substring(items, nchar(names) + 4L), names)
    })
  })
}

# Those of the first row.
design_labels <- function(rows) {
  labels <- stored_labels(rows)
  c(labels$values[labels$position[1L]], list(list()))[[1L]]
}

# By its label, or else by its kind.
outcome_names <- function(rows) {
  labelled <- per_row(
    stored_labels(rows), function(own) c(own[["outcome"]], NA_character_)[1L], NA_character_
  )
  or_else(labelled, paste("the", ask_each(rows, outcomes, "name"), "outcome"))
}

# The same of a data frame that is yet to be read.
frame_labels <- function(x) {
  cell <- if (!missing(x) && is.data.frame(x)) x[["label_words"]][1L]
  design_labels(list(rho = 0, label_words = if (is_words(cell)) tidy_cells(cell, "label_words")))
}
