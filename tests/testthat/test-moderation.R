worked <- with_defaults(
  od.2.mod,
  icc = 0.2, r12 = 0.5, r22 = 0.5, c1 = 10, c1t = 100, c2 = 50, c2t = 500, gamma = 0.2, d = 0.2,
  verbose = FALSE
)
plain <- with_defaults(
  power.2.mod,
  cost.model = FALSE, icc = 0.2, r12 = 0.5, r22 = 0.5, n = 20, p = 0.5
)

# The budget of one design, from pt() and uniroot().
budget_in_r <- function(par, n, p) {
  clusters <- function(effect, r1, r2, spent, target) {
    variance <- (par$icc * (1 - r2) + (1 - par$icc) * (1 - r1) / n) / (p * (1 - p))
    shortfall <- function(count) {
      t <- qt(1 - par$sig.level / (1 + par$two.tailed), count - spent)
      tail <- function(ncp) pt(t, count - spent, ncp, lower.tail = FALSE)
      ncp <- effect * sqrt(count / variance)
      tail(ncp) + (if (par$two.tailed) tail(-ncp) else 0) - target
    }
    fewest <- max(par$q.main, par$q.mod) + 7
    if (shortfall(fewest) >= 0) fewest else uniroot(shortfall, c(fewest, 1e8), tol = 1e-11)$root
  }
  spread <- if (par$binary) sqrt(par$Q * (1 - par$Q)) else 1
  needed <- suppressWarnings(max(
    clusters(par$gamma * spread, par$r12m, par$r22m, par$q.mod + 4, par$power.mod),
    clusters(par$d, par$r12, par$r22, par$q.main + 2, par$power.main)
  ))
  needed * (p * (par$c1t * n + par$c2t) + (1 - p) * (par$c1 * n + par$c2))
}

test_that("power.2.mod gives every expected value in power-2-mod.csv", {
  cases <- read_fixture("power-2-mod.csv")
  actual <- by_row(cases, function(row) {
    do.call(power.2.mod, row_arguments(row, power.2.mod))$out[[row$unknown]]
  })
  expect_within(actual / cases$expected, rep(1, nrow(cases)), 1e-7)
})

test_that("od.2.mod and od.2.221m give every expected budget in od-2-mod.csv", {
  cases <- read_fixture("od-2-mod.csv")
  for (f in list(od.2.mod, od.2.221m)) {
    rows <- if ("binary" %in% names(formals(f))) cases else cases[cases$binary, ]
    out <- by_row(rows, value = numeric(3), function(row) {
      unlist(do.call(f, c(row_arguments(row, f), verbose = FALSE))$out)
    })
    expect_within(out[1, ] / rows$expected_m, rep(1, nrow(rows)), 1e-6)
    expect_within(out[2, ], rows$expected_p, 1e-3)
    expect_within(out[3, ] / rows$expected_n, rep(1, nrow(rows)), 1e-3)
  }
})

test_that("the worked example gives odr's figures", {
  best <- worked()
  # odr's random search leaves p anywhere from 0.239 to 0.241.
  expect_within(unlist(best$out), c(244581, 0.239, 4.46), c(0.5, 0.001, 0.005))
  expect_lt(best$out$m, budget_in_r(best$par, 4.46, 0.239))
  expect_within(power.2.mod(expr = best, m = best$out$m, gamma = 0.2)$out$power.mod, 0.7988, 5e-5)
  solved <- power.2.mod(expr = best, power.mod = 0.8, gamma = 0.2)$out
  expect_within(unlist(solved), c(m = 245310.5, J = 862.55), c(0.05, 0.005))
})

test_that("no neighbour of an optimum, near or far, is cheaper", {
  set.seed(1)
  for (i in 1:100) {
    draw <- function(names, from, to) as.list(setNames(runif(length(names), from, to), names))
    best <- suppressWarnings(do.call(od.2.mod, c(
      draw(c("d", "gamma"), 0.1, 1.3), draw(c("icc", "r12", "r22", "r12m", "r22m", "Q"), 0.02, 0.8),
      lapply(draw(c("c1", "c1t", "c2", "c2t"), 0, 7), exp), draw("power.mod", 0.5, 0.95),
      list(binary = i %% 2 == 0, two.tailed = i %% 3 > 0, q.mod = i %% 4, verbose = FALSE)
    )))
    expect_equal(best$out$m, budget_in_r(best$par, best$out$n, best$out$p), tolerance = 1e-8)
    moves <- expand.grid(n = c(-1, -0.03, 0, 0.03, 1), p = c(-1, -0.03, 0, 0.03, 1))
    moves <- rbind(moves, moves / 100)
    n <- pmin(pmax(best$out$n * exp(moves$n), 1.5), 1e4)
    p <- pmin(pmax(plogis(qlogis(best$out$p) + moves$p), 0.001), 0.999)
    neighbours <- mapply(budget_in_r, list(best$par), n, p)
    expect_gt(min(neighbours) / best$out$m, 1 - 1e-8)
  }
})

