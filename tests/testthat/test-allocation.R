# An allocation as a record, in print and in a protocol.

constrained <- function(seed = 1, data = some_clinics(12)) {
  h2x2_randomise(data, blocked_plan(), strata = "region", balance = c(years = "age"), seed = seed)
}

test_that("stored allocations open, and their calls give them again", {
  for (stored in readRDS(test_path("fixtures", "allocations-3.3.0.rds"))) {
    allocation <- stored$allocation
    found <- summary(allocation)
    expect_identical(found$version, "3.3.0")
    expect_equal(found[names(stored$summary)], stored$summary, tolerance = 1e-12)
    expect_match(printed(allocation), paste("The seed was", found$seed), fixed = TRUE)
    expect_match(h2x2_report(allocation), "version 3.3.0", fixed = TRUE)
    expect_identical(h2x2_lists(allocation, 12, 7), stored$lists)
    again <- suppressWarnings(do.call(h2x2_randomise, c(
      list(as.data.frame(allocation)[-length(allocation)]),
      found[c("plan", "cluster", "strata", "balance", "keep", "seed")]
    )))
    expect_identical(c(again), c(allocation))
    # Where 3.3.0 estimated the chances of two equal arms, they are now known.
    expected <- stored$summary
    if (!found$exact && ncol(found$chances) == 2) expected$chances[] <- 0.5
    expect_equal(summary(again)[names(expected)], expected, tolerance = 1e-12)
    if (!is.null(stored$p)) {
      analysed <- h2x2_analyse(stored$data, found$plan, allocation = allocation)
      expect_identical(analysed$p_randomisation, stored$p)
    }
  }
})

test_that("allocations with odd totals or waves keep their counts, lists, tests and draws", {
  files <- test_path("fixtures", c("allocations-odd-3.3.0.rds", "allocations-4.0.0.rds"))
  for (stored in do.call(c, lapply(files, readRDS))) {
    allocation <- stored$allocation
    found <- summary(allocation)
    expect_equal(found[names(stored$summary)], stored$summary, tolerance = 1e-12)
    expect_identical(h2x2_lists(allocation, 4, 7)$z, stored$z)
    analysed <- h2x2_analyse(stored$data, found$plan, allocation = allocation)
    expect_equal(analysed$p_randomisation, stored$p, tolerance = 1e-12)
    expect_match(printed(allocation), "The package's version was")
    if (!anyNA(found$seed)) {
      data <- allocation[names(allocation) != "x"]
      if (is.null(data$wave)) data$wave <- 1
      options <- c(found[c("plan", "strata", "balance")], seed = found$seed[1], keep = stored$keep)
      expect_identical(do.call(draw_in_waves, c(list(data), options))$x, allocation$x)
    }
  }
})

test_that("stored allocations keep their lists and tests, however their names were read", {
  skip_if_not_installed("bit64")
  stored <- readRDS(test_path("fixtures", "allocations-names-3.3.0.rds"))
  for (own in stored) expect_identical(h2x2_lists(own$allocation, 6, 2)$z, own$z)
  expect_text(printed(stored$doubted$allocation), "Cr\u00e9teil", "taken as different clusters")
  long <- stored$long$allocation
  expect_text(printed(long), paste0("1234567890123456", 10:21))
  data <- h2x2_data(summary(long)$plan, 1)
  data$cluster <- long$cluster[order(long$x)][data$cluster]
  found <- h2x2_analyse(data, summary(long)$plan, allocation = long)
  expect_identical(found$p_randomisation, stored$long$p)
})

test_that("rows may be sorted and columns added, but any other change is noticed", {
  drawn <- constrained()
  expect_identical(constrained(), drawn)
  sorted <- drawn[order(drawn$x), ]
  sorted$phone <- 1:12
  sorted$region <- factor(sorted$region)
  order <- sorted$cluster
  expect_identical(summary(sorted)$together, summary(drawn)$together[order, order])
  swapped <- match(0:1, drawn$x)
  changes <- list(
    `"x" differs for clusters` = `[<-`(drawn, swapped, "x", 1:0),
    `"age" differs for cluster` = `[<-`(drawn, 1, "age", NA),
    `new or repeated in row 2` = `[<-`(drawn, 2, "cluster", "Elsewhere"),
    `new or repeated in row 13` = rbind(drawn, drawn[1, ]),
    # As version 3.3.0 could store a part.
    `it lacks cluster` = `[.data.frame`(drawn, -1, ),
    `"region" is gone` = `$<-.data.frame`(drawn, "region", NULL)
  )
  plan <- blocked_plan()
  data <- trial_under(drawn, plan, 1)
  for (said in names(changes)) {
    changed <- changes[[said]]
    expect_match(printed(changed), "Caution: this has changed since it was drawn", fixed = TRUE)
    expect_bad_argument(summary(changed), "object", said)
    expect_bad_argument(plot(changed), "x", said)
    expect_bad_argument(h2x2_report(changed), "plan", said)
    expect_bad_argument(h2x2_lists(changed, 5, 1), "allocation", said)
    expect_bad_argument(h2x2_analyse(data, plan, allocation = changed), "allocation", said)
  }
  expect_bad_argument(h2x2_lists(drawn[-1, ], 5, 1), "allocation", "has no record")
})

