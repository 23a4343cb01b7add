# Odd and extreme arguments for every exported function.

odd_values <- list(
  NA, NA_real_, NA_character_, NaN, Inf, -Inf, NULL, TRUE, "", "a", "%s%n", "\xff", numeric(),
  c(0.3, 0.4), c(5, 50), list(), list(0.5), sum, quote(a), factor("joint"), 1i, as.raw(1),
  as.Date("2020-01-01"), matrix(0.5), matrix(1:4, 2), matrix(NA, 2, 2), "a vs (b", c(a = 0.5),
  data.frame(a = 1), emptyenv()
)
extreme_values <- as.list(c(
  0, -1, 5e-324, 1e-300, 1e-100, 1e-16, 1e-8, 0.001, 0.3, 0.999, 1 - 1e-9, 1 - 2^-53, 1, 1.7, 2,
  2 + 1e-9, 2.05, 3, 4, 7.5, 80, 1e4, 1e8, 2^31, 1e15, 1e100, 1e300, .Machine$double.xmax
))
pick <- function(values) values[[sample.int(length(values), 1)]]

# Calls `f` with some of the arguments of `valid()` replaced, and has `is_right()` judge results.
sweep_function <- function(f, valid, is_right, extra = NULL) {
  set.seed(1)
  findings <- character()
  answers <- 0
  for (i in seq_len(case_count(1000, 1000))) {
    # Most calls are refused, so a sweep goes on until it has had an answer.
    if (i > case_count(80, 250) && answers > 0) break
    arguments <- valid()
    names <- c(setdiff(names(formals(f)), "..."), extra)
    for (name in sample(names, min(length(names), pick(c(1, 1, 2, 3))))) {
      arguments[name] <- list(pick(if (runif(1) < 0.25) odd_values else extreme_values))
    }
    outcome <- attempt(f, arguments, is_right)
    answers <- answers + (outcome == "right")
    if (!outcome %in% c("right", "refused")) {
      shown <- vapply(arguments, format_value, "")
      findings <- c(findings, paste(outcome, "for", toString(paste(names(shown), "=", shown))))
    }
  }
  expect_identical(findings, character())
  expect_gt(answers, 0)
}

# A call that has not ended in this time hangs, and is a finding like any other.
longest_call <- 120

attempt <- function(f, arguments, is_right) {
  on.exit(setTimeLimit())
  quietly <- function(code) {
    utils::capture.output(value <- withCallingHandlers(
      suppressMessages(code),
      h2x2_warning = function(w) invokeRestart("muffleWarning")
    ))
    value
  }
  answered <- FALSE
  tryCatch(
    {
      setTimeLimit(elapsed = longest_call, transient = TRUE)
      result <- quietly(do.call(f, arguments, quote = TRUE))
      answered <- TRUE
      if (isTRUE(quietly(is_right(result, arguments)))) "right" else "a wrong result"
    },
    h2x2_error = function(e) if (answered || grepl("Internal", e$message)) e$message else "refused",
    condition = conditionMessage
  )
}

is_probability <- function(x) all(x >= 0 & x <= 1)
is_count <- function(x) all(is.finite(x) & x >= 1 & x == round(x))

analysis <- function() {
  list(test = pick(all_tests), correction = pick(c(TRUE, FALSE)))
}
drop_in <- function() {
  c(analysis(), estimand = pick(choices$estimand), rho = 0.05, CV = 0.4, size_mix = 200)
}

test_that("calc, table and graph give only right answers and classed errors", {
  sweep_function(
    calc.H2x2Factorial,
    function() c(drop_in(), n_input = pick(list(NULL, 9)), seed_mix = pick(list(NULL, NULL, 1))),
    function(result, arguments) {
      if (!is.null(arguments$n_input)) {
        return(is_probability(result))
      }
      target <- c(arguments$power, 0.8)[[1]]
      reached <- do.call(calc.H2x2Factorial, replace(arguments, "n_input", result), quote = TRUE)
      is_count(result) && (reached >= target - 1e-12 || result >= c(arguments$max_n, 1e8)[[1]])
    }
  )
  sweep_function(table.H2x2Factorial, function() c(drop_in(), m_bar = 9), function(result, ...) {
    is_count(result$n) && is_probability(result[[5]])
  })
  on_null_device(sweep_function(
    graph.H2x2Factorial, function() c(drop_in(), m_step = 45),
    function(result, ...) is_count(result$n)
  ))
})

