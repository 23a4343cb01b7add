# Drawn trials of every shape, recoded as people keep them, for the sweep for truth.

# The `value` of `code`, or else its `error`. A warning is neither, and fails the case.
answer_or_error <- function(code) {
  tryCatch(
    list(value = suppressMessages(code)), h2x2_error = function(error) list(error = error),
    warning = function(warning) stop("a warning: ", conditionMessage(warning))
  )
}

# The arguments that an error offers, as they would be pasted. `as_is` and `na_values` are left out,
# since with those the user vouches for the data.
offered_arguments <- function(error) {
  offers <- matches_in(conditionMessage(error), "(?<=`)(?!as_is|na_values)[a-z_]+ = [^`]+")[[1]]
  lapply(offers, function(offer) as.list(str2lang(paste0("list(", offer, ")")))[-1])
}

labelled <- function(values, labels) structure(values, labels = labels)

draw_kept_plan <- function() {
  arms <- one_of(
    c("usual", "new"), c("intervention", "control"), c("drug", "placebo"), c("A", "B"),
    c("low", "usual", "high"), c("coaching", "BAU"), c("usual", "usual plus app")
  )
  levels <- one_of("all", c("none", "text"), c("calls", "none"))
  steps <- outer(seq_along(arms), seq_along(levels), `+`)
  dimnames(steps) <- list(arms, levels)
  baseline <- list(schedule = "baseline", periods = one_of(2, 2, 3), cac = 0.8)
  layers <- one_of(
    NULL, list(subcluster_size = 4, rho_subcluster = 0.2), baseline, baseline,
    list(schedule = "crossover", periods = length(arms), cac = 0.8),
    if (length(arms) == 2) list(schedule = "wedge", periods = 4, cac = 0.8)
  )
  outcome <- one_of(
    list(means = 3 * steps, sd = 10, rho = 0.05, iac = sometimes(0.5 * !is.null(layers$cac), 0.5)),
    list(risks = steps / 8, rho = 0.05), list(delta_x = 3, delta_z = 2, sd = 10, rho = 0.05),
    list(rates = steps, cv_rate = 0.2, measure = one_of("difference", "rate ratio"))
  )
  if (!is.null(outcome$rates) && is.null(layers$cac)) layers <- NULL
  if (!is.null(layers$cac)) layers$decay <- one_of("none", "none", "cluster")
  design <- do.call(h2x2_design, c(outcome, layers, m_bar = 12))
  h2x2_power(design, 18, c("cluster", if (length(levels) > 1) "individual"))
}

# Real files have each cluster's randomised arm at its baseline too.
with_randomised_arms <- function(data) {
  if (!"baseline" %in% data$x) {
    return(data)
  }
  later <- data[data$x != "baseline", ]
  data$x <- droplevels(later$x[match(data$cluster, later$cluster)])
  data
}

period_spellings <- list(
  c("pre", "post", "follow-up", "end"), c("Before", "After", "Follow-up", "Final"),
  c("baseline", "midline", "post", "endline"), paste0("wave-", 1:4), paste0("T", 0:3),
  c("Week 12", "Month 6", "Year 1", "18 months"), c("2021Q4", "2022Q1", "2022Q2", "2022Q3"),
  c("Nov 2024", "Feb 2025", "May 2025", "Aug 2025"), c("April", "May", "June", "July"),
  c("25.11.2024", "14.02.2025", "01.05.2025", "01.08.2025"),
  as.Date("2024-12-01") + 40 * 0:3, c(0, 6, 12, 24)
)

# Each way of keeping a column gives the changed `data`, and any arguments that are `given` with
# them. If they `may_stop`, any further `arguments` must settle it.
kept_periods <- function(data) {
  count <- max(data$period)
  words <- do.call(one_of, period_spellings)[seq_len(count)]
  codes <- sample(count)
  unordered <- c("red", "green", "blue", "amber")[seq_len(count)]
  kept <- function(words, ...) list(data = replace(data, "period", list(words[data$period])), ...)
  in_order <- function(values) list(codes = list(period = values))
  flagged <- if (count == 2) {
    flags <- one_of(1:0, c("yes", "no"))
    list(
      data = transform(data, baseline = flags[data$period]), given = list(period = "baseline"),
      may_stop = TRUE, arguments = in_order(flags)
    )
  }
  one_of(
    kept(words), kept(factor(words)), kept(factor(unordered, unordered)), flagged, flagged,
    kept(factor(unordered), may_stop = TRUE, arguments = in_order(unordered)),
    list(data = replace(
      data, "period", list(labelled(codes[data$period], stats::setNames(codes, words)))
    ))
  )
}

