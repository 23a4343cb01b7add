# Allocations, their scores and the randomisation test, by definition and in plain R.

# A row for each, with arms from 1, of those that depart least from each arm's share, rounded: in
# the strata, then in all, and then by leaving arms under two. The first clusters have the arms
# `earlier`.
possible_allocations <- function(ratio, stratum, earlier = integer()) {
  arms <- seq_along(ratio)
  open <- rep(list(arms), length(stratum) - length(earlier))
  all <- as.matrix(expand.grid(c(as.list(earlier), open)))
  counts <- function(own) {
    matrix(nrow = nrow(all), vapply(arms, FUN.VALUE = numeric(nrow(all)), function(arm) {
      rowSums(all[, own, drop = FALSE] == arm)
    }))
  }
  departure <- function(own) {
    gaps <- abs(t(counts(own)) - length(own) * proportions(ratio))
    colSums(floor(gaps + 1e-9)^2)
  }
  least <- function(costs) all[costs == min(costs), , drop = FALSE]
  all <- least(Reduce(`+`, lapply(split(seq_along(stratum), stratum), departure)))
  all <- least(departure(seq_along(stratum)))
  totals <- counts(seq_along(stratum))
  unname(least(rowSums(2 * (totals == 0) + (totals < 2))))
}

allocation_scores <- function(all, columns) {
  score_of <- function(values) {
    values <- c(scale(as.double(values)))
    rowSums(matrix(nrow = nrow(all), vapply(seq_len(max(all)), function(arm) {
      c((all == arm) %*% values)^2 / pmax(rowSums(all == arm), 1)
    }, numeric(nrow(all)))))
  }
  Reduce(`+`, init = numeric(nrow(all)), lapply(columns, function(column) {
    if (is.numeric(column)) {
      return(score_of(column))
    }
    kinds <- unique(column)
    Reduce(`+`, lapply(kinds, function(kind) score_of(column == kind))) * (1 - 1 / length(kinds))
  }))
}

# What summary() should give, with the acceptable allocations as `kept`, and their `scores`.
enumerated <- function(data, ratio, strata = NULL, balance = NULL, keep = NULL, least = 60) {
  all <- possible_allocations(ratio, do.call(paste, c(list(character(nrow(data))), data[strata])))
  scores <- allocation_scores(all, data[balance])
  rank <- if (is.null(keep)) max(round(0.1 * nrow(all)), least) else round(keep * nrow(all))
  cut <- sort(scores)[min(max(1, rank), nrow(all))]
  is_kept <- scores <= cut + 1e-9 * max(1, cut)
  kept <- all[is_kept, , drop = FALSE]
  in_arm <- lapply(seq_along(ratio), function(arm) kept == arm)
  list(
    possible = nrow(all), acceptable = nrow(kept), cut = cut, kept = kept, scores = scores[is_kept],
    chances = sapply(in_arm, colMeans),
    together = Reduce(`+`, lapply(in_arm, crossprod)) / nrow(kept)
  )
}

drawn_arms <- function(allocation) {
  arms <- if (is.null(allocation[["sequence"]])) allocation$x else factor(allocation$sequence)
  if (is.factor(arms)) as.integer(arms) else arms + 1L
}

place_among <- function(kept, allocation) {
  which(colSums(t(kept) != drawn_arms(allocation)) == 0)
}

# The names of the parts of an allocation that differ from those `expected`.
enumeration_misses <- function(allocation, expected) {
  found <- summary(allocation)
  expected$score <- expected$scores[place_among(expected$kept, allocation)]
  is_wrong <- function(part) {
    length(found[[part]]) != length(expected[[part]]) ||
      max(abs(found[[part]] - expected[[part]])) > 1e-9
  }
  Filter(is_wrong, c("possible", "acceptable", "cut", "score", "chances", "together"))
}

# `kept` has each cluster's row of the `schedule`, with a column for each of the allocation's rows.
# `side` is 0 for two.
plain_randomisation_p <- function(data, allocation, kept, model, family = gaussian,
                                  schedule = cbind(0:1), side = 0) {
  if (is.null(data$period)) data$period <- 1
  fit <- glm(model, family, data, control = list(epsilon = 1e-13, maxit = 100))
  data$residual <- residuals(fit, "response")
  units <- aggregate(residual ~ cluster + period, data, mean)
  own <- match(units$cluster, allocation$cluster)
  statistic <- function(sequences) {
    arm <- pmax(schedule[cbind(sequences[own], units$period)], 0)
    sum(units$residual * (arm - ave(arm, units$period)))
  }
  turn <- if (side == 0) abs else function(x) side * x
  drawn <- turn(statistic(drawn_arms(allocation)))
  mean(turn(apply(kept, 1, statistic)) >= drawn - 1e-9 * max(1, abs(drawn)))
}

some_clinics <- function(count, seed = 1) {
  set.seed(seed)
  data.frame(
    cluster = paste("Clinic", sample(count)), size = round(rlnorm(count, 4, 0.4)),
    age = rnorm(count, 60, 5), region = sample(rep_len(c("north", "south", "west"), count)),
    rural = sample(rep_len(c(TRUE, FALSE), count)), pair = paste0("p", (seq_len(count) + 1) %/% 2)
  )
}

arms_plan <- function(n, arms = 2, ...) {
  means <- cbind(stats::setNames(5 * seq_len(arms), letters[seq_len(arms)]))
  h2x2_power(h2x2_design(means = means, sd = 10, rho = 0.05, m_bar = 12, ...), n)
}

# A plan's simulated trial, in the clusters of an allocation and with their columns. h2x2_data()
# numbers its clusters arm by arm, or sequence by sequence.
trial_under <- function(allocation, plan, seed) {
  data <- h2x2_data(plan, seed)
  own <- order(drawn_arms(allocation))[data$cluster]
  clusters <- as.data.frame(allocation)[own, setdiff(names(allocation), c("x", "sequence")), FALSE]
  cbind(data[names(data) != "cluster"], clusters, row.names = NULL)
}
