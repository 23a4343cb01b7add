# Several analyses in one data frame.

#' @rdname h2x2_analysis
#' @export
rbind.h2x2_analysis <- function(...) {
  parts <- Filter(Negate(is.null), list(...))
  notes <- do.call(c, unname(lapply(parts, notes_of)))
  bound <- structure(
    bind_filled(parts), class = c("h2x2_analysis", "data.frame"), notes = notes,
    correlations = NULL, dropped = NULL
  )
  if (!is_intact(bound)) {
    return(bound)
  }
  analysis <- trace_rows(bound)$analysis
  names <- names_of_outcomes(notes)[analysis]
  if (!is_constant(names)) {
    names <- or_else(as.character(finding_column(bound, "outcome")), names)
    bound$outcome <- names
    bound <- bound[c("outcome", setdiff(names(bound), "outcome"))]
  }
  is_later <- vapply(notes, function(own) is_secondary(own$record$claims), NA)[analysis]
  if (is.unsorted(is_later)) `row.names<-`(bound[order(is_later), ], NULL) else bound
}

# The findings of `x`, which a table or a plot would show as one trial's unless it `is_labelled`.
read_trial_findings <- function(x, name, is_labelled = !is.null(x[["label"]])) {
  rows <- read_findings(x, name)
  cause <- if (!is_labelled) different_trials(notes_of(x)[unique(rows$analysis)])
  if (!is.null(cause)) {
    stop_argument(name, "has the results of different trials: ", cause, ". Report each on its ",
                  "own. For a table or a plot of them all, give each a column `label`.")
  }
  rows
}

# As far as their clusters and arms can tell, or NULL. An earlier version kept neither.
different_trials <- function(notes) {
  records <- lapply(notes, `[[`, "record")
  known <- which(vapply(records, function(own) length(own[["flow"]]$roster) > 0L, NA))
  for (i in known[-1L]) for (cause in trial_difference(records[c(known[1L], i)])) {
    return(paste("analyses", known[1L], "and", i, cause))
  }
}

trial_difference <- function(pair) {
  rosters <- lapply(pair, function(own) own$flow$roster)
  shared <- intersect(names(rosters[[1L]]), names(rosters[[2L]]))
  places <- lapply(rosters, `[`, shared)
  arms <- lapply(pair, function(own) if (!by_effects(own$claims)[1L]) tolower(arms_in(own$claims)))
  if (length(shared) == 0L) {
    "have no cluster in common"
  } else if (any(mapply(varies_within, places, rev(places)))) {
    "put the same clusters in different arms"
  } else if (all(lengths(arms) > 0L) && !any(arms[[1L]] %in% arms[[2L]])) {
    "have no arm in common"
  }
}

# What tells the analyses apart in a table or a plot, or NULL.
analysis_headings <- function(rows) {
  is_mixed <- !is_constant(rows$is_imputed)
  if (is_mixed || !is.null(rows[["outcome"]])) {
    names <- or_else(literal(capitalise_name(finding_column(rows, "outcome"))), "{Outcome}")
    paste0(names, ifelse(is_mixed & rows$is_imputed, ", imputed", ""))
  }
}
