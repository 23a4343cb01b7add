# Each fills in the outcomes at `gaps` with noise about the others' mean.
completed <- function(data, count = 5, gaps = seq(1, nrow(data), 7), fill = function(y, size) {
  rnorm(size, mean(y), sd(y))
}) {
  set.seed(1)
  replicate(count, simplify = FALSE, {
    data$y[gaps] <- fill(data$y, length(gaps))
    data
  })
}

three_arms <- function(..., test = c("b vs a", "c vs a")) {
  design <- h2x2_design(means = rbind(a = 0, b = 0.3, c = 0.5), rho = 0.05, m_bar = 15, CV = 0.5)
  h2x2_power(design, 18, test, ...)
}

test_that("five imputations give the reference estimate, variance and degrees of freedom", {
  # Twelve clusters' means, in two arms, have a t test on 10 degrees of freedom.
  plan <- h2x2_power(h2x2_design(means = rbind(a = 0, b = 1), rho = 0.05, m_bar = 9), 12)
  spread <- scale(c(1, 4, 2, 8, 5, 7))[, 1]
  imputation <- function(estimate, variance) {
    y <- sqrt(3 * variance) * c(spread, rev(spread)) + rep(c(0, estimate), each = 6)
    data.frame(cluster = 1:12, x = rep(c("a", "b"), each = 6), y = y)
  }
  found <- h2x2_analyse(
    Map(imputation, c(0.5, 0.62, 0.41, 0.55, 0.47), c(0.04, 0.043, 0.038, 0.041, 0.042)), plan
  )
  expect_equal(
    c(found$estimate, found$se^2, found$df), c(0.51, 0.04842, 6.828475), tolerance = 1e-7
  )
  expect_equal(found$p, 2 * pt(-0.51 / sqrt(0.04842), 6.828475), tolerance = 1e-6)
})

test_that("every outcome, analysis and subgroup pools as pool.scalar() does", {
  skip_if_not_installed("mice")
  risks <- h2x2_design(
    0.7, 0.8, 1.1, p0 = 0.4, measure = "risk ratio", rho = 0.05, m_bar = 30, CV = 0.4
  )
  rates <- h2x2_design(
    0.7, 0.8, rate0 = 1, cv_rate = 0.3, m_bar = 20, schedule = "baseline", cac = 0.7
  )
  plans <- list(
    three_arms(), three_arms(analysis = "lmm"), three_arms(analysis = "satterthwaite"),
    h2x2_power(risks, 20, c("cluster", "interaction")), h2x2_power(rates, 16),
    h2x2_power(risks, 20, correction = FALSE)
  )
  for (plan in plans) for (subgroup in list(NULL, "sex")) {
    data <- h2x2_data(plan, seed = 3)
    data[c("sex", "age")] <- list(rep_len(c("f", "m", "m"), nrow(data)), sin(seq_len(nrow(data))))
    sets <- completed(data, fill = sample)
    analyse <- function(data) h2x2_analyse(data, plan, covariates = "age", subgroup = subgroup)
    each <- lapply(sets, analyse)
    ours <- analyse(sets)
    for (row in seq_len(nrow(ours))) {
      figure <- function(f) vapply(each, function(own) f(own)[row], 0)
      df <- mean(figure(function(own) own$df))
      theirs <- mice::pool.scalar(figure(coef), figure(function(own) own$se^2), df + 1, 1)
      expect_equal(c(coef(ours)[[row]], ours$se[row]^2), c(theirs$qbar, theirs$t))
      expect_equal(vcov(ours)[row, row], theirs$t)
      if (is.finite(df)) expect_equal(ours$df[row], theirs$df)
      if (is.infinite(df)) expect_equal(ours$df[row], 4 * (1 + 1 / theirs$r)^2)
    }
  }
})

test_that("a joint test has D1()'s statistic, on the lesser degrees of freedom", {
  skip_if_not_installed("mice")
  skip_if_not_installed("mitml")
  for (count in c(2, 10)) {
    # The clusters' means make lm() the mixed model's equal.
    means <- aggregate(y ~ cluster + x, h2x2_data(three_arms(), seed = 2), mean)
    sets <- completed(means, count, c(1, 8, 17))
    fits <- function(model) mice::as.mira(lapply(sets, function(data) lm(model, data)))
    # Later versions of mice warn of the large sample that is asked for.
    theirs <- withCallingHandlers(
      mice::D1(fits(y ~ x), fits(y ~ 1), dfcom = Inf)$result,
      warning = function(w) if (grepl("Large sample", w$message)) invokeRestart("muffleWarning")
    )
    estimates <- lapply(fits(y ~ x)$analyses, function(fit) list(coef(fit)[-1], vcov(fit)[-1, -1]))
    large <- mitml::testConstraints(
      qhat = sapply(estimates, `[[`, 1), uhat = simplify2array(lapply(estimates, `[[`, 2)),
      constraints = c("xb", "xc")
    )$test
    ours <- h2x2_analyse(sets, three_arms(test = "b vs a, c vs a", analysis = "lmm"))
    expect_equal(ours$df, min(15, large[, "df2"]))
    expect_equal(ours$p, pf(theirs[[1]], 2, ours$df, lower.tail = FALSE), tolerance = 1e-6)
  }
})

