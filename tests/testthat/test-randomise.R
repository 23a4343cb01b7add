# What is drawn, and with what chances.

test_that("counts, cuts, scores and chances are those of plain enumeration", {
  # Each has its clusters, and its arms' ratio.
  cases <- list(
    list(12, c(1, 1), balance = c("size", "age")), list(12, c(1, 1), strata = "pair"),
    list(11, c(1, 1)), list(13, c(1, 1), strata = "pair"), list(10, c(1, 1), strata = "region"),
    list(13, c(1, 1), strata = "region", balance = c("size", "rural"), keep = 0.3),
    list(10, c(1, 1), balance = c("rural", "region")),
    list(12, 1:2, strata = c("region", "rural"), balance = "age"),
    list(13, 1:2, strata = "region", balance = "age"), list(11, c(1, sqrt(2)), strata = "rural"),
    list(9, c(1, 1, 1), balance = c("size", "region"), keep = 0.02),
    list(10, c(1, 1, 1), strata = "rural", balance = "size"),
    list(8, c(1, 1, 2), strata = "region", balance = "age", keep = 1),
    list(8, rep(1, 4), strata = "rural", balance = "age", keep = 1e-9),
    # These could leave an arm with one cluster, or with none.
    list(7, c(1, 1, 2), strata = "rural"), list(9, c(1, 5), balance = "age"), list(5, c(1, 9)),
    # A quarter of 70 is 17.5, and of 10 is 2.5, which round to the even number.
    list(8, c(1, 1), balance = "age", keep = 0.25), list(5, 2:3, balance = "age", keep = 0.25)
  )
  for (case in cases) {
    ratio <- case[[2]]
    data <- some_clinics(case[[1]])
    plan <- arms_plan(40, length(ratio), ratio_x = ratio)
    options <- case[names(case) %in% c("strata", "balance", "keep")]
    drawn <- suppressWarnings(do.call(h2x2_randomise, c(list(data, plan, seed = 3), options)))
    expected <- do.call(enumerated, c(list(data, ratio), options))
    expect_identical(enumeration_misses(drawn, expected), character())
  }
})

test_that("the default `keep` leaves 3 / alpha allocations, and summary()'s repeats the draw", {
  data <- some_clinics(10)
  for (alpha in c(0.05, 0.025, 0.2, 0.001)) {
    plan <- h2x2_power(arms_plan(10), 10, alpha = alpha)
    draw <- function(...) h2x2_randomise(data, plan, balance = "age", ..., seed = 1)
    # A tenth of 252 is 25, which ties with its mirror image.
    expect_identical(summary(draw())$acceptable, min(max(3 / alpha, 26), 252))
    expect_identical(draw(keep = summary(draw())$keep)$x, draw()$x)
  }
  expect_identical(summary(draw(keep = 0.1))$acceptable, 26)
})

test_that("the cut and the test are cvcrand's", {
  peer <- read_fixture("cvcrand.csv")
  clinics <- read_fixture("cvcrand-clusters.csv")
  for (i in seq_len(nrow(peer))) {
    own <- clinics[clinics$case == i, ]
    plan <- h2x2_power(
      h2x2_design(risks = rbind(a = 0.3, b = 0.4), rho = 0.05, m_bar = 30), nrow(own),
      alpha = 0.1
    )
    drawn <- h2x2_randomise(own, plan, balance = c("u", "v", "w"), keep = peer$keep[i], seed = i)
    expect_within(summary(drawn)$cut, 4 / nrow(own) * peer$cut[i], 4 / nrow(own) * 5e-4)
    expect_identical(as.integer(drawn$x) - 1L, own$drawn)
    found <- h2x2_analyse(
      as.data.frame(drawn), plan, outcome = "events", total = "people", covariates = "u",
      allocation = drawn, adjust_design = FALSE
    )
    expect_within(found$p_randomisation, peer$p[i], 5e-5)
  }
})

test_that("draws over many seeds are uniform on the acceptable allocations", {
  data <- some_clinics(7)
  plan <- arms_plan(7)
  for (options in list(list(balance = "age", keep = 0.3), list(strata = "region"), list())) {
    kept <- do.call(enumerated, c(list(data, c(1, 1)), options))$kept
    record <- attr(do.call(h2x2_randomise, c(list(data, plan, seed = 1), options)), "record")
    back <- match(data$cluster, record$names)
    draws <- vapply(seq_len(case_count(12, 200) * nrow(kept)), FUN.VALUE = 0L, function(seed) {
      place_among(kept, list(x = with_draw(replace(record, "seed", seed))$arms[back]))
    })
    expect_gt(chisq.test(tabulate(draws, nrow(kept)))$p.value, 0.001)
  }
})

