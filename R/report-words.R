#' Name a trial's parts once
#'
#' Keeps the words of [h2x2_report()] with a design. Its plans, allocations and results then use
#' them in their reports, tables and plots, unless a call gives others. They are stored in the
#' column `label_words`, so they survive a CSV file. Words that are left out stay as they were.
#'
#' `outcome` and `units` are those of the plan's own outcome. Label a secondary one on its result.
#' Two designs with other words for their `outcome` have different outcomes, which
#' `one_trial = TRUE` sizes as one trial: see [h2x2_clusters()].
#'
#' @param x A design, a plan, an allocation or a result of [h2x2_analyse()].
#' @inheritParams h2x2_report
#' @return `x`, with the words.
#' @family planner functions
#' @examples
#' trial <- h2x2_design(delta_x = 4, sd = 15, rho = 0.05, m_bar = 40) |>
#'   h2x2_label(outcome = "blood pressure", clusters = "clinics", cluster_treatment = "training")
#' h2x2_report(h2x2_clusters(trial))
#' @export
h2x2_label <- function(x, outcome = NULL, clusters = NULL, ..., people = NULL, units = NULL,
                       time = NULL, subclusters = NULL, cluster_treatment = NULL,
                       individual_treatment = NULL, covariates = NULL) {
  if (...length() > 0L) refuse_extra(environment())
  labels <- Filter(length, mget(label_names))
  read <- function(words, name) {
    tidy_text(if (name == "covariates") check_covariate_words(words) else check_words(words, name))
  }
  write_up_of(x)$label(x, Map(read, labels, names(labels)))
}

with_design_labels <- function(x, labels) {
  suppressMessages(read_design(x, "x"))
  if (length(labels) > 0L) {
    stored <- stored_labels(list(rho = seq_len(nrow(x)), label_words = c(x)[["label_words"]]))
    text <- vapply(c(list(list()), stored$values), function(own) {
      labels_to_text(replace(own, names(labels), labels))
    }, "")
    x$label_words <- text[stored$position + 1L]
  }
  x
}

with_analysis_labels <- function(x, labels) {
  rows <- read_findings(x, "x")
  for (name in intersect(c("outcome", "units"), names(labels))[!all(rows$is_first_outcome)]) {
    reject(
      labels[[name]], name, "left out for several outcomes", hint = "Label each, then bind them."
    )
  }
  label <- function(notes) {
    replace(notes, "labels", list(replace(as.list(notes[["labels"]]), names(labels), labels)))
  }
  notes <- attr(x, "notes")
  `attr<-`(x, "notes", if (is.null(names(notes))) lapply(notes, label) else label(notes))
}

# The arguments in `frame` that are words, with the `labels` in the place of those left out.
with_labels <- function(frame, labels) {
  own <- intersect(label_names, names(frame))
  given <- Filter(function(name) !is_missing(name, frame), own)
  labels <- labels[!names(labels) %in% given]
  replace(mget(own, frame), names(labels), labels)
}

# The words for fill_words(), from those `arguments` of h2x2_report() that there are, each passed
# through `check`.
report_words <- function(arguments, check = check_words) {
  is_used <- names(arguments) %in% setdiff(
    label_names, c("covariates", if (is.null(arguments[["units"]])) "units")
  )
  words <- Map(check, arguments[is_used], names(arguments)[is_used])
  names(words) <- or_else(
    c(cluster_treatment = "x", individual_treatment = "z")[names(words)], names(words)
  )
  if (!is.null(words[["time"]])) words$person_time <- as_person_time(words$time)
  replace(words, "units", paste0("", sprintf(" %s", as.character(words[["units"]]))))
}

check_covariate_words <- function(covariates) {
  if (is.factor(covariates)) covariates <- as.character(covariates)
  if (length(covariates) == 0L) {
    return(character())
  }
  if (!is_text(covariates)) {
    reject(covariates, "covariates", "names in words, or NULL")
  }
  for (covariate in covariates) check_words(covariate, "covariates")
  as.character(covariates)
}

# A unit that already says whose time it is, such as child-years, stays.
as_person_time <- function(time) {
  if (time == plain_words$time) {
    plain_words$person_time
  } else {
    paste0(if (!grepl("[- ]", time)) "person-", time)
  }
}

check_label <- function(x, name) {
  escape_markdown(check_words(x, name))
}

check_words <- function(x, name) {
  if (is.factor(x)) x <- as.character(x)
  if (!is_one_text(x) || !grepl("[^[:space:]]", x)) {
    reject(x, name, "one non-empty string of valid text")
  }
  as.vector(x)
}
