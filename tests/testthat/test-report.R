squeezed <- function(text) gsub(" +", " ", text)
percent <- function(power) sprintf("%.1f%%", 100 * power)

test_that("the report holds what CONSORT and DELTA2 ask for", {
  use_counted_analyses()
  design <- example_design(
    delta_x = 3, delta_xz = NA, sigma2_y = 144, rho = c(0.05, 0.1), CV = 0.6, attrition = 0.15,
    pi_z = 0.4, r2_cluster = 0.3, within = "blocked"
  )
  plan <- h2x2_simulate(h2x2_clusters(design, power = 0.9), seed = 5)
  report <- h2x2_report(plan, "training", "reminders", "blood pressure", "clinics")
  expect_text(
    report, "Tian et al.", "10.1002/sim.9284", "the controlled one", "level of 5%",
    "target power of 90%", "difference of 3 (standardised size 0.25)", "standard deviation of 12",
    "training (50%)", "reminders (40%)", "blocked", "(ICC) of 0.05", "variation of 0.6",
    "15% attrition", "30% of the variance", paste(plan$n[1] - 3, "degrees of freedom"),
    paste0(plan$n[1], " clinics** (", plan$n[1] / 2, " allocated"), "No interaction between",
    format(plan$people[1], big.mark = ","), "20,000 simulated trials (seed 5)",
    paste("version", packageVersion("H2x2Factorial"))
  )
  expect_false(grepl("\\b0%|whole clinics,", report))
  expect_lte(max(nchar(capture.output(h2x2_report(plan[1, ])))), getOption("width"))
  expect_identical(h2x2_report(through_csv(plan)), h2x2_report(plan))
})

test_that("the report counts those recruited and analysed, in all and by group", {
  use_counted_analyses()
  design <- example_design(m_bar = 25, pi_z = 0.4, attrition = 0.2, cluster_attrition = 0.1)
  expect_text(
    squeezed(h2x2_report(h2x2_power(design, 40))), "**1,000 people**", "36 clusters and 720 people",
    "| Neither treatment | 300 | 216 |", "| Both treatments | 200 | 144 |", "34 degrees"
  )
  expect_text(h2x2_report(h2x2_power(example_design(m_bar = 21), 40)), "whole clusters is 2.")
})

test_that("the report describes one trial: its comparisons, what sets its size, what is short", {
  design <- example_design(delta_z = 0.08, m_bar = 20)
  tests <- c("cluster", "individual")
  alone <- h2x2_clusters(design, 0.9, test = tests)
  short <- h2x2_power(design, alone$n[1], "individual")$power
  expect_text(
    h2x2_report(alone, "coaching", "apps"),
    paste0(percent(short), " power to detect a difference of 0.08"),
    paste("falls short of the target of 90%, which needs", alone$n[2]),
    "effect of coaching sets the size"
  )
  together <- h2x2_report(h2x2_clusters(alone, one_trial = TRUE), "coaching", "apps")
  expect_text(
    together, paste0("**", alone$n[2], " clusters**"), "effect of apps sets the size",
    "in every comparison", paste("coaching would need", alone$n[1]), "interaction of 0.3 is assumed"
  )
  expect_false(grepl("falls short|Scenario", together))
})

test_that("sensitivity gives the power at the planned size, and the size that is needed", {
  design <- cbind(example_design(rho = c(0.05, 0.1)), Label = c("likely", "a|*b*"))
  plan <- h2x2_clusters(design, 0.9)
  kept <- h2x2_power(design, plan$n[1])$power
  expect_text(
    squeezed(h2x2_report(plan)), "| Scenario | ICC | Power | Clusters needed |",
    paste("|", c("likely", "a\\|\\*b\\*"), "|", plan$rho, "|", percent(kept), "|", plan$n, "|")
  )
  cheapest <- h2x2_cheapest(design, 500, 10)
  kept <- h2x2_power(replace(cheapest, c("n", "m_bar"), cheapest[1, c("n", "m_bar")]))$power
  expect_text(
    squeezed(h2x2_report(cheapest)), paste(percent(kept), "|", cheapest$n, "|", cheapest$m_bar, "|")
  )
  wide <- h2x2_cheapest(design, 500, 10, test = c("cluster", "individual"), one_trial = TRUE)
  expect_text(
    squeezed(h2x2_report(wide)), "| Scenario | ICC | Power, ", "| Scenario | Clusters needed |",
    paste("| likely |", wide$n[1], "|", wide$m_bar[1], "|")
  )
})

test_that("a margin is reported with its direction and its interval", {
  report <- function(margin_x, ..., better = NULL) {
    h2x2_report(h2x2_power(example_design(margin_x = margin_x, better = better), 80, ...))
  }
  expect_text(
    report(-0.1), "non-inferiority: the 95% confidence interval must lie above the margin"
  )
  expect_text(
    report(0.1, sides = 1, better = "higher"),
    "one-sided", "superiority by a margin: the 90% confidence interval"
  )
  expect_text(report(0.5), "must lie below the margin of 0.5")
})

test_that("the user's words reach every sentence and table", {
  design <- example_design(
    delta_x = c(4, 5), sd = 15, m_bar = c(9, 12), CV = 0.9, r2_cluster = 0.2,
    cluster_attrition = 0.1
  )
  plan <- h2x2_cheapest(design, 1:2, 1:2, test = c("cluster", "individual"), one_trial = TRUE)
  report <- h2x2_report(plan, "mHealth", "{x}", "BP", "wards", people = "patients", units = "mmHg")
  expect_text(
    report, "difference of 4 mmHg", "deviation of 15 mmHg", "| 5 mmHg", "| mHealth alone", "\\{x\\}"
  )
  expect_false(
    grepl(
      "\\bcluster|people|person|individual|[^\\\\][{]",
      sub("The calculation follows.*", "", report), TRUE
    )
  )
})

test_that("a plan has a compact table, which a chunk shows with its cautions", {
  use_counted_analyses()
  plan <- h2x2_clusters(cbind(example_design(rho = c(0.001, 0.1)), label = c("*a*", "b")))
  table <- h2x2_table(plan, clusters = "wards")
  expect_named(table, c("Label", "ICC", "Wards", "Of which treated", "People", "Power"))
  expect_identical(table$Power, percent(plan$power))
  expect_identical(h2x2_table(replace(plan, "n", 50))$Power, percent(h2x2_power(plan, 50)$power)) |>
    suppressMessages()
  skip_if_not_installed("knitr")
  knitted <- knitr::knit(text = c("```{r}", "plan", "plan[c('rho', 'n')]", "```"), quiet = TRUE)
  expect_text(
    squeezed(knitted), "| 1 | \\*a\\* | 0.001 |", "`m_bar = 50`", "few clusters", "## rho n"
  )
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
  expect_text(
    html, "<p>The trial has a hierarchical", "<table", "<img", "natural estimand", "due to text"
  )
})
