# Data as they are really kept.

skip_if_not_installed("nlme")
people <- pilot_people()
scores <- as.data.frame(nlme::MathAchieve)
every_100th <- seq(1, nrow(scores), 100)
risk_of <- function(y, ...) pilot(data.frame(y, people["cluster"]), "y", "cluster", ...)$p0

test_that("a far-out code is named, and is missing once declared", {
  clean <- pilot(scores[-every_100th, ], "MathAch", "School")
  for (code in c(999, -99, 99.9, 1234)) {
    coded <- scores
    coded$MathAch[every_100th] <- code
    expect_bad_argument(
      pilot(coded, "MathAch", "School"), "outcome", paste0("list(MathAch = ", code, ")")
    )
    expect_equal(pilot(coded, "MathAch", "School", na_values = code), clean)
  }
  expect_gt(pilot(coded, "MathAch", "School", na_values = list(MathAch = NA))$sigma2_y, 1e4)
  coded <- transform(scores, SES = replace(SES, 1:6, c(998, 999, -9)))
  expect_bad_argument(pilot(coded, "MathAch", "School", "SES"), "covariates", "c(-9, 998, 999)")
  expect_equal(
    pilot(coded, "MathAch", "School", "SES", na_values = list(SES = c(-9, 998, 999))),
    pilot(scores[-(1:6), ], "MathAch", "School", "SES")
  )
  expect_bad_argument(risk_of(replace(people$event, 1:3, 9)), "outcome", "has 9")
  expect_bad_argument(risk_of(people$event, na_values = list(Y = 9)), "na_values", "\"Y\"")
})

test_that("skewed data without codes are left alone", {
  set.seed(1)
  for (i in 1:30) {
    y <- switch(i %% 3 + 1, round(rlnorm(114, 2, 1)), rlnorm(114, 0, 2), round(rt(114, 3), 1))
    expect_equal(pilot(data.frame(y, people["cluster"]), "y", "cluster")$m_bar, 19)
  }
})

test_that("labels that say missing are named, and labelled categories are never measurements", {
  skip_if_not_installed("haven")
  scores$MathAch <- haven::labelled(replace(scores$MathAch, 1, -99), c(Refused = -99))
  expect_bad_argument(pilot(scores, "MathAch", "School"), "outcome", "-99 (\"Refused\")")
  expect_equal(
    pilot(scores, "MathAch", "School", na_values = "refused")$m_bar, (nrow(scores) - 1) / 160
  )
  labels <- c(Yes = 1, No = 2, `Don't know` = 9)
  asked <- haven::labelled(replace(2 - people$event, 1:4, 9), labels)
  expect_bad_argument(risk_of(asked), "outcome", "Don't know")
  expect_equal(risk_of(asked, na_values = 9), mean(people$event[-(1:4)]))
  graded <- haven::labelled(rep_len(1:3, 114), c(Mild = 1, Moderate = 2, Severe = 3))
  expect_bad_argument(risk_of(graded), "outcome", "categories")
  expect_equal(risk_of(graded, event = c("moderate", "Severe")), 2 / 3)
  ends <- haven::labelled(rep_len(0:10, 114), c(`No pain` = 0, Worst = 10))
  expect_null(risk_of(ends))
})

test_that("a plain negative is never the event, and words that do not settle it stop", {
  skip_if_not_installed("haven")
  worded <- function(yes, no) ifelse(people$event == 1, yes, no)
  settled <- list(
    worded("Infected", "No"), worded("1. Yes", "2. No"), worded("Yes", "none"), worded("Y", "N"),
    worded("Infected", "Not infected"), worded("Fell", "Did not fall"), worded("1", "0"),
    factor(worded("Fell", "No")), haven::labelled(worded(1, 2), c(Fell = 1, No = 2)),
    haven::labelled(worded(0, 1), c(Yes = 0, No = 1)), replace(worded("yes", "no"), 2, " YES")
  )
  risks <- vapply(settled, function(y) expect_silent(risk_of(y)), 0)
  expect_equal(risks, mean(people$event) + c(rep(0, 10), (1 - people$event[2]) / 114))
  for (pair in list(c("Died", "Alive"), c("Ill", "Well"), c("Infected", "Uninfected"), 2:1)) {
    y <- worded(pair[1], pair[2])
    expect_bad_argument(risk_of(y), "outcome", "Give it as `event`")
    expect_equal(risk_of(y, event = pair[1]), mean(people$event))
  }
  expect_equal(risk_of(haven::labelled(people$event, c(Alive = 0, Died = 1))), mean(people$event))
  stray <- replace(worded("Ill", "Well"), 1:9, "ill.")
  expect_bad_argument(risk_of(stray, event = "Ill"), "outcome", "\"ill.\"")
  expect_equal(risk_of(worded("Died", "Alive"), event = "alive"), 1 - mean(people$event))
  expect_bad_argument(risk_of(worded("Died", "Alive"), event = "Dead"), "event", "\"Died\"")
})

