read_release <- function(version) {
  readRDS(test_path("fixtures", paste0("release-", version, ".rds")))
}

expect_as_recorded <- function(now, recorded) {
  expect_named(now, names(recorded))
  now <- lapply(now, function(x) if (inherits(x, "h2x2_plan")) in_format_1(x) else x)
  exact <- c("n", "n_treated", "m_bar", "sim_power", "sim_type1", "singular", "failed", "seed")
  for (name in names(recorded)) {
    expect_equal(now[[name]], recorded[[name]], tolerance = 1e-11, label = name)
    counted <- intersect(exact, names(recorded[[name]]))
    expect_identical(now[[name]][counted], recorded[[name]][counted], label = name)
  }
}

test_that("every call recorded with 3.0.0 returns its frame, and its simulated trials exactly", {
  use_counted_analyses()
  recorded <- read_release("3.0.0")
  now <- expect_silent(released_calls())
  # Where a budget buys a power of 1 to rounding, the last bit picks among equally good designs.
  tied <- recorded$budget$power > 1 - 1e-13
  expect_true(all((now$budget$power > 1 - 1e-13 & now$budget$cost <= now$budget$budget)[tied]))
  now$budget[tied, names(recorded$budget)] <- recorded$budget[tied, ]
  expect_as_recorded(now, recorded)
})

test_that("every call recorded with 3.1.0 does too", {
  use_counted_analyses()
  recorded <- read_release("3.1.0")
  # It kept the natural effect of Z as it chose an allocation, and so moved the four means.
  recorded$allocated$delta_z <- with(
    recorded$allocated, delta_z + (estimand == "natural") * (pi_x - 0.5) * delta_xz
  )
  expect_as_recorded(expect_silent(released_calls_3_1()), recorded)
})

test_that("every call, fit and link recorded with 3.2.0 does too", {
  use_counted_analyses()
  recorded <- read_release("3.2.0")
  # Where a design must now say that nothing decays, it gains a column for that.
  without_decay <- function(x) if (all(x$decay == "none")) replace(x, "decay", NULL) else x
  expect_as_recorded(lapply(expect_silent(released_calls_3_2()), without_decay), recorded$calls)
  fits <- expect_silent(released_fits_3_2())
  # Its logistic model stopped 4e-6 short of the ICC that plain R finds at the Laplace maximum.
  is_short <- names(fits) == "analysis.glmm"
  expect_equal(fits[!is_short], recorded$fits[!is_short], tolerance = 1e-6)
  expect_equal(fits[is_short], recorded$fits[is_short], tolerance = 1e-5)
  expect_equal(fits$analysis.glmm$correlations, c(cluster = 0.0658254874), tolerance = 1e-7)
  skip_if_not_installed("shiny")
  links <- lapply(readLines(test_path("fixtures", "links-3.2.0.txt")), read_address)
  expect_length(unlist(lapply(links, `[`, c("ignored", "absent"))), 0L)
  plans <- lapply(links, function(link) without_decay(answer_to(link$visit)$plan))
  expect_equal(lapply(plans, function(plan) plan[!names(plan) %in% about_columns]), recorded$links)
})

test_that("an analysis stored by 3.2.0 prints with its notes", {
  stored <- readRDS(test_path("fixtures", "analysis-3.2.0.rds"))
  expect_text(printed(stored), "1,680 people in 96 clusters", "-6.767", "by Holm's method")
})