design_arguments <- function() {
  c(
    pick(list(
      list(delta_x = 0.3, delta_z = -0.3, delta_xz = 0.4, cluster_covariates = pick(list(NULL, 2))),
      list(delta_x = 0.3, delta_z = -0.3, delta_xz = 0.4, sd_z = pick(c(0, 0.2))),
      list(delta_x = 0.6, delta_z = 1.5, delta_xz = 0.7, p0 = 0.3, measure = "odds ratio"),
      list(risks = c(neither = 0.4, x = 0.2, z = 0.3, both = 0.2),
           measure = pick(outcomes$binary$measures))
    )),
    rho = 0.05, rho_upper = pick(list(NULL, NULL, 0.1)),
    better = pick(list(NULL, NULL, "higher", "lower")),
    estimand = pick(choices$estimand), average = pick(c("model", choices$average)),
    pick(list(list(m_bar = 30, CV = 0.5), list(sizes = c(1, 9, 50))))
  )
}

# A verb whose design's arguments are swept along with its own.
with_design <- function(verb) {
  f <- function(...) {
    arguments <- list(...)
    own <- names(arguments) %in% names(formals(verb))
    if (!"design" %in% names(arguments)) {
      arguments$design <- do.call(h2x2_design, arguments[!own], quote = TRUE)
    }
    do.call(verb, arguments[names(arguments) %in% names(formals(verb))], quote = TRUE)
  }
  list(f = f, names = setdiff(c(names(formals(verb)), names(formals(h2x2_design))), "..."))
}

# A plan is right if it meets its own aims, and everything that takes a plan can take it.
is_sound_plan <- function(plan, ...) {
  solved <- plan[!is.na(plan$power), ]
  print(plan)
  if (nrow(solved) > 0) on_null_device(plot(plan))
  achieved <- aimed_power(as.list(solved), if (is.null(plan$sim_power)) "" else "sim_")
  !any(is.nan(unlist(Filter(is.numeric, plan)))) && is_probability(achieved) &&
    !any(achieved < solved$target_power, solved$cost > solved$budget * (1 + 1e-12), na.rm = TRUE) &&
    (nrow(solved) == 0 || !grepl("NA|NaN|Inf", h2x2_report(solved)))
}

test_that("the planner gives only right answers and classed errors", {
  skip_on_cran()
  sweep_function(h2x2_design, design_arguments, function(design, ...) is.data.frame(print(design)))
  simulated <- function(design, n, test, correction, nsim, analysis = NULL, seed = 1, threads = 1) {
    h2x2_simulate(
      h2x2_power(design, n, test, correction = correction, analysis = analysis), nsim, seed, threads
    )
  }
  cases <- list(
    list(h2x2_power, n = 12), list(h2x2_clusters), list(h2x2_cluster_size, n = 20),
    list(h2x2_effect, n = 12), list(h2x2_clusters, method = "simulation", nsim = 50, seed = 1),
    list(h2x2_effect, n = 12, direction = "lower"),
    list(h2x2_cheapest, cost_cluster = 100, cost_person = 5),
    list(h2x2_cheapest, cost_cluster = 100, cost_person = 5, budget = 1e4),
    list(h2x2_cheapest, cost_cluster = 100, cost_person = 5, choose_pi_x = TRUE, one_trial = TRUE),
    list(simulated, n = 12, nsim = 50), list(simulated, n = 12, nsim = 50, analysis = "glmm"),
    list(simulated, n = 6, nsim = 50, analysis = "satterthwaite"),
    list(simulated, n = 12, nsim = 50, analysis = "gee"), list(h2x2_clusters, analysis = "lmm"),
    list(h2x2_cluster_size, n = 8, analysis = "satterthwaite"),
    list(h2x2_cheapest, cost_cluster = 100, cost_person = 5, analysis = "satterthwaite")
  )
  for (case in cases) {
    verb <- with_design(case[[1]])
    valid <- function() c(design_arguments(), analysis(), case[-1])
    # Checks run on at most two cores.
    sweep_function(verb$f, valid, is_sound_plan, extra = setdiff(verb$names, "threads"))
  }
  drawn <- with_design(function(design, n, seed) h2x2_data(h2x2_power(design, n), seed))
  sweep_function(
    drawn$f, function() c(design_arguments(), n = 6, seed = 1), function(data, ...) !anyNA(data),
    drawn$names
  )
})

