# Each fit of a table, beside another package's, one data set at a time.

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

fit_table <- function(trial, outcome = list(), ...) {
  outcome[[if (length(outcome) == 0) "means" else "risks"]] <- trial$table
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

test_that("tables are fitted as by lme, and tested with lmerTest's degrees of freedom", {
  skip_on_cran()
  skip_if_not_installed("lmerTest")
  control <- lme4::lmerControl("bobyqa", optCtrl = list(rhoend = 1e-10))
  found <- over_awkward_tables(100, FALSE, function(trial) {
    ours <- fit_table(trial, analysis = "satterthwaite")
    if (is.null(ours)) {
      return(NULL)
    }
    data <- trial$data
    by_lme <- nlme::lme(y ~ 0 + terms, data, ~ 1 | cluster, control = list(returnObject = TRUE))
    by_lmer <- suppressWarnings(
      suppressMessages(lmerTest::lmer(y ~ 0 + terms + (1 | cluster), data, control = control))
    )
    means <- unique(data$terms[order(data$x, data$z), ])
    contrasts <- t(means[nrow(means), ] - t(means[c(nrow(means) - 1, 1), ]))
    tested <- lmerTest::contest(by_lmer, contrasts, joint = FALSE)
    c(
      singular = ours$singular, lme = fit_gap(fit_table(trial), nlme::fixef(by_lme), vcov(by_lme)),
      lmer = fit_gap(ours, lme4::fixef(by_lmer), vcov(by_lmer)),
      test = max(abs(c(ours$df / tested$df, ours$estimate / ours$se / tested$`t value`) - 1))
    )
  })
  expect_lt(max(found$lme), 1e-3)
  expect_lt(max(found$lmer, found$test), 1e-4)
})

test_that("tables are fitted as by geeglm, and by a person-level corrected sandwich", {
  skip_on_cran()
  skip_if_not_installed("geepack")
  found <- over_awkward_tables(100, TRUE, function(trial) {
    measure <- sample(choices$measure, 1)
    family <- binomial(link_of(measure)$name)
    ours <- fit_table(trial, list(measure = measure))
    if (is.null(ours)) {
      return(NULL)
    }
    data <- trial$data
    data$start <- ave(data$y, data$x, data$z)
    theirs <- geepack::geeglm(
      y ~ 0 + terms, family, data,
      mustart = start, id = cluster, corstr = if (ours$singular) "independence" else "exchangeable",
      control = geepack::geese.control(epsilon = 1e-10, maxit = 300)
    )
    plain <- fit_table(trial, list(measure = measure), correction = FALSE)
    dense <- if (nrow(data) < 300) dense_gee(data, family, data$terms)
    c(
      singular = ours$singular, geeglm = fit_gap(plain, coef(theirs), vcov(theirs)),
      dense = if (is.null(dense)) NA else fit_gap(ours, dense$estimates, dense$covariance)
    )
  })
  expect_gt(sum(!is.na(found$dense)), 30)
  expect_lt(max(found$geeglm, found$dense, na.rm = TRUE), 1e-5)
})

test_that("tables are fitted as by glmer", {
  skip_on_cran()
  skip_if_not_installed("lme4")
  control <- lme4::glmerControl("bobyqa", tolPwrss = 1e-12, optCtrl = list(rhoend = 1e-9))
  found <- over_awkward_tables(40, TRUE, function(trial) {
    ours <- fit_table(trial, list(measure = "odds ratio"), analysis = "glmm")
    if (is.null(ours)) {
      return(NULL)
    }
    data <- trial$data
    cell <- interaction(data$cluster, data$z, drop = TRUE)
    counts <- data[match(levels(cell), cell), ]
    counts$y <- rowsum(cbind(data$y, 1 - data$y), cell)
    theirs <- suppressWarnings(
      suppressMessages(
        lme4::glmer(y ~ 0 + terms + (1 | cluster), counts, binomial, control = control)
      )
    )
    gap <- fit_gap(ours, lme4::fixef(theirs), suppressWarnings(vcov(theirs)))
    if (gap > 1e-3) {
      # glmer's own differences are now and then too short for the noise in its deviance.
      deviance <- stats::update(theirs, devFunOnly = TRUE)
      optimum <- c(lme4::getME(theirs, "theta"), lme4::fixef(theirs))
      hessian <- optimHess(optimum, deviance, control = list(ndeps = 0 * optimum + 0.02))
      gap <- fit_gap(ours, optimum[-1], 2 * solve(hessian)[-1, -1])
    }
    c(singular = ours$singular, gap = gap)
  })
  expect_lt(max(found$gap), 1e-3)
})