test_that("results have odr's shape, a fixed n or p stays, and the random stream is untouched", {
  set.seed(1)
  before <- .Random.seed
  best <- worked(n = 10, p = 0.3, n.of.ants = 99)
  expect_identical(.Random.seed, before)
  expect_equal(best$out, list(m = budget_in_r(best$par, 10, 0.3), p = 0.3, n = 10))
  expect_named(
    best, c("archive", "archive.design.pars", "n.iter", "par", "funName", "designType", "out")
  )
  expect_identical(best$archive$m, best$out$m)
  expect_identical(best$archive.design.pars, cbind(p = 0.3, n = 10))
  older <- do.call(od.2.221m, best$par[setdiff(names(best$par), "binary")])
  expect_identical(older[c("funName", "out")], list(funName = "od.2.m221", out = best$out))
  expect_output(worked(verbose = TRUE), "4.46.*244,581")
})

test_that("expr carries Q, takes odr's od.2, and yields to constraint", {
  best <- worked(Q = 0.15)
  from_best <- with_defaults(power.2.mod, expr = best, m = best$out$m, gamma = 0.2)
  expect_within(from_best()$out$power.mod, 0.799, 5e-4)
  expect_within(from_best(Q = 0.5)$out$power.mod, 0.975, 5e-4)
  expect_within(from_best(rounded = FALSE)$out$power.mod, 0.8, 2e-6)
  expect_identical(from_best(constraint = list(n = 7.5))$par[c("n", "p")], list(n = 7.5, p = 0.24))
  expect_bad_argument(from_best(icc = 0.1), "icc", "`expr`")
  expect_bad_argument(from_best(constraint = list(J = 9)), "constraint")
  expect_bad_argument(from_best(expr = list(1)), "expr")
  expect_bad_argument(from_best(n = 20), "n", "use `constraint`")

  costs <- best$par[c("icc", "r12", "r22", "c1", "c2", "c1t", "c2t")]
  od_2 <- list(funName = "od.2", par = costs, out = list(n = 4.47, p = 0.2403, var = 0.017))
  expect_identical(from_best(expr = od_2)$out, from_best(Q = 0.5)$out)
})

test_that("power is vectorised, and is the level's tail with no effect", {
  one_by_one <- c(0.025, plain(gamma = 0.4, J = 60)$out$power.mod)
  expect_equal(plain(gamma = c(0, 0.4), J = c(30, 60))$out$power.mod, one_by_one)
  expect_bad_argument(plain(gamma = 1:2, J = 11:13), "gamma", "as many as `J`")
})

test_that("dead ends name their cause and remedy", {
  expect_warning(worked(nrange = c(10, 50)), "lower edge of `nrange`.*Widen", class = "h2x2_edge")
  expect_warning(worked(nrange = c(2, 3)), "upper edge of `nrange`")
  expect_warning(worked(c1 = 0, c1t = 0), "`c1` and `c1t` are 0 and leave no optimum")
  expect_warning(worked(c2 = 0, c2t = 0), "`c2` and `c2t` are 0 and leave no optimum")
  expect_warning(worked(c1 = 1e-9, c2 = 1e-9), "best `p`")
  expect_bad_argument(worked(c1 = 0, c2 = 0), "c1", "fix `p`")
  expect_bad_argument(worked(c1 = 0, c2 = 0, c1t = 0, c2t = 0), "c1", "every design is free")
  expect_bad_argument(worked(Jlim = c(8, 100)), "Jlim", "Widen")
  expect_bad_argument(worked(r12 = 1, r22 = 1), "r22", "no variance")
  expect_error(worked(gamma = 1e-30), "too extreme", class = "h2x2_error")
  expect_bad_argument(worked(d = NULL), "d", "is missing")
  expect_bad_argument(do.call(od.2.221m, worked()$par[c(1:2, 6:12)]), "Q", "is missing")

  expect_bad_argument(plain(gamma = 0.2, power.mod = 0.8, Jlim = c(6, 99)), "Jlim", "Widen")
  expect_bad_argument(plain(J = 6, power.mod = 0.8), "gammalim", "Widen")
  expect_bad_argument(plain(J = 5, gamma = 0.2), "J", "above 5")
  expect_bad_argument(plain(m = 5, gamma = 0.2), "m", "cost.model = TRUE")
  expect_bad_argument(plain(J = 30), "gamma", "Exactly one")
  priced <- with_defaults(power.2.mod, expr = worked(), gamma = 0.2)
  expect_bad_argument(priced(power.mod = 0.8, mlim = c(1, 1000)), "mlim", "Widen")
  expect_bad_argument(priced(m = 1000), "m", "above 1,422, the cost of 5 clusters")
})
