# Adjusted fits, one by one beside other packages' and plain R's.

for (package in c("lme4", "lmerTest", "geepack", "emmeans")) skip_if_not_installed(package)
exact <- lme4::lmerControl("bobyqa", optCtrl = list(rhoend = 1e-10), check.conv.singular = "ignore")
laplace <- lme4::glmerControl(
  "bobyqa", tolPwrss = 1e-12, optCtrl = list(rhoend = 1e-9), check.conv.singular = "ignore"
)
tight <- geepack::geese.control(epsilon = 1e-10, maxit = 200)
mixed_fit <- function(model) list(estimates = lme4::fixef(model), covariance = vcov(model))
quietly <- function(code) suppressMessages(suppressWarnings(code))

# `check(by)` so many times, without subgroups and with them in turn.
in_turn <- function(quick, full, check) {
  for (i in seq_len(case_count(quick, full))) check(list(NULL, "sex")[[2 - i %% 2]])
}

test_that("linear mixed models are lmer's, under every clustering", {
  use_counted_analyses()
  set.seed(1)
  for (layers in names(adjusted_layers)) in_turn(2, 40, function(by) {
    trial <- awkward_adjusted("means", layers)
    model <- adjusted_model(trial, by)
    theirs <- quietly(lme4::lmer(
      reformulate(c("0", "terms", random_terms(trial)), "y"), model$data, control = exact
    ))
    ours <- h2x2_analyse(trial$data, trial$plan, covariates = adjusting, subgroup = by)
    expect_lt(adjusted_gap(ours, mixed_fit(theirs), trial, model), 1e-4)
    arms <- if (layers == "plain") length(unique(trial$data$x)) else 2
    expect_identical(ours$df[1], length(unique(model$data$cluster)) - arms - 3)
  })
})

test_that("Satterthwaite's tests, and those of interaction, are lmerTest's", {
  set.seed(2)
  in_turn(6, 200, function(by) {
    trial <- awkward_adjusted("means", analysis = "satterthwaite")
    model <- adjusted_model(trial, by)
    theirs <- quietly(lmerTest::lmer(y ~ 0 + terms + (1 | cluster), model$data, control = exact))
    ours <- h2x2_analyse(trial$data, trial$plan, covariates = adjusting, subgroup = by)
    expect_lt(adjusted_gap(ours, mixed_fit(theirs), trial, model), 1e-4)
    weights <- cell_weights(trial, model)
    weights <- cbind(weights, matrix(0, nrow(weights), ncol(model$data$terms) - ncol(weights)))
    tests <- lmerTest::contest(theirs, weights, joint = FALSE)
    expect_within(c(ours$df / tests$df - 1, ours$p - tests$`Pr(>|t|)`), 0 * c(ours$p, ours$p), 2e-3)
    if (!is.null(by)) {
      gap <- lmerTest::contest1D(theirs, weights[2, ] - weights[1, ])
      expect_within(ours$p_interaction[1], gap$`Pr(>|t|)`, 1e-3)
    }
  })
})

test_that("logistic mixed models are glmer's", {
  set.seed(3)
  in_turn(2, 60, function(by) {
    trial <- awkward_adjusted("risks", analysis = "glmm", measure = "odds ratio")
    model <- adjusted_model(trial, by)
    theirs <- quietly(lme4::glmer(y ~ 0 + terms + (1 | cluster), model$data, binomial, laplace))
    ours <- h2x2_analyse(trial$data, trial$plan, covariates = adjusting, subgroup = by)
    expect_lt(adjusted_gap(ours, mixed_fit(theirs), trial, model), 2e-3)
  })
})

test_that("conditional estimating equations are geeglm's", {
  use_counted_analyses()
  set.seed(4)
  cases <- list(
    means = list("difference", gaussian()), risks = list("odds ratio", binomial()),
    rates = list("rate ratio", poisson())
  )
  for (outcome in names(cases)) in_turn(2, 60, function(by) {
    trial <- awkward_adjusted(
      outcome, analysis = "gee", correction = FALSE, measure = cases[[outcome]][[1]]
    )
    model <- adjusted_model(trial, by)
    model$data$time <- if (outcome == "rates") log(model$data$exposure) else 0
    ours <- h2x2_analyse(
      trial$data, trial$plan, covariates = adjusting, subgroup = by, conditional = TRUE
    )
    theirs <- geepack::geeglm(
      y ~ 0 + terms + offset(time), cases[[outcome]][[2]], model$data, id = cluster,
      corstr = if (working_of(ours) > 0) "exchangeable" else "independence",
      control = tight
    )
    fit <- list(estimates = coef(theirs), covariance = vcov(theirs))
    expect_lt(adjusted_gap(ours, fit, trial, model), 1e-5)
  })
})

