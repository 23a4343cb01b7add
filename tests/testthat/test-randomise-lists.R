# The lists for the second treatment.

allocate <- function(..., names = LETTERS[1:6], means = rbind(a = c(p = 1, q = 2), b = 3:4)) {
  plan <- h2x2_power(h2x2_design(means = means, sd = 1, rho = 0.05, m_bar = 12, ...), length(names))
  h2x2_randomise(data.frame(cluster = names), plan, seed = 1)
}

test_that("simple lists have the plan's shares, independently", {
  drawn <- allocate(ratio_z = rbind(c(1, 1), c(1, 3)))
  lists <- h2x2_lists(drawn, 20000, 1)
  expect_named(lists, c("cluster", "number", "z"))
  expect_identical(lists$number, rep(1:20000, 6))
  second <- matrix(lists$z == "q", ncol = 6)
  expect_within(colMeans(second), ifelse(drawn$x == "a", 0.5, 0.75), 4 * 0.5 / sqrt(20000))
  correlations <- cor(cbind(second[-1, ], second[-20000, ]))
  expect_lt(max(abs(correlations[upper.tri(correlations)])), 4 / sqrt(20000))
  effects <- h2x2_power(h2x2_design(1, rho = 0.05, m_bar = 12), 6)
  coded <- h2x2_lists(h2x2_randomise(data.frame(cluster = 1:6), effects, seed = 1), 9, 1)
  expect_identical(sort(unique(coded$z)), 0:1)
})

test_that("blocks hold the shares exactly, in every order and of every length alike", {
  drawn <- allocate(within = "blocked", ratio_z = c(1, 2))
  blocks <- matrix(h2x2_lists(drawn, 6000, 1, blocks = 6)$z == "p", 6)
  expect_true(all(colSums(blocks) == 2))
  orders <- table(colSums(blocks * 2^(0:5)))
  expect_length(orders, base::choose(6, 2))
  expect_gt(chisq.test(orders)$p.value, 0.001)
  # After two entries, a block of 2 is level, and a block of 10 with the chance 5 / 9.
  many <- allocate(within = "blocked", names = 1:2000)
  starts <- matrix(h2x2_lists(many, 2, 1, blocks = c(2, 10))$z, 2)
  expect_within(mean(starts[1, ] != starts[2, ]), (1 + 5 / 9) / 2, 4 * sqrt(0.18 / 2000))
  usual <- matrix(ifelse(h2x2_lists(many, 60, 1)$z == "p", 1, -1), 60)
  expect_identical(max(abs(apply(usual, 2, cumsum))), 3)
  odd <- matrix(h2x2_lists(allocate(within = "blocked", pi_z = 0.37), 5000, 1, blocks = 10)$z, 10)
  expect_setequal(colSums(odd == "q"), 3:4)
  expect_within(mean(odd == "q"), 0.37, 4 * sqrt(0.21 / 3000) / 10)
})

test_that("a longer list, or another cluster, leaves what was issued unchanged", {
  for (within in c("simple", "blocked")) {
    issued <- h2x2_lists(allocate(within = within), 17, 7)
    more <- allocate(within = within, names = c("New", rev(LETTERS[1:6]), "Newer"))
    later <- h2x2_lists(more, stats::setNames(21:28, sort(more$cluster)), 7)
    both <- merge(issued, later, by = c("cluster", "number"))
    expect_identical(nrow(both), nrow(issued))
    expect_identical(both$z.x, both$z.y)
    expect_identical(sum(later$cluster == "A"), 21L)
    expect_false(identical(h2x2_lists(allocate(within = within), 17, 8), issued))
  }
})

test_that("lists follow a table's missing groups, observed levels and periods", {
  uneven <- allocate(means = rbind(a = c(p = 1, q = NA), b = 3:4), within = "blocked")
  lists <- merge(h2x2_lists(uneven, 24, 1, blocks = 4), uneven)
  expect_identical(c(table(lists$x, lists$z)), c(72L, 36L, 0L, 36L))
  seen <- allocate(means = rbind(a = c(p = 1, q = 2, r = 3), b = 4:6), observed = "p")
  expect_setequal(h2x2_lists(seen, 40, 1)$z, c("q", "r"))
  wedge <- with_defaults(allocate, schedule = "wedge", periods = 4, cac = 0.8,
                         decay = "none", within = "blocked")
  expect_identical(dim(h2x2_lists(wedge(), 10, 1)), c(60L, 3L))
  stepped <- wedge(ratio_z = rbind(c(1, 1), c(1, 3)))
  lists <- merge(h2x2_lists(stepped, 8, 1, blocks = 4), stepped)
  shares <- tapply(lists$z == "q", lists[c("sequence", "period")], mean)
  expect_equal(shares, 0.5 + 0.25 * outer(1:3, 1:4, `<`), ignore_attr = TRUE)
})

test_that("lists refuse what they cannot make", {
  blocked <- allocate(within = "blocked", ratio_z = c(1, 2))
  expect_bad_argument(h2x2_lists(blocked, 10), "seed", "is missing")
  expect_bad_argument(h2x2_lists(blocked, seed = 1), "size", "is missing")
  expect_bad_argument(h2x2_lists(blocked, 1:2, 1), "size", "each of the 6 clusters")
  expect_bad_argument(h2x2_lists(blocked, 1e7, 1), "size", "the limit")
  expect_bad_argument(h2x2_lists(blocked, 10, 1, blocks = c(6, 4)), "blocks", "multiples of 3")
  expect_bad_argument(h2x2_lists(allocate(), 10, 1, blocks = 4), "blocks", "is simple")
  arms_alone <- allocate(means = rbind(a = 1, b = 2))
  expect_bad_argument(h2x2_lists(arms_alone, 9, 1), "allocation", "no second")
  expect_bad_argument(h2x2_lists(allocate(observed = "p"), 9, 1), "allocation", "no second")
})
