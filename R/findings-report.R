# The methods and results of a paper. It leaves the user's words to fill_words().

findings_blocks <- function(x, words) {
  rows <- read_findings(x, "plan")
  notes <- read_notes(x, "plan")
  record <- notes$record
  said <- words_of(notes)
  has_subgroups <- !is.null(record$subgroups)
  lacks_baseline <- isTRUE(record$trial[["by_period"]]) && has_baseline(record$claims)[1L]
  by_subgroup <- if (has_subgroups) {
    c(
      paste0("The same follows by ", literal(said$subgroup), "."),
      groups_tables(record$subgroups, record, said$groups[seq_along(said$groups) > lacks_baseline])
    )
  }
  c(
    paste("**Methods.**", said$methods[1L]), said$methods[-1L],
    sentences("**Results.**", analysed_sentences(record$counts, record$groups, said$arms)),
    groups_tables(record$groups, record, said$groups), by_subgroup,
    sentences(
      if (has_subgroups) subgroup_sentences(rows, said$subgroup) else finding_sentences(rows),
      direction_sentence(rows), interaction_finding(record$interaction), said$correlation,
      if (record$fit$singular) "One of the variance components was estimated as 0."
    ),
    list(findings_columns(rows, words$units)),
    if (length(said$cautions) > 0L) sentences("**Cautions.**", said$cautions)
  )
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

analysed_sentences <- function(counts, groups, arms) {
  number <- function(count, noun) if (!is.null(count)) paste(format_number(count), noun)
  missing <- c(sum(groups$missing), sum(groups$incomplete))
  reasons <- paste(format_number(missing), c("for a missing outcome", "for another missing value"))
  c(
    paste0(
      "We analysed ", number(counts$observations, counts$counted),
      sprintf(" of %s", as.character(number(counts$people, "{people}"))), " in ",
      number(counts$clusters, "{clusters}"), if (counts$counted != "rows") size_phrase(counts),
      sprintf(", with %s", as.character(number(counts$subclusters, "{subclusters}"))), "."
    ),
    if (!is.null(counts$arms)) {
      each <- paste(format_number(counts$arms$clusters), "to", arms)
      paste0("Of those {clusters}, the randomisation had allocated ", format_list(each), ".")
    },
    if (counts$dropped == 0L) "No record in the data had a missing value.",
    if (any(missing > 0)) paste0("We left out ", format_list(reasons[missing > 0]), "."),
    if (counts$unplaced > 0L) {
      paste0("The group of ", format_number(counts$unplaced), " of the records was missing, so ",
             "those are in neither the analysis nor the groups.")
    },
    if (counts$clusters_lost > 0L) {
      paste("Nothing was left to analyse in", counts$clusters_lost, "more of the {clusters}.")
    },
    paste0(
      "Below, we describe {outcome} in each group",
      if (counts$has_periods) ", over all its periods and with no allowance for them", "."
    )
  )
}

size_phrase <- function(counts) {
  if (is_constant(counts$sizes)) {
    return(paste0(" (", format_number(counts$sizes[1L]), " in each)"))
  }
  paste0(
    " (a mean of ", format_number(counts$observations / counts$clusters, 3L), " in each, from ",
    paste(format_number(counts$sizes), collapse = " to "), ")"
  )
}

finding_sentences <- function(rows) {
  adjusted <- finding_column(rows, "p_adjusted")
  also <- function(p, name) ifelse(is.na(p), "", paste(",", p_phrase(p, rows$alpha, name)))
  p <- paste0(
    p_phrase(rows$p, rows$alpha), also(adjusted, "adjusted p"),
    also(finding_column(rows, "p_randomisation"), "randomisation p")
  )
  lead <- paste0(
    "For ", finding_names(rows, "\""), ifelse(rows$is_planned, ", ", ", which was not planned, ")
  )
  ifelse(
    is.na(rows$estimate), paste0(lead, p, "."),
    paste0(lead, estimate_phrases(rows, p), ".", margin_verdicts(rows, or_else(adjusted, rows$p)))
  )
}

estimate_phrases <- function(rows, p) {
  parts <- estimate_parts(rows)
  noun <- ifelse(
    rows$is_interaction,
    ifelse(is_ratio(rows), paste0("ratio of ", rows$measure, "s"), "difference in differences"),
    rows$measure
  )
  paste0(
    "the ", noun, " was ", parts$estimate, rows$unit, " (", format_level(rows$level), " CI ",
    parts$interval, "; ", p, ")"
  )
}

margin_verdicts <- function(rows, p) {
  kind <- rows$side * sign(no_effect(rows) - rows$margin)
  aim <- c("superiority by it", "superiority", "non-inferiority")[2 + kind]
  ifelse(is.na(rows$margin), "", paste0(
    " That p-value is against the margin of ", format_number(rows$margin * rows$scale), rows$unit,
    ", and ", aim, ifelse(p < rows$alpha, " was shown.", " was not shown.")
  ))
}

subgroup_sentences <- function(rows, label) {
  first <- take_rows(rows, starts_claim(rows) & !is.na(rows$p_interaction))
  c(
    paste0("The last table has each comparison by ", literal(label), "."),
    sprintf(
      "For %s, the test of a difference between the subgroups gave %s.", finding_names(first, "\""),
      p_phrase(first$p_interaction, first$alpha)
    )
  )
}

direction_sentence <- function(rows) {
  is_plain <- !is.na(rows$estimate) & !rows$is_interaction
  link <- if (is_ratio(rows)[1L]) "over" else "less"
  c(
    if (any(is_plain & is_word(rows$test))) {
      paste("An effect is the outcome with a treatment", link, "that without it.")
    },
    if (any(is_plain & !is_word(rows$test))) {
      paste("A comparison is its first side", link, "its second.")
    }
  )
}

interaction_finding <- function(row) {
  if (!is.null(row)) {
    row$analysis <- 1L
    p <- p_phrase(row$p, row$alpha)
    paste0(
      "For the interaction, which was not a planned comparison, ",
      if (is.na(row$estimate)) p else estimate_phrases(row, p), "."
    )
  }
}