test_that("standardised means have the corrected sandwich of plain R, on every scale", {
  use_counted_analyses()
  set.seed(5)
  families <- list(means = gaussian(), risks = binomial(), rates = poisson())
  cases <- rbind(
    expand.grid(outcome = "risks", measure = outcomes$binary$measures, layers = "plain"),
    expand.grid(outcome = "rates", measure = outcomes$count$measures, layers = "plain"),
    expand.grid(outcome = "risks", measure = "risk ratio", layers = names(adjusted_layers)[2:4]),
    expand.grid(outcome = "means", measure = "difference", layers = c("plain", "cohort"))
  )
  for (case in asplit(as.matrix(cases), 1)) in_turn(2, 30, function(by) {
    is_observed <- case[["layers"]] == "plain" && runif(1) < 0.4
    trial <- awkward_adjusted(
      case[["outcome"]], case[["layers"]], analysis = "gee", measure = case[["measure"]],
      observed = if (is_observed) "q"
    )
    model <- adjusted_model(trial, by)
    ours <- h2x2_analyse(trial$data, trial$plan, covariates = adjusting, subgroup = by)
    family <- families[[case[["outcome"]]]]
    fit <- dense_gee(
      model$data, family, model$data$terms, if (trial$layers != "plain") working_of(ours)
    )
    wanted <- make.link(link_names[[case[["measure"]]]])
    fit <- plain_standardised(fit, trial, model, family, wanted, is_observed)
    expect_lt(adjusted_gap(ours, fit, trial, model), 1e-5)
    groups <- summary(ours)[[if (is.null(by)) "groups" else "subgroups"]]
    if (case[["outcome"]] != "means") {
      expect_within(na.omit(groups$standardised), wanted$linkinv(fit$estimates), 1e-7)
    }
  })
})

test_that("risk ratios and differences can be conditional too", {
  set.seed(6)
  for (measure in c("risk ratio", "difference")) {
    trial <- awkward_adjusted("risks", measure = measure)
    model <- adjusted_model(trial, covariates = adjusting[3:4])
    ours <- h2x2_analyse(model$data, trial$plan, covariates = adjusting[3:4], conditional = TRUE)
    fit <- dense_gee(model$data, binomial(link_names[[measure]]), model$data$terms)
    expect_lt(adjusted_gap(ours, fit, trial, model), 1e-5)
  }
})

test_that("hundreds of pairs are fitted as by lmer and by plain R", {
  use_counted_analyses()
  pairs <- case_count(60, 250)
  design <- h2x2_design(means = rbind(a = 0, b = 0.2), rho = 0.1, m_bar = 5, CV = 0.3)
  plan <- h2x2_power(design, 2 * pairs)
  data <- transform(h2x2_data(plan, 1), pair = paste("pair", cluster %% pairs))
  data$y <- data$y + sin(data$cluster %% pairs)
  ours <- h2x2_analyse(data, plan, covariates = "pair")
  theirs <- lme4::lmer(y ~ x + pair + (1 | cluster), data, control = exact)
  expect_within(c(ours$estimate, ours$se), coef(summary(theirs))[2, 1:2], 1e-6)
  expect_identical(ours$df, pairs - 1)
  fit <- dense_gee(data, gaussian(), model.matrix(~ x + pair, data))
  ours <- h2x2_analyse(data, transform(plan, analysis = "gee"), covariates = "pair")
  expect_within(c(ours$estimate, ours$se^2), c(fit$estimates[2], fit$covariance[2, 2]), 1e-7)
})

test_that("pairs with no events or only events give the limit of plain R's fit", {
  for (outcome in list(list(risks = rbind(a = 0.3, b = 0.2), rho = 0.05),
                       list(rates = rbind(a = 0.3, b = 0.2), cv_rate = 0.3))) {
    plan <- h2x2_power(do.call(h2x2_design, c(outcome, m_bar = 8, CV = 0.4)), 60)
    set.seed(1)
    data <- transform(h2x2_data(plan, 1), pair = factor(cluster %% 30))
    data$age <- 2000 + rnorm(nrow(data))
    data$y[data$pair %in% 1:2] <- 0
    data$y[data$pair == 3] <- 1
    trial <- list(data = data, groups = c("a:p", "b:p"), weights = rbind(c(-1, 1), c(-1, 1)))
    model <- adjusted_model(trial, covariates = c("pair", "age"))
    ours <- h2x2_analyse(data, plan, covariates = c("pair", "age"))
    family <- if (is.null(outcome$rates)) binomial() else poisson()
    fit <- dense_gee(model$data, family, model$data$terms, steps = 22)
    fit <- plain_standardised(fit, trial, model, family, make.link(link_names[[plan$measure]]))
    expect_lt(adjusted_gap(ours[c(1, 1), ], fit, trial, model), 1e-5)
    expect_text(printed(ours), "of the 30 categories of \"pair\" everyone has the same outcome")
  }
  expect_bad_argument(
    h2x2_analyse(data, plan, covariates = "pair", measure = "difference", conditional = TRUE),
    "covariates", "A standardised GEE can take it"
  )
})

