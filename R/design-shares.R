# How clusters are shared among arms, and people among levels. A design holds a ratio as text, in
# the table's order: "2 to 1 to 1" or, arm by arm, "1 to 0; 1 to 3". A spreadsheet would take 2:1
# for a time.

ratio_rule <- rule(
  "at least 0", 0, 1e9, function(x) x == 0 | x >= 1e-9, in_full = "0, or a number from 1e-9 to 1e9"
)

# The most clusters in a default step. A ratio that needs more is met as nearly as it can be.
max_exact_step <- 60L

ratio_to_text <- function(x) {
  arms <- apply(matrix(sprintf("%.15g", x), ncol = NCOL(rbind(x))), 1L, paste, collapse = " to ")
  paste(arms, collapse = "; ")
}

# As remembered() gives them: matrices with one row, or one for each arm.
ratios_of <- function(rows, name) {
  remembered("ratios", column_of(rows, name), function(text) parse_ratios(text, name))
}

parse_ratios <- function(text, name) {
  lapply(text, function(one) {
    arms <- text_to_numbers(strsplit(one, ";", fixed = TRUE)[[1L]], " *(to|:|, ) *| +")
    if (!is_constant(lengths(arms)) || !isTRUE(all(unlist(arms) >= 0 & unlist(arms) <= 1e100))) {
      reject(one, name, "numbers such as \"2 to 1 to 1\"")
    }
    do.call(rbind, arms)
  })
}

read_ratio_column <- function(column, name) {
  text <- tidy_cells(column, name)
  remembered("ratios", text, function(new) parse_ratios(new, name))
  text
}

# The places in `x` of the things called `known`, by name if it has any and otherwise in order.
match_names <- function(given, count, known, name, noun) {
  listed <- format_list(format_elements(known))
  if (count != length(known)) {
    stop_argument(name, "has ", count, " values for ", length(known), " ", noun, "s: ", listed, ".")
  }
  if (!any(nzchar(given))) {
    return(seq_len(count))
  }
  places <- match(known, tidy_text(given))
  if (anyNA(places)) {
    stop_argument(
      name, "is named ", format_list(format_elements(given)), ", but the ", noun, "s are ", listed,
      ". Use those names, or none."
    )
  }
  places
}

# One scenario's `ratio_x` or `ratio_z`, for the `known` names of its arms and levels, or NULL.
ratio_argument_to_text <- function(x, name, known) {
  if (is_one_text(x)) {
    return(read_ratio_column(x, name))
  }
  if (is.data.frame(x)) x <- frame_to_matrix(x, name)
  by_arm <- is.matrix(x) && name == "ratio_z" && nrow(x) > 1L
  values <- check_numbers(if (is.numeric(x)) as.vector(x) else x, name, ratio_rule, by_arm)
  values[is.na(values)] <- 0
  order <- function(given, count, side) {
    match_names(given, count, known[[side]], name, c(c(names(known), "arm")[1L], "level")[side])
  }
  ratio_to_text(if (is.null(known)) {
    if (length(x) != 2L) {
      reject(x, name, "two numbers for a 2 by 2", hint = "For more, give a table.")
    }
    order_by_arm(x, name, ratio_rule)
  } else if (by_arm) {
    matrix(values, nrow(x))[
      order(rownames(x), nrow(x), 1L), order(colnames(x), ncol(x), 2L), drop = FALSE
    ]
  } else {
    values[order(names(drop(x)), length(x), match(name, ratio_columns))]
  })
}

# The rows, whose `ratio_x` and `ratio_z` are places in these lists of arguments, with those as
# text.
with_ratio_texts <- function(rows, arguments) {
  for (name in names(arguments)) {
    inputs <- list(rows[[name]], shapes_of(rows), column_of(rows, "schedule"))
    rows[[name]] <- unlist(by_distinct(inputs, function(i) {
      row <- take_rows(rows, i)
      names <- ask(row, "codes")
      if (name == "ratio_x" && !allots_arms(row)) names <- list(sequence = sequence_names(row))
      ratio_argument_to_text(arguments[[name]][[row[[name]]]], name, names)
    }))
  }
  rows
}

# The share of the second of two arms or levels. NA where no one share describes them.
usual_share <- function(rows, ratio, count) {
  if (is.null(rows[[ratio]])) {
    return(c(NA, 0.5)[1L + (count == 2L)])
  }
  second <- function(x) {
    if (ncol(x) == 2L && is_constant(x[, 2L] / rowSums(x))) x[1L, 2L] / sum(x[1L, ]) else NA
  }
  replace(per_row(ratios_of(rows, ratio), second, 0.5), count != 2L, NA)
}

# The rows, with these clusters in their arms or sequences.
with_arm_sizes <- function(rows, sizes) {
  rows$n[] <- sum(sizes)
  rows$ratio_x <- rep(ratio_to_text(sizes), row_count(rows))
  rows$pi_x <- usual_column(rows, "pi_x")
  rows
}