test_that("only the whole allocation has the seed and the others' arms", {
  drawn <- constrained(987654)
  holds_record <- function(x) length(grepRaw("987654", serialize(x, NULL, TRUE))) > 0
  parts <- list(
    drawn[1, ], drawn[rep(1, 12), ], drawn[0, ], head(drawn, 1), subset(drawn, x == 1),
    split(drawn, drawn$cluster), drawn[c("cluster", "region", "age", "x")], drawn["cluster"],
    `$<-`(drawn, "x", NULL), `[[<-`(drawn, "x", value = NULL), `[<-`(drawn, "x", value = NULL),
    within(drawn, rm(x)), as.data.frame(drawn), h2x2_export(drawn), h2x2_lists(drawn, 4, 1),
    merge(drawn, drawn[1, 1:2]), h2x2_analyse(trial_under(drawn, blocked_plan(), 1),
                                              blocked_plan(), allocation = drawn)
  )
  expect_false(any(vapply(parts, holds_record, NA)))
  expect_identical(drawn[1, ], cbind(some_clinics(12), x = drawn$x)[1, ])
  for (whole in list(drawn[12:1, ], drawn[rev(names(drawn))], `$<-`(drawn, "pair", NULL))) {
    expect_identical(summary(whole)$seed, 987654)
  }
  renamed <- stats::setNames(drawn, toupper(names(drawn)))
  expect_true(holds_record(`$<-`(renamed, "phone", 1)))
  expect_false(holds_record(renamed[1, ]))
  skip_if_not_installed("dplyr")
  skip_if_not_installed("data.table")
  parts <- list(
    dplyr::slice(drawn, 1), dplyr::filter(drawn, x == 1), dplyr::select(drawn, cluster, x),
    data.table::as.data.table(drawn), tibble::as_tibble(drawn),
    dplyr::group_split(dplyr::group_by(drawn, cluster)),
    dplyr::group_split(drawn, cluster), dplyr::semi_join(drawn, drawn[1, ], "cluster")
  )
  expect_false(any(vapply(parts, holds_record, NA)))
  expect_identical(summary(dplyr::mutate(dplyr::arrange(drawn, x), phone = 1))$seed, 987654)
})

test_that("the table of balance is that of the rows", {
  data <- transform(some_clinics(12), opened = as.Date("2020-01-01") + 30 * 1:12)
  drawn <- h2x2_randomise(
    data, blocked_plan(), strata = "region", balance = c(years = "age", "opened"), seed = 1
  )
  table <- h2x2_table(drawn, cluster_treatment = "training")
  own <- data[drawn$x == 1, ]
  expect_identical(table$training, c(
    "6", "2", "2", "2", sprintf("%.2f (%.2f)", mean(own$age), sd(own$age)),
    sprintf("%s (%.0f)", format(mean(own$opened) + 0.5), sd(own$opened))
  ))
  expect_identical(table[[1]][c(2, 5)], c("region: north", "years, mean (SD)"))
  expect_match(printed(drawn), paste(table[5, ], collapse = " "), fixed = TRUE)
  treated <- sub(".*treated [(]x = 1[)]: (.*?) control .*", "\\1", printed(drawn), perl = TRUE)
  expect_identical(regmatches(treated, gregexpr("Clinic [0-9]+", treated))[[1]], own$cluster)
})