test_that("strata whose rates differ widely are fitted from a start without correlation", {
  plan <- h2x2_power(
    h2x2_design(rates = rbind(usual = 2, b = 1), cv_rate = 0.2, m_bar = 10), 20, correction = FALSE
  )
  cluster <- rep(1:20, c(40, 40, 5, 5, rep(10, 16)))
  set.seed(1)
  data <- data.frame(cluster, x = cluster %% 2, site = c("big", "small")[1 + (cluster > 4)])
  data$y <- rpois(length(cluster), ifelse(cluster > 4, 1, 30) * rlnorm(20, sd = 0.1)[cluster])
  ours <- h2x2_analyse(data, plan, covariates = "site", exposure = 1)
  theirs <- geepack::geeglm(
    y ~ x + site, poisson, data, id = cluster, control = tight,
    corstr = if (working_of(ours) > 0) "exchangeable" else "independence"
  )
  expect_within(c(coef(ours), ours$se), unlist(coef(summary(theirs))[2, 1:2]), 1e-6)
})

test_that("Oats, by blocks, and MathAchieve, by sex, agree with emmeans", {
  skip_if_not_installed("nlme")
  agrees <- function(ours, grid, ...) {
    theirs <- summary(emmeans::contrast(grid, "trt.vs.ctrl", ...), infer = TRUE, adjust = "none")
    shown <- c("estimate", "lower.CL", "upper.CL", "SE", "df", "p.value")
    expect_equal(
      unname(c(ours)[c("estimate", "lower", "upper", "se", "df", "p")]), unname(c(theirs)[shown]),
      tolerance = 1e-3
    )
  }
  oats <- as.data.frame(nlme::Oats)[-c(3, 17, 40), ]
  design <- h2x2_design(
    means = matrix(1:3, dimnames = list(levels(oats$Variety))), sd = 20, rho = 0.5, m_bar = 4
  )
  model <- lmerTest::lmer(
    yield ~ Variety + Block + nitro + (1 | Block:Variety), oats, control = exact
  )
  agrees(
    h2x2_analyse(
      oats, h2x2_power(design, 18, analysis = "satterthwaite"), outcome = "yield",
      cluster = c("Block", "Variety"), arm = "Variety", covariates = c("Block", "nitro")
    ),
    quietly(emmeans::emmeans(model, "Variety", lmer.df = "satterthwaite"))
  )

  schools <- merge(as.data.frame(nlme::MathAchieve), nlme::MathAchSchool[c("School", "Sector")])
  design <- h2x2_design(means = rbind(Public = 12, Catholic = 14), sd = 7, rho = 0.2, m_bar = 45)
  ours <- h2x2_analyse(
    schools, h2x2_power(design, 160, analysis = "satterthwaite"), outcome = "MathAch",
    cluster = "School", arm = "Sector", covariates = c("SES", "MEANSES", "Minority"),
    subgroup = "Sex"
  )
  model <- lmerTest::lmer(
    MathAch ~ Sector * Sex + SES + MEANSES + Minority + (1 | School), schools, control = exact
  )
  agrees(
    ours, emmeans::emmeans(model, ~ Sector | Sex, lmer.df = "satterthwaite", lmerTest.limit = 1e4)
  )
  expect_within(ours$p_interaction[1], anova(model)["Sector:Sex", "Pr(>F)"], 1e-4)
})

test_that("respiratory and seizure, with their baselines, agree with geeglm and glmer", {
  design <- h2x2_design(
    risks = rbind(P = 0.4, A = 0.6), measure = "odds ratio", rho = 0.5, m_bar = 4
  )
  data <- transform(geepack::respiratory, patient = 100 * center + id, active = treat == "A")
  analyse <- function(...) {
    h2x2_analyse(
      data, h2x2_power(design, 100, correction = FALSE, ...), outcome = "outcome", arm = "treat",
      cluster = c("center", "id"), covariates = c("baseline", "age", "center"), conditional = TRUE
    )
  }
  same <- function(ours, theirs, tolerance) {
    expect_within(c(coef(ours), ours$se), unlist(coef(summary(theirs))[2, 1:2]), tolerance)
  }
  same(analyse(), tolerance = 1e-6, geepack::geeglm(
    outcome ~ active + baseline + age + center, binomial, data, id = patient,
    corstr = "exchangeable", control = tight
  ))
  same(analyse(analysis = "glmm"), tolerance = 1e-3, lme4::glmer(
    outcome ~ active + baseline + scale(age) + center + (1 | patient), data, binomial, laplace
  ))

  # One row for each patient, with the seizures of eight weeks.
  data <- transform(geepack::seizure, y = y1 + y2 + y3 + y4, weeks = 8, patient = 1:59)
  data$before <- log(data$base)
  plan <- h2x2_power(n = 59, correction = FALSE, h2x2_design(
    rates = rbind(placebo = 4, progabide = 3), cv_rate = 0.5, m_bar = 4, follow_up = 2
  ))
  ours <- h2x2_analyse(
    data, plan, cluster = "patient", arm = "trt", exposure = "weeks",
    covariates = c("before", "age")
  )
  same(ours, geepack::geeglm(y ~ trt + before + age, poisson, data, id = patient), 1e-6)
})
