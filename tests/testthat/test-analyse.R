# The planned analysis, beside other packages'.

skip_if_not_installed("lme4")
exact <- lme4::lmerControl("bobyqa", optCtrl = list(rhoend = 1e-10))
tight <- function() geepack::geese.control(epsilon = 1e-10, maxit = 200)
table_plan <- function(test, ..., n = 20) {
  design <- h2x2_design(means = bleeding, sd = 24, rho = 0.1, m_bar = 15, CV = 0.5)
  h2x2_power(design, n, test, ...)
}

# `theirs` has estimates and then standard errors, on the link's scale.
expect_same_fit <- function(ours, theirs, link = identity, tolerance = 1e-4) {
  theirs <- matrix(unlist(theirs), nrow(ours))
  expect_within(
    c(link(ours$estimate) - theirs[, 1], ours$se - theirs[, 2]) / ours$se, rep(0, 2 * nrow(ours)),
    tolerance
  )
}

test_that("Oats, a split plot, is analysed as by lmerTest and emmeans", {
  for (package in c("nlme", "lmerTest", "emmeans")) skip_if_not_installed(package)
  oats <- transform(as.data.frame(nlme::Oats)[-c(3, 17, 40), ], nitro = factor(nitro))
  yields <- matrix(1:12, 3, dimnames = list(levels(oats$Variety), levels(oats$nitro)))
  design <- h2x2_design(means = yields, sd = 20, rho = 0.5, m_bar = 4, estimand = "natural")
  analyse <- function(test, ...) {
    plan <- h2x2_power(design, 18, test, analysis = "satterthwaite", ...)
    h2x2_analyse(
      oats, plan, outcome = "yield", cluster = c("Block", "Variety"), arm = "Variety",
      level = "nitro"
    )
  }
  model <- lmerTest::lmer(yield ~ Variety * nitro + (1 | Block:Variety), oats, control = exact)
  for (side in list(c("cluster", "Variety"), c("individual", "nitro"))) {
    grid <- suppressMessages(emmeans::emmeans(model, side[2], lmer.df = "satterthwaite"))
    theirs <- function(adjust) {
      summary(emmeans::contrast(grid, "trt.vs.ctrl"), infer = TRUE, adjust = adjust)
    }
    plain <- theirs("none")
    expect_equal(
      unname(as.list(analyse(side[1])[-1])),
      unname(as.list(plain[c("estimate", "lower.CL", "upper.CL", "SE", "df", "p.value")])),
      tolerance = 1e-4
    )
    for (adjust in c("holm", "bonferroni")) {
      expect_equal(
        analyse(side[1], adjust = adjust)$p_adjusted, theirs(adjust)$p.value, tolerance = 1e-3
      )
    }
  }
})

test_that("Dunnett's p-values, joint tests and margins are those of emmeans", {
  skip_if_not_installed("emmeans")
  use_counted_analyses()
  data <- h2x2_data(table_plan("cluster"), 1)
  model <- lme4::lmer(y ~ x * z + (1 | cluster), data, control = exact)
  grid <- function(by) suppressMessages(emmeans::emmeans(model, by, lmer.df = "asymptotic"))
  levels <- emmeans::contrast(grid("z"), "trt.vs.ctrl")
  claims <- c("yearly vs none", "twice vs none")
  for (sides in 2:1) {
    ours <- h2x2_analyse(data, table_plan(claims, adjust = "dunnett", sides = sides))
    expect_within(
      ours$p_adjusted, summary(levels, adjust = "mvt", side = c("<", "=")[sides])$p.value, 1e-3
    )
  }
  joint <- h2x2_analyse(data, table_plan(toString(claims)))
  expect_within(joint$p, emmeans::test(levels, joint = TRUE)$p.value, 1e-4)
  expect_true(is.na(joint$estimate))
  arms <- summary(emmeans::contrast(grid("x"), "trt.vs.ctrl"), null = 2, side = "<", df = 18)
  expect_within(
    h2x2_analyse(data, table_plan("personal vs routine < 2", sides = 1))$p, arms$p.value, 1e-5
  )
  expect_within(h2x2_analyse(data, table_plan("personal vs routine < 2"))$p, 2 * arms$p.value, 1e-5)
})

