# Other claims and scales, and rows that are totals.

risks <- function(...) {
  h2x2_design(risks = rbind(a = 0.3, b = 0.2, c = 0.25), rho = 0.03, m_bar = 60, ...)
}
plan <- h2x2_power(risks(), 48, c(Main = "b vs a", "c vs a"), adjust = "holm")
data <- h2x2_data(plan, 1)
numbers <- function(x) c(x)[c("estimate", "lower", "upper", "se", "df", "p")]

test_that("another claim is that of a plan that had it, outside the family", {
  found <- h2x2_analyse(data, plan, test = c("b vs a", Doses = "c vs b"))
  expect_identical(found$claim, c("Main", "Doses"))
  expect_identical(found$p_adjusted, c(h2x2_analyse(data, plan)$p_adjusted[1], NA))
  expect_equal(numbers(found[2, ]), numbers(h2x2_analyse(data, h2x2_power(risks(), 48, "c vs b"))))
  expect_text(printed(found), "Not planned: \"Doses\".")
  expect_false(grepl("Not planned", printed(h2x2_analyse(data, plan, test = "c vs a"))))
  expect_bad_argument(h2x2_analyse(data, plan, test = "d vs a"), "test")
  expect_bad_argument(h2x2_analyse(data, plan, test = "b vs a < 5"), "test", "percentage points")
})

test_that("it needs no assumed effect, and has one side only if that is stated", {
  design <- function(...) h2x2_design(delta_x = 1, rho = 0.1, m_bar = 10, ...)
  one_sided <- function(...) h2x2_power(design(...), 12, sides = 1, alpha = 0.025)
  data <- h2x2_data(one_sided(), 1)
  full <- function(...) h2x2_power(design(delta_z = -1, delta_xz = 1), 12, ...)
  tests <- c("individual", "interaction", "joint", "both vs z")
  expect_equal(c(h2x2_analyse(data, one_sided(), test = tests)), c(h2x2_analyse(data, full(tests))))
  expect_equal(
    c(h2x2_analyse(data, one_sided(better = "lower"), test = "individual")),
    c(h2x2_analyse(data, full("individual", sides = 1, alpha = 0.025)))
  )
})

test_that("another measure is that of a plan that had it, without the margins", {
  ratios <- h2x2_power(risks(measure = "odds ratio"), 48, plan$test, adjust = "holm")
  found <- h2x2_analyse(data, plan, measure = "odds ratio")
  expect_equal(c(found)[-2], c(h2x2_analyse(data, ratios)))
  expect_text(printed(found), "sized on another measure.")
  margins <- h2x2_power(risks(), 48, c("b vs a < 0.05", "c vs a"), adjust = "holm")
  dropped <- h2x2_analyse(data, margins, measure = "odds ratio")
  expect_equal(c(dropped), c(found)[names(dropped)])
  expect_text(printed(dropped), "margins are on another scale")

  effects <- h2x2_power(h2x2_design(-0.1, p0 = 0.4, rho = 0.03, m_bar = 40), 30, sides = 1)
  ratio <- h2x2_design(0.7, p0 = 0.4, measure = "risk ratio", rho = 0.03, m_bar = 40)
  drawn <- h2x2_data(effects, 1)
  expect_equal(
    c(h2x2_analyse(drawn, effects, measure = "risk ratio")),
    c(h2x2_analyse(drawn, h2x2_power(ratio, 30, sides = 1)))
  )
  expect_bad_argument(h2x2_analyse(data, plan, measure = "rate ratio"), "measure", "binary")
  mixed <- transform(ratios, analysis = "glmm")
  expect_bad_argument(h2x2_analyse(data, mixed, measure = "difference"), "measure", "robust")
})

means <- function(...) h2x2_design(means = rbind(a = 0, b = 0.4), rho = 0.1, m_bar = 12, ...)

test_that("one value a cluster gives the t test, and with covariates lm()'s", {
  use_counted_analyses()
  for (own in list(
    h2x2_power(means(CV = 0.5), 14), h2x2_power(means(), 14, analysis = "satterthwaite"),
    h2x2_power(means(subcluster_size = 4, rho_subcluster = 0.2), 14)
  )) {
    rows <- transform(aggregate(y ~ cluster + x, h2x2_data(own, 1), mean), v = sin(cluster))
    found <- h2x2_analyse(rows, own)
    theirs <- t.test(-y ~ x, rows, var.equal = TRUE)
    expect_equal(c(found$lower, found$upper, found$p), c(theirs$conf.int, theirs$p.value))
    adjusted <- h2x2_analyse(rows, own, covariates = "v")
    expect_equal(
      c(adjusted$estimate, adjusted$se, adjusted$p),
      unname(coef(summary(lm(y ~ x + v, rows)))[2, -3])
    )
  }
  expect_text(printed(found), "14 rows in 14 clusters", "least squares", "unweighted")
  expect_null(summary(found)$correlations)
})