table_arguments <- function() {
  table <- pick(
    list(
      bleeding, rbind(routine = c(none = 39, yearly = NA), personal = c(33, 30), more = c(31, 25))
    )
  )
  c(
    pick(
      list(list(means = table, sd = 15),
           list(risks = table / 100, measure = pick(outcomes$binary$measures)))
    ),
    rho = 0.03, m_bar = 30, CV = 0.4, ratio_x = pick(list(NULL, list(seq_len(nrow(table))))),
    observed = pick(list(NULL, NULL, "none")), adjust = pick(choices$adjust),
    success = pick(choices$success),
    test = list(
      pick(list("cluster", "interaction", bleeding_claims[1:2], "personal vs routine < 2"))
    )
  )
}

test_that("tables, comparisons and families give only right answers and classed errors", {
  skip_on_cran()
  simulated <- function(design, n, test, adjust, success, nsim, analysis = NULL) {
    plan <- h2x2_power(design, n, test, analysis = analysis, adjust = adjust, success = success)
    h2x2_simulate(plan, nsim, seed = 1, threads = 1)
  }
  alone <- function(design, n, test, adjust, success) h2x2_effect(design, n, test = test)
  cases <- list(
    list(h2x2_clusters), list(h2x2_cluster_size, n = 60), list(alone, n = 30),
    list(h2x2_effect, n = 12, direction = "lower"),
    list(h2x2_cheapest, cost_cluster = 100, cost_person = 5), list(simulated, n = 18, nsim = 50)
  )
  for (case in cases) {
    verb <- with_design(case[[1]])
    valid <- function() c(table_arguments(), case[-1])
    sweep_function(verb$f, valid, is_sound_plan, extra = setdiff(verb$names, "threads"))
  }
})

count_arguments <- function() {
  c(
    pick(list(
      list(rates = bleeding / 40, test = list(pick(list("cluster", bleeding_claims)))),
      list(rate0 = 0.02, delta_x = 0.6, delta_z = 1.4, test = pick(all_tests)),
      list(rates = c(neither = 4, x = 2, z = 3), measure = "difference")
    )),
    pick(list(list(cv_rate = 0.25), list(rho = 0.001))), m_bar = 60, CV = 0.4, dispersion = 0.5
  )
}

# Each verb, with a design from `arguments()`.
sweep_verbs <- function(arguments) {
  simulated <- function(design, n, nsim, test = "cluster", analysis = NULL) {
    h2x2_simulate(h2x2_power(design, n, test, analysis = analysis), nsim, seed = 1, threads = 1)
  }
  cases <- list(
    list(h2x2_clusters), list(h2x2_cluster_size, n = 60), list(h2x2_effect, n = 30),
    list(h2x2_effect, n = 12, direction = "lower"),
    list(h2x2_cheapest, cost_cluster = 100, cost_person = 5), list(simulated, n = 18, nsim = 50)
  )
  for (case in cases) {
    verb <- with_design(case[[1]])
    valid <- function() c(arguments(), case[-1])
    sweep_function(verb$f, valid, is_sound_plan, extra = setdiff(verb$names, "threads"))
  }
  drawn <- with_design(function(design, n, seed, test = "cluster") {
    h2x2_data(h2x2_power(design, n, test), seed)
  })
  sweep_function(
    drawn$f, function() c(arguments(), n = 12, seed = 1), function(data, ...) !anyNA(data),
    drawn$names
  )
}

test_that("counts give only right answers and classed errors", {
  skip_on_cran()
  sweep_verbs(count_arguments)
})

