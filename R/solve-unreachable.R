# Why a target is out of reach, and what would help. Each explanation takes one row.

warn_unreachable <- function(rows, failed, explain) {
  if (length(failed) == 0L) {
    return()
  }
  # Of the tests of one trial, only the weakest is to blame.
  trial <- if (is.null(rows[[".trial"]])) seq_len(row_count(rows)) else rows$.trial
  firsts <- utils::head(failed[!duplicated(trial[failed])], 3L)
  shown <- vapply(firsts, function(row) weakest_row(rows, which(trial == trial[row])), 0L)
  reason <- function(row) if (is_hopeless(row)) explain_side(row) else explain(row)
  reasons <- lapply(shown, function(row) {
    c(where = if (row_count(rows) > 1L) paste0("Row ", row, ": "), reason(take_rows(rows, row)))
  })
  others <- setdiff(failed, shown)
  later <- c(
    vapply(reasons[-1L], paste, "", collapse = ""),
    if (length(others) > 0L) paste0("The result is also NA in ", format_places(others), ".")
  )
  first <- take_rows(rows, shown[1L])
  is_void <- is_hopeless(first) && effect_side(first) == 0
  warn_h2x2(
    reasons[[1L]], where = paste(sprintf("\n%s", later), collapse = ""),
    class = c(if (is_void) "h2x2_no_effect", "h2x2_unreachable"), value = first$test
  )
}

# The row that needs the most clusters, however large they are.
weakest_row <- function(rows, members) {
  if (length(members) == 1L) {
    return(members)
  }
  alone <- add_step(as_alone(take_rows(rows, members)), NULL)
  alone$m_bar[is.na(alone$m_bar)] <- max_cluster_size
  needed <- solve_scenarios(wrap__engine_clusters, alone, !is.na(alone$target_power))$n
  members[c(which(is.na(needed)), which.max(needed), 1L)[1L]]
}

# Two decimals, or as many more as tell it from `other`.
format_power <- function(power, other = -1) {
  digits <- 2L
  while (digits < 12L && round(power, digits) == round(other, digits)) digits <- digits + 1L
  sprintf("%.*f", digits, power)
}

format_target <- function(target) {
  if (target == round(target, 2L)) format_power(target) else format_value(target)
}

# A family may hold a claim with no effect.
is_hopeless <- function(row) {
  is_on_wrong_side(row) || is_family(row) && !is_multiple(row) && effect_side(row) == 0
}

explain_side <- function(row) {
  fill_words(paste0(
    "The test ", if (!is_word(row$test) || is_given(row, "claim")) paste(comparison_names(row), ""),
    "must show an effect ", side_phrase(row), ", but that assumed is ",
    amount(row, leading_effect(row)), ". No trial can show what is not so."
  ))
}

explain_clusters <- function(row, most = max_clusters) {
  if (fewest_clusters(row) > most) {
    return(c(
      "With ", allocation_phrase(row), remedy = paste(" and `step` =", row$.step),
      ", no number up to ", format_number(most),
      " leaves two clusters in each arm. Use a more even allocation",
      if (column_of(row, "cluster_attrition") > 0) ", or lose fewer clusters", "."
    ))
  }
  paste0(
    "A power of ", format_target(row$target_power), " needs more than ", format_number(most),
    " clusters. Check that the effect is ",
    ask(row, "effect_scale"),
    ", or plan for a larger one."
  )
}

explain_cluster_size <- function(row) {
  limit <- aimed_power(add_results(replace(row, "m_bar", 1e100)))
  c(
    "With ", format_number(row$n), " clusters ",
    if (limit < row$target_power) {
      paste(
        power_noun(row), "cannot pass", format_power(limit, row$target_power),
        "however large they are"
      )
    } else {
      paste("each would need more than", format_number(max_cluster_size), "people")
    },
    ". A power of ", format_target(row$target_power), " needs ", feasible_sizes(row), "."
  )
}

# The trial at the size that the user gave, and that with the fewest clusters, however large.
feasible_sizes <- function(row) {
  clusters_of <- function(m_bar) {
    sized <- add_step(replace(row, "m_bar", m_bar), NULL)
    tryCatch(
      solve_scenarios(wrap__engine_clusters, sized, !is.na(m_bar))$n, h2x2_error = function(e) NULL
    )
  }
  describe <- function(n, m_bar) paste(format_number(n), "clusters of", format_number(m_bar))
  fewest <- clusters_of(max_cluster_size)
  if (!isTRUE(fewest > 0)) {
    return("a larger effect")
  }
  as_given <- clusters_of(row$.given_m_bar)
  c(
    size = if (isTRUE(as_given > fewest)) paste(describe(as_given, row$.given_m_bar), "or "),
    describe(fewest, solve_scenarios(wrap__engine_cluster_size, replace(row, "n", fewest))$m_bar)
  )
}

explain_effect <- function(row) {
  row$.side <- test_side(row)
  row <- at_effect(row, leading_null(row))
  least <- try_rows(row, add_results)$power
  target <- format_target(row$target_power)
  if (!is.null(ask(row, "ends")) && !isTRUE(least >= row$target_power * (1 - 1e-9))) {
    return(paste0(
      "With ", format_number(row$n), " clusters, no ", row$measure,
      " in that direction has a power of ",
      target,
      " before ", format_list(last = "or", c(
        paste("a", outcome_of(row)$value, "reaches", ask(row, "ends")[2L]), ask(row, "effect_limit")
      )),
      ". Use more clusters or people, or look in the other direction."
    ))
  }
  paste0(
    "With `alpha` = ", format_value(row$alpha), " the test has a power of ",
    format_number(least, 3L),
    " even with no effect, which is not below the target of ", target, ". Ask for a higher `power`."
  )
}

explain_cheapest <- function(row) {
  if (isTRUE(row$.passed_over == 1) && !is.na(row$budget)) {
    return(paste0(
      "A budget of ", format_number(row$budget, 7L), " buys too few clusters for sandwich ",
      "standard errors to hold the significance level. Raise it, or give the allocation yourself."
    ))
  }
  row$n <- fewest_clusters(row)
  if (is.na(row$budget) || row$n > max_clusters) {
    return(explain_clusters(row))
  }
  row$m_bar <- least_size(row)
  paste0(
    "A budget of ", format_number(row$budget, 7L), " buys no trial. The smallest, ",
    format_number(row$n), " clusters of ", format_number(row$m_bar), ", costs ",
    format_number(solve_scenarios(wrap__engine_cost, row)$cost, 7L), "."
  )
}

explain_simulated_clusters <- function(row) {
  c(
    explain_clusters(row, max_simulated_clusters),
    " That is the limit of `method = \"simulation\"`."
  )
}