test_that("a test rejects its own drawn trials as often as the simulator's", {
  skip_on_cran()
  design <- h2x2_design(0.5, 0.3, rho = 0.1, m_bar = 12, CV = 0.4, estimand = "natural")
  plan <- h2x2_power(design, 12, c("cluster", "joint", "I-U"))
  rates <- rowMeans(
    vapply(1:200, function(seed) h2x2_analyse(h2x2_data(plan, seed), plan)$p < 0.05, logical(3))
  )
  expect_within(rates, h2x2_simulate(plan, seed = 1)$sim_power, chance(rates, 200, 2e4))
})

test_that("risks are analysed as by glmer and geeglm, near 0.9 too", {
  skip_if_not_installed("geepack")
  for (measure in outcomes$binary$measures) {
    design <- h2x2_design(
      risks = c(neither = 0.9, x = 0.8, z = 0.85), measure = measure, rho = 0.1, m_bar = 40
    )
    plan <- h2x2_power(design, 30, c("cluster", "individual"), correction = FALSE)
    data <- h2x2_data(plan, 1)
    theirs <- geepack::geeglm(
      y ~ x * z, binomial(link_of(measure)$name), data,
      id = cluster, corstr = "exchangeable", mustart = ave(y, x, z), control = tight()
    )
    expect_same_fit(
      h2x2_analyse(data, plan), coef(summary(theirs))[2:3, 1:2], function(x) as_linear(x, measure)
    )
  }
  control <- lme4::glmerControl("bobyqa", calc.derivs = TRUE, tolPwrss = 1e-12)
  theirs <- lme4::glmer(y ~ x * z + (1 | cluster), data, binomial, control)
  expect_same_fit(
    h2x2_analyse(data, transform(plan, analysis = "glmm")), coef(summary(theirs))[2:3, 1:2], log,
    1e-3
  )
})

test_that("cbpp and respiratory are analysed as by glmer and geeglm", {
  skip_if_not_installed("geepack")
  use_counted_analyses()
  risks <- rbind(stats::setNames(4:1 / 20, 1:4))
  plan <- h2x2_power(
    h2x2_design(risks = risks, measure = "odds ratio", rho = 0.1, m_bar = 50), 15, "individual",
    analysis = "glmm"
  )
  control <- lme4::glmerControl("bobyqa", calc.derivs = TRUE, tolPwrss = 1e-12)
  theirs <- lme4::glmer(
    cbind(incidence, size - incidence) ~ period + (1 | herd), lme4::cbpp, binomial, control
  )
  ours <- h2x2_analyse(
    lme4::cbpp, plan, outcome = "incidence", total = "size", cluster = "herd", level = "period"
  )
  expect_same_fit(ours, coef(summary(theirs))[-1, 1:2], log, 1e-3)
  design <- h2x2_design(risks = rbind(P = 0.4, A = 0.6), rho = 0.5, m_bar = 4)
  ours <- h2x2_analyse(
    geepack::respiratory, h2x2_power(design, 100, correction = FALSE),
    outcome = "outcome", cluster = c("center", "id"), arm = "treat"
  )
  theirs <- geepack::geeglm(
    outcome ~ I(treat == "A"), binomial("identity"), geepack::respiratory, id = 100 * center + id,
    corstr = "exchangeable"
  )
  expect_same_fit(ours, coef(summary(theirs))[2, 1:2])
  expect_within(working_of(ours), theirs$geese$alpha, 1e-5)
})

test_that("counts are analysed as by geeglm, whatever each person's exposure", {
  skip_if_not_installed("geepack")
  design <- h2x2_design(0.7, 0.8, rate0 = 2, cv_rate = 0.5, dispersion = 0.5, m_bar = 15, CV = 0.5)
  plan <- h2x2_power(design, 16, c("cluster", "individual"), correction = FALSE)
  data <- h2x2_data(plan, 1)
  set.seed(1)
  for (times in list(0.6, runif(nrow(data), 0.2, 1))) {
    thinned <- transform(data, y = rbinom(length(y), y, times), exposure = 365 * times)
    theirs <- geepack::geeglm(
      y ~ x * z + offset(log(exposure)), poisson, thinned, id = cluster, corstr = "exchangeable",
      control = tight()
    )
    expect_same_fit(h2x2_analyse(thinned, plan), coef(summary(theirs))[2:3, 1:2], log)
  }
  # Exposures that all but agree take the other fit, and must get the same correction.
  corrected <- transform(plan, correction = TRUE)
  expect_same_fit(
    h2x2_analyse(transform(data, exposure = 1 + 1e-9 * z), corrected),
    with(h2x2_analyse(data, corrected), cbind(log(estimate), se)), log
  )
})