survival_arguments <- function() {
  c(
    pick(list(
      list(risks = bleeding / 80, test = list(pick(list("cluster", bleeding_claims)))),
      list(p0 = 0.3, delta_x = 0.6, delta_z = 1.4, test = pick(all_tests))
    )),
    pick(list(list(cv_rate = 0.25), list(rho = 0.02))), m_bar = 20, CV = 0.4,
    measure = "hazard ratio", accrual = pick(list(0, 2))
  )
}

test_that("times to an event give only right answers and classed errors", {
  skip_on_cran()
  sweep_verbs(survival_arguments)
})

layered_arguments <- function() {
  c(
    pick(list(
      list(means = bleeding, sd = 15), list(delta_x = 0.4, delta_z = 0.3, test = pick(all_tests)),
      list(risks = bleeding / 100, measure = pick(outcomes$binary$measures))
    )),
    pick(list(
      list(subcluster_size = 4, rho_subcluster = 0.2, z_unit = pick(choices$z_unit)),
      list(schedule = pick(schedule_words), periods = 3, cac = 0.7,
           decay = "none", iac = pick(list(NULL, 0.4))),
      list(schedule = rbind(c(0, 1, NA), c(0, 0, 1), c(NA, 1, 1)), cac = 1)
    )),
    rho = 0.05, m_bar = 12, CV = pick(c(0, 0.4)), within = pick(choices$within)
  )
}

test_that("subclusters and periods give only right answers and classed errors", {
  skip_on_cran()
  sweep_verbs(layered_arguments)
})

timed_arguments <- function() {
  means <- list(delta_x = 0.4, delta_z = 0.3, sd_x = pick(c(0, 0.2)), rho = 0.05)
  risks <- list(risks = bleeding / 100, measure = pick(outcomes$binary$measures), rho = 0.05)
  doctors <- list(subcluster_size = 4, rho_subcluster = 0.2, z_unit = pick(choices$z_unit))
  c(
    pick(list(
      means, risks, c(means, doctors), c(risks, doctors),
      list(rates = bleeding / 30, cv_rate = 0.2, dispersion = 0.4),
      list(means = t(bleeding), sd = 15, rho = 0.05, test = "mean(yearly, twice) vs none")
    )),
    pick(list(list(decay = "cluster"), list(iac = 0.4), list(iac = 0.4, decay = "both"))),
    schedule = pick(schedule_words), periods = 4, cac = 0.7, m_bar = 8, CV = pick(c(0, 0.4))
  )
}

test_that("decay, slopes, cohorts and both layers give only right answers and classed errors", {
  skip_on_cran()
  sweep_verbs(timed_arguments)
})

# `f` on data in which the argument `y` replaces some cells, and `z` and `any` a column each.
with_odd_cells <- function(f, data) {
  function(y = NULL, z = NULL, any = NULL, ...) {
    try(suppressWarnings(data$y[1:9] <- y), silent = TRUE)
    try(suppressWarnings(data$z <- if (is.null(z)) data$z else z), silent = TRUE)
    if (!is.null(any)) try(suppressWarnings(data[[pick(names(data))]] <- any), silent = TRUE)
    f(data, ...)
  }
}

test_that("a pilot gives only designs and classed errors", {
  set.seed(1)
  people <- draw_people(c(8, 12, 6, 12), 2, 0.2)
  people <- transform(
    people, visit = 1:2, id = (seq_along(y) + 1) %/% 2, count = rpois(38, 2), of = 9,
    wave = seq_along(y) %% 3
  )
  valid <- function() {
    c(cluster = "cluster", pick(list(
      list(outcome = "y", covariates = "z"), list(outcome = "y", arm = "x", subcluster = "z"),
      list(outcome = "y", period = "visit", person = "id", schedule = "crossover"),
      list(outcome = "count", exposure = "of", arm = "z"), list(outcome = "count", total = "of"),
      list(outcome = "z", exposure = "count", measure = "hazard ratio", arm = "x"),
      list(outcome = "z", event = 0), list(outcome = "count", exposure = "of", time = "years"),
      list(outcome = "y", period = "wave", subcluster = "z", schedule = "baseline",
           decay = "cluster"),
      list(outcome = "count", exposure = "of", period = "visit", person = "id",
           schedule = "baseline"),
      list(outcome = "y", period = "visit", arm = "x", schedule = "baseline", attrition = 0.1)
    )))
  }
  sweep_function(
    with_odd_cells(h2x2_pilot, people), valid, function(design, ...) is.data.frame(print(design)),
    c(setdiff(names(formals(h2x2_pilot)), c("data", "...")), "m_bar", "rho", "rho_upper", "sd",
      "decay")
  )
})