test_that("a pair is always split, and an odd cluster goes to either arm, listed or sampled", {
  for (count in c(25, 61)) {
    pairs <- data.frame(cluster = seq_len(count), pair = (seq_len(count) + 1) %/% 2)
    plan <- arms_plan(count)
    draws <- lapply(1:40, function(seed) {
      suppressWarnings(h2x2_randomise(pairs, plan, strata = "pair", seed = seed))
    })
    expect_true(all(vapply(draws, function(own) max(table(own$pair, own$x)) == 1, NA)))
    larger <- sum(vapply(draws, function(own) own$x[count] == "b", NA))
    expect_gt(binom.test(larger, 40)$p.value, 0.001)
    expect_identical(summary(draws[[1]])$possible, 2^((count + 1) / 2))
    expect_within(c(summary(draws[[1]])$chances), rep(0.5, 2 * count), 1e-12)
    expect_length(unique(lapply(draws, h2x2_report)), 1)
  }
  expect_match(h2x2_report(draws[[1]]), "30 or 31 to each of a and b", fixed = TRUE)
})

test_that("beyond 50 million, the cut, chances and draw are those of the acceptable set", {
  data <- some_clinics(30)
  data$flag <- as.double(seq_len(30) <= 12)
  drawn <- h2x2_randomise(data, arms_plan(30), balance = "flag", keep = 0.5, seed = 1)
  found <- summary(drawn)
  # With 6 of the 12 in an arm the score is 0, in 29% of allocations. With 5 or 7 it is the median.
  share <- sum(dhyper(5:7, 12, 18, 15))
  expect_false(found$exact)
  expect_identical(found$possible, base::choose(30, 15))
  expect_within(found$cut, 2 / 15 / var(data$flag), 1e-12)
  expect_within(found$acceptable / found$possible, share, 4 * sqrt(share * (1 - share) / 1e6))
  expect_true(sum(data$flag[drawn$x == "b"]) %in% 5:7)
  together <- sum(dhyper(5:7, 12, 18, 15) * (5:7 * 4:6 + 7:5 * 6:4)) / (12 * 11)
  expect_within(found$together[1, 2:12], rep(together / share, 11), 0.02)
  expect_within(c(found$chances), rep(0.5, 60), 0.02)
})

test_that("many uneven strata keep their shares and the arms' totals", {
  for (arms in c(2, 3, 7)) {
    data <- data.frame(cluster = 1:403, site = rep(1:62, rep_len(c(7, 8, 9, 2), 62))[1:403])
    plan <- arms_plan(403, arms, ratio_x = seq_len(arms) + 1)
    drawn <- suppressWarnings(h2x2_randomise(data, plan, strata = "site", seed = 1))
    counts <- table(drawn$site, drawn$x)
    expect_lt(max(abs(colSums(counts) - 403 * proportions(seq_len(arms) + 1))), 1)
    expect_lt(max(abs(counts - outer(rowSums(counts), proportions(seq_len(arms) + 1)))), 1)
  }
  triples <- data.frame(cluster = 1:120, site = 1:40)
  found <- summary(h2x2_randomise(triples, arms_plan(120), strata = "site", seed = 1))
  expect_equal(found$possible, base::choose(40, 20) * 3^40)
})

test_that("beyond 50 million, strata are rounded up as often as they are among all allocations", {
  sizes <- c(rep(1, 4), rep(2:3, 6), 7, 9, 14, 21, 35)
  data <- data.frame(cluster = seq_len(120), site = rep(seq_along(sizes), sizes))
  plan <- arms_plan(120, ratio_x = c(3, 1))
  drawn <- suppressWarnings(h2x2_randomise(data, plan, strata = "site", seed = 1))
  # The allocations of some strata, by how many of them are rounded up.
  floors <- sizes %/% 4
  ways <- function(own) {
    Reduce(x = own, init = 1, function(ways, i) {
      c(cbind(c(ways, 0), c(0, ways)) %*% base::choose(sizes[i], floors[i] + 0:1))
    })
  }
  spare <- 30 - sum(floors)
  possible <- ways(seq_along(sizes))[spare + 1]
  up <- vapply(seq_along(sizes), function(i) ways(seq_along(sizes)[-i])[spare], 0) *
    base::choose(sizes, floors + 1) / possible
  found <- summary(drawn)
  expect_equal(found$possible, possible)
  expect_within(c(rowsum(found$chances[, "b"], data$site)) - floors, up, 0.04)
})

