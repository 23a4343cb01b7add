# An analysis's cautions, with the placeholders of fill_words().

# Columns that never vary within a cluster, for each cluster. vignette("running") shows what more
# do to a test that is not corrected for them.
tolerated_columns <- 0.1

analysis_cautions <- function(record) {
  claims <- record$claims
  found <- record$found
  clusters <- record$counts$clusters
  where <- if (count_subgroups(record$trial) > 1L) " of a subgroup"
  beside <- if (found$spent[1L] > 0) " for this model"
  c(
    steady_cluster_caution(claims, record$doubts$drift),
    word_cautions(list(
      caution(record$doubts$has_few_clusters, paste0(
        "With so few {clusters} in an arm", where, beside, ", the test can reject too often"
      )),
      caution(is_uncorrected(claims) & found$spent > max(1, tolerated_columns * clusters), paste(
        "With", format_number(found$spent[1L]), "added columns that never vary within any of the",
        format_number(clusters), "{clusters}, the test can reject too often"
      )),
      caution(
        count_subgroups(record$trial) > 1L & is.na(found$p_interaction),
        "There are too few {clusters} to test the interaction with the subgroups"
      )
    ), claim_places(claims)),
    scarce_events_caution(claims, record[[if (is.null(where)) "groups" else "subgroups"]], where),
    record$trial$allocation$cautions
  )
}

# Whether its standard error between arms makes no allowance for having few clusters.
is_uncorrected <- function(claims) {
  !is_within(claims) & (has_model(claims, "logistic") | !claims$correction)
}

scarce_events_caution <- function(row, groups, where) {
  counted <- groups[[fill_words(counted_noun(row))]]
  events <- c(groups[["events"]], if (!is.null(groups[["risk"]])) counted - groups$events)
  if (any(events < few_events)) {
    paste0(
      "One group", where, " has only ", format_number(min(events)), " ",
      ask(row, "scarce_words")[1L], ", so its normal approximation is poor."
    )
  }
}

steady_cluster_caution <- function(claims, drift) {
  if (!is.null(drift)) {
    paste0(
      "The data suggest a cluster autocorrelation of ", format_number(drift$cac, 2L), ", not the ",
      "plan's 1. With a term for each cluster-period, the standard error of ",
      comparison_names(claims, drift$claim), " is ", format_number(drift$freed_se, 3L), ", not ",
      format_number(drift$se, 3L), "."
    )
  }
}

drift_remedy <- "For that model, give the plan any cac below 1."
