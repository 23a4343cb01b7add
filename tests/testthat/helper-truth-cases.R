# Random trials for the sweep for truth: what a user means, and the ways in which they may say it.

one_of <- function(...) list(...)[[sample.int(...length(), 1)]]
sometimes <- function(chance, value) if (stats::runif(1) < chance) value

draw_clustering <- function() {
  c(
    list(
      rho = one_of(0, 0.01, 0.03, 0.1), pi_x = one_of(0.5, 0.5, 0.4, 2 / 3),
      pi_z = one_of(0.5, 0.5, 0.3), within = one_of("simple", "blocked"),
      estimand = one_of("natural", "natural", "controlled")
    ),
    one_of(
      list(m_bar = one_of(12, 40)), list(m_bar = 25.5, CV = 0.5),
      list(m_bar = 30, CV = one_of(0.4, 1.1), size_model = "gamma"), list(sizes = c(18, 25, 31, 54))
    ),
    attrition = sometimes(0.3, 0.15), cluster_attrition = sometimes(0.2, 0.1)
  )
}

draw_analysis <- function(measure, tests) {
  is_single <- !any(tests %in% c("joint", "I-U"))
  analysis <- if (measure == "continuous") {
    one_of("lmm", "lmm", "gee", if (is_single) "satterthwaite" else "lmm")
  } else {
    one_of("gee", if (measure == "odds ratio") "glmm" else "gee")
  }
  list(
    analysis = analysis, alpha = one_of(0.05, 0.05, 0.025, 0.01),
    correction = analysis == "satterthwaite" || stats::runif(1) < 0.85,
    sides = if (is_single) one_of(2, 2, 2, 1) else 2
  )
}

draw_question <- function() {
  costs <- list(cost_cluster = c(500, one_of(500, 2000, 2e4)), cost_person = one_of(20, c(30, 60)))
  aim <- list(power = one_of(0.8, 0.9), one_trial = one_of(TRUE, TRUE, FALSE))
  one_of(
    list("h2x2_power", n = one_of(12, 31, 60)), c("h2x2_clusters", aim),
    c("h2x2_clusters", aim), c("h2x2_cluster_size", aim, n = 90),
    list("h2x2_effect", n = one_of(24, 60), power = 0.8), c("h2x2_cheapest", costs, aim),
    c("h2x2_cheapest", costs, aim, choose_pi_x = TRUE),
    c("h2x2_cheapest", costs, aim["one_trial"], budget = 3e5, choose_pi_x = one_of(TRUE, FALSE)),
    c("h2x2_clusters", aim, method = "simulation", nsim = 2000, seed = 2)
  )
}

# Effects of about a third of an SD, on the link's scale.
typical_effect <- c(continuous = 3, difference = 0.08, `risk ratio` = 0.25, `odds ratio` = 0.5)

# A margin for one test, with scenarios on either side of it or both, and the side to be shown.
with_margin <- function(case) {
  effect <- c(cluster = "delta_x", individual = "delta_z")[[case$tests[1]]]
  side <- one_of(1, -1)
  margin <- -side * typical_effect[[case$measure]]
  sizes <- one_of(0, c(0, 2), c(2, 0.2, -0.3), 2)
  is_told <- stats::runif(1) < 0.3
  case$effects <- lapply(sizes, function(size) replace(case$effects[[1]], effect, size * margin))
  case$design[[sub("delta", "margin", effect)]] <- as_measured(margin, case$measure)
  case$design$better <- if (is_told) c("lower", "", "higher")[side + 2]
  case$is_beyond_margin <- !is_told && all(sizes > 1)
  case$sides[[case$tests[1]]] <- side
  if (is_told && case$analysis$sides == 1) case$sides[case$tests != "interaction"] <- side
  case
}

