#' A design from pilot data
#'
#' Estimates the ICC with its upper limit, the variance, risk or rate, the cluster sizes, any other
#' correlations and what covariates explain, from data with a row for each person. One message gives
#' the estimates and says how the data were read.
#'
#' `rho` and `sigma2_y` are fitted without covariates, unless those raise a variance, and each `r2`
#' with them. Those that are constant within clusters are counted in `cluster_covariates`. With
#' `rho_upper`, plans aim at expected power: give it as `NA` to plan on the estimate alone. Counts
#' give `rate0`, `follow_up`, `cv_rate` and `dispersion`. `vignette("methods")` has the estimators.
#'
#' A `Surv`, or a status with its time as `exposure` and `measure = "hazard ratio"`, is a time to an
#' event. It gives `p0` by your `follow_up`, or by the longest time. Its `rho` and `rho_upper` are
#' at that risk or, if you give risks, at the first of those.
#'
#' Rows may be totals, of events with `total` or one for each cluster or cluster-period with
#' `exposure`. The second kind gives `rate0`, and a `cv_rate` that includes any dispersion. A
#' cluster's size is then its person-time over your `follow_up`, or over 1. Rows of means are
#' refused, since they cannot tell the variance between clusters from that within.
#'
#' @section How data are read:
#' Input with two readings is an error, which names the argument that settles it.
#' * Rows with a missing value in a column that is used are dropped: a blank, a `"."`, a value that
#'   SPSS declares missing, or any in `na_values`. So are those with no time at risk and no events.
#' * A far-out code such as 999, or a label such as "Refused", is an error until you declare it.
#' * Text loses stray spaces. Numbers stored as text, and bit64's integers, are read as numbers.
#' * A factor of whole numbers, or a column whose values mostly have labels, holds categories.
#' * The event is 1, `TRUE`, a yes, or whichever value is not a plain negative, such as "No", "none"
#'   or "Not infected". Otherwise give `event`.
#'
#' @param data A data frame or tibble, with at least three clusters. Labelled columns from Stata or
#'   SPSS are understood.
#' @param outcome The name of the outcome's column. One with two values gives `p0`, the share with
#'   the event.
#' @param cluster The name of the column that says which cluster each person is in. Give several if
#'   its numbers start again, as in each centre.
#' @param covariates The names of any columns that the analysis of a continuous outcome will adjust
#'   for, such as a baseline measurement.
#' @param ... Named arguments of [h2x2_design()], such as the effects or a table. They override the
#'   estimates. Either of `m_bar` and `CV` replaces the listed sizes, and keeps the pilot's value of
#'   the other. Your own `rho` drops the pilot's `rho_upper`. With `attrition` above 0, sizes count
#'   everyone recruited, with or without an outcome.
#' @param event The outcome's values or labels that are the event, which makes it binary.
#' @param total The name of a column of people, if each row's outcome is the events among those.
#' @param exposure The name of a column of times at risk, which makes the outcome a count. If all
#'   had the same, give that number, or `"equal"` for 1.
#' @param arm The names of any columns of treatments, whose effects would otherwise count towards
#'   the ICC. The control gives the risk or rate: one that is named so, a 0, or the first level of a
#'   factor that is not alphabetical. An arm that a cluster keeps in all periods has its effect
#'   taken out in each, but for a first period that its name, or the `schedule`, makes a baseline.
#' @param codes Any other value that is the control, as in `c(control = "B")`.
#' @param subcluster The name of a column of subclusters, which gives `rho_subcluster`, and
#'   as `subcluster_size` the mean size of a person's own.
#' @param period,person The names of a column of periods, which gives `cac`, and of one that follows
#'   people over them, which gives `iac`. Give a `schedule` too. Subclusters and people need to be
#'   told apart only within a cluster. From three periods on, the message says which form of `decay`
#'   the data favour, and the estimates are for the one that you give. A gap in the periods' numbers
#'   counts in the lag. `sd_x` is not estimated.
#' @param na_values Values or labels that mean missing: a list by column, as in
#'   `list(score = c(998, 999))`, or a vector for the outcome, covariates, subgroup, total and
#'   exposure. An `NA` among them says that all of a column's other values are real.
#' @param time The unit of the plan's rates and `follow_up`, from `"seconds"` to `"years"` of 365.25
#'   days, to which a difference of dates is converted. For numbers, `c(plan = , exposure = )`.
#' @param as_is What is as meant, though it would be an error: `"names"` that differ only as
#'   "Clinic 1" and "clinic 1" do, `"repeats"` of a whole file, a cluster or (except in a cohort) a
#'   `person`, `"rows"` that may be totals or people, an outcome's `"units"`, `"categories"` that
#'   look like numbers or dates, or `"values"` such as 999 in a randomisation.
#' @return A design, as from [h2x2_design()]. The message has class `h2x2_pilot`.
#' @inheritSection H2x2Factorial-package Vignettes
#' @family planner functions
#' @examplesIf requireNamespace("nlme", quietly = TRUE)
#' trial <- h2x2_pilot(nlme::MathAchieve, "MathAch", "School", "SES", delta_x = 2)
#' h2x2_clusters(trial)
#' @export
h2x2_pilot <- function(data, outcome, cluster, covariates = NULL, ..., event = NULL, total = NULL,
                       exposure = NULL, arm = NULL, subcluster = NULL, period = NULL,
                       person = NULL, na_values = NULL, time = NULL, codes = NULL, as_is = NULL) {
  check_people(data)
  check_design_names(environment())
  given <- list(...)
  outcome <- check_columns(outcome, "outcome", data, is_optional = FALSE)
  if (is_surv(data, outcome)) given$measure <- surv_measure(given[["measure"]], exposure, event)
  has_times <- is_hazard_ratio(given[["measure"]])
  exposure <- if (is_surv(data, outcome)) outcome else pilot_exposure(exposure, data, given)
  headers <- list(
    outcome = outcome,
    cluster = check_columns(cluster, "cluster", data, TRUE, is_optional = FALSE),
    covariates = check_columns(covariates, "covariates", data, TRUE),
    total = check_columns(total, "total", data), arm = check_columns(arm, "arm", data, TRUE),
    subcluster = check_columns(subcluster, "subcluster", data, TRUE),
    period = check_columns(period, "period", data), person = check_columns(person, "person", data),
    exposure = if (is.character(exposure)) exposure
  )
  reading <- list(
    event = event, exposure = exposure, time = check_time(time), has_times = has_times,
    codes = check_codes(codes, list(arm = "control"), "arm")
  )
  check_roles(setdiff(names(Filter(length, c(headers, reading))), "event"[has_times]))
  columns <- read_data_columns(data, headers, na_values, check_as_is(as_is))
  columns <- if (has_times) check_has_no_periods(columns) else without_idle_rows(columns)
  pilot <- read_pilot(columns, c(reading, list(schedule = given[["schedule"]], data = data)))
  pilot$is_lossy <- is.numeric(given[["attrition"]]) && any(given[["attrition"]] > 0, na.rm = TRUE)
  pilot$recruited <- if (pilot$is_lossy) recruited_people(columns) else pilot
  forms <- decay_forms(pilot, given[["decay"]])
  by_form <- estimates_by_form(forms, function(form) pilot_estimates(pilot, given, form))
  call <- sys.call()
  design <- tryCatch(pilot_design(by_form[forms$asked], given), h2x2_error = function(error) {
    if (identical(error$argument, "decay") && length(by_form) > 1L) {
      error$message <- sentences(error$message, favoured_sentences(by_form, NULL, pilot)[1L])
    }
    stop(replace(error, "call", list(call)))
  })
  found <- by_form[[1L]]
  kept <- names(kept_estimates(found, given))
  if (any(base_columns %in% kept)) {
    check_control_is_known(with_role(pilot$columns, "arm"), outcomes[[pilot$kind]]$value)
  }
  switch(pilot$kind,
    count = check_pilot_time(pilot, found$values, design, kept),
    time = check_pilot_follow_up(pilot, design, kept)
  )
  found$notes <- c(found$notes, decay_notes(pilot, by_form, forms))
  inform_h2x2(describe_pilot(pilot, found, kept, names(given)), class = "h2x2_pilot")
  design
}