test_that("bit64's integers are numbers", {
  skip_if_not_installed("bit64")
  whole <- transform(
    people, y = replace(round(1e3 * y), 1:20, NA), event = replace(event, 1:20, NA)
  )
  stored <- whole
  stored[c("y", "event")] <- lapply(whole[c("y", "event")], bit64::as.integer64)
  stored$cluster <- bit64::as.integer64("9007199254740992000") + whole$cluster
  expect_true(any(whole$y < 0, na.rm = TRUE))
  expect_equal(pilot(stored, "y", "cluster"), pilot(whole, "y", "cluster"))
  expect_equal(pilot(stored, "event", "cluster")$p0, mean(whole$event, na.rm = TRUE))
})

test_that("numbers stored as text, and levels with stray spaces, are read as meant", {
  plain <- pilot(people, "y", "cluster", "before")
  typed <- transform(
    people, y = paste0(" ", y), before = chartr(".", ",", before),
    cluster = factor(paste0(cluster, c("", " ")))
  )
  expect_equal(pilot(typed, "y", "cluster", "before"), plain, tolerance = 1e-6)
  typed$before[3] <- "<5"
  expect_bad_argument(pilot(typed, "y", "cluster", "before"), "covariates", "row 3")
})

test_that("several columns make a cluster, and rows may be events out of a total", {
  skip_if_not_installed("geepack")
  expect_within(pilot(geepack::respiratory, "outcome", c("center", "id"))$rho, 0.53, 0.005)
  skip_if_not_installed("lme4")
  herds <- lme4::cbpp
  cattle <- data.frame(
    herd = rep(herds$herd, herds$size),
    ill = sequence(herds$size) <= rep(herds$incidence, herds$size)
  )
  parts <- as.data.frame(lme4::VarCorr(lme4::lmer(ill ~ (1 | herd), cattle)))$vcov
  design <- pilot(herds, "incidence", "herd", total = "size")
  expect_within(c(design$p0, design$rho), c(99 / 842, parts[1] / sum(parts)), 1e-5)
  expect_text(
    pilot_message(herds, "incidence", "herd"), "a measurement", "`exposure`", "`total`"
  )
  expect_bad_argument(pilot(herds, "size", "herd", total = "incidence"), "total", "less than")
})

test_that("`arm` takes an effect out of the ICC, and the first arm gives the risk", {
  set.seed(1)
  trial <- draw_people(rep(20, 30), 15, 0.05, effects = c(1, 0, 0))
  model <- nlme::lme(y ~ x, trial, ~ 1 | cluster)
  between <- nlme::getVarCov(model)[1]
  expect_within(
    pilot(trial, "y", "cluster", arm = "x")$rho, between / (between + model$sigma^2), 1e-5
  )
  trial <- transform(trial, y = y > 1, x = c("placebo", "active")[x + 1])
  expect_equal(pilot(trial, "y", "cluster", arm = "x")$p0, mean(trial$y[trial$x == "placebo"]))
})

test_that("the user's own ICC drops the pilot's upper limit", {
  expect_null(pilot(scores, "MathAch", "School", rho = 0.02)$rho_upper)
  expect_text(pilot_message(scores, "MathAch", "School", rho = 0.02), "rho_upper is dropped")
  expect_identical(pilot(scores, "MathAch", "School", rho = 0.02, rho_upper = 0.1)$rho_upper, 0.1)
})

test_that("a plan has the adjusted variances, even if a covariate raises one", {
  set.seed(1)
  trial <- draw_people(rep(20, 30), 0, 0.05)
  own <- rnorm(600)
  trial <- transform(trial, y = y + own, w = own + rnorm(30)[cluster])
  model <- nlme::lme(y ~ w, trial, ~ 1 | cluster)
  design <- pilot(trial, "y", "cluster", "w")
  expect_within(
    with(design, sigma2_y * c(rho * (1 - r2_cluster), (1 - rho) * (1 - r2_individual))),
    c(nlme::getVarCov(model)[1], model$sigma^2), 1e-4
  )
  expect_text(pilot_message(trial, "y", "cluster", "w"), "raise the variance between")
})

test_that("covariates that are constant within clusters are counted", {
  use_counted_analyses()
  schools <- c("Size", "Sector", "PRACAD", "DISCLIM")
  both <- merge(scores, nlme::MathAchSchool[c("School", schools)])
  design <- pilot(
    both, "MathAch", "School", schools, delta_x = 3.5, estimand = "natural", rho_upper = NA
  )
  expect_identical(c(design$cluster_covariates, h2x2_clusters(design)$n), c(4, 20))
  expect_within(h2x2_power(design, 16)$power, 0.66, 0.005)
  expect_identical(pilot(both, "MathAch", "School", c("SES", "Sector"))$cluster_covariates, 1)
  few <- both[both$School %in% unique(both$School)[1:12], ]
  expect_text(pilot_message(few, "MathAch", "School", "SES"), "so small a pilot")
  expect_text(
    h2x2_report(h2x2_clusters(pilot(few, "MathAch", "School", "SES", delta_x = 2))), "small pilot"
  )
})