# A share that is left at a half says nothing of a table without two arms or levels.
fill_shares <- function(rows) {
  for (share in names(ratio_columns)) {
    usual <- usual_column(rows, share)
    is_scheduled <- lists_field(rows, "fills", share)
    is_set <- is.na(usual) | is_given(rows, ratio_columns[[share]]) | is_scheduled
    if (any(is_set)) {
      given <- if (is.null(rows[[share]])) NA else rows[[share]]
      is_other <- is_set & abs(given - ifelse(is.na(usual), 0.5, usual)) > 0.005
      reject_rows(
        is_other & is_scheduled & given != 0.5, rows, share, "left out with a `schedule`",
        "Share the clusters among its sequences with `ratio_x`."
      )
      reject_rows(
        is_other & !is_scheduled & is_given(rows, ratio_columns[[share]]), rows, share,
        paste0("the share that `", ratio_columns[[share]], "` gives"), "Set one of the two to NA."
      )
      reject_rows(
        is_other & !is_scheduled, rows, share,
        paste("left out unless it serves two", c(pi_x = "arms", pi_z = "levels")[[share]], "alone"),
        paste0("Give `", ratio_columns[[share]], "`, such as c(2, 1, 1).")
      )
      rows[[share]] <- ifelse(is_set, usual, given)
    }
  }
  rows
}

check_shares <- function(rows) {
  inputs <- rows[intersect(ratio_columns, names(rows))]
  if (length(inputs) > 0L) {
    by_distinct(c(inputs, list(shapes_of(rows), column_of(rows, "schedule"))), function(i) {
      row <- take_rows(rows, i)
      sequences <- sequence_names(row)
      table <- table_of(row)
      if (is_given(row, "ratio_x")) check_ratio(row, "ratio_x", rbind(!is.na(sequences)), sequences)
      if (is_given(row, "ratio_z")) check_ratio(row, "ratio_z", !is.na(table), colnames(table))
    })
  }
  reject_rows(
    is_given(rows, "observed") & rows$within != "simple", rows, "within",
    "\"simple\" with `observed` levels", "People belong to those, so they cannot be put in blocks."
  )
}

# `exists` marks what needs a share.
check_ratio <- function(row, name, exists, names) {
  ratio <- ratios_of(row, name)$values[[1L]]
  noun <- if (name == "ratio_z") "level" else ask(row, "allotted_to")
  if (ncol(ratio) != ncol(exists) || !nrow(ratio) %in% c(1L, if (has_table(row)) nrow(exists))) {
    reject(
      row[[name]], name,
      paste0("a number for each ", noun, " (", toString(format_elements(names)), ")")
    )
  }
  needed <- ratio[rep_len(seq_len(nrow(ratio)), nrow(exists)), , drop = FALSE][exists]
  if (any(needed == 0 | !obeys(needed, ratio_rule))) {
    reject(
      row[[name]], name,
      paste(
        if (any(needed <= 0, na.rm = TRUE)) "above 0" else "from 1e-9 to 1e9", "for every",
        if (noun == "sequence") noun else "group that exists"
      ),
      hint = if (noun == "sequence") {
        "Leave a sequence with no cluster out of `schedule`."
      } else {
        c(remedy = "Mark a group that does not exist by NA in the table.")
      }
    )
  }
}

check_observed <- function(row) {
  levels <- trial_names(row, 2L)
  unknown <- setdiff(observed_levels(row), levels)
  if (length(unknown) > 0L) {
    reject(unknown[1L], "observed", paste("among the levels", format_list(format_elements(levels))))
  }
}

observed_levels <- function(row) {
  if (is_given(row, "observed")) text_to_names(row$observed)[[1L]]
}

# For each level.
is_observed <- function(row) {
  trial_names(row, 2L) %in% observed_levels(row)
}

# For each arm, whether it has several to randomise to.
randomises_levels <- function(row) {
  rowSums(!is.na(table_of(row))[, !is_observed(row), drop = FALSE]) > 1L
}

observed_to_text <- function(x) {
  if (is.factor(x)) x <- as.character(x)
  if (!is_text(x)) reject(x, "observed", "the names of levels")
  names_to_text(unique(tidy_text(x)))
}

# The fewest clusters that have the ratio exactly, or 1.
exact_step <- function(ratio) {
  is_exact <- function(step) {
    all(abs(sin(pi * step * ratio / sum(ratio))) < 1e-5) && min(ratio) * step > 0.5 * sum(ratio)
  }
  as.double(Find(is_exact, seq_len(max_exact_step), nomatch = 1L))
}

# One row's, as a matrix like its table.
group_shares <- function(row) {
  matrix(groups_of(row)$shares, count_arms(row), byrow = TRUE, dimnames = dimnames(table_of(row)))
}
