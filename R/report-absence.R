# The chance that randomisation and losses leave a group out of a trial, whose fit then fails.

absence_cautions <- function(rows, unchecked) {
  at_risk <- unchecked & absence_chance(rows, unchecked) > tolerated_failures
  is_gee <- column_of(rows, "analysis") == "gee"
  doubt <- function(marked, problem) {
    caution(
      at_risk & marked,
      paste0("Chance could leave a group ", problem, ", and the analysis would then fail. ",
             "The formula does not allow for that"),
      simulation_remedy
    )
  }
  list(doubt(!is_gee, "empty"), doubt(is_gee, "in fewer than two {clusters}"))
}

# Clusters are taken to be of one size, and groups to be independent. That overstates it for a
# cohort, whose people keep their level from arm to arm.
absence_chance <- function(rows, wanted) {
  shares <- groups_of(rows, wanted)$shares
  if (length(shares) == 0L) {
    return(NA)
  }
  left <- arms_of(rows)$left
  clusters <- over_sequences(rows, left, function(schedule) periods_by_arm(schedule) > 0, left)
  clusters <- for_groups(rows, clusters, shares)
  periods <- for_groups(rows, arm_periods(rows, left), shares) / clusters
  periods[is_cohort(rows), ] <- 1
  missed <- missed_chance(rows, replace(shares, which(shares == 0), NA))^periods
  # The sandwich needs each group in two clusters.
  in_one <- (column_of(rows, "analysis") == "gee") * clusters * (1 - missed) * missed^(clusters - 1)
  -expm1(rowSums(log1p(-pmin(missed^clusters + in_one, 1)), na.rm = TRUE))
}

# That one cluster, in one period, has nobody to analyse in the groups with these shares.
missed_chance <- function(rows, shares) {
  size <- ifelse(randomises_subclusters(rows), size_step(rows), 1)
  draws <- ceiling(rows$m_bar / size)
  lost <- rows$attrition^size
  missed <- (1 - shares * (1 - lost))^draws
  own <- which(rows$within == "blocked")
  if (length(own) > 0L) {
    count <- (draws * shares)[own, , drop = FALSE]
    missed[own, ] <- lost[own]^floor(count) * (1 - count %% 1 * (1 - lost[own]))
  }
  missed
}
