# Awkward data sets of tables, for comparing fits with those of other packages.

fit_shapes <- list(
  matrix(1, 2, 3), matrix(1, 3, 1), matrix(1, 1, 3), rbind(c(1, NA), 1, 1), matrix(1, 3, 5)
)

# Few and uneven clusters, some of one person or without a level, and at times no clustering.
awkward_table <- function(binary = FALSE) {
  shape <- fit_shapes[[sample(length(fit_shapes), 1)]]
  dimnames(shape) <- list(letters[seq_len(nrow(shape))], LETTERS[seq_len(ncol(shape))])
  arms <- rep(seq_len(nrow(shape)), sample(c(4, 5, 9), nrow(shape), TRUE))
  sizes <- 1 +
    rnbinom(length(arms), mu = (4 + 6 * binary) * ncol(shape), size = sample(c(0.7, 5), 1))
  cluster <- rep(seq_along(arms), sizes)
  x <- arms[cluster]
  z <- vapply(x, function(arm) sample.int(sum(!is.na(shape[arm, ])), 1), 0)
  y <- 0.2 * x - 0.1 * z + rnorm(length(arms), sd = sample(c(0, 0.3, 0.8), 1))[cluster] +
    rnorm(length(x))
  data <- data.frame(
    cluster, x = x - 1, z = z - 1, y = if (binary) as.double(y < quantile(y, 0.35)) else y
  )
  # The engine's coefficients: each arm's first level, and the others' differences from it.
  groups <- which(!is.na(t(shape)), arr.ind = TRUE)
  data$terms <- apply(groups, 1, function(group) (x == group[2]) * (group[1] == 1 | z == group[1]))
  list(data = data, table = shape * (0.2 + 0.02 * seq_along(shape)), groups = groups)
}

fit_table <- function(trial, outcome = list(), ...,
                      argument = if (length(outcome) == 0) "means" else "risks") {
  outcome[[argument]] <- trial$table
  design <- do.call(h2x2_design, c(outcome, rho = 0, m_bar = 30))
  ends <- paste0(
    rownames(trial$table)[trial$groups[, 2]], ":", colnames(trial$table)[trial$groups[, 1]]
  )
  plan <- h2x2_power(design, 60, paste(rev(ends)[1], "vs", rev(ends)[c(2, length(ends))]), ...)
  fit <- engine_fit_of(trial$data[c("cluster", "x", "z", "y")], plan)
  if (!is.null(fit)) c(fit, list(estimates = fit$coefficients))
}

# `compare(trial)` for so many trials that can be fitted.
over_awkward_tables <- function(count, binary, compare) {
  set.seed(1)
  found <- replicate(count, compare(awkward_table(binary)), simplify = FALSE)
  testthat::expect_gt(mean(lengths(found) > 0), 0.6)
  found <- as.data.frame(do.call(rbind, found))
  testthat::expect_true(any(found$singular == 1) && !all(found$singular == 1))
  found
}

# A small and uneven trial with layers, often with less clustering than its plan, and that plan.
awkward_layers <- function(analysis, is_binary = FALSE) {
  shape <- one_of(matrix(1, 2, 2), matrix(1, 2, 1), matrix(1, 2, 3), matrix(1, 3, 2))
  arms <- nrow(shape)
  iac <- if (!is_binary) one_of(NULL, 0, 0.5)
  layers <- one_of(
    list(
      subcluster_size = one_of(2, 5), rho_subcluster = one_of(0.1, 0.3),
      z_unit = one_of("person", "subcluster")
    ),
    list(schedule = one_of("baseline", "crossover"), cac = one_of(0.4, 0.99, 1), iac = iac),
    list(
      schedule = rbind(c(0, 1, arms - 1, NA), c(0, 0, 1, arms - 1), c(NA, 0, 0, 1)),
      cac = one_of(0.4, 1), decay = "none", iac = iac
    )
  )
  values <- shape * (0.3 + 0.02 * seq_along(shape))
  outcome <- if (is_binary) {
    list(risks = values, measure = sample(outcomes$binary$measures, 1))
  } else {
    list(means = values)
  }
  design <- do.call(h2x2_design, c(
    outcome, layers, rho = one_of(0, 0.1), m_bar = 10 + 5 * is_binary, CV = one_of(0, 0.7),
    attrition = one_of(0, 0.2), estimand = "natural"
  ))
  last <- paste0(letters[arms], ":", letters[15 + ncol(shape)])
  plan <- h2x2_power(design, one_of(4, 6) * 3, c("b:p vs a:p", paste(last, "vs a:p")),
                     analysis = analysis)
  data <- h2x2_data(plan, sample.int(1e6, 1))
  data$unit <- interaction(data[intersect(c("cluster", "subcluster", "period"), names(data))],
                           drop = TRUE)
  # The first group is the reference, so the others' coefficients are the plan's comparisons.
  group <- ifelse(data$x == "baseline", "a:p", paste0(data$x, ":", data$z))
  period <- if (is.null(data$period)) 0 * data$y else data$period
  others <- setdiff(group, "a:p")
  data$terms <- cbind(outer(group, others, `==`), outer(period, unique(period), `==`)) + 0
  tested <- match(c("b:p", last), others)
  kinds <- c(unit = !isTRUE(layers$cac == 1), person = !is.null(layers$iac))
  list(plan = plan, data = data, tested = tested, kinds = names(which(kinds)))
}

# The engine's estimates and errors for such a trial's comparisons, or NULL.
fit_layers <- function(trial, correction = TRUE) {
  data <- trial$data[setdiff(names(trial$data), c("terms", "unit"))]
  data$x <- match(data$x, letters, 0) - 1
  data$period <- if (!is.null(data$period)) data$period - 1
  engine_fit_of(data, replace(trial$plan, "correction", correction))
}

tested_gap <- function(ours, trial, estimates, covariance) {
  se <- sqrt(diag(as.matrix(covariance)))[trial$tested]
  max(abs(c(ours$estimate - estimates[trial$tested], ours$se - se)) / se)
}

# The kind of every pair of a cluster's rows: 1 for neither, or its place among `kinds`, plus 1.
pair_kinds <- function(rows, kinds) {
  same <- lapply(seq_along(kinds), function(i) i * outer(rows[[kinds[i]]], rows[[kinds[i]]], `==`))
  Reduce(`+`, same, matrix(1, nrow(rows), nrow(rows)))
}

geeglm_of_table <- function(data, family, is_singular) {
  data$start <- ave(data$y, data$x, data$z)
  geepack::geeglm(
    y ~ 0 + terms, family, data,
    mustart = start, id = data$cluster,
    corstr = if (is_singular) "independence" else "exchangeable",
    control = geepack::geese.control(epsilon = 1e-10, maxit = 300)
  )
}

# The correlations of an analysis's working model.
working_of <- function(result) {
  own <- summary(result)
  if (is.null(own$working)) own$correlations else own$working[names(own$correlations)]
}
