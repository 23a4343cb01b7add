# Plans that differ only in the numbers that they assume, for the sweep for truth.

# A function that gives the arguments of one kind of layers, at an ICC and with uniforms from `u`.
draw_assumed_layers <- function(schedule, takes_subclusters, takes_slope) {
  has <- stats::runif(3) < c(0.3 * takes_subclusters, 0.5, 0.4 * takes_slope)
  decay <- one_of("none", "cluster", if (has[2]) "both" else "none")
  function(rho, u) {
    c(
      if (has[1]) list(subcluster_size = one_of(2, 4), rho_subcluster = rho + u(0, 0.1)),
      if (!is.null(schedule)) {
        list(
          schedule = schedule, periods = 3, cac = u(0.3, 0.9), iac = if (has[2]) u(0.1, 0.35),
          decay = decay, sd_x = has[3] * u(0.1, 0.4)
        )
      }
    )
  }
}

# A function that gives plans of one shape, each with its own effects, correlations and sizes. The
# three exceptions are held: a `cac` below 1, an exposure in the data, and a stated side.
draw_assuming <- function() {
  outcome <- one_of("means", "risks", "rates", "delta_x", "p0")
  is_continuous <- outcome %in% c("means", "delta_x")
  schedule <- one_of(NULL, NULL, "wedge", "baseline")
  is_timed <- all(outcome == "risks", is.null(schedule), stats::runif(1) < 0.6)
  shape <- one_of(c(2, 1), c(2, 2), if (identical(schedule, "wedge")) c(2, 2) else c(3, 2))
  layers <- draw_assumed_layers(schedule, outcome != "rates" & !is_timed,
                                is_continuous && shape[1] == 2)
  fixed <- list(
    estimand = one_of("natural", "controlled"), better = one_of("higher", "lower"),
    measure = if (outcome == "rates") one_of("difference", "rate ratio"),
    measure = if (outcome == "risks") sample(outcomes[[2 + 2 * is_timed]]$measures, 1)
  )
  analysis <- one_of(NULL, if (is_continuous) "lmm", "gee")
  settings <- one_of(
    list(), list(sides = 1), list(adjust = "holm"), list(adjust = "dunnett"),
    list(correction = FALSE)
  )
  has_levels <- shape[2] > 1 || !outcome %in% table_columns
  function() {
    u <- function(low, high, count = 1) stats::runif(count, low, high)
    changes <- as.list(sample(c(-1, 1), 3, TRUE) * u(0.01, 0.08, 3))
    rho <- u(0.01, 0.1)
    assumed <- c(
      switch(outcome,
        delta_x = stats::setNames(changes, effect_columns),
        p0 = c(stats::setNames(changes, effect_columns), p0 = u(0.35, 0.6)),
        stats::setNames(list(matrix(u(0.3, 0.6, prod(shape)), shape[1])), outcome)
      ),
      if (outcome == "rates") list(cv_rate = 3 * rho, follow_up = u(0.7, 1.5), dispersion = rho),
      if (outcome != "rates") list(rho = rho), m_bar = 4 * sample(4:7, 1), CV = u(0, 0.5),
      attrition = u(0, 0.2), if (is_continuous) list(sd = u(0.5, 2), r2_individual = u(0.1, 0.5)),
      list(follow_up = u(1, 30), accrual = u(0, 3))[is_timed], layers(rho, u)
    )
    do.call(h2x2_power, c(
      list(do.call(h2x2_design, c(assumed, Filter(length, fixed))), 6 * sample(4:6, 1)),
      list(test = c("cluster", if (has_levels) "individual"), analysis = analysis), settings
    ))
  }
}

random_assumed_findings <- function() {
  assuming <- draw_assuming()
  plans <- list(assuming(), assuming())
  data <- h2x2_data(plans[[1]], sample.int(1000, 1))
  data$age <- stats::rnorm(nrow(data)) + data$y
  data$sex <- sample(c("f", "m"), nrow(data), TRUE)
  arguments <- list(
    covariates = sometimes(0.6, "age"), subgroup = sometimes(0.3, "sex"),
    measure = sometimes(0.3 * (plans[[1]]$plan_outcome[1] %in% c("binary", "count")), "difference"),
    test = sometimes(0.3 * (count_levels(as.list(plans[[1]]))[1] > 1), "interaction")
  )
  results <- lapply(plans, function(plan) {
    found <- suppressWarnings(do.call(h2x2_analyse, c(list(data, plan), arguments)))
    # Cautions may set the data beside the plan.
    report <- sub("\\s*[*][*]Cautions.*", "", h2x2_report(found))
    parts <- summary(found)[c("groups", "subgroups", "icc", "over_time")]
    list(c(found), stats::vcov(found), parts, report)
  })
  unless(identical(results[[1]], results[[2]]), "an assumed number reaches the result")
}