test_that("arms and sequences are coded as h2x2_data() codes them, beside the data as given", {
  data <- some_clinics(8)
  effects <- h2x2_design(1, rho = 0.05, m_bar = 10)
  drawn <- h2x2_randomise(data, h2x2_power(effects, 8), seed = 1)
  expect_identical(c(drawn)[names(data)], c(data))
  expect_identical(sort(drawn$x), rep(0:1, each = 4))
  expect_identical(levels(h2x2_randomise(data, arms_plan(8, 3), seed = 1)$x), c("a", "b", "c"))
  wedge <- h2x2_power(arms_plan(8, schedule = "wedge", periods = 5, cac = 0.8, decay = "none"), 8)
  expect_identical(sort(h2x2_randomise(data, wedge, seed = 1)$sequence), rep(1:4, each = 2))
})

test_that("only the seed, names and values matter, and R's generator is left alone", {
  for (count in c(14, 40)) {
    data <- some_clinics(count)
    data$cluster[1:4] <- c("\u00c9cole", "ecole 2", "Zed", "a_b")
    draw <- function(data, seed = 5) {
      drawn <- h2x2_randomise(
        data, arms_plan(count), strata = "region", balance = c("age", "rural"), seed = seed
      )
      drawn$x[order(drawn$age)]
    }
    recoded <- transform(
      data[rev(seq_len(count)), ], cluster = factor(iconv(paste0(cluster, " "), "UTF-8", "latin1")),
      region = match(region, c("west", "north", "south")), rural = ifelse(rural, "no", "yes"),
      age = sprintf("%.17g", age)
    )
    state <- .Random.seed
    first <- draw(data)
    expect_identical(.Random.seed, state)
    expect_identical(with_options(list(H2x2Factorial.threads = 1), draw(recoded)), first)
    if (count < 20) expect_false(identical(draw(data, 6), first))
  }
})

test_that("an allocation and its lists are the same in an ASCII locale", {
  skip_on_cran()
  code <- c(
    "names <- c('\\u00c9cole', 'ecole 2', 'Zed', 'a_b', 'a b c', '\\u6771\\u4eac', 'B', '\\u00e4')",
    "plan <- h2x2_power(h2x2_design(1, rho = 0.05, m_bar = 10), 8)",
    "drawn <- h2x2_randomise(data.frame(cluster = names), plan, seed = 1)",
    "cat(drawn$x, h2x2_lists(drawn, 5, 1)$z, '\\n')"
  )
  here <- run_in_new_r(code, "LC_ALL=C.UTF-8")
  expect_match(here, "^([01] ){48}$")
  expect_identical(run_in_new_r(code, "LC_ALL=C"), here)
})

test_that("identifiers of 18 digits are printed as typed, and drawn as their text is", {
  skip_if_not_installed("bit64")
  typed <- paste0("1234567890123456", 10:21)
  draw <- function(cluster) h2x2_randomise(data.frame(cluster), arms_plan(12), seed = 1)
  drawn <- draw(bit64::as.integer64(typed))
  expect_text(printed(drawn), typed)
  expect_identical(drawn$x, draw(typed)$x)
  expect_bad_argument(draw(as.double(typed) + 1e3 * 1:12), "cluster", "`colClasses`")
})

test_that("long work can be interrupted", {
  skip_on_cran()
  data <- data.frame(cluster = 1:9000, age = sqrt(1:9000))
  plan <- arms_plan(9000)
  expect_interruptible(h2x2_randomise(data, plan, balance = "age", seed = 1))
})