test_that("one value a cluster-period gives lmer's fit of those", {
  skip_if_not_installed("lme4")
  use_counted_analyses()
  own <- h2x2_power(means(schedule = "wedge", periods = 4, cac = 0.8,
                          decay = "none", iac = 0.4), 12)
  rows <- aggregate(y ~ cluster + period + x, h2x2_data(own, 1), mean)[-5, ]
  found <- h2x2_analyse(rows, own)
  theirs <- lme4::lmer(y ~ x + factor(period) + (1 | cluster), rows)
  expect_within(c(found$estimate, found$se), coef(summary(theirs))[2, 1:2], 1e-5)
  expect_text(printed(found), "that of their rows")
  expect_bad_argument(h2x2_analyse(transform(h2x2_data(own, 1), person = NULL), own), "person")
})

rates <- h2x2_design(rates = rbind(a = 0.05, b = 0.03), cv_rate = 0.25, m_bar = 800, CV = 0.4)
villages <- aggregate(cbind(y, exposure) ~ cluster + x, h2x2_data(h2x2_power(rates, 30), 1), sum)

test_that("events with person-time have a Poisson fit's corrected sandwich", {
  own <- h2x2_power(rates, 30)
  found <- expect_silent(h2x2_analyse(transform(villages, exposure = 3e4 * exposure), own))
  fit <- glm(y ~ x + offset(log(exposure)), poisson, villages)
  scores <- model.matrix(fit) * residuals(fit, "response") / sqrt(1 - hatvalues(fit))
  sandwich <- vcov(fit) %*% crossprod(scores) %*% vcov(fit)
  expect_within(c(coef(found), vcov(found)), c(coef(fit)[2], sandwich[2, 2]), 1e-6)
  expect_false(grepl("mean exposure", printed(h2x2_analyse(villages, own))))
  expect_bad_argument(h2x2_analyse(villages[1:3], own), "exposure", "times at risk")
})

test_that("rows that cannot be totals are refused with their cause", {
  counted <- aggregate(y ~ cluster + x, data, sum)
  expect_bad_argument(h2x2_analyse(counted, plan), "total", "one row for each cluster")
  own <- h2x2_power(means(), 14)
  people <- transform(h2x2_data(own, 1), cluster = seq_along(y))
  expect_bad_argument(h2x2_analyse(people, own), "cluster", "not the people")
  many <- people[seq(1, 168, 6), ]
  expect_bad_argument(h2x2_analyse(many, own), "cluster", "28 clusters where the plan has 14")
  expect_equal(
    h2x2_analyse(many, own, as_is = "rows")$p, t.test(y ~ x, many, var.equal = TRUE)$p.value
  )
  factorial <- h2x2_power(h2x2_design(1, rho = 0.1, m_bar = 12), 14)
  cells <- aggregate(y ~ cluster + x + z, h2x2_data(factorial, 1), mean)
  expect_bad_argument(h2x2_analyse(cells, factorial), "outcome", "one row for each level")
  expect_text(printed(h2x2_analyse(cells, factorial, as_is = "rows")), "28 people")
  expect_bad_argument(
    h2x2_analyse(subset(cells, z == cluster %% 2), factorial), "data", "compares levels"
  )
})

test_that("a pilot takes events with person-time, and says why means will not do", {
  pilot <- function(data, ...) h2x2_pilot(data, "y", "cluster", exposure = "exposure", ...)
  equal <- data.frame(cluster = 1:8, y = c(12, 30, 21, 44, 17, 25, 38, 9), exposure = 500)
  expect_message(found <- pilot(equal, follow_up = 2), "cannot give a dispersion")
  # Hayes and Bennett's estimate.
  rate <- equal$y / 500
  expect_equal(
    c(found$rate0, found$cv_rate, found$m_bar, found$follow_up),
    c(mean(rate), sqrt(var(rate) - mean(rate) / 500) / mean(rate), 250, 2)
  )
  found <- suppressMessages(pilot(villages, arm = "x"))
  expect_equal(found$rate0, with(subset(villages, x == "a"), sum(y) / sum(exposure)))
  expect_bad_argument(pilot(transform(equal, exposure = 1)), "cluster", "not the people")
  expect_bad_argument(h2x2_pilot(equal, "y", "cluster"), "cluster", "Means alone cannot tell")
})
