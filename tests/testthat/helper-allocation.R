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
  Reduce(`+`, init = numeric(nrow(all)), lapply(Filter(Negate(is_constant), columns), \(column) {
    if (is.numeric(column)) {
      return(score_of(column))
    }
    kinds <- unique(column)
    Reduce(`+`, lapply(kinds, function(kind) score_of(column == kind))) * (1 - 1 / length(kinds))
  }))
}

# What summary() should give, with the acceptable allocations as `kept`, and their `scores`.
enumerated <- function(data, ratio, strata = NULL, balance = NULL, keep = NULL, least = 60,
                       earlier = integer()) {
  stratum <- do.call(paste, c(list(character(nrow(data))), data[strata]))
  all <- possible_allocations(ratio, stratum, earlier)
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

# Every path through the waves, whose rows come in order: those `kept`, their `weights` and the
# chances over them all. The rest is of the path that has the arms `drawn`, wave by wave.
enumerated_waves <- function(data, drawn, ..., least = 60) {
  paths <- list(list(arms = integer(), weight = 1))
  own <- list()
  for (end in cumsum(tabulate(data$wave))) {
    paths <- do.call(c, lapply(paths, function(path) {
      found <- enumerated(
        data[seq_len(end), ], ..., least = ceiling(least * path$weight - 1e-9), earlier = path$arms
      )
      if (all(path$arms == drawn[seq_along(path$arms)])) {
        found$score <- found$scores[colSums(t(found$kept) != drawn[seq_len(end)]) == 0]
        own[[length(own) + 1]] <<- found[c("possible", "acceptable", "cut", "score")]
      }
      weight <- path$weight / nrow(found$kept)
      lapply(asplit(found$kept, 1), function(arms) list(arms = arms, weight = weight))
    }))
  }
  kept <- t(vapply(paths, function(path) c(path$arms), numeric(nrow(data))))
  weights <- vapply(paths, `[[`, 0, "weight")
  in_arm <- lapply(seq_len(max(kept)), function(arm) kept == arm)
  c(do.call(Map, c(c, own)), list(
    kept = kept, weights = weights, chances = sapply(in_arm, function(own) colSums(weights * own)),
    together = Reduce(`+`, lapply(in_arm, function(own) crossprod(weights * own, own)))
  ))
}

# By a call for each wave.
draw_in_waves <- function(data, plan, ..., seed = 1) {
  Reduce(x = split(data, data$wave), init = NULL, function(earlier, own) {
    suppressWarnings(
      h2x2_randomise(own, plan, ..., seed = seed, earlier = earlier), classes = "h2x2_caution"
    )
  })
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
  if (is.null(expected$weights)) {
    expected$score <- expected$scores[place_among(expected$kept, allocation)]
  }
  is_wrong <- function(part) {
    length(found[[part]]) != length(expected[[part]]) ||
      max(abs(found[[part]] - expected[[part]])) > 1e-9
  }
  Filter(is_wrong, c("possible", "acceptable", "cut", "score", "chances", "together"))
}

# The chance of a statistic as extreme as that of the allocation, or NA if none could be under
# `alpha`. `units` has each `cluster`'s `residual` in each `period`. `kept` has each cluster's row
# of the `schedule`, with a column for each of the allocation's rows. `side` is 0 for two.
plain_p <- function(units, allocation, kept, schedule = cbind(0:1), side = 0, weights = 1,
                    alpha = 0.05) {
  own <- match(units$cluster, allocation$cluster)
  statistics <- function(sequences) {
    arms <- matrix(pmax(schedule[cbind(c(t(sequences)[own, ]), units$period)], 0), nrow(units))
    sums <- colSums(arms * (units$residual - ave(units$residual, units$period)))
    if (side == 0) abs(sums) else side * sums
  }
  all <- statistics(kept)
  beyond <- function(end) weighted.mean(all >= end - 1e-9 * max(1, abs(end)), weights + 0 * all)
  drawn <- statistics(rbind(drawn_arms(allocation)))
  if (beyond(max(all)) < alpha - 1e-12) beyond(drawn) else NA_real_
}

# From the clusters' mean residuals.
plain_randomisation_p <- function(data, allocation, kept, model, family = gaussian, ...) {
  if (is.null(data$period)) data$period <- 1
  # At so fine a tolerance, glm() would fit a constant column to its rounding errors.
  for (term in labels(terms(model))) {
    if (is_constant(eval(str2lang(term), data))) model <- update(model, paste("~ . -", term))
  }
  fit <- glm(model, family, data, control = list(epsilon = 1e-13, maxit = 100))
  data$residual <- residuals(fit, "response")
  plain_p(aggregate(residual ~ cluster + period, data, mean), allocation, kept, ...)
}

# The units of plain_p() for a trial over periods, whose `terms` have no arms: each one's part in
# the score, by REML if there is no `family`, and otherwise by GEE.
plain_scores <- function(trial, family = NULL) {
  trial$plan$sd_x <- 0
  data <- trial$data
  fitted <- c(0.1, 0.5, 0.1, 0.5, 1, 0.5, 0)
  if (is.null(family)) {
    fitted <- least_variances(trial$plan, TRUE, \(own) time_least_squares(trial, own)$deviance)$at
    slopes <- 1
    pearson <- data$y - trial$terms %*% time_least_squares(trial, fitted)$estimates
  } else {
    for (round in 1:6) {
      pairs <- residual_pairs(trial, time_gee(trial, family, fitted)$pearson)
      fitted <- least_variances(trial$plan, FALSE, working_misfit(trial, pairs))$at
    }
    fit <- time_gee(trial, family, fitted)
    linear <- drop(trial$terms %*% fit$estimates)
    time <- if (is.null(data$exposure)) 1 else data$exposure
    slopes <- time * family$mu.eta(linear) / sqrt(family$variance(time * family$linkinv(linear)))
    pearson <- fit$pearson
  }
  data$residual <- slopes * unsplit(f = data$cluster, by_cluster_rows(trial, function(i) {
    solve(time_covariance(data[i, ], trial$plan, fitted), pearson[i])
  }))
  aggregate(residual ~ cluster + period, data, sum)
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
  sized <- with_arm_sizes(as.list(plan), tabulate(drawn_arms(allocation)))
  data <- suppressMessages(h2x2_data(new_plan(sized), seed))
  own <- order(drawn_arms(allocation))[data$cluster]
  clusters <- as.data.frame(allocation)[own, setdiff(names(allocation), c("x", "sequence")), FALSE]
  cbind(data[names(data) != "cluster"], clusters, row.names = NULL)
}

blocked_plan <- function(n = 12, ...) {
  h2x2_power(h2x2_design(6, 3, sd = 15, rho = 0.05, m_bar = 40, within = "blocked", ...), n)
}

through_file <- function(x) {
  read.csv(text = capture.output(write.csv(h2x2_export(x), row.names = FALSE)))
}