pilot_exposure <- function(exposure, data, given) {
  is_equal <- identical(evaluated(exposure, "exposure", exposure_forms), "equal")
  exposure <- check_exposure(if (is_equal && !"equal" %in% names(data)) 1 else exposure, data)
  needs <- c(
    time_outcome$exposure_words[is_hazard_ratio(given[["measure"]])],
    count_outcome$exposure_words[any(c("rates", "rate0", count_columns) %in% names(given))]
  )
  if (is.null(exposure) && length(needs) > 0L) reject_missing("exposure", needs[1L])
  exposure
}

# Each form of decay has its own estimates.
pilot_design <- function(by_form, given) {
  designs <- Map(by_form, names(by_form), f = function(found, form) {
    if (length(by_form) > 1L) given$decay <- form
    do.call(h2x2_design, c(given, kept_estimates(found, given)), quote = TRUE)
  })
  Reduce(rbind, designs)
}

kept_estimates <- function(found, given) {
  unreplaced(found$values[!names(found$values) %in% found$unusable], names(given))
}

check_design_names <- function(frame) {
  given <- eval(quote(c(...names(), character(...length()))[seq_len(...length())]), frame)
  if (!all(nzchar(given) & !is.na(given))) {
    stop_argument(
      "...", "caught an argument without a name. Name each, and give several `covariates` in c()."
    )
  }
  own <- setdiff(names(formals(h2x2_design)), "...")
  for (name in setdiff(given, own)) {
    hint <- argument_hint(name, c(setdiff(names(formals(h2x2_pilot)), "..."), own))
    stop_argument(name, "is not an argument of this function or of h2x2_design(). ", hint)
  }
  if (anyDuplicated(given) > 0L) stop_argument(given[duplicated(given)][1L], "is given twice.")
}