test_that("bad input gets its cause", {
  data <- some_clinics(12)
  draw <- function(data, ..., seed = 1) h2x2_randomise(data, arms_plan(12), ..., seed = seed)
  edited <- function(column, row, value) `[<-`(data, row, column, value)
  expect_bad_argument(h2x2_randomise(data, arms_plan(12)), "seed", "is missing")
  expect_bad_argument(draw(data, seed = NULL), "seed")
  expect_bad_argument(draw(data$cluster), "data", "a row for each cluster")
  expect_bad_argument(draw(transform(data, x = 1)), "data", "already has a column \"x\"")
  expect_bad_argument(
    draw(edited("cluster", 9, paste0(data$cluster[2], " "))), "cluster",
    "more than once, in rows 2 and 9"
  )
  expect_bad_argument(draw(edited("cluster", 3, "")), "cluster", "is missing in row 3")
  expect_bad_argument(draw(edited("age", 4, NA), balance = "age"), "balance", "is missing in row 4")
  expect_bad_argument(draw(edited("age", 4, Inf), balance = "age"), "balance", "is infinite")
  expect_bad_argument(draw(edited("age", 4, "n.k."), balance = "age"), "balance", "Correct it")
  expect_bad_argument(draw(edited("age", 1:12, 7), balance = "age"), "balance", "never varies")
  expect_bad_argument(draw(edited("age", 1:12, c(0, 5e-324)), balance = "age"), "balance", "small")
  expect_bad_argument(draw(data, balance = "agee"), "balance", "Did you mean \"age\"?")
  for (tag in list(month.name, paste0(c(1, 1:11), "%"))) {
    expect_bad_argument(draw(cbind(data, tag), balance = "tag"), "balance", "too many categories")
  }
  expect_bad_argument(draw(data, strata = "age"), "strata", "too small to be split")
  expect_bad_argument(draw(edited("region", 1, "NORTH"), strata = "region"), "strata", "\"NORTH\"")
  expect_bad_argument(draw(data, balance = "age", keep = 10), "keep", "use 0.1")
  expect_bad_argument(draw(some_clinics(40), balance = "age", keep = 1e-6), "keep", "0.0001")
  expect_bad_argument(h2x2_randomise(data[1:2, ], arms_plan(12, 3), seed = 1), "data", "none for")
  expect_bad_argument(draw(data, keep = 0.2), "keep", "without `balance`")
  expect_bad_argument(draw(transform(data, site = 1:3), balance = "site"), "balance", "factor()")
  expect_bad_argument(draw(data, as_is = "all"), "as_is", "\"names\"")
})

test_that("input with two readings stops, until `as_is` says that it is as meant", {
  data <- some_clinics(12)
  settled <- function(data, argument, text, as_is, ...) {
    draw <- function(...) h2x2_randomise(data, arms_plan(12), ..., seed = 1)
    expect_bad_argument(draw(...), argument, text)
    expect_bad_argument(draw(...), argument, paste0("`as_is = \"", as_is, "\"`"))
    expect_identical(summary(expect_silent(draw(..., as_is = as_is)))$as_is, as_is)
  }
  settled(`[<-`(data, 1:2, "age", -99), "balance", "has -99, far from", "values", balance = "age")
  settled(`[<-`(data, 1:2, "region", "unknown"), "balance", "reads as missing", "values",
          balance = "region")
  settled(`[<-`(data, 1:2, "cluster", c("St Ann", "st ann")), "cluster", "\"st ann\"", "names")
  settled(rbind(data[1], "Total"), "cluster", "has \"Total\" in row 13", "names")
})

test_that("too few clusters get a warning that the print and the report repeat", {
  data <- some_clinics(12)
  expect_said <- function(data, text, ..., plan = arms_plan(12)) {
    expect_warning(drawn <- h2x2_randomise(data, plan, ..., seed = 1), text, fixed = TRUE)
    expect_match(gsub("\\s+", " ", toString(capture.output(drawn))), "Caution: ", fixed = TRUE)
    expect_match(gsub("\\", "", h2x2_report(drawn), fixed = TRUE), text, fixed = TRUE)
  }
  expect_said(`[<-`(data, 1, "region", "isle"), "all 2 arms in \"isle\" (1)", strata = "region")
  # The variance of a difference between two arms of 6, and a t test on 10 degrees of freedom.
  power <- pt(qt(0.975, 10), 10, 5 / sqrt(100 * (1 + 11 * 0.05) / 12 / 3), lower.tail = FALSE)
  said <- sprintf("where the plan has 20. These give a power of %.1f%%", 100 * power)
  expect_said(data, said, plan = arms_plan(20))
  expect_said(data[1:2, ], "too few for the planned test")
})
