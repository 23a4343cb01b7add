# The events that a trial's groups expect among the people who are analysed.

scarce_words <- function(rows, which) {
  unlist(lapply(outcomes[outcome_index(rows)], function(outcome) outcome$scarce_words[which]))
}

counts_events <- function(rows) {
  unname(vapply(outcomes, function(outcome) isTRUE(outcome$counts_events), NA))[outcome_index(rows)]
}

format_events <- function(events) {
  format_number(ifelse(events < 10, signif(events, 2L), round(events)))
}

# For the report's table of groups.
event_columns <- function(claims) {
  if (any(counts_events(claims))) {
    events <- census_of(claims)$events
    columns <- lapply(seq_along(claims$test), function(i) {
      format_events(stats::na.omit(events[i, ]))
    })
    by_detectable_effect(columns, "Events expected", claims)
  }
}

# For each row, in the order in which its rates are given. NULL if no row counts events.
compact_events <- function(rows) {
  shown <- counts_events(rows) & !is.na(rows$power)
  if (!any(shown)) {
    return(NULL)
  }
  events <- census_of(rows)$events
  events[!shown, ] <- NA
  text <- compact_groups(rows, function(i, table) events[i, ][seq_along(table)], format_events)
  for (i in which(shown & !has_table(rows))) {
    text[i] <- paste(format_events(events[i, c(1L, 3L, 2L, 4L)]), collapse = "/")
  }
  text
}

events_note <- function(rows) {
  if (any(counts_events(rows) & !is.na(rows$power))) {
    "Events are those that each group expects, in the order of the rates."
  }
}
