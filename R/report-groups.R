# The groups of several rows, each in one cell.

# Values arm by arm, such as "39/35/33; 33/30/28". NA where a row has no table.
compact_groups <- function(rows, values, as_text) {
  tables <- tables_of(rows)
  vapply(seq_len(row_count(rows)), FUN.VALUE = "", function(i) {
    if (tables$position[i] == 0L) {
      return(NA_character_)
    }
    table <- tables$values[[tables$position[i]]]
    cells <- values(i, table)
    if (all_na(cells)) {
      return(NA_character_)
    }
    text <- matrix(replace(as_text(cells), is.na(cells), "-"), nrow(table), byrow = TRUE)
    paste(apply(text, 1L, paste, collapse = "/"), collapse = "; ")
  })
}

# The tables in a column, without their names if they all have the same.
compact_tables <- function(text, name) {
  rows <- stats::setNames(list(text, text), c("rho", name))
  if (!is_constant(lapply(tables_of(rows)$values, dimnames))) {
    return(literal(text))
  }
  distinct <- take_rows(rows, !duplicated(text))
  as_text <- outcome_with_table(name)$format
  compact_groups(distinct, function(i, table) c(t(table)), as_text)[match(text, distinct$rho)]
}

# Each arm's clusters and each group's people, for the rows that have a table.
group_size_columns <- function(rows) {
  recruited <- arms_of(rows)$recruited
  census <- census_of(rows)
  totals <- whole_people(census$grouped)
  whole <- function(i, table) {
    sizes <- census$by_group[i, ][seq_along(table)]
    replace(sizes, !is.na(sizes), apportion(totals[i], sizes[!is.na(sizes)]))
  }
  in_sequences <- function(clusters) {
    paste(format_number(unique(range(clusters, na.rm = TRUE))), collapse = " to ")
  }
  is_scheduled <- !allots_arms(rows) & !is.na(rows$n)
  list(
    by_arm = replace(
      compact_groups(rows, function(i, table) recruited[i, ][seq_len(nrow(table))], format_number),
      count_arms(rows) == 1L | is_scheduled, NA
    ),
    by_sequence = replace(
      rep(NA, length(totals)), is_scheduled,
      apply(recruited[is_scheduled, , drop = FALSE], 1L, in_sequences)
    ),
    by_group = compact_groups(rows, whole, format_number)
  )
}

# How to read those, if all the rows have the same names.
group_order_note <- function(rows) {
  order <- listed_names(rows)
  if (length(order) > 0L) {
    paste0("Groups are listed ", format_list(paste0("by ", names(order), " (", order, ")")), ".")
  }
}

# The events that each row's groups expect, in the order of its rates. NULL if no row counts any.
compact_events <- function(rows) {
  shown <- ask_each(rows, outcomes, "shows_events") %in% TRUE & !is.na(rows$power)
  if (any(shown)) {
    events <- census_of(rows)$events
    text <- compact_groups(rows, function(i, table) events[i, ][seq_along(table)], format_events)
    for (i in which(shown & is.na(text))) {
      text[i] <- paste(format_events(events[i, c(1L, 3L, 2L, 4L)]), collapse = "/")
    }
    replace(text, !shown, NA)
  }
}

events_note <- function(rows) {
  if (!is.null(compact_events(rows))) {
    tables <- ask_each(rows, outcomes, "table")[ask_each(rows, outcomes, "shows_events") %in% TRUE]
    paste0(
      "Events are those that each group expects, in the order of the ", format_list(unique(tables)),
      "."
    )
  }
}

listed_names <- function(rows) {
  names <- shared_names(rows)
  c(arm = paste(names[[1L]], collapse = "; "), level = paste(names[[2L]], collapse = "/"))[
    lengths(names) > 1L
  ]
}