test_that("the robust joint test is deflated at the mean degrees of freedom, and families hold", {
  sets <- completed(h2x2_data(three_arms(), seed = 2))
  each <- lapply(sets, h2x2_analyse, three_arms())
  within <- Reduce(`+`, lapply(each, vcov)) / 5
  estimates <- sapply(each, coef)
  r <- 1.2 * sum(diag(cov(t(estimates)) %*% solve(within))) / 2
  statistic <- mahalanobis(rowMeans(estimates), c(0, 0), within) / (2 * (1 + r))
  joint <- three_arms(test = "b vs a, c vs a")
  df <- mean(vapply(sets, function(data) h2x2_analyse(data, joint)$df, 0))
  ours <- h2x2_analyse(sets, joint)
  expect_equal(ours$df, min(df, 4 + 4 * (1 + 0.75 / r)^2))
  expect_equal(ours$p, pf(statistic * df / (df + 1), 2, ours$df, lower.tail = FALSE))
  holm <- h2x2_analyse(sets, three_arms(adjust = "holm"))
  expect_equal(holm$p_adjusted, p.adjust(holm$p, "holm"))
  dunnett <- h2x2_analyse(sets, three_arms(adjust = "dunnett"))
  expect_true(all(dunnett$p_adjusted > holm$p & dunnett$p_adjusted < 2 * holm$p))
})

test_that("a mids is its completed data, and mice's own pooling has our degrees of freedom", {
  skip_if_not_installed("mice")
  plan <- three_arms(test = "c vs a", analysis = "lmm")
  data <- h2x2_data(plan, seed = 1)[c("cluster", "x", "y")]
  data$y[seq(1, nrow(data), 9)] <- NA
  imputed <- mice::mice(data, method = "norm", maxit = 1, seed = 1, printFlag = FALSE)
  ours <- h2x2_analyse(imputed, plan)
  sets <- unclass(mice::complete(imputed, "all"))
  expect_identical(ours$p, h2x2_analyse(sets, plan)$p)
  theirs <- summary(mice::pool(mice::as.mira(lapply(sets, h2x2_analyse, plan))))
  expect_equal(c(theirs$df, theirs$p.value), c(ours$df, ours$p))
  expect_text(
    h2x2_report(ours), paste(sum(is.na(data$y)), "of them outcomes, were imputed 5 times"),
    "Rubin's rules", "means over the imputations"
  )
  means <- rowMeans(sapply(sets, function(own) tapply(own$y, own$x, mean)))
  expect_equal(summary(ours)$groups$mean, unname(means))
})

test_that("imputations that differ in their rows, clusters or arms get their cause", {
  plan <- three_arms()
  sets <- completed(h2x2_data(plan, seed = 1))
  refused <- function(change, ..., argument = "data") {
    expect_bad_argument(
      h2x2_analyse(replace(sets, 3, list(change(sets[[3]]))), plan), argument, ...
    )
  }
  refused(function(data) data[-1, ], "differ in their rows")
  refused(
    function(data) transform(data, cluster = replace(cluster, 2, 5)), "their clusters: \"cluster\""
  )
  refused(
    function(data) transform(data, x = rev(x)),
    "their arms: \"x\" is not the same in numbers 1 and 3"
  )
  refused(function(data) data[names(data) != "y"], "number 3 lacks \"y\"")
  refused(function(data) transform(data, y = replace(y, 1, NA)), "still lack a value")
  refused(function(data) transform(data, y = 1), "In imputation 3: `outcome`", argument = "outcome")
  expect_bad_argument(h2x2_analyse(sets[1], plan), "data", "two or more")
  stacked <- do.call(rbind, Map(cbind, sets, .imp = 1:5))
  expect_bad_argument(h2x2_analyse(stacked, plan), "data", "as a list")
})
