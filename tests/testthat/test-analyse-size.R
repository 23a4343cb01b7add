# A stepped wedge with a row of events out of `visits` for each cluster-period.
visits_trial <- function(visits) {
  design <- h2x2_design(
    risks = rbind(control = 0.3, new = 0.27), rho = 0.02, m_bar = 20, schedule = "wedge",
    periods = 5, cac = 0.8, decay = "none"
  )
  set.seed(1)
  data <- expand.grid(cluster = 1:12, period = 1:5)
  data$x <- as.integer(data$period > (data$cluster - 1) %% 4 + 1)
  data$visits <- visits
  data$y <- round(visits * plogis(-0.8 - 0.2 * data$x + rnorm(12, sd = 0.3) + rnorm(60, sd = 0.2)))
  list(data = data, plan = h2x2_power(design, 12))
}

test_that("totals of billions are analysed, and give the limit of ever larger totals", {
  analysed <- function(visits) {
    trial <- visits_trial(visits)
    h2x2_analyse(trial$data, trial$plan, total = "visits")
  }
  huge <- analysed(1e8)
  expect_text(printed(huge), "From 6,000,000,000 people in 12 clusters")
  shown <- c("estimate", "se")
  expect_equal(c(huge)[shown], c(analysed(1e6))[shown], tolerance = 1e-3)
})

test_that("rows that are alike are numbered alike, whatever their type", {
  set.seed(1)
  columns <- list(
    sample(c(0, -0, 1.5, NA), 5000, TRUE), sample(c(1:300, NA), 5000, TRUE),
    sample(c("a", "\u00e9", NA), 5000, TRUE), sample(c(TRUE, FALSE), 5000, TRUE)
  )
  keys <- do.call(paste, columns)
  expect_identical(group_index(columns), match(keys, unique(keys)))
  expect_identical(first_rows(group_index(columns)), which(!duplicated(keys)))
})

test_that("data that memory cannot hold give an error that try() catches", {
  skip_if_not(Sys.info()[["sysname"]] == "Linux" && nzchar(Sys.which("prlimit")))
  skip_if_not_installed("callr")
  # Room for the data and ever more, so that each stage is at some time the one to run out.
  outcomes <- callr::r(function() {
    rows <- seq_len(3e5) - 1L
    data <- data.frame(cluster = rows %% 100L, period = rows %/% 100L %% 2L, person = rows %/% 200L)
    data <- transform(data, x = cluster %% 2L, z = person %% 2L, y = stats::rnorm(3e5))
    design <- H2x2Factorial::h2x2_design(1, rho = 0.1, m_bar = 9, schedule = "baseline", cac = 0.8,
                                         iac = 0.5)
    plan <- H2x2Factorial::h2x2_power(design, 100)
    vapply(c(seq(15, 75, 15), 2000), FUN.VALUE = "", function(megabytes) {
      gc()
      pages <- scan("/proc/self/statm", quiet = TRUE)[1L]
      limit <- sprintf("--as=%.0f:", 4096 * pages + 2^20 * megabytes)
      system2("prlimit", c("--pid", Sys.getpid(), limit))
      on.exit(system2("prlimit", c("--pid", Sys.getpid(), "--as=unlimited:")))
      class(try(H2x2Factorial::h2x2_analyse(data, plan), silent = TRUE))[1L]
    })
  })
  expect_identical(outcomes[c(1, 6)], c("try-error", "h2x2_analysis"))
})

test_that("an outcome's unit and origin change nothing but those of its estimate", {
  plan <- h2x2_power(h2x2_design(0.3, rho = 0.1, m_bar = 2000, CV = 0.4), 20)
  data <- h2x2_data(plan, 1)
  usual <- h2x2_analyse(data, plan)
  for (unit in c(1e-149, 1e149)) {
    found <- h2x2_analyse(transform(data, y = unit * (y + 1e4)), plan)
    expect_equal(c(found$estimate / unit, found$p), c(usual$estimate, usual$p), tolerance = 1e-6)
  }
})
