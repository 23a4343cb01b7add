test_that("a help page that sends to a vignette says how to get it", {
  pages <- vapply(tools::Rd_db("H2x2Factorial"), paste, "", collapse = "")
  skip_if(length(pages) == 0L, "The help is not installed")
  sending <- pages[grepl("vignette(", pages, fixed = TRUE)]
  expect_gt(length(sending), 3L)
  expect_identical(names(sending)[!grepl('Rcmd("build .")', sending, fixed = TRUE)], character())
})