draw_case <- function() {
  measure <- one_of("continuous", "continuous", "difference", "risk ratio", "odds ratio")
  tests <- one_of(
    "cluster", "individual", "interaction", one_of("joint", "I-U"), c("cluster", "individual"),
    c("cluster", "individual"), c("individual", "cluster"), c("cluster", "interaction")
  )
  sizes <- sample(c(-1, 1), 3, TRUE) * stats::runif(3, 0.8, 1.3) * typical_effect[[measure]]
  if (!"interaction" %in% tests) sizes[3] <- sizes[3] * one_of(0, 0.7)
  case <- list(
    measure = measure, tests = tests, design = draw_clustering(), question = draw_question(),
    analysis = draw_analysis(measure, tests), way = one_of("arguments", "sheet", "edited plan"),
    effects = list(stats::setNames(sizes, c("delta_x", "delta_z", "delta_xz"))),
    sides = stats::setNames(rep(NA, length(tests)), tests), is_beyond_margin = FALSE
  )
  case$design <- c(case$design, draw_outcome(case))
  takes_margin <- tests[1] %in% c("cluster", "individual") && case$analysis$analysis != "glmm"
  if (takes_margin && stats::runif(1) < 0.35) with_margin(case) else case
}

draw_outcome <- function(case) {
  # The plain integrals for two effects are too slow to average.
  uncertain <- if (!any(case$tests %in% c("joint", "I-U"))) sometimes(0.15, 0.15)
  c(rho_upper = uncertain, if (case$measure == "continuous") {
    c(
      list(sd = 10), r2_cluster = sometimes(0.2, 0.4), r2_individual = sometimes(0.2, 0.3),
      sd_z = if (case$analysis$analysis == "gee") sometimes(0.5, 2)
    )
  } else {
    list(p0 = one_of(0.3, 0.25) + 0.15 * (case$measure == "difference"), measure = case$measure)
  })
}

# Each scenario's cells.
typed_cells <- function(case) {
  lapply(case$effects, function(effects) {
    cells_of(c(as.list(as_measured(effects, case$measure)), case$design))
  })
}

typed_design <- function(case) {
  scenario <- function(effects, cells, label) {
    arguments <- c(as.list(as_measured(effects, case$measure)), case$design)
    if (case$measure != "continuous" && stats::runif(1) < 0.5) {
      risks <- link_of(case$measure)$linkinv(c(cells))
      arguments[c(names(effects), "p0")] <- NULL
      arguments$risks <- stats::setNames(risks, c("neither", "x", "z", "both"))
    }
    replace(do.call(h2x2_design, arguments), "label", label)
  }
  do.call(rbind, Map(scenario, case$effects, typed_cells(case), seq_along(case$effects)))
}

# A row for each test, in text. The rows of one trial give only their own effect.
typed_sheet <- function(case) {
  design <- as.data.frame(typed_design(case))
  sheet <- merge(data.frame(test = case$tests), design)
  if (isTRUE(case$question$one_trial) && nrow(design) == 1 && length(case$tests) == 2) {
    own <- c(cluster = "delta_x", individual = "delta_z", interaction = "delta_xz")[case$tests]
    sheet[[own[1]]][2] <- sheet[[own[2]]][1] <- NA
  }
  as_text <- function(x) if (is.double(x)) sub("^NA$", "", sprintf("%.15g", x)) else x
  sheet <- data.frame(lapply(sheet, as_text))
  stats::setNames(sheet, sub("^rho$", "ICC", names(sheet)))
}

# A stored plan for other values, with the typed ones written over them.
typed_plan <- function(case) {
  design <- typed_design(case)
  other <- replace(design, c("rho", "attrition"), list(design$rho / 2, 0.05))
  plan <- suppressWarnings(
    do.call(h2x2_power, c(list(other, 50, test = case$tests), case$analysis))
  )
  plan[c("rho", "attrition")] <- design[1, c("rho", "attrition")]
  through_csv(plan)
}

# The `plan` that answers a case, and the classes of the `warnings` on the way.
ask_case <- function(case) {
  warnings <- character()
  keep <- function(warning) {
    warnings <<- c(warnings, class(warning)[1])
    invokeRestart("muffleWarning")
  }
  given <- switch(case$way,
    arguments = c(list(typed_design(case), test = case$tests), case$analysis),
    sheet = c(list(typed_sheet(case)), case$analysis), list(typed_plan(case))
  )
  plan <- withCallingHandlers(
    suppressMessages(do.call(case$question[[1]], c(given, case$question[-1]))), h2x2_warning = keep
  )
  list(plan = plan, warnings = warnings)
}
