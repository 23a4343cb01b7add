# Where a trial's data contradict what its plan assumed, or are too few for its tests.

# How far a term for cluster-periods may raise a standard error without a caution.
tolerated_error_ratio <- 1.05

# Columns that never vary within a cluster, for each cluster. vignette("running") shows what more
# do to a test that is not corrected for them.
tolerated_columns <- 0.1

# With the placeholders of fill_words().
analysis_cautions <- function(claims, trial, found, groups) {
  clusters <- max(trial$people$cluster)
  is_biased <- !is_within(claims) & (has_model(claims, "logistic") | !claims$correction)
  fewest <- min(fewest_in_an_arm(trial$people), (clusters - found$spent[1L]) / 2)
  is_few <- (is_biased | is_sandwich(claims)) & fewest < analysis_part(claims, "few_clusters") / 2
  is_bare <- found$spent[1L] == 0 && count_subgroups(trial) == 1L && !has_schedule(claims)[1L]
  if (any(is_few) && is_bare && !are_totals(claims)) {
    is_few <- is_few & !is_even_sandwich(as_observed(claims, trial), found$correlations[, 1L])
  }
  where <- if (count_subgroups(trial) > 1L) " of a subgroup"
  beside <- if (found$spent[1L] > 0) " for this model"
  c(steady_cluster_caution(claims, trial, found), word_cautions(list(
    caution(
      is_few,
      paste0("With so few {clusters} in an arm", where, beside, ", the test can reject too often")
    ),
    caution(
      is_biased & found$spent > max(1, tolerated_columns * clusters),
      paste(
        "With", format_number(found$spent[1L]), "added columns that never vary within any of the",
        format_number(clusters), "{clusters}, the test can reject too often"
      )
    ),
    caution(
      count_subgroups(trial) > 1L & is.na(found$p_interaction),
      "There are too few {clusters} to test the interaction with the subgroups"
    )
  ), claim_places(claims)), scarce_events_caution(claims, groups, where))
}

# The claims, in a trial of the clusters that the data have.
as_observed <- function(claims, trial) {
  people <- trial$people
  arms <- tabulate(1L + people$x[first_rows(people$cluster)])
  observed <- list(
    n = sum(arms), ratio_x = ratio_to_text(arms), cluster_attrition = 0, family = NA,
    CV = sizes_cv(rowsum(people$count, people$cluster)), sizes = NA_character_
  )
  replace(claims, names(observed), lapply(observed, rep, row_count(claims)))
}

fewest_in_an_arm <- function(people) {
  first <- take_rows(people[c("x", "subgroup")], first_rows(cluster_index(people, "x", "subgroup")))
  min(tabulate(group_index(take_rows(first, first$x >= 0))))
}

scarce_events_caution <- function(row, groups, where) {
  events <- c(groups[["events"]], if (!is.null(groups[["risk"]])) groups$people - groups$events)
  if (any(events < few_events)) {
    paste0(
      "One group", where, " has only ", format_number(min(events)), " ",
      ask(row, "scarce_words")[1L], ", so its normal approximation is poor."
    )
  }
}

# With a `cac` of 1 the model has no term for a cluster's period, as its protocol says.
steady_cluster_caution <- function(claims, trial, found) {
  if (!isTRUE(column_of(claims, "cac")[1L] == 1) || are_totals(claims)) {
    return(NULL)
  }
  claims$cac[] <- 0.5
  freed <- run_fit(claims, trial)
  ratios <- if (identical(dim(freed$se), dim(found$se))) freed$se / found$se
  worst <- which.max(ratios)
  if (length(worst) > 0L && ratios[worst] > tolerated_error_ratio) {
    claim <- row(ratios)[worst]
    cac <- freed$correlations[claim, "cluster"] / freed$correlations[claim, "period"]
    paste0(
      "The data suggest a cluster autocorrelation of ", format_number(cac, 2L), ", not the plan's ",
      "1. With a term for each cluster-period, the standard error of ",
      comparison_names(claims, claim), " is ", format_number(freed$se[worst], 3L), ", not ",
      format_number(found$se[worst], 3L), ". For that model, give the plan any cac below 1."
    )
  }
}