kept_groups <- function(data, column) {
  role <- c(x = "arm", z = "level")[[column]]
  groups <- factor(data[[column]])
  names <- if (identical(levels(groups), c("0", "1"))) c("control", "treated") else levels(groups)
  codes <- stats::setNames(sample(length(names)), names)
  is_control <- names %in% c("usual", "control", "placebo", "none")
  kept <- function(values, ...) list(data = replace(data, column, list(values)), ...)
  coded <- function(values, may_stop = TRUE) {
    codes <- stats::setNames(list(stats::setNames(values, names)), role)
    kept(values[groups], may_stop = may_stop, arguments = list(codes = codes))
  }
  takes_bare <- length(names) == 1 || length(names) == 2 && is_control[1]
  ways <- list(
    kept(toupper(names)[groups]), kept(labelled(unname(codes)[groups], codes)),
    coded(seq_along(names) - 1, !takes_bare), coded(unname(codes)),
    coded(c("Leaflet", "CBT", "App")[codes])
  )
  if (length(names) == 2 && any(is_control)) {
    ways <- c(ways, list(
      coded(!is_control, !takes_bare), coded(1 - is_control, !takes_bare),
      coded(ifelse(is_control, "TAU", "CBT")),
      kept(labelled(1 - is_control[groups], c(`Standard care` = 0, `Active arm` = 1)))
    ))
  }
  do.call(one_of, ways)
}

kept_outcome <- function(data) {
  if (!is.null(data$exposure)) {
    days <- transform(data, exposure = as.difftime(365.25 * data$exposure, units = "days"))
    stops <- function(data, ...) list(data = data, may_stop = TRUE, arguments = list(...))
    one_of(
      stops(days, time = "years"),
      stops(transform(data, exposure = 12), time = c(plan = "years", exposure = "months")),
      stops(transform(data, years = data$exposure, exposure = NULL), exposure = "years")
    )
  } else if (all(data$y %in% 0:1)) {
    values <- one_of(c("No", "Fell"), c(FALSE, TRUE), c("Well", "Ill"), 2:1, c("Alive", "Died"))
    list(
      data = transform(data, y = values[data$y + 1]), may_stop = !values[1] %in% c("No", "FALSE"),
      arguments = list(event = values[2])
    )
  } else {
    list(data = transform(data, y = sprintf(" %.15g", data$y)))
  }
}

kept_covariates <- function(data) {
  kept <- function(...) list(data = transform(data, ...))
  one_of(
    kept(age = sprintf("%.15g ", data$age), sex = c("Female", "male ")[data$sex + 1]),
    kept(age = .Date(-365 * data$age), sex = labelled(data$sex + 1, c(f = 1, m = 2))),
    kept(age = scale(data$age), sex = data$sex == 0),
    kept(age = 1e-9 * data$age, sex = factor(data$sex)),
    c(kept(age = replace(data$age, 1:3, 999)), may_stop = TRUE),
    c(kept(sex = replace(c("f", "m")[data$sex + 1], 1, "F.")), may_stop = TRUE)
  )
}

kept_rows <- function(data) {
  names <- paste("Clinic", data$cluster)
  cased <- replace(names, 1:9, tolower(names[1:9]))
  one_of(
    list(data = transform(data, cluster = names)), list(data = rbind(data, NA, NA)),
    list(data = transform(data, cluster = cased), may_stop = TRUE),
    list(data = rbind(data, data), may_stop = TRUE)
  )
}

random_kept_findings <- function() {
  plan <- draw_kept_plan()
  drawn <- h2x2_data(plan, sample.int(1000, 1))
  drawn$age <- stats::rnorm(nrow(drawn), 50, 9) + drawn$y
  drawn$sex <- stats::rbinom(nrow(drawn), 1, 0.5)
  covariates <- sometimes(0.5, c("age", "sex"))
  analyse <- function(data, ...) h2x2_analyse(data, plan, covariates = covariates, ...)
  expected <- c(analyse(drawn))
  data <- with_randomised_arms(drawn)[sample(nrow(drawn)), ]
  ways <- list(
    periods = if (!is.null(data$period)) kept_periods(data), arms = kept_groups(data, "x"),
    levels = kept_groups(data, "z"), outcomes = kept_outcome(data), rows = kept_rows(data),
    covariates = if (!is.null(covariates)) kept_covariates(data)
  )
  unlist(Map(Filter(length, ways), names(Filter(length, ways)), f = function(way, name) {
    ask <- function(...) answer_or_error(do.call(analyse, c(list(way$data), way$given, ...)))
    is_same <- function(answer) isTRUE(all.equal(c(answer$value), expected, tolerance = 1e-5))
    is_safe <- function(answer) !is.null(answer$error) || is_same(answer)
    answer <- ask()
    pasted <- if (!is.null(answer$error)) lapply(offered_arguments(answer$error), ask)
    c(
      unless(is_safe(answer), paste("the", name, "change the answer in silence")),
      unless(is.null(answer$error) || isTRUE(way$may_stop), paste("plain", name, "stop")),
      unless(all(vapply(pasted, is_safe, NA)), paste("a hint for the", name, "misleads")),
      if (!is.null(way$arguments)) unless(is_same(ask(way$arguments)), paste(name, "stay open"))
    )
  }))
}
