# Clusters that join in waves.

in_waves <- function(sizes, seed = 1) {
  transform(some_clinics(sum(sizes), seed), wave = rep(seq_along(sizes), sizes))
}

test_that("each wave's count, cut and score, the chances and the test are those of plain R", {
  # Each has its waves' clusters, and its arms' ratio.
  cases <- list(
    list(c(6, 4, 2), c(1, 1), balance = c("size", "age")), list(c(5, 3, 3), c(1, 1)),
    list(c(5, 4, 1), c(1, 1), strata = "region", balance = "age", keep = 0.6),
    list(c(7, 5), c(1, 2), strata = "rural", balance = c("age", "region")),
    list(c(5, 6), c(1, 1), strata = "pair"), list(c(6, 3), c(1, 1, 1), balance = "age", keep = 0.5),
    list(c(4, 2, 3), c(1, 1, 2), strata = "region")
  )
  for (case in cases) {
    data <- in_waves(case[[1]])
    plan <- h2x2_power(arms_plan(24, length(case[[2]]), ratio_x = case[[2]]), 24, "b vs a")
    options <- case[-(1:2)]
    drawn <- do.call(draw_in_waves, c(list(data, plan), options))
    expect_identical(c(drawn)[names(data)], c(data))
    expected <- do.call(enumerated_waves, c(list(data, drawn_arms(drawn), case[[2]]), options))
    expect_identical(enumeration_misses(drawn, expected), character())
    trial <- transform(drawn, y = sin(age))
    is_held <- colSums(t(expected$kept == 3) != (drawn$x == "c")) == 0
    loose <- h2x2_power(plan, 24, "b vs a", alpha = 0.4, sides = 1)
    found <- h2x2_analyse(trial, loose, allocation = drawn, adjust_design = FALSE)
    expect_equal(found$p_randomisation, plain_randomisation_p(
      subset(trial, x != "c"), drawn, expected$kept[is_held, , drop = FALSE], y ~ 1,
      schedule = cbind(c(0, 1, 0)), side = 1, weights = expected$weights[is_held], alpha = 0.4
    ))
  }
})

test_that("where no allocation meets every rounding, the strata come first", {
  set.seed(1)
  misses <- 0
  for (case in seq_len(case_count(25, 400))) {
    ratio <- one_of(c(1, 1), c(1, 2), c(1, 1, 1), c(1, 2, 4), c(5, 1, 1, 3))
    counts <- c(sample(8:12, 1), sample(1:5, 1))
    data <- transform(in_waves(counts, case), site = c(1, 1, 2, sample(5, sum(counts) - 3, TRUE)))
    drawn <- draw_in_waves(data, arms_plan(40, length(ratio), ratio_x = ratio), strata = "site")
    arms <- drawn_arms(drawn)
    possible <- possible_allocations(ratio, data$site, arms[data$wave == 1])
    expect_equal(summary(drawn)$possible[2], nrow(possible))
    expect_length(place_among(possible, drawn), 1)
    gaps <- tabulate(arms, length(ratio)) - sum(counts) * proportions(ratio)
    misses <- misses + any(abs(gaps) > 1 - 1e-9)
  }
  expect_gt(misses, 0)
})

test_that("replays estimate the p-value and the chances of all the paths", {
  # Pairs that come whole have 2^40 allocations however they come, and the sign test.
  pairs <- data.frame(cluster = 1:80, pair = rep(1:40, each = 2), wave = rep(1:3, c(8, 56, 16)))
  drawn <- draw_in_waves(pairs, arms_plan(80), strata = "pair")
  data <- transform(drawn, y = (x == "b") * ifelse(pair <= 24, 1, -1) + pair / 7)
  found <- h2x2_analyse(data, arms_plan(80), allocation = drawn)
  expect_within(found$p_randomisation, binom.test(24, 40)$p.value, 4 * sqrt(0.2 / 5000))
  expect_match(printed(found), "5,000 allocations that replay all the waves")
  expect_false(summary(drawn)$exact)
  expect_within(summary(drawn)$together[1, 2:4], c(0, 0.5, 0.5), 1e-12)
})

