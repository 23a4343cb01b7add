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
  first <- one_of(count, count, 7)
  clinics <- transform(some_clinics(count, seed), wave = 1 + (seq_len(count) > first))
  draw <- function(data, plan, seed) {
    drawn <- do.call(draw_in_waves, c(list(data, plan, seed = seed), options))
    drawn[match(clinics$cluster, drawn$cluster), ]
  }
  drawn <- draw(clinics, plans[[1]], seed)
  expected <- do.call(enumerated_waves, c(
    list(clinics, drawn_arms(drawn), rep(1, count_sequences(row))), options,
    least = round(3 / row$alpha)
  ))
  back <- suppressWarnings(
    do.call(as_h2x2_allocation, c(list(through_file(drawn), plans[[2]]), options))
  )
  c(
    sprintf("the allocation's %s is wrong", enumeration_misses(drawn, expected)),
    sprintf("its %s is wrong after a file", enumeration_misses(back, expected)),
    unless(
      identical(drawn_arms(draw(clinics[sample(count), ], plans[[2]], seed)), drawn_arms(drawn)),
      "the allocation depends on the rows' order, or on what is assumed"
    ),
    unless(
      identical(h2x2_report(draw(clinics, plans[[1]], seed + 1)), h2x2_report(drawn)),
      "the report depends on the seed"
    ),
    if (count_levels(row) > 1) list_findings(drawn, row),
    tested_findings(list(drawn, back), plans, expected), adjusted_findings(drawn, plans[[1]])
  )
}

list_findings <- function(drawn, row) {
  lists <- h2x2_lists(drawn, 300, 1)
  lead <- apply(matrix(ifelse(lists$z == lists$z[1], 1, -1), 300), 2, cumsum)
  is_right <- if (row$within == "blocked") max(abs(lead)) == 3 else max(abs(lead)) %in% 8:90
  unless(is_right, "the lists are not as the plan has them")
}

# The second allocation and plan are the first's, read back and with other assumed numbers.
tested_findings <- function(allocations, plans, expected) {
  drawn <- allocations[[1]]
  row <- take_rows(as.list(plans[[1]]), 1)
  data <- suppressWarnings(h2x2_data(drawn, 1), classes = "h2x2_caution")
  data$own <- stats::rnorm(nrow(data)) + data$y
  data <- data[stats::runif(nrow(data)) > 0.1, ]
  p <- Map(list(data, data[names(data) != "x"]), plans, allocations, f = function(data, plan, own) {
    h2x2_analyse(
      data, plan, covariates = "own", allocation = own, adjust_design = FALSE
    )$p_randomisation
  })
  c(
    unless(identical(p[[1]], p[[2]]), "the test depends on an assumed number, or on a file"),
    # The score over periods is slow in plain R, and test-analyse-allocation.R has it.
    if (!has_schedule(row)) {
      is_right <- isTRUE(all.equal(p[[1]][1], plain_cluster_p(data, drawn, expected, row)))
      unless(is_right, "the randomisation test is wrong")
    }
  )
}

# That of the test "cluster". Among three arms, its first comparison leaves the third its clusters.
plain_cluster_p <- function(data, drawn, expected, row) {
  is_held <- colSums(t(expected$kept == 3) != (drawn_arms(drawn) == 3)) == 0
  data <- data[data$cluster %in% drawn$cluster[drawn_arms(drawn) < 3], ]
  data$level <- as.integer(factor(data$z))
  if (row$estimand == "controlled") data <- data[data$level == 1, ]
  data$time <- if (is.null(data$exposure)) 0 else log(data$exposure)
  model <- y ~ level + own + offset(time)
  family <- if (is_continuous(row)) gaussian else if (is.null(data$exposure)) binomial else poisson
  if (column_of(row, "measure") == "hazard ratio") {
    model <- reformulate(labels(stats::terms(model)), quote(survival::Surv(exposure, y)))
    data$y <- stats::residuals(survival::coxph(model, data, model = TRUE))
    model <- y ~ 0
    family <- gaussian
  }
  plain_randomisation_p(
    data, drawn, expected$kept[is_held, , drop = FALSE], model, family,
    weights = rep_len(expected$weights, length(is_held))[is_held],
    side = (column_of(row, "sides") == 1) * c(higher = 1, lower = -1)[[row$better]],
    alpha = row$alpha
  )
}

# The design's own covariates are those that a user could name, or its error offers to leave them.
adjusted_findings <- function(drawn, plan) {
  used <- summary(drawn)
  data <- suppressWarnings(h2x2_data(drawn, 2), classes = "h2x2_caution")
  clinics <- drawn[match(data$cluster, drawn$cluster), c("cluster", used$strata, used$balance)]
  data[used$balance] <- clinics[used$balance]
  data$stratum <- if (!is.null(used$strata)) do.call(paste, clinics[used$strata])
  analyse <- function(...) {
    tryCatch(c(h2x2_analyse(data, plan, ..., na_values = NA))[1:7], h2x2_error = identity)
  }
  found <- analyse(allocation = drawn)
  named <- analyse(covariates = intersect(c("stratum", used$balance), names(data)))
  if (inherits(found, "error")) {
    is_offered <- grepl("adjust_design", found$message) || inherits(analyse(), "error")
    unless(inherits(named, "error") && is_offered, found$message)
  } else {
    unless(isTRUE(all.equal(found, named, tolerance = 1e-6)), "the design is not adjusted for")
  }
}
