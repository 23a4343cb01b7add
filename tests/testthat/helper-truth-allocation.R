# Any plan, from its randomisation to its test, for the sweep for truth.

random_allocation_findings <- function() {
  assuming <- draw_assuming()
  count <- sample(8:10, 1)
  plans <- lapply(list(assuming(), assuming()), function(plan) {
    suppressWarnings(h2x2_power(transform(plan, within = one_of("simple", "blocked")), count))
  })
  row <- take_rows(as.list(plans[[1]]), 1)
  options <- list(
    strata = one_of(NULL, "region", "pair", c("region", "rural")),
    balance = one_of(NULL, "age", c("size", "rural"), c("age", "region"))
  )
  if (!is.null(options$balance)) options$keep <- one_of(NULL, 0.1, 0.35, 1)
  seed <- sample.int(1e6, 1)
  clinics <- some_clinics(count, seed)
  draw <- function(data, plan, seed) {
    suppressWarnings(do.call(h2x2_randomise, c(list(data, plan, seed = seed), options)))
  }
  drawn <- draw(clinics, plans[[1]], seed)
  expected <- do.call(enumerated, c(list(clinics, rep(1, count_sequences(row))), options, least = round(3 / row$alpha)))
  shuffled <- sample(count)
  again <- draw(clinics[shuffled, ], plans[[2]], seed)
  c(
    sprintf("the allocation's %s is wrong", enumeration_misses(drawn, expected)),
    unless(
      identical(drawn_arms(again), drawn_arms(drawn)[shuffled]),
      "the allocation depends on the rows' order, or on what is assumed"
    ),
    unless(
      identical(h2x2_report(draw(clinics, plans[[1]], seed + 1)), h2x2_report(drawn)),
      "the report depends on the seed"
    ),
    if (count_levels(row) > 1) list_findings(drawn, row),
    tested_findings(drawn, plans, expected$kept)
  )
}

list_findings <- function(drawn, row) {
  lists <- h2x2_lists(drawn, 300, 1)
  lead <- apply(matrix(ifelse(lists$z == lists$z[1], 1, -1), 300), 2, cumsum)
  is_right <- if (row$within == "blocked") max(abs(lead)) == 3 else max(abs(lead)) %in% 8:90
  unless(is_right, "the lists are not as the plan has them")
}

tested_findings <- function(drawn, plans, kept) {
  row <- take_rows(as.list(plans[[1]]), 1)
  data <- trial_under(drawn, plans[[1]], 1)
  data$own <- stats::rnorm(nrow(data)) + data$y
  data <- data[stats::runif(nrow(data)) > 0.1, ]
  found <- lapply(plans, function(plan) {
    suppressWarnings(h2x2_analyse(data, plan, covariates = "own", allocation = drawn))
  })
  is_tested <- count_arms(row) == 2 && (count_levels(row) == 1 || row$estimand == "natural")
  expected <- NA_real_
  if (is_tested) {
    if (is.null(data$period)) data$period <- 1
    data$level <- (as.integer(factor(data$z)) - 1) * (data$x != "baseline")
    data$time <- if (is.null(data$exposure)) 0 else log(data$exposure)
    family <- if (is.null(data$exposure)) binomial else poisson
    if (is_continuous(row)) family <- gaussian
    expected <- plain_randomisation_p(
      data, drawn, kept, y ~ level + own + I(period == 2) + I(period == 3) + offset(time), family,
      schedule_of(row), (column_of(row, "sides") == 1) * c(higher = 1, lower = -1)[[row$better]]
    )
  }
  p <- lapply(found, `[[`, "p_randomisation")
  c(
    unless(isTRUE(all.equal(p[[1]][1], expected)), "the randomisation test is wrong"),
    unless(identical(p[[1]], p[[2]]), "an assumed number reaches the randomisation test")
  )
}
