# From the arguments that name and describe columns to the trial that those hold.

# `frame` has the arguments of h2x2_analyse().
read_given_trial <- function(frame, claims, data, headers) {
  row <- take_rows(claims, 1L)
  given <- list(
    event = frame$event, codes = trial_codes(frame, row, headers),
    time = check_time(frame$time), data = data, kind = frame$kind,
    exposure = if ("exposure" %in% names(headers)) frame$exposure,
    labels = column_labels(frame, headers, c("covariates", "subgroup"))
  )
  conditional <- check_flag(frame$conditional, "conditional")
  row$.is_logistic <- any(has_model(claims, "logistic"))
  row$.has_limits <- !row$.is_logistic && !(conditional && has_bounded_link(row))
  repeated <- intersect(headers$covariates, headers$subgroup)
  headers$covariates <- setdiff(headers$covariates, repeated)
  given$by_period <- length(headers$period) > 0L && identical(headers$subgroup, headers$period)
  read <- headers[names(headers) != "subgroup" | !given$by_period]
  columns <- read_data_columns(data, read, frame$na_values, check_as_is(frame$as_is))
  if (isTRUE(ask(row, "has_idle_rows"))) columns <- without_idle_rows(columns)
  if (!is.null(frame$allocation)) {
    given$allocation <- planned_allocation(frame$allocation, row)
    columns <- with_strata_as_categories(columns, given$allocation$record)
  }
  keeps_gaps <- check_choice(frame$missing_covariates, "missing_covariates") == "indicator"
  if (keeps_gaps) columns <- with_indicators(columns)
  trial <- read_trial(columns, row, given)
  if (!is.null(frame$allocation)) {
    trial$allocation <- follow_allocation(given$allocation, trial, row)
    if (frame$adjust_design) trial <- with_design_covariates(trial, row)
  }
  c(trial, list(
    conditional = conditional, by_period = given$by_period,
    unused = unused_columns(headers, data, trial), repeated = repeated,
    subgroup_label = unlist(given$labels[headers$subgroup], use.names = FALSE)
  ))
}

trial_codes <- function(frame, row, headers) {
  known <- list(arm = trial_names(row, 1L), level = trial_names(row, 2L))
  check_codes(
    frame$codes, known, intersect(c("arm", "level", "period"), names(Filter(length, headers)))
  )
}

# The columns that the design needs, by role. A default one that it can do without may be absent.
trial_headers <- function(frame, row, data, spare = NULL) {
  roles <- intersect(y = names(frame), c(
    "outcome", "cluster", "arm", "level", "subcluster", "period", "person", "exposure", "total",
    "event", "time", "subgroup", "covariates"
  ))
  usual <- c("outcome", "cluster", "arm", "level", "subgroup", "covariates")
  is_used <- roles %in% c(usual, ask_all(row, "roles"))
  is_default <- vapply(roles, is_missing, NA, frame)
  for (name in roles[!is_used & !is_default]) {
    if (!is.null(frame[[name]])) reject(frame[[name]], name, "left out, since the plan has none")
  }
  spare <- c(
    spare, "total", "subgroup", "covariates", intersect(finer_roles, roles[is_default]),
    c("arm", "level")[c(count_arms(row), count_levels(row)) == 1L],
    if (!is.null(frame$allocation)) "arm"
  )
  is_absent <- function(name) is_default[[name]] && !any(frame[[name]] %in% names(data))
  level <- if (!is_absent("level")) check_columns(frame$level, "level", data)
  if (length(level) == 0L && !"level" %in% spare) check_needs_no_level(row)
  has_surv <- "exposure" %in% roles && has_surv_outcome(frame, row, data)
  lapply(stats::setNames(nm = setdiff(roles[is_used], c("event", "time"))), function(name) {
    if (name == "exposure") {
      exposure_header(if (!is_absent(name)) frame$exposure, data, row, frame$outcome[has_surv])
    } else if (!all(is_absent(name), name %in% spare)) {
      takes_several <- name %in% c("cluster", "subcluster", "covariates")
      check_columns(frame[[name]], name, data, takes_several, name %in% spare)
    }
  })
}

check_needs_no_level <- function(row) {
  for (remedy in ask(row, "two_arm_remedy")) {
    stop_argument("level", "must name the column of a second treatment. ", remedy)
  }
}

has_surv_outcome <- function(frame, row, data) {
  has_surv <- is_surv(data, check_columns(frame$outcome, "outcome", data, is_optional = FALSE))
  if (has_surv && is.null(ask(row, "takes_surv"))) {
    stop_argument(
      "outcome", "= ", format_value(frame$outcome), " is a Surv, and the analysis is of a ",
      ask(row, "name"), " outcome. Give `kind = \"time\"`."
    )
  }
  if (has_surv) {
    check_surv_stands_alone(mget(c("event", if (!is_missing("exposure", frame)) "exposure"), frame))
  }
  has_surv
}

# None if everyone's is given, and that of any `surv` outcome.
exposure_header <- function(exposure, data, row, surv) {
  if (length(surv) > 0L) {
    return(unname(surv))
  }
  exposure <- check_exposure(exposure, data)
  if (is.null(exposure)) reject_missing("exposure", ask(row, "exposure_words"))
  Filter(is.character, exposure)
}

# Those with the default name of a role that the plan lacks, and those that totals leave idle.
unused_columns <- function(headers, data, trial) {
  roles <- setdiff(c("subcluster", "period", "person", "exposure"), names(headers))
  c(
    setdiff(intersect(roles, names(data)), unlist(headers)),
    if (trial$are_totals) unlist(headers[finer_roles], use.names = FALSE)
  )
}