test_that("subclusters, wedges and cohorts with gaps are analysed as by lmer", {
  use_counted_analyses()
  cases <- list(
    list(subcluster_size = 4, rho_subcluster = 0.4, z_unit = "subcluster"),
    list(schedule = "wedge", periods = 4, cac = 0.5, decay = "none"),
    list(schedule = "wedge", periods = 4, cac = 0.5, decay = "none", iac = 0.5),
    list(schedule = "baseline", periods = 3, cac = 1, decay = "none", iac = 0.5)
  )
  set.seed(1)
  for (case in cases) {
    design <- do.call(
      h2x2_design, c(case, delta_x = 1, delta_z = 1, rho = 0.2, m_bar = 16, sd = 1e4)
    )
    plan <- h2x2_power(design, 18, c("cluster", "individual"))
    data <- h2x2_data(plan, 1)
    data <- transform(data, y = y + 1e8)[sample(nrow(data), 0.8 * nrow(data)), ]
    coded <- transform(data, y = y - 1e8, x = x == 1, z = z * (x != "baseline"))
    terms <- c(
      if (is.null(data$period)) "(1 | subcluster)" else "factor(period)",
      if (isTRUE(case$cac < 1)) "(1 | cluster:period)", if (!is.null(case$iac)) "(1 | person)"
    )
    theirs <- lme4::lmer(
      reformulate(c("x * z", terms, "(1 | cluster)"), "y"), coded, control = exact
    )
    ours <- h2x2_analyse(data, plan)
    expect_same_fit(ours, coef(summary(theirs))[2:3, 1:2])
    expect_identical(
      ours$df, c(16, if (is.null(data$period)) length(unique(data$subcluster)) - 20 else Inf)
    )
  }
})

test_that("a cohort with gaps is analysed as by geeglm with zcor", {
  skip_if_not_installed("geepack")
  use_counted_analyses()
  design <- h2x2_design(
    1, rho = 0.3, m_bar = 8, schedule = "crossover", periods = 3, cac = 0.5,
    decay = "none", iac = 0.5
  )
  plan <- h2x2_power(design, 20, analysis = "gee", correction = FALSE)
  data <- transform(h2x2_data(plan, 1), unit = period)[-seq(1, 480, 7), ]
  kinds <- unlist(lapply(split(data, data$cluster), function(rows) {
    pair_kinds(rows, c("unit", "person"))[lower.tri(diag(nrow(rows)))]
  }))
  theirs <- geepack::geeglm(
    y ~ x * z + factor(period), gaussian, data,
    id = cluster, corstr = "userdefined", zcor = outer(kinds, 1:3, `==`) + 0, control = tight()
  )
  ours <- h2x2_analyse(data, plan)
  expect_same_fit(ours, coef(summary(theirs))[2, 1:2])
  expect_within(working_of(ours), theirs$geese$alpha, 1e-5)
})

test_that("each of the vignette's cross-checks holds on shuffled data", {
  skip_on_cran()
  skip_if_not_installed("geepack")
  skip_if_not_installed("clubSandwich")
  skip_if_not_installed("survival")
  lines <- readLines(test_path("..", "..", "vignettes", "running.Rmd"))
  ends <- which(lines == "```")
  made <- new.env(parent = globalenv())
  results <- lapply(grep("^```[{]r check-", lines), function(start) {
    expect_silent(eval(parse(text = lines[(start + 1):(min(ends[ends > start]) - 1)]), made))
  })
  pairs <- Filter(is.matrix, results)
  expect_length(pairs, 8)
  for (pair in pairs) expect_within(pair["ours", ], pair["theirs", ], 1e-3 * pair["theirs", 2])
})
