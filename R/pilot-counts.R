# What a pilot says of counts, by moments. vignette("methods") derives them.

count_estimates <- function(pilot) {
  rates <- c(rowsum(pilot$y, pilot$group) / rowsum(pilot$exposure, pilot$group))
  expected <- rates[pilot$group] * pilot$exposure
  sums <- as.data.frame(rowsum(
    cbind(y = pilot$y, yy = pilot$y^2, mean = expected, square = expected^2, people = expected > 0),
    pilot$cluster
  ))
  paired <- sums[sums$people > 1, ]
  if_poisson <- (paired$y^2 - paired$yy) * paired$square / (paired$mean^2 - paired$square)
  is_used <- sums$mean > 0
  arms <- pilot_arms(pilot)[is_used]
  if (sum(if_poisson) == 0 || length(arms) <= length(unique(arms))) {
    stop_column(pilot$columns$outcome, "has too few events to tell how much rates vary.")
  }
  dispersion <- min(max(sum(paired$yy - paired$y) / sum(if_poisson) - 1, 0), 100)
  list(values = list(
    rate0 = rates[1L], follow_up = mean(pilot$exposure),
    cv_rate = rate_variation(sums[is_used, ], arms, dispersion), dispersion = dispersion
  ))
}

# For each cluster, its values in the columns of `arm` that are constant within clusters.
pilot_arms <- function(pilot) {
  values <- lapply(with_role(pilot$columns, "arm"), `[[`, "values")
  values <- Filter(function(x) !any(varies_within(x, pilot$cluster)), values)
  group_index(values, length(pilot$y))[!duplicated(pilot$cluster)]
}

# The `cv_rate` at which the clusters' ratios of observed to expected events scatter as they should.
rate_variation <- function(sums, arms, dispersion) {
  ratio <- sums$y / sums$mean
  excess <- function(cv) {
    weight <- 1 / (cv^2 + 1 / sums$mean + dispersion * (1 + cv^2) * sums$square / sums$mean^2)
    centre <- stats::ave(weight * ratio, arms, FUN = sum) / stats::ave(weight, arms, FUN = sum)
    sum(weight * (ratio / centre - 1)^2) - (length(arms) - length(unique(arms)))
  }
  if (excess(0) <= 0) {
    0
  } else if (excess(max_cv_rate) >= 0) {
    max_cv_rate
  } else {
    stats::uniroot(excess, c(0, max_cv_rate), tol = 1e-9)$root
  }
}

# The pilot's rate and follow-up are in its exposure's unit, and the user's may be in another.
query_pilot_time <- function(pilot, found, design, kept) {
  is_kept <- c("rate0", "follow_up") %in% kept
  query <- function(what, own, planned) {
    query_time(pilot$columns$exposure, pilot$time, own / planned, paste0(
      "the pilot's ", what, " is ", format_number(own, 3L), ", and the design's is ",
      format_some(format_number(unique(planned), 3L))
    ))
  }
  if (!is_kept[1L] && is_kept[2L]) {
    query("rate", found$rate0, first_value(design))
  } else if (is_kept[1L] && (!is_kept[2L] || !all(is_ratio(design)))) {
    query("mean exposure", found$follow_up, column_of(design, "follow_up"))
  }
}
