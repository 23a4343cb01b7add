# The methods and results of a paper, for one or more analyses of a trial.

findings_report <- function(x, words) {
  rows <- read_trial_findings(x, "plan", FALSE)
  parts <- lapply(unique(rows$analysis), function(i) take_rows(rows, rows$analysis == i))
  notes <- notes_of(x)[unique(rows$analysis)]
  if (any(vapply(notes, function(own) is.null(own$record), NA))) refuse_unrecorded("plan")
  names <- names_of_outcomes(notes)
  # A name that was given for the report comes before the table's own.
  if (words$outcome != escape_markdown(names_of_outcomes(notes[1L]))) {
    rows <- forget(rows, rows$is_first_outcome, "outcome")
  } else {
    words$outcome <- escape_markdown(names[1L])
  }
  texts <- Map(parts, notes, names, f = function(rows, own, name) {
    analysis_texts(rows, own, own_words(rows, own, name, words, notes[[1L]]))
  })
  first <- texts[[1L]]
  later <- texts[-1L]
  lead <- function(heading, text) c(sentences(paste0("**", heading, ".**"), text[1L]), text[-1L])
  later_results <- function(own) {
    opening <- sentences(setdiff(own$randomised, first$randomised), own$opening)
    is_new <- !identical(own$opening, first$opening) || !own$has_subgroups
    lead(own$name, c(if (is_new) c(opening, own$groups), own$results))
  }
  in_tables <- split(seq_along(rows$test), !is.na(finding_column(rows, "subgroup")))
  c(
    lead("Methods", vapply(first$methods, sentences, "")),
    unlist(lapply(later, later_methods, first)),
    lead(
      paste(c("Results", if (length(later) > 0L) first$name), collapse = ". "),
      c(sentences(first$randomised, first$opening), first$groups, first$results)
    ),
    unlist(lapply(later, later_results)),
    as_paragraphs(
      lapply(unname(in_tables), \(own) report_columns(take_rows(rows, own), words$units)), words
    ),
    report_of_cautions(texts)
  )
}

# One that is not of every analysis names those that it is of.
report_of_cautions <- function(texts) {
  each <- lapply(texts, `[[`, "cautions")
  names <- rep(vapply(texts, `[[`, "", "name"), lengths(each))
  said <- vapply(unique(unlist(each)), FUN.VALUE = "", function(caution) {
    own <- names[unlist(each) == caution]
    paste0(if (length(own) < length(texts)) paste0(paste(own, collapse = "; "), ": "), caution)
  })
  if (length(said) > 0L) sentences("**Cautions.**", said)
}

# The report's `words` are of its first outcome, and its unit of time is the `first` analysis's.
own_words <- function(rows, notes, name, words, first) {
  own <- if (!rows$is_first_outcome[1L]) list(outcome = name, units = notes$labels[["units"]])
  own <- report_words(Filter(length, c(own, list(time = other_time(notes, first)))), check_label)
  if (rows$is_first_outcome[1L]) own$units <- NULL
  replace(words, names(own), own)
}

# In Markdown: its `name`, its `methods` as paragraphs of sentences, who was `randomised`, the
# `opening`, `groups` and the rest of its `results`, its `cautions`, and its optional `steps`.
analysis_texts <- function(rows, notes, words) {
  record <- notes$record
  said <- words_of(notes)
  has_subgroups <- !is.null(record$subgroups)
  lacks_baseline <- isTRUE(record$trial[["by_period"]]) && has_baseline(record$claims)[1L]
  findings <- if (has_subgroups) {
    subgroup_sentences(rows, said$subgroup)
  } else {
    finding_sentences(rows, record)
  }
  results <- c(
    if (has_subgroups) paste0("Below, we describe {outcome} by ", literal(said$subgroup), "."),
    if (has_subgroups) {
      groups_table(record$subgroups, record, said$groups[seq_along(said$groups) > lacks_baseline])
    },
    sentences(
      findings, interaction_finding(record$interaction), said$correlation,
      if (record$fit$singular) "One of the variance components was estimated as 0."
    )
  )
  name <- paste0(
    "{Outcome}", if (has_subgroups) paste(", by", literal(said$subgroup)),
    if (rows$is_imputed[1L]) ", with imputation",
    sprintf(" (%s)", literal(stats::na.omit(as.character(rows[["label"]][1L]))))
  )
  list(
    name = as_markdown(name, words), methods = lapply(said$methods, as_markdown, words),
    randomised = as_markdown(randomised_sentence(record, said$arms), words),
    opening = as_markdown(analysed_sentences(record), words),
    groups = as_paragraphs(groups_table(record$groups, record, said$groups), words),
    results = as_paragraphs(as.list(results), words), cautions = as_markdown(said$cautions, words),
    has_subgroups = has_subgroups, steps = optional_steps(record)
  )
}

# What a reader would take a later analysis to have too, unless told.
optional_steps <- function(record) {
  trial <- record$trial
  beside <- record[["beside"]]
  names(which(c(
    covariates = length(fitted_covariates(trial)) > 0L, subgroups = count_subgroups(trial) > 1L,
    imputation = is_imputed(trial),
    `the randomisation test` = anyNA(trial$allocation$tests$reason),
    `other averages` = any(beside$what != "measure" & !is.na(beside$estimate))
  )))
}

later_methods <- function(own, first) {
  lacking <- setdiff(first$steps, own$steps)
  new <- c(
    setdiff(unlist(own$methods), unlist(first$methods)),
    if (length(lacking) > 0L) paste0("We did not use ", format_list(lacking, "or"), ".")
  )
  if (length(new) > 0L) {
    sentences(paste0("*", own$name, ".*"), "The methods differed as follows.", new)
  }
}

# The unit that the analysis knows, unless the user has words for it.
recorded_time <- function(record, given) {
  if (is.null(given)) {
    return(c(record$time, plain_words$time)[1L])
  }
  unit <- unit_of_time(check_words(given, "time"))
  if (isTRUE(unit != record$time)) {
    reject(given, "time", paste("the analysis's own unit,", format_value(record$time)))
  }
  given
}
