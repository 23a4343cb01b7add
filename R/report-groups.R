# A table's arms, levels and groups in words.

# One row's groups, with their names as literals.
group_list <- function(row) {
  table <- table_of(row)
  exists <- c(t(!is.na(table)))
  list(
    arm = literal(rep(rownames(table), each = ncol(table)))[exists],
    level = literal(rep(colnames(table), nrow(table)))[exists],
    value = c(t(table))[exists], exists = exists
  )
}

# Whole numbers for one row's groups that exist, as the columns of a table.
people_by_group <- function(row) {
  census <- census_of(row)
  whole <- function(total, sizes) format_number(apportion(total, stats::na.omit(c(sizes))))
  recruited <- whole_people(census$grouped)
  stats::setNames(
    list(
      whole(recruited, census$by_group),
      whole(if (loses_none(row)) recruited else round(census$grouped_left), census$by_group_left)
    ),
    if (is_cohort(row)) paste("Measurements", c("planned", "analysed")) else paste("{People}",
        c("recruited", "analysed"))
  )
}

grouped_noun <- function(rows) {
  if (any(is_cohort(rows))) "measurements" else "{people}"
}

with_shares <- function(names, shares) {
  format_list(paste0(literal(names), " (", format_percent(shares, 3L), ")"), "or")
}

shape_phrase <- function(table) {
  counted <- function(count, noun) if (count > 1L) paste(count, noun)
  paste0(
    paste(c(counted(nrow(table), "arms"), counted(ncol(table), "levels")), collapse = " by "),
    if (anyNA(table)) paste(", of which", sum(!is.na(table)), "groups exist")
  )
}

level_sentences <- function(row) {
  table <- table_of(row)
  if (ncol(table) == 1L) {
    return(NULL)
  }
  shares <- matrix(groups_of(row)$shares, nrow(table), byrow = TRUE, dimnames = dimnames(table))
  observed <- colnames(table) %in% observed_levels(row)
  if (!any(observed)) {
    return(paste0(allocation_lead(row), shares_by_arm(shares), "."))
  }
  is_randomised <- sum(!observed) > 1L
  others <- proportions(shares[, !observed, drop = FALSE], 1L)
  c(
    paste0(
      "Within {clusters}, ", if (is_randomised) "some ", layers_of(row)$levels[2L], " are in ",
      shares_by_arm(shares[, observed | !is_randomised, drop = FALSE]), "."
    ),
    paste0(
      "Belonging to ", format_list(literal(colnames(table)[observed]), "or"),
      " is observed, not randomised, and its share is assumed not to cluster."
    ),
    if (is_randomised) {
      paste0("Simple randomisation allocates the others to ", shares_by_arm(others), ".")
    }
  )
}

# Such as "text (50%) or call (50%)", arm by arm if they differ.
shares_by_arm <- function(shares) {
  arms <- which(rowSums(shares) > 0)
  phrases <- vapply(arms, FUN.VALUE = "", function(arm) {
    with_shares(colnames(shares)[shares[arm, ] > 0], shares[arm, shares[arm, ] > 0])
  })
  is_shared <- is_constant(phrases) && length(arms) == nrow(shares)
  by_arm <- vapply(unique(phrases), FUN.VALUE = "", function(phrase) {
    names <- format_list(literal(rownames(shares)[arms[phrases == phrase]]))
    paste0(phrase, if (!is_shared) paste(" in", names))
  })
  paste(by_arm, collapse = "; ")
}

# "20 allocated to usual and 20 to new"
arm_counts_phrase <- function(row) {
  arms <- literal(rownames(table_of(row)))
  if (length(arms) > 1L) {
    links <- rep(c("allocated to", "to"), c(1L, length(arms) - 1L))
    paste0(" (", format_list(paste(format_number(arms_of(row)$recruited), links, arms)), ")")
  }
}

table_group_columns <- function(claims) {
  row <- take_rows(claims, 1L)
  groups <- group_list(row)
  outcome <- outcome_of(row)
  values <- lapply(seq_along(claims$test), function(i) {
    value <- c(t(table_of(take_rows(claims, i))))[groups$exists]
    outcome$state(value, row)
  })
  Filter(Negate(is.null), c(
    list(
      Arm = if (count_arms(row) > 1L) groups$arm, Level = if (count_levels(row) > 1L) groups$level
    ),
    by_detectable_effect(values, value_heading(row), claims),
    people_by_group(row),
    event_columns(claims)
  ))
}

# One column, or one for each detectable effect.
by_detectable_effect <- function(columns, heading, claims) {
  if (is_constant(columns)) {
    return(stats::setNames(columns[1L], heading))
  }
  stats::setNames(columns, paste0(heading, ", to detect ", comparison_names(claims$test)))
}

value_heading <- function(row) {
  paste0(capitalise(outcome_of(row)$value), outcome_of(row)$unit(row))
}

table_assumption <- function(row) {
  outcome <- outcome_of(row)
  paste0("We assume the ", outcome$table, " in the table below", outcome$assumption(row))
}

listed_costs <- function(row, unit) {
  side <- match(unit, c("cluster", "person"))
  names <- literal(dimnames(table_of(row))[[side]])
  listed <- fields_in("prices")[side]
  costs <- if (is_given(row, listed)) {
    c(ratios_of(row, listed)$values[[1L]])
  } else {
    unlist(row[paste0("cost_", unit, c("_control", "_treated"))])[pmin(seq_along(names), 2L)]
  }
  noun <- c("{clusters}", grouped_noun(row))[side]
  if (is_constant(costs)) {
    return(paste(format_number(costs[[1L]], 7L), "for each of the", noun))
  }
  paste0(
    "a cost for each of the ", noun, " of ",
    format_list(paste(format_number(costs, 7L), "in", names))
  )
}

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
  if (!any(has_table(rows), has_schedule(rows))) {
    return(NULL)
  }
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
  is_scheduled <- has_schedule(rows) & !is.na(rows$n)
  list(
    by_arm = replace(
      compact_groups(rows, function(i, table) recruited[i, ][seq_len(nrow(table))], format_number),
      count_arms(rows) == 1L | has_schedule(rows), NA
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
  names <- shared_names(rows)
  if (!is.null(names)) {
    parts <- paste0(c("by arm (", "by level ("), Map(paste, names, collapse = c("; ", "/")), ")")
    paste0("Groups are listed ", format_list(parts[lengths(names) > 1L]), ".")
  }
}

# The names that all the rows' tables share, or NULL.
shared_names <- function(rows) {
  names <- unique(lapply(tables_of(rows)$values, dimnames))
  if (all(has_table(rows)) && length(names) == 1L) lapply(names[[1L]], literal)
}
