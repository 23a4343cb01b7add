# What was found, in a paper's sentences. It leaves the user's words to fill_words().

analysed_sentences <- function(record) {
  counts <- record$counts
  groups <- record$groups
  flow <- record[["flow"]]
  followed <- if (!is.null(flow)) sum(flow[["people"]]) - sum(flow$lost$count)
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
    if (isTRUE(followed < counts[["people"]])) {
      paste("Of those {people},", format_number(followed), "had an outcome after baseline.")
    },
    if (counts$dropped == 0L && !is_imputed(record$trial)) {
      "No record in the data had a missing value."
    },
    if (any(missing > 0)) paste0("We left out ", format_list(reasons[missing > 0]), "."),
    if (counts$unplaced > 0L) {
      paste0("The group of ", format_number(counts$unplaced), " of the records was missing, so ",
             "those are in neither the analysis nor the groups.")
    },
    if (isTRUE(counts[["clusters_lost"]] > 0L)) {
      paste("Nothing was left to analyse in", counts$clusters_lost, "more of the {clusters}.")
    },
    paste0(
      "Below, we describe {outcome} in each group",
      if (counts$has_periods) ", over all its periods and with no allowance for them", "."
    )
  )
}

# Without an allocation, only the data can say. An earlier version kept only those analysed.
randomised_sentence <- function(record, arms) {
  flow <- record[["flow"]]
  if (is.null(flow)) {
    each <- format_list(sprintf("%s in %s", format_number(record$counts$arms$clusters), arms))
    return(paste0("The {clusters} analysed were ", each, ".")[nzchar(each)])
  }
  row <- take_rows(record$claims, 1L)
  by_arm <- function(counts, link) {
    each <- paste(format_number(counts), c(paste(link, arms), "whose arm is not known"))[counts > 0]
    if (length(each) == 1L) each <- sub("^[0-9,]+ ", "", each)
    if (length(arms) > 1L && !ask(row, "has_sequences")) paste0(" (", format_list(each), ")")
  }
  leads <- c("The data had %s", "The data had %s randomised", "We randomised %s")
  lost <- lost_clusters(flow)
  total <- format_number(c(sum(flow$clusters), sum(lost)))
  paste0(
    sprintf(leads[1L + (length(flow$clusters) > 2L) * (1L + flow$is_allocated)], total[1L]),
    " {clusters}", by_arm(flow$clusters, "to"), ".",
    if (any(lost > 0)) {
      paste0(
        " Of those, ", total[2L], by_arm(lost, "in"), " had no outcome to analyse",
        if (has_baseline(row)) " after baseline", "."
      )
    }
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

finding_sentences <- function(rows, record) {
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
    paste0(lead, estimate_phrases(rows, p), ".", margin_verdicts(rows, or_else(adjusted, rows$p)),
           beside_sentences(record, rows$place))
  )
}

# For the claims at these `places`.
beside_sentences <- function(record, places) {
  rows <- record[["beside"]]
  if (is.null(rows)) {
    return("")
  }
  over <- c(people = ask(record$claims, "averaged_over"), clusters = "{clusters}")
  leads <- c(measure = "", vapply(over, sprintf, "", fmt = "averaged over %s, "))
  rows <- take_rows(rows, order(match(rows$what, names(leads))))
  rows$analysis <- rows$measure
  lacking <- paste("the", rows$measure, "could not be estimated")
  phrases <- ifelse(is.na(rows$estimate), lacking, estimate_phrases(rows))
  text <- paste0(" ", capitalise(paste0(leads[rows$what], phrases)), ".")
  vapply(places, function(place) paste(text[rows$place == place], collapse = ""), "")
}

estimate_phrases <- function(rows, p = NULL) {
  parts <- estimate_parts(rows)
  noun <- ifelse(
    rows$is_interaction,
    ifelse(is_ratio(rows), paste0("ratio of ", rows$measure, "s"), "difference in differences"),
    rows$measure
  )
  paste0(
    "the ", noun, " was ", parts$estimate, rows$unit, " (", format_level(rows$level), " CI ",
    parts$interval, sprintf("; %s", as.character(p)), ")"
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
