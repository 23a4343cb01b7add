# Claims that can be read, but may not say what was meant.

# The sets of groups that one row's comparison sets against each other.
claim_pools <- function(row) {
  terms <- unlist(claims_of(row)$values[[1L]]$parts, recursive = FALSE)
  Filter(length, unlist(lapply(terms, `[`, c("groups", "against")), recursive = FALSE))
}

# An observed level comes before randomisation, so no arm can change its share. These are the ones
# that a row's comparison pools, with planned shares that differ between its arms.
pooled_observed <- function(row) {
  pools <- claim_pools(row)
  count <- count_levels(row)
  levels <- lapply(pools, function(groups) unique((groups - 1) %% count + 1))
  uneven <- uneven_observed(row, unique((unlist(pools) - 1) %/% count + 1))
  intersect(uneven, colnames(table_of(row))[unlist(levels[lengths(levels) > 1L])])
}

# The observed levels of one row whose shares differ between these arms.
uneven_observed <- function(row, arms = TRUE) {
  shares <- group_shares(row)[arms, , drop = FALSE]
  intersect(observed_levels(row), colnames(shares)[apply(shares, 2L, \(x) diff(range(x))) > 1e-6])
}

observed_caution <- function(rows) {
  is_uneven <- is_given(rows, "observed")
  if (any(is_uneven)) {
    inputs <- list(shapes_of(rows), rows$observed, column_of(rows, "ratio_z"))
    is_uneven <- lengths(by_distinct(inputs, function(i) uneven_observed(take_rows(rows, i)))) > 0L
  }
  caution(
    is_uneven,
    paste(
      "An observed level has different shares in the arms, though it comes before randomisation.",
      "A comparison that pools it can then find an effect where there is none"
    ),
    "Give it one share in `ratio_z`, or compare within each level."
  )
}

check_pooled_observed <- function(rows, name = "plan") {
  for (i in which(is_given(rows, "observed") & !is_word(rows$test))) {
    levels <- pooled_observed(take_rows(rows, i))
    if (length(levels) > 0L) {
      stop_argument(
        name, "has the test ", format_value(rows$test[i]), ", which pools the observed level ",
        format_value(levels[1L]), " by shares that differ between arms, and so would find an ",
        "effect where there is none. An observed level comes before randomisation. Give it one ",
        "share in `ratio_z`, or compare within each level, as arm:level."
      )
    }
  }
}

# Whether a margin asks for the side that `better` calls worse. With the control named first, as in
# "usual vs new > -3", the sides are the other way round.
is_against_better <- function(rows) {
  better <- better_sides[column_of(rows, "better")]
  against <- (claim_part(rows, "side", NA_real_) != better) %in% TRUE & !is_interaction(rows)
  own <- which(against)
  is_reversed <- by_distinct(list(shapes_of(rows)[own], rows$test[own]), function(i) {
    row <- take_rows(rows, own[i])
    weights <- claim_figures(row)$weights[1L, ]
    pools <- lapply(list(weights > 0, weights < 0), function(marked) {
      arrayInd(which(marked), rev(dim(table_of(row))))
    })
    any(vapply(1:2, FUN.VALUE = NA, function(side) {
      is_control <- with_other(group_roles(trial_names(row, 3L - side))) %in% "control"
      all(is_control[pools[[1L]][, side]]) && !any(is_control[pools[[2L]][, side]])
    }))
  })
  replace(against, own, !as.logical(is_reversed))
}

# For the rows that are about to be solved or analysed. A stored plan opens, with these cautions.
check_meanings <- function(rows) {
  check_numbers(rows$alpha, "alpha", noun = "row")
  first <- which(is_against_better(rows))[1L]
  if (!is.na(first)) {
    row <- take_rows(rows, first)
    mirrored <- from_link(row, -to_link(row, tested_margin(row))) + 0
    stop_argument(
      "test", "= ", format_value(row$test), " looks on the worse side of its margin, since ",
      "`better` is ", format_value(row$better), ". To show that the first is better, or not much ",
      "worse, end it with \"", if (row$better == "lower") "< " else "> ", sprintf("%.4g", mirrored),
      "\". If it is right as it stands, leave `better` out."
    )
  }
  twins <- claim_part(rows, "twin", "")
  for (i in which(nzchar(twins))) {
    parts <- paste0("`", trimws(strsplit(twins[i], "+", fixed = TRUE)[[1L]]), "`", collapse = " + ")
    stop_argument(
      "test", "= ", format_value(rows$test[i]), " could mean a pool, or ", format_value(twins[i]),
      ". Write `", twins[i], "` for that, or ", parts, " for the pool, with the backticks."
    )
  }
  is_joined <- rows$test %in% two_effect_tests & rows$estimand == "controlled"
  leads <- function(table) all(vapply(dimnames(table), reference_place, 0L) %in% 1L)
  if (any(is_joined)) is_joined <- is_joined & !per_row(tables_of(rows), leads, TRUE)
  reject_rows(
    is_joined, rows, "test", "a comparison, unless the table has its controls first",
    "That test is of the effects at the first arm and level. Join comparisons by a comma."
  )
}

meaning_cautions <- function(rows) {
  twins <- claim_part(rows, "twin", "")
  list(
    caution(
      is_against_better(rows),
      "A test looks on the worse side of its margin, so it does not show non-inferiority",
      "Reverse its sign and its direction."
    ),
    caution(nzchar(twins), function(i) {
      paste(comparison_names(rows, i), "pools groups, and is not about", literal(twins[i]))
    })
  )
}
