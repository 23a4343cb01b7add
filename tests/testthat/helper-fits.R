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