test_that("a later wave takes the earlier one's arguments, and leaves its lists alone", {
  data <- transform(in_waves(c(8, 6)), wave = NULL)
  names(data)[1] <- "name"
  plan <- blocked_plan(14)
  expect_warning(
    first <- h2x2_randomise(
      data[1:8, ], plan, cluster = "name", strata = "rural", balance = c(years = "age"),
      keep = 0.5, seed = 1
    ), "give this allocation as their `earlier`"
  )
  later <- transform(data[9:14, -2], name = factor(name), phone = 1:6)
  both <- h2x2_randomise(later, plan, seed = 2, earlier = first)
  expect_identical(summary(both)[c("cluster", "strata", "balance", "keep", "seed")], list(
    cluster = "name", strata = "rural", balance = "age", keep = c(0.5, 0.5), seed = c(1, 2)
  ))
  expect_identical(both$x[1:8], first$x)
  expect_identical(c(both[c("name", "size", "phone", "wave")]), list(
    name = data$name, size = c(data$size[1:8], rep(NA, 6)), phone = c(rep(NA, 8), 1:6),
    wave = rep(1:2, c(8, 6))
  ))
  expect_identical(h2x2_lists(both, 5, 1)[1:40, ], h2x2_lists(first, 5, 1))
  again <- h2x2_randomise(data[14:9, ], plan, seed = 2, earlier = first[8:1, ])
  expect_identical(again$x[c(8:1, 14:9)], both$x)
})

test_that("a later wave may add what the earlier ones did not depend on", {
  data <- transform(in_waves(c(6, 6)), isle = c(rep("main", 8), rep("isle", 4)))
  plan <- arms_plan(12)
  first <- draw_in_waves(data[1:6, ], plan)
  both <- h2x2_randomise(data[7:12, ], plan, strata = "isle", balance = "age", keep = 0.5,
                         seed = 1, earlier = first)
  paths <- apply(enumerated(data[1:6, ], c(1, 1))$kept, 1, simplify = FALSE, function(earlier) {
    enumerated(data, c(1, 1), "isle", "age", 0.5, earlier = earlier)$together
  })
  expect_within(c(summary(both)$together), c(Reduce(`+`, paths)) / 20, 1e-12)
  expect_true("Not scored" %in% drawn_text(plot(both)))
})

test_that("the print, the report and the plot have the waves, and the report nothing of a draw", {
  data <- in_waves(c(9, 7, 2))
  draws <- lapply(c(734921, 2:4), function(seed) {
    draw_in_waves(data, arms_plan(18), balance = "age", seed = seed)
  })
  expect_length(unique(lapply(draws, h2x2_report)), 1)
  expect_text(
    h2x2_report(draws[[1]]), "in 3 waves, of 9, 7 and 2, to a and b, in equal shares",
    "among all the clusters so far", "under 60 acceptable allocations between them"
  )
  expect_match(printed(draws[[1]]), "Wave Clusters Possible Acceptable Score Cut Seed 1 9 252 60 ")
  expect_text(printed(draws[[1]]), "734921", "wave 3 has", "In wave 3 only one allocation was")
  expect_true(all(c("Wave", "3", "Cut", "Drawn") %in% drawn_text(plot(draws[[1]]))))
  found <- h2x2_analyse(transform(draws[[1]], y = size), arms_plan(18), allocation = draws[[1]])
  expect_text(h2x2_report(found), "joined in 3 waves, of 9, 7 and 2")
})

test_that("a wave that does not fit gets its cause", {
  data <- in_waves(c(8, 4))
  first <- draw_in_waves(data[1:8, ], arms_plan(12), strata = "rural", balance = "age", keep = 0.5)
  draw <- function(own = data[9:12, ], plan = arms_plan(12), ..., earlier = first) {
    h2x2_randomise(own, plan, ..., seed = 1, earlier = earlier)
  }
  twice <- transform(data[8:12, ], wave = 2)
  expect_bad_argument(draw(twice), "data", paste0(data$cluster[8], "\", which `earlier` has from"))
  respelt <- transform(twice, cluster = toupper(cluster))
  expect_bad_argument(draw(respelt), "cluster", "how they are typed")
  expect_bad_argument(draw(plan = arms_plan(12, 3)), "earlier", "another plan, whose `means`")
  expect_bad_argument(draw(plan = arms_plan(12, ratio_x = 1:2)), "earlier", "another plan")
  expect_s3_class(draw(plan = arms_plan(10)), "h2x2_allocation")
  expect_bad_argument(draw(earlier = first[-1, ]), "earlier", "has no record")
  expect_bad_argument(draw(strata = NULL), "strata", "must be as in `earlier`, which has \"rural\"")
  expect_bad_argument(draw(balance = c("age", "size")), "balance", "must be as in `earlier`")
  expect_bad_argument(draw(data[9:12, -3]), "balance", "\"age\"")
  expect_bad_argument(draw(data[0, ]), "data", "no clusters")
  expect_bad_argument(draw(transform(data[9:12, ], wave = 3)), "data", "does not hold 2")
  expect_bad_argument(draw(transform(data[9:12, ], rural = "yes")), "data", "in the same form")
  expect_bad_argument(draw(transform(data[9:12, ], age = c(1, NA))), "balance", "rows 2 and 4")
})
