test_that("the report holds what CONSORT and DELTA2 ask for", {
  design <- example_design(
    delta_x = 3, sigma2_y = 144, rho = c(0.05, 0.1), CV = 0.6, attrition = 0.15, pi_z = 0.4,
    r2_cluster = 0.3, within = "blocked"
  )
  plan <- h2x2_simulate(h2x2_clusters(design, power = 0.9), seed = 5)
  report <- h2x2_report(plan, "training", "reminders", "blood pressure", "clinics")
  expect_text(
    report, "Tian et al.", "10.1002/sim.9284", "controlled cluster-level effect", "level of 5%",
    "target power of 90%", "difference of 3 (standardised size 0.25)", "standard deviation of 12",
    "training (50%)", "reminders (40%)", "blocked", "(ICC) of 0.05", "variation of 0.6",
    "15% attrition", "30% of the variance", paste(plan$n[1] - 3, "degrees of freedom"),
    paste0("With ", plan$n[1], " clinics (", plan$n[1] / 2, " allocated"),
    format(plan$people[1], big.mark = ","), "20,000 simulated trials (seed 5)",
    paste("version", packageVersion("H2x2Factorial")), "| ICC  | Clusters |"
  )
  expect_lte(max(nchar(capture.output(h2x2_report(plan[1, ])))), getOption("width"))
  expect_identical(h2x2_report(through_csv(plan)), h2x2_report(plan))
})

test_that("the sensitivity table gives the effect that each test was sized for", {
  report <- h2x2_report(h2x2_clusters(example_design(), test = c("cluster", "interaction")))
  expect_text(gsub(" +", " ", report), "| cluster | 0.25 | - |", "| interaction | - | 0.3 |")
})

test_that("the report words every test and question, and refuses a row without a solution", {
  design <- h2x2_design(0.3, -0.3, 0.3, rho = 0.01, sizes = c(9, 20, 61), estimand = "natural")
  for (test in all_tests) {
    plans <- list(
      h2x2_power(design, 30, test), h2x2_effect(design, 30, test = test),
      h2x2_cluster_size(design, 30, test = test), h2x2_cheapest(design, 1:2, 3, test = test),
      h2x2_cheapest(design, 9, 3, budget = 999, test = test),
      h2x2_clusters(design, method = "simulation", test = test, nsim = 200, seed = 1)
    )
    for (plan in c(plans, list(do.call(rbind, plans)))) {
      expect_false(grepl("NA|NULL|NaN|character", h2x2_report(plan)))
    }
  }
  hopeless <- quietly_unreachable(h2x2_cluster_size(example_design(), c(6, 60)))
  expect_bad_argument(h2x2_report(hopeless), "plan", "first row")
  expect_text(h2x2_report(hopeless[2:1, ]), "out of reach")
})

skip_without_pandoc <- function() {
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
}

test_that("names stay plain text through R Markdown", {
  skip_without_pandoc()
  name <- paste(
    "<b>*a*</b> _b_ `r 1` [c](d) $e$ \\(f\\) \\g 5%s @h &amp; ~i~ ^j^",
    "k--l... https://example.org \"n\""
  )
  report <- h2x2_report(h2x2_power(example_design(), 20), outcome = paste0(name, "\n\n# o"))
  files <- tempfile(fileext = c(".md", ".html"))
  on.exit(unlink(files))
  writeLines(report, files[1])
  rmarkdown::pandoc_convert(
    files[1], "html", rmarkdown::from_rmarkdown(), files[2],
    options = "--wrap=none"
  )
  html <- gsub("&quot;", "\"", paste(readLines(files[2]), collapse = " "))
  expect_text(html, paste(gsub(">", "&gt;", gsub("<", "&lt;", gsub("&", "&amp;", name))), "# o"))
  expect_bad_argument(h2x2_report(h2x2_power(example_design(), 20), clusters = NA), "clusters")
})

test_that("the template knits to HTML and Word, with the report as prose", {
  skip_without_pandoc()
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  source <- file.path(folder, "size.Rmd")
  rmarkdown::draft(source, "sample-size", package = "H2x2Factorial", edit = FALSE)
  files <- rmarkdown::render(source, "all", envir = new.env(), quiet = TRUE)
  expect_setequal(basename(files), c("size.html", "size.docx"))
  html <- paste(readLines(file.path(folder, "size.html"), warn = FALSE), collapse = " ")
  expect_text(html, "<p>The trial has a hierarchical", "<table", "<img")
})