maybe_imputed <- function(data, ...) {
  other <- replace(data, "y", list(data$y[c(2:1, seq_len(nrow(data))[-1:-2])]))
  h2x2_analyse(if (runif(1) < 0.75) data else list(data, other), ...)
}

test_that("an analysis gives only findings and classed errors", {
  skip_on_cran()
  set.seed(2)
  for (arguments in c(
    design_arguments, table_arguments, count_arguments, layered_arguments, layered_arguments,
    timed_arguments, survival_arguments
  )) {
    plan <- NULL
    while (is.null(plan)) {
      plan <- tryCatch(
        suppressWarnings(do.call(with_design(h2x2_power)$f, c(arguments(), n = 12))),
        h2x2_error = function(error) NULL
      )
      # Chance can leave so small a trial without a group.
      plan <- tryCatch(
        if (!is.null(plan) && nrow(h2x2_analyse(h2x2_data(plan, 1), plan)) > 0) plan,
        h2x2_failed_fit = function(error) NULL,
        h2x2_bad_argument = function(error) if (!grepl("pools the", error$message)) stop(error)
      )
    }
    data <- transform(h2x2_data(plan, 1), age = rnorm(length(y)), sex = runif(length(y)) < 0.5)
    valid <- function() {
      list(
        plan = plan, covariates = pick(list(NULL, "age", c("age", "sex"))),
        subgroup = pick(list(NULL, NULL, "sex", "period")),
        kind = pick(list(NULL, NULL, "continuous")),
        missing_covariates = pick(choices$missing_covariates)
      )
    }
    is_right <- function(found, ...) {
      is_probability(print(found)$p) && !any(is.nan(unlist(Filter(is.numeric, c(found))))) &&
        !grepl("\\b(NA|NaN|Inf)\\b", h2x2_report(found))
    }
    sweep_function(
      with_odd_cells(maybe_imputed, data), valid, is_right,
      setdiff(names(formals(h2x2_analyse)), c("data", "..."))
    )
  }
})

test_that("a randomisation gives only allocations, lists, tests and classed errors", {
  skip_on_cran()
  clinics <- transform(some_clinics(12), y = age, z = region)
  plans <- suppressWarnings(list(
    arms_plan(12), arms_plan(15, 3), arms_plan(12, schedule = "wedge", periods = 4, cac = 0.8,
                                               decay = "none"),
    h2x2_power(h2x2_design(1, rho = 0.1, m_bar = 8, within = "blocked", estimand = "natural"), 12),
    h2x2_power(h2x2_design(means = head(bleeding, 1) / 20, rho = 0.1, m_bar = 9), 12, "individual")
  ))
  is_clean <- function(text) !any(grepl("\\b(NA|NaN|Inf)\\b", text))
  valid <- function() {
    list(
      plan = pick(plans), strata = pick(list(NULL, "z", "pair")), seed = 1,
      balance = pick(list(NULL, "y", c("y", "z", "rural")))
    )
  }
  is_sound <- function(drawn, ...) {
    found <- summary(drawn)
    is_clean(c(capture.output(drawn), h2x2_report(drawn))) && all(found$score <= found$cut) &&
      is_probability(round(c(found$chances, found$together), 12))
  }
  sweep_over <- function(f, data, valid) {
    extra <- setdiff(names(formals(f)), c("data", "..."))
    sweep_function(with_odd_cells(f, data), valid, is_sound, extra)
  }
  sweep_over(h2x2_randomise, clinics, valid)
  sweep_over(h2x2_randomise, clinics[9:12, ], function() {
    own <- replace(valid(), "plan", list(pick(plans[1:4])))
    c(own, list(earlier = suppressWarnings(do.call(h2x2_randomise, c(list(clinics[1:8, ]), own)))))
  })
  restriction <- list(plan = plans[[1]], strata = "z", balance = "y")
  clinics$wave <- rep(1:2, c(8, 4))
  waves <- do.call(draw_in_waves, c(list(clinics), restriction))
  sweep_over(as_h2x2_allocation, through_file(waves), function() restriction)

  drawn <- draw_in_waves(clinics[c(1:5, 9)], plans[[4]], strata = "region", balance = "age")
  data <- trial_under(drawn, plans[[4]], 1)
  analyse <- function(allocation, ...) {
    with_odd_cells(h2x2_analyse, data)(plan = plans[[4]], allocation = allocation, ...)
  }
  users <- list(
    list(h2x2_lists, size = 9, seed = 1), list(h2x2_data, seed = 1), list(h2x2_export),
    list(analyse, covariates = "age", y = NULL, any = NULL, arm = "x", adjust_design = TRUE),
    list(plot.h2x2_allocation), list(h2x2_report), list(h2x2_table), list(print)
  )
  for (user in users) {
    use <- function(column = NULL, ...) {
      if (!is.null(column)) try(drawn[[pick(c(names(drawn), "note"))]] <- column, silent = TRUE)
      user[[1]](drawn, ...)
    }
    on_null_device(sweep_function(
      use, function() user[-1], function(x, ...) "wave" %in% names(x) || !anyNA(x),
      c(names(user)[-1], setdiff(names(formals(user[[1]]))[-1], "..."))
    ))
  }
})