test_that("the report is the same whatever is drawn, and so tells nothing of it", {
  sampled <- transform(some_clinics(36), age = rep(1:2, 18))
  for (data in list(sampled, transform(some_clinics(12), age = c(1, 1, 1:10 / 1e3)))) {
    reports <- lapply(c(734921, 2:4), function(seed) h2x2_report(constrained(seed, data)))
    expect_length(unique(reports), 1)
    expect_false(grepl("Clinic|734|\\b4 (and|or) 6", reports[[1]]))
  }
  expect_match(reports[[1]], "1 pair of clusters would nearly never be together.", fixed = TRUE)
  report <- h2x2_report(constrained(), "training", clusters = "clinics")
  kept <- enumerated(some_clinics(12), c(6, 6), "region", "age")$acceptable
  for (said in c(
    "12 clinics", "6 to control and 6 to training", "by region, in 3 strata of 4 clinics",
    "balance years", "Each of the 216 possible", paste("which", kept, "of them"), "permuted blocks"
  )) {
    expect_match(report, said, fixed = TRUE)
  }
  paired <- h2x2_randomise(some_clinics(12), arms_plan(12), strata = "pair", seed = 1)
  expect_match(h2x2_report(paired), "matched in 6 pairs.*One of the 64 possible")
  expect_false(grepl("list", h2x2_report(paired)))
})

test_that("the print cautions about uneven chances, tied pairs and too few allocations", {
  draw <- function(data, ..., plan = arms_plan(nrow(data))) {
    printed(h2x2_randomise(data, plan, ..., seed = 1))
  }
  expect_false(grepl("Caution", draw(some_clinics(16), balance = "rural")))
  expect_false(grepl("Caution", draw(some_clinics(14), strata = "pair")))
  expect_false(grepl("Caution", draw(some_clinics(40), strata = "region", balance = "rural")))
  expect_false(grepl("Caution", draw(some_clinics(9))))
  # Of the 56 + 28 allocations, a cluster is in the first arm in 21 + 7.
  uneven <- draw(some_clinics(8), plan = arms_plan(8, ratio_x = c(0.26, 0.74)))
  expect_match(uneven, "has 0.33 for a, not 0.26|has 0.67 for b, not 0.74")
  giants <- transform(some_clinics(14), age = c(900, 901, 1:12))
  expect_match(draw(giants, balance = "age"), "never be together .* share an arm with the chance 0")
  expect_match(draw(some_clinics(10), strata = "pair"), "only 32 acceptable.*at least 0.062")
  one_sided <- h2x2_power(arms_plan(10), 10, sides = 1, test = "b vs a")
  expect_false(grepl("Caution", draw(some_clinics(10), strata = "pair", plan = one_sided)))
  expect_match(draw(some_clinics(12), strata = "rural", balance = "rural"), "rules none out")
})

test_that("names stay text in the print, the report and a spreadsheet", {
  names <- c("=1+1", "@sum(A1)", "a,-2", "{x}", "<b>*it*</b>", "a\"b", "%s", "007")
  data <- data.frame(cluster = names, kind = c("{clusters}", "[a](b)"))
  names(data)[2] <- "<i>`kind`"
  plan <- h2x2_power(h2x2_design(
    means = rbind(`*a*` = c(none = 1, `+text` = 2), `{x}` = 3:4) / 2, rho = 0.05, m_bar = 10
  ), 8)
  drawn <- h2x2_randomise(data, plan, strata = names(data)[2], seed = 1)
  for (text in c(encodeString(names, quote = "\""), "<i>`kind`: {clusters}", "{x}: ")) {
    expect_match(printed(drawn), text, fixed = TRUE)
  }
  expect_match(h2x2_report(drawn), "4 to \\*a\\* and 4 to \\{x\\}", fixed = TRUE)
  expect_match(h2x2_report(drawn), "by &lt;i&gt;\\`kind\\`", fixed = TRUE)
  expect_length(capture_messages(lists <- h2x2_lists(drawn, 10, 1)), 2)
  file <- tempfile()
  write.csv(lists, file, row.names = FALSE)
  expect_false(any(grepl("(^|[,;])\"?[-=+@]", readLines(file))))
  back <- read.csv(file)
  expect_identical(unique(back$cluster)[4:8], names[4:8])
  back$x <- rep(drawn$x, each = 10)
  back$y <- sin(seq_len(80))
  expect_match(printed(h2x2_analyse(back, plan, allocation = drawn)), "follow the allocation.")
})

test_that("the plot shows the cut and the score that was drawn", {
  drawn <- constrained()
  text <- drawn_text(plot(drawn, main = "Scores"))
  found <- summary(drawn)
  shown <- paste(c("Cut:", "Drawn:"), format_number(c(found$cut, found$score), 3))
  expect_true(all(c(shown, "Scores", "% of 216 allocations") %in% text))
  simple <- h2x2_randomise(some_clinics(12), arms_plan(12), seed = 1)
  expect_bad_argument(plot(simple), "x", "no `balance`")
})
