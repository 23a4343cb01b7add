skip_if_not_installed("nlme")

people <- pilot_people()

test_that("the ICC and its upper limit are the reference values", {
  schools <- pilot(nlme::MathAchieve, "MathAch", "School")
  expect_within(c(schools$rho, schools$rho_upper), c(0.1803518, 0.2213169), 1e-7)
  expect_equal(schools$m_bar, 7185 / 160)
  skip_if_not_installed("lme4")
  dyes <- pilot(lme4::Dyestuff, "Yield", "Batch")
  expect_within(c(dyes$rho, dyes$rho_upper), c(0.4184876, 0.8478769), 1e-6)
  expect_identical(pilot(lme4::Dyestuff2, "Yield", "Batch")$rho, 0)
})

test_that("covariates give the shares that lmer() finds explained", {
  skip_if_not_installed("lme4")
  variances <- function(model) {
    as.data.frame(lme4::VarCorr(lme4::lmer(model, nlme::MathAchieve)))$vcov
  }
  plain <- variances(MathAch ~ (1 | School))
  design <- pilot(nlme::MathAchieve, "MathAch", "School", c("SES", "Sex"))
  expect_within(
    c(design$r2_cluster, design$r2_individual),
    1 - variances(MathAch ~ SES + Sex + (1 | School)) / plain, 1e-4
  )
  expect_equal(design$sigma2_y, sum(plain), tolerance = 1e-4)
})

test_that("the form of the data does not matter", {
  plain <- pilot(people, "y", "cluster", "before")
  same <- function(data, covariates = "before") {
    expect_equal(pilot(data, "y", "cluster", covariates), plain, tolerance = 1e-4)
  }
  same(transform(people, cluster = paste("Clinic", cluster)))
  same(transform(people, cluster = factor(cluster, 9:1), y = y + 1e9))
  same(transform(people, again = 2 * before), c("before", "again"))
  gaps <- transform(
    people[1:3, ], y = c(NA, 1, 1), cluster = c("1", " ", "2"), before = c(1, 1, NaN)
  )
  same(rbind(people, gaps))
  expect_text(
    pilot_message(rbind(people, gaps), "y", "cluster", "before"), "Dropped 3 rows", "rho_upper = NA"
  )
  odd <- setNames(people[c("y", "cluster", "before")], c("BP (mmHg)", "2nd site", "y"))
  expect_equal(pilot(odd, "BP (mmHg)", "2nd site", "y"), plain)

  skip_if_not_installed("haven")
  file <- tempfile(fileext = ".sav")
  on.exit(unlink(file))
  coded <- rbind(people, transform(people[1, ], y = -99))
  coded$y <- haven::labelled_spss(coded$y, c(Refused = -99), na_values = -99)
  coded$cluster <- haven::labelled(coded$cluster, setNames(1:6, LETTERS[1:6]))
  coded$event <- haven::labelled(2 - coded$event, c(Yes = 1, No = 2))
  haven::write_sav(coded, file)
  same(haven::read_sav(file, user_na = TRUE))
  expect_equal(
    pilot(haven::read_sav(file)[seq_len(nrow(people)), ], "event", "cluster")$p0, mean(people$event)
  )
})

test_that("an outcome of two values gives a risk, and the message names the event", {
  event <- people$event == 1
  forms <- list(
    event, 1 * event, ifelse(event, "Yes", "No"), factor(1 * event, labels = c("not ill", "ill"))
  )
  for (form in forms) {
    design <- pilot(data.frame(form, people["cluster"]), "form", "cluster", delta_x = -0.1)
    expect_equal(c(design$p0, design$sigma2_y), c(mean(event), NA))
  }
  expect_text(
    pilot_message(data.frame(form, people["cluster"]), "form", "cluster"), "event is \"ill\""
  )
  expect_gt(h2x2_clusters(design)$n, 4)
})

test_that("accents are read in any encoding that R knows them to have", {
  expected <- pilot(people, "event", "cluster")
  for (yes in c("s\u00ed", "s\xc3\xad", iconv("s\u00ed", "UTF-8", "latin1"))) {
    data <- transform(people, event = c("no", yes)[event + 1], cluster = paste0(yes, cluster))
    expect_equal(pilot(data, "event", "cluster"), expected)
    expect_equal(pilot(data[order(-people$event), ], "event", "cluster")$p0, expected$p0)
    data$event[1] <- "?"
    expect_bad_argument(pilot(data, "event", "cluster"), "outcome", "have two values")
    expect_equal(
      pilot(transform(data, z = c("no", yes)[z + 1]), "y", "cluster", "z"),
      pilot(people, "y", "cluster", "z"),
      tolerance = 1e-6
    )
  }
})

test_that("arguments override the estimates", {
  estimated <- pilot(people, "y", "cluster")
  design <- pilot(people, "y", "cluster", delta_x = 1:2, m_bar = 50, sd = 3, rho_upper = NA)
  expect_identical(design$sigma2_y, c(9, 9))
  expect_identical(
    c(design$m_bar[1], design$CV[1], design$rho[1]), c(50, estimated$CV, estimated$rho)
  )
  expect_true(all(is.na(c(design$sizes, design$rho_upper))))
})

test_that("slips get their cause", {
  expect_bad_argument(pilot(people, "y", "Clustr"), "cluster", "Did you mean \"cluster\"?")
  expect_bad_argument(pilot(people, "pressure", "cluster"), "outcome", "\"before\"")
  expect_bad_argument(pilot(people, no_such_object, "cluster"), "outcome", "in quotes")
  expect_bad_argument(pilot(people, people$y, "cluster"), "outcome", "name of a column")
  expect_bad_argument(pilot(people[people$cluster < 3, ], "y", "cluster"), "cluster", "too few")
  expect_bad_argument(pilot(people, "y", "before"), "cluster", "not the people")
  expect_bad_argument(pilot(people, "x", "cluster"), "outcome", "never varies")
  expect_bad_argument(pilot(transform(people, y = cluster), "y", "cluster"), "outcome", "within a")
  worded <- transform(people, y = cut(y, 3))
  expect_bad_argument(pilot(worded, "y", "cluster"), "outcome", "numeric")
  expect_bad_argument(pilot(transform(people, y = y / z), "y", "cluster"), "outcome", "infinite")
  expect_bad_argument(pilot(people, "y", "cluster", "x"), "covariates", "never varies")
  expect_bad_argument(pilot(people, "y", "cluster", "y"), "covariates", "another column")
  expect_bad_argument(pilot(people, "event", "cluster", "before"), "covariates", "binary")
  expect_bad_argument(pilot(people, "y", "cluster", sigma = 2), "sigma", "`sd`")
  expect_bad_argument(pilot(people, "y", "cluster", power = 0.9), "power", "h2x2_clusters()")
  expect_bad_argument(pilot(people, "y", "cluster", "before", "z"), "...", "c()")
  expect_bad_argument(pilot(as.matrix(people), "y", "cluster"), "data", "data frame")
})