test_that("an analysis's methods give only results and classed errors", {
  skip_on_cran()
  plan <- h2x2_design(0.5, 2, p0 = 0.4, measure = "odds ratio", rho = 0.05, m_bar = 30) |>
    h2x2_power(20)
  found <- h2x2_analyse(h2x2_data(plan, 1), plan, test = c("cluster", "joint", "z vs x < 3"))
  users <- list(
    confint.h2x2_analysis, tidy.h2x2_analysis, plot.h2x2_analysis, h2x2_table, h2x2_report
  )
  for (f in users) {
    use <- function(column = NULL, rows = NULL, ...) {
      if (!is.null(column)) try(found[[pick(c(names(found), "label"))]] <- column, silent = TRUE)
      if (!is.null(rows)) found <- found[pick(list(0, 1, 2, c(3, 3), NA_integer_)), ]
      if (identical(f, plot.h2x2_analysis) && !is_intact(found)) reject(found, "x", "intact")
      f(found, ...)
    }
    on_null_device(sweep_function(
      use, list, function(result, ...) !is.null(result), setdiff(names(formals(f))[-1], "...")
    ))
  }
})

test_that("the parts of a paper give only results and classed errors", {
  skip_on_cran()
  is_worded <- function(x) !any(grepl("\\b(NaN|Inf)\\b|[\001-\005]", capture.output(print(x))))
  for (layers in list(NULL, list(schedule = "baseline", cac = 0.8, iac = 0.5))) {
    plan <- h2x2_power(do.call(h2x2_design, c(list(0.3, rho = 0.05, m_bar = 8), layers)), 12)
    data <- transform(h2x2_data(plan, 1), age = sin(seq_along(y)), why = c("moved", NA))
    sweep_function(
      with_odd_cells(h2x2_baseline, data),
      function() list(plan = plan, variables = c("age", "why")),
      function(table, ...) is_worded(table) && !anyNA(table),
      setdiff(names(formals(h2x2_baseline)), c("data", "..."))
    )
    data$y[1:20] <- NA
    found <- h2x2_analyse(data, plan)
    on_null_device(sweep_function(
      h2x2_flow, function() list(result = found, reasons = "why", data = data),
      function(flow, ...) is_worded(plot(flow))
    ))
    sweep_function(
      h2x2_label, function() list(x = pick(list(plan, found))),
      function(x, ...) is_worded(h2x2_report(x))
    )
    sweep_function(
      function(...) update(found, ...), list, function(x, ...) is_worded(x),
      c("kind", "test", "evaluate")
    )
  }
})

