# Comparisons of groups, and families of claims, in words.

comparison_sentences <- function(claims) {
  kinds <- unique(claim_part(claims, "kind", ""))
  meanings <- c(
    arms = "Arms are compared as averages over their levels, by the planned shares.",
    levels = paste(
      "Levels are compared within each arm that has both, and averaged over those arms by their",
      "planned shares."
    )
  )
  is_plain <- any(count_arms(claims) == 1L, count_levels(claims) == 1L)
  pools <- any(claim_part(claims, "pools", FALSE))
  averages <- any(claim_part(claims, "averages", FALSE))
  c(
    if (!is_plain) unname(meanings[intersect(names(meanings), kinds)]),
    pooled_levels_sentence(claims),
    if (pools) "What a plus joins is pooled by its planned shares of {people}.",
    if (averages) "A mean gives the same weight to each of its parts, whatever their sizes.",
    if (is_ratio(claims)[1L] && any(pools, averages, !is_plain & kinds %in% names(meanings))) {
      "Those averages are on the logarithmic scale, so each ratio is a geometric mean."
    }
  )
}

# Arms that differ in their levels, as beside a pure control, differ by those levels' effects too.
pooled_levels_sentence <- function(claims) {
  own <- which(claim_part(claims, "kind", "") == "arms")
  groups <- unlist(lapply(own, function(i) claim_pools(take_rows(claims, i))))
  exists <- !is.na(table_of(take_rows(claims, 1L)))
  exists <- exists[sort(unique((groups - 1) %/% ncol(exists) + 1)), , drop = FALSE]
  named <- function(names) paste0("\"", literal(names), "\"")
  if (nrow(unique(exists)) > 1L) {
    levels <- apply(exists, 1L, function(has) {
      paste(if (sum(has) > 1L) "pools" else "has only", format_list(named(colnames(exists)[has])))
    })
    paste0(
      "A comparison of arms includes the effects of their levels, since ",
      paste(named(rownames(exists)), levels, collapse = "; "), "."
    )
  }
}

comparison_phrase <- function(row) {
  name <- comparison_names(row)
  if (is_multiple(row)) {
    paste0("the differences assumed", if (!row$test %in% two_effect_tests) paste(", by", name))
  } else {
    paste(effect_phrase(row, leading_effect(row)), "for", name)
  }
}

adjustment_names <- c(
  bonferroni = "Bonferroni's method", holm = "Holm's step-down method",
  dunnett = "Dunnett's single-step method"
)

family_size <- function(row) {
  length(families_of(row)$values[[1L]])
}

is_adjusted <- function(row) {
  column_of(row, "adjust") != "none" && family_size(row) > 1L
}

# The rule that the analysis applies, which gives each claim its one level.
family_sentence <- function(row) {
  paste0(
    "The p-values of these ", family_size(row), " comparisons are adjusted by ",
    adjustment_names[[row$adjust]], if (row$adjust == "dunnett") ", at their fitted correlations",
    ". A claim succeeds if its adjusted p-value is below the family's significance level of ",
    format_level(row$alpha), ". Confidence intervals are not adjusted, and do not decide a claim."
  )
}

# What follows a target: nothing, or the claims that it is for.
success_phrase <- function(rows) {
  success <- column_of(rows, "success")
  if (!is_constant(success) || success[1L] == "each") {
    return("")
  }
  c(all = " to show all the claims", any = " to show at least one claim")[[success[1L]]]
}

# For the claims of one trial, at its size.
together_sentence <- function(claims) {
  row <- take_rows(claims, 1L)
  all <- chance_of_all(claims, rep(1L, row_count(claims)))[1L]
  count <- if (is_family(row)) family_size(row) else row_count(claims)
  if (count < 2L) {
    return(NULL)
  }
  if (is.na(all)) {
    return(if (row$solved == "effect") {
      "Each effect is found with the others as assumed, so there is no one chance that all succeed."
    } else {
      "The claims have too many parts for the chance that all succeed to be computed."
    })
  }
  target <- function(success) if (column_of(row, "success") == success) row$target_power else NA
  paste0(
    "The chance that ", if (count == 2L) "both" else paste("all", count), " succeed is ",
    format_achieved(all, target("all")),
    if (is_family(row)) {
      paste(", and that at least one does", format_achieved(row$power_any, target("any")))
    },
    if (row$solved == "simulated_clusters") ", by formula", "."
  )
}

family_simulation_sentence <- function(row) {
  if (!is_given(row, "sim_power_all") || family_size(row) < 2L) {
    return(NULL)
  }
  paste0(
    "All the claims succeeded in ", format_achieved(row$sim_power_all, row$target_power),
    " of trials, and at least one in ",
    format_achieved(row$sim_power_any, row$target_power), ".",
    if (is_given(row, "sim_type1_any")) {
      paste0(
        " With every claim at its null, at least one was rejected in ",
        format_rate(row$sim_type1_any), "."
      )
    },
    if (column_of(row, "adjust") == "dunnett") {
      paste0(
        " In every trial, Dunnett's method was applied at the correlations assumed, where it ",
        "needs an unadjusted p-value below ",
        format_percent(solve_scenarios(wrap__engine_first_level, row)$level, 3L), "."
      )
    }
  )
}

family_cautions <- function(rows) {
  simulated <- is_given(rows, "sim_power_all")
  if (!any(simulated)) {
    return(NULL)
  }
  leads <- place_in_family(rows) == 1L
  error <- column_of(rows, "sim_type1_any")
  aimed <- aimed_power(rows, "sim_")
  list(
    caution(
      simulated & is.na(error),
      paste(
        "The family's type I error was not simulated, because no possible table has",
        "every claim at its null"
      )
    ),
    caution(
      leads & column_of(rows, "adjust") != "none" & is_too_often(rows, error, rows$alpha),
      function(i) {
        paste(
          "The family's simulated type I error exceeds alpha by more than chance, at",
          format_rate(error[i])
        )
      }
    ),
    caution(
      leads & column_of(rows, "success") != "each" & is_too_seldom(rows, aimed, aimed_power(rows)),
      function(i) {
        paste0(
          "The family's simulated power, at ", format_achieved(aimed[i]),
          ", falls short of the formula's ",
          format_achieved(aimed_power(rows)[i])
        )
      }
    )
  )
}
