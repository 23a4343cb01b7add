test_that("some kind has each part that is asked for, as a misspelt one would just be left out", {
  objects <- mget(ls(topenv(environment(ask))), topenv(environment(ask)))
  code <- unlist(lapply(Filter(function(x) is.function(x) || is.list(x), objects), deparse, 500L))
  asked <- unlist(regmatches(code, gregexpr("\\bask(_all|_each)?\\([^\"]*\"\\w+", code)))
  asked <- unique(sub(".*\"", "", asked))
  expect_gt(length(asked), 50L)
  expect_identical(setdiff(asked, unlist(lapply(do.call(c, all_kinds()), names))), character())
})

test_that("each row has its own kinds, and a clustering speaks before a form", {
  design <- function(...) h2x2_design(..., rho = 0.05, m_bar = 20)
  doctors <- function(...) design(0.3, subcluster_size = 5, rho_subcluster = 0.1, ...)
  rows <- read_design(name = "x", rbind(
    design(0.3), design(0.1, p0 = 0.3), doctors(), doctors(z_unit = "subcluster"),
    design(means = rbind(a = 1, b = 2), schedule = "crossover", cac = 0.8),
    design(0.3, schedule = "baseline", cac = 0.8, iac = 0.5)
  ))
  kinds <- function(all) names(all)[kind_index(rows, all)]
  expect_identical(
    kinds(clusterings), c("plain", "plain", "subclusters", "split", "periods", "cohort")
  )
  expect_identical(kinds(forms)[c(1, 2, 5)], c("differences", "changes", "table"))
  expect_identical(takes(rows, "sd_z"), c(TRUE, rep(FALSE, 5)))
  expect_match(ask(take_rows(rows, 5L), "arms"), "the sequences")
})
