# A trial that is given by a table of its groups' values.

#' @include clustering-plain.R outcome.R field.R
NULL

refusing <- function(names, ...) {
  sapply(unname(names), function(name) c(...), simplify = FALSE)
}

table_form <- like(
  listed_arms,
  given_by = table_columns, fields = "observed", needs = "the design is a table of groups",
  extension = "any table of groups", may_lack = c("pi_x", "pi_z"),
  refuses = c(
    refusing(c(effect_columns, base_columns), "left out with a table, which holds the effects"),
    refusing(margin_columns, "left out with a table",
             "Write the margin in `test`, as in \"b vs a > -2\".")
  ),
  check = function(rows, own) {
    reject_rows(
      column_of(rows, "sd_z") > 0 & count_levels(rows) != 2L, rows, "sd_z",
      "0 unless the table has two levels",
      analysis_hints$varying_effect
    )
    if (!is.null(rows[["observed"]])) {
      by_distinct(list(rows$observed, shapes_of(rows)), function(i) {
        if (own[i]) check_observed(take_rows(rows, i))
      })
    }
  },
  heading = "Design of arms by levels",
  summary = function(rows, outcome, unit) {
    names <- shared_names(rows)
    if (is.null(names)) {
      return(paste0("Trials of several designs", outcome, "."))
    }
    levels <- paste("are randomised by", unit)
    if (any(is_given(rows, "observed"))) levels <- "are levels within one"
    roles <- paste(vapply(names, format_list, ""), c("are randomised by cluster", levels))
    paste0("A trial", outcome, ": ", paste(roles[lengths(names) > 1L], collapse = "; "), ".")
  },
  shape = function(row) {
    table <- table_of(row)
    paste0(
      paste(paste(dim(table), c("arms", "levels"))[dim(table) > 1L], collapse = " by "),
      if (anyNA(table)) paste(", of which", sum(!is.na(table)), "groups exist")
    )
  },
  arms = function(row) {
    if (count_arms(row) > 1L) with_shares(arms_in(row), c(arms_of(row)$recruited) / row$n)
  },
  level_sentences = function(row) if (count_levels(row) > 1L) level_sentences(row),
  # "20 allocated to usual and 20 to new"
  counts = function(row) {
    links <- paste(c("allocated to", rep("to", count_arms(row) - 1L)), literal(arms_in(row)))
    counts <- paste(format_number(arms_of(row)$recruited), links)
    if (length(counts) > 1L) paste0(" (", format_list(counts), ")")
  },
  fixed = "a parameter for each group", level_effect = "difference between the levels",
  interaction = "The interaction of arms and levels",
  assumed = function(claims) {
    row <- take_rows(claims, 1L)
    paste0("We assume the ", ask(row, "table"), " in the table below", ask(row, "assumption"))
  },
  group_words = function(row) {
    names <- lapply(names_by_group(row), literal)
    stats::setNames(names, c("Arm", "Level"))[dim(table_of(row)) > 1L]
  },
  group_columns = function(claims) {
    state <- function(table) ask(claims, "state", stats::na.omit(c(t(table))))
    tables <- tables_of(claims)
    c(
      ask(claims, "group_words"),
      by_detectable_effect(lapply(tables$values[tables$position], state), value_heading(claims),
                           claims)
    )
  },
  unit_cost = function(row, unit, noun) listed_costs(row, unit, noun),
  arm_words = function(row) literal(arms_in(row)),
  level_words = function(row) literal(trial_names(row, 2L)),
  drawn_names = function(row) lapply(dimnames(table_of(row)), literal),
  # A lone level may have a name that the user never gave.
  group_names = function(row) {
    levels <- if (count_levels(row) > 1L) paste0(":", trial_names(row, 2L)) else ""
    c(t(outer(arms_in(row), levels, paste0)))
  },
  codes = function(row) dimnames(table_of(row))
)

# The `arm` and `level` of each group that exists, arm by arm.
names_by_group <- function(row) {
  table <- t(table_of(row))
  exists <- !is.na(table)
  list(arm = colnames(table)[col(table)[exists]], level = rownames(table)[row(table)[exists]])
}

with_shares <- function(names, shares) {
  format_list(paste0(literal(names), " (", format_percent(shares, 3L), ")"), "or")
}

level_sentences <- function(row) {
  table <- table_of(row)
  shares <- group_shares(row)
  observed <- colnames(table) %in% observed_levels(row)
  if (!any(observed)) {
    return(paste0(allocation_lead(row), shares_by_arm(shares), "."))
  }
  is_randomised <- sum(!observed) > 1L
  others <- proportions(shares[, !observed, drop = FALSE], 1L)
  c(
    paste0(
      "Within {clusters}, ", if (is_randomised) "some ", ask(row, "levels_to"), " are in ",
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

listed_costs <- function(row, unit, noun) {
  side <- match(unit, c("cluster", "person"))
  names <- literal(dimnames(table_of(row))[[side]])
  listed <- fields_in("prices")[side]
  costs <- if (is_given(row, listed)) {
    c(ratios_of(row, listed)$values[[1L]])
  } else {
    unlist(row[cost_pair(unit)])[pmin(seq_along(names), 2L)]
  }
  if (is_constant(costs)) {
    return(paste(format_number(costs[[1L]], 7L), "for each of the", noun))
  }
  paste0(
    "a cost for each of the ", noun, " of ",
    format_list(paste(format_number(costs, 7L), "in", names))
  )
}

# The names that all the rows' tables share, or NULL.
shared_names <- function(rows) {
  tables <- tables_of(rows)
  names <- unique(lapply(tables$values, dimnames))
  if (all(tables$position > 0L) && length(names) == 1L) lapply(names[[1L]], literal)
}