# The estimates that an argument replaces, besides its own.
also_replaced <- list(
  sd = "sigma2_y", risks = "p0", rates = "rate0", rho = c("rho_upper", "cv_rate"),
  rho_latent = c("rho", "rho_upper"), cv_rate = c("rho", "rho_upper")
)

# Those that the arguments `given` leave standing.
unreplaced <- function(estimates, given) {
  if (any(c("m_bar", "CV") %in% given) && !"sizes" %in% given) {
    estimates[c("m_bar", "CV")] <- list(mean(estimates$sizes), sizes_cv(estimates$sizes))
    estimates$sizes <- NULL
  }
  estimates[!names(estimates) %in% c(given, unlist(also_replaced[given]))]
}

# The `cluster`, `unit` and `count` of the rows that have those, whatever else they lack.
recruited_people <- function(columns) {
  columns <- with_role(columns, "cluster", "subcluster", "period", "total")
  if (!is.null(columns$total)) columns$total <- with_numbers(columns$total)
  placed <- !Reduce(`|`, lapply(columns, function(column) is.na(column$values)))
  columns <- lapply(columns, function(column) list(values = column$values[placed]))
  count <- if (is.null(columns$total)) rep(1, sum(placed)) else as.double(columns$total$values)
  list(
    cluster = index_by(columns, "cluster"), count = count,
    unit = index_by(columns, "cluster", "subcluster", "period"),
    cluster_period = index_by(columns, "cluster", "period")
  )
}

# In a period, if there are any.
pilot_sizes <- function(people, amounts = people$count) {
  c(rowsum(amounts, people$cluster)) / tabulate(people$cluster[first_rows(people$cluster_period)])
}

# Their `values`, `notes` on them, and those that are `unusable` with the arguments `given`.
pilot_estimates <- function(pilot, given, form) {
  first <- pilot$y[pilot$group == 1L]
  if (pilot$kind != "continuous" && is_constant(c(first, min(first[1L], pilot$kind == "binary")))) {
    stop_column(pilot$columns$outcome, "has no events, or only events, in the first arm.")
  }
  places <- pilot_places(pilot, form)
  found <- switch(pilot$kind,
    count = count_estimates(pilot, places), time = time_estimates(pilot, given),
    variance_estimates(pilot, places)
  )
  found$values$sizes <- pilot_sizes(pilot$recruited)
  if (pilot$are_totals) found <- with_person_time(found, pilot, given)
  # Real sizes may add up by chance, which a design would take for a total.
  sizes <- found$values$sizes
  if (ends_with_total(sizes)) found$values$sizes <- sort(sizes)[c(1L, length(sizes):2L)]
  found$unusable <- intersect(names(found$values), c(
    if (is.null(given[["schedule"]])) period_columns,
    if (!takes_covariate_count(c(given, found$values))) "cluster_covariates"
  ))
  found
}

takes_covariate_count <- function(arguments) {
  varies <- is.numeric(arguments[["sd_z"]]) && any(arguments[["sd_z"]] > 0, na.rm = TRUE)
  !varies && all(lengths(arguments[c("schedule", "subcluster_size")]) == 0L)
}