test_that("any words and `codes` for periods and arms give only findings and classed errors", {
  skip_on_cran()
  plan <- h2x2_power(h2x2_design(1, rho = 0.1, m_bar = 6, schedule = "baseline", cac = 0.8), 8)
  data <- with_randomised_arms(h2x2_data(plan, 1))
  parts <- c(
    "", " ", "-", ".", "/", "0", "1", "13", "2025", "1e999", "Q4", "pre", "post", "May", "week",
    "winter", "9:30", "no", "control", "\u00e9", "("
  )
  word <- function(...) paste(sample(parts, pick(1:4), TRUE), collapse = pick(c("", " ", "-")))
  analyse <- function(period_codes = NULL, arm_codes = NULL, ...) {
    words <- c(word(), word())
    kept <- data
    kept$period <- pick(list(
      words[data$period], factor(words[data$period]),
      labelled(data$period, stats::setNames(1:2, words))
    ))
    kept$x <- pick(list(data$x, data$x, c(word(), word())[data$x]))
    codes <- Filter(length, list(period = period_codes, arm = arm_codes))
    h2x2_analyse(kept, plan, codes = if (length(codes) > 0) codes)
  }
  is_right <- function(found, ...) is_probability(print(found)$p)
  sweep_function(analyse, list, is_right, paste0("spare", 1:8))
})

test_that("edited plans and odd options give only results and classed errors", {
  skip_on_cran()
  plan <- h2x2_simulate(h2x2_cheapest(example_design(rho = c(0.01, 0.1)), 100, 5), 50, seed = 1)
  users <- list(
    print, as_h2x2_design, h2x2_table, as_h2x2_plan, h2x2_report, h2x2_power, plot,
    function(x) h2x2_simulate(x, 20, seed = 1),
    function(x) rbind(x, x)
  )
  edited <- union(names(plan), c(fields_in("shorthand"), everyday_names, "iac", "exposure"))
  for (use in users) {
    edit_and_use <- function(...) {
      edited <- plan
      for (name in ...names()) {
        try(suppressWarnings(edited[[name]] <- list(...)[[name]]), silent = TRUE)
      }
      on_null_device(use(edited))
    }
    sweep_function(edit_and_use, list, function(result, ...) length(result) > 0, edited)
  }
  sweep_function(h2x2_report, function() list(plan = plan), function(text, ...) nzchar(text))
  sweep_function(function(max_rows) print(plan, max_rows), list, function(x, ...) is.data.frame(x))
  on_null_device(sweep_function(
    plot.h2x2_plan, function() list(x = plan), function(lines, ...) is_probability(lines$power)
  ))
  axes <- function() list(x = plan, y = pick(names(result_labels)), against = pick(numeric_inputs))
  on_null_device(sweep_function(plot.h2x2_plan, axes, function(lines, ...) !anyNA(lines)))
})

test_that("the moderation functions give only right answers and classed errors", {
  shared <- list(icc = 0.2, r12 = 0.5, r22 = 0.4, c1 = 10, c1t = 20, c2 = 50, c2t = 500, Q = 0.3)
  unknowns <- list(
    list(gamma = 0.3, m = 1e5), list(gamma = 0.3, power.mod = 0.8), list(power.mod = 0.8, m = 1e5),
    list(cost.model = FALSE, gamma = 0.3, power.mod = 0.8)
  )
  moderation_power <- function(par) {
    par <- par[intersect(names(par), names(formals(power.2.mod)))]
    do.call(power.2.mod, par[names(par) != "power.mod"], quote = TRUE)$out$power.mod
  }
  sweep_function(
    power.2.mod, function() c(shared, n = 10, p = 0.4, pick(unknowns)),
    function(result, ...) {
      power <- moderation_power(replace(result$par, names(result$out)[1], result$out[1]))
      is_probability(power) && all(abs(power - result$par$power.mod) < 1e-6)
    }
  )
  for (f in list(od.2.mod, od.2.221m)) {
    sweep_function(f, function() c(shared, d = 0.2, gamma = 0.3), function(result, ...) {
      # power.2.mod leaves out the far tail.
      power <- moderation_power(replace(result$par, names(result$out), result$out))
      all(is.finite(unlist(result$out))) && power > result$par$power.mod - result$par$sig.level
    })
  }
})
