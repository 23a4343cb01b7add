# The time to an event. Its table holds risks by `follow_up`, and a design keeps whichever of `rho`
# and `cv_rate` it was given.

#' @include outcome-binary.R outcome-count.R
NULL

time_columns <- c("follow_up", "accrual", "cv_rate")

# In follow-ups. More suggests another unit, or that each person is followed only that long.
long_accrual <- 5

# vignette("simulation") finds the formula off, and the test too liberal, beyond this `cv_rate`.
skewed_frailty <- 0.75

once_only <- c(
  "left out for a time to an event",
  "Plan it as a yes or no outcome by a fixed time.", remedy = "Give it another `measure`."
)

time_outcome <- like(
  scaled_outcome("time-to-event", "risks", "p0"),
  given_by = "measure", given_as = "hazard ratio", extends = "binary", fields = time_columns,
  needs = "`measure` is \"hazard ratio\", for a time to an event",
  refuses = list(subcluster_size = once_only, schedule = once_only),
  roles = c("exposure", "time", "event"), may_lack = "rho", measures = "hazard ratio",
  analyses = analyses_with("marginal"), variance = "Poisson", link = "log",
  usual_average = "people", regression = "Cox's model", is_conditional = TRUE,
  sure_outcomes = "no events", takes_surv = TRUE, has_curves = TRUE,
  exposure_words = "the name of a column of times to the event or to censoring, or in a Surv",
  censoring = "Anyone without the event was censored when their follow-up ended.",
  reweighted = "the same model, reweighted",
  model_words = function(row, fixed) {
    paste0(
      "a marginal Cox proportional hazards model for {people} in {clusters}, with ",
      format_list(fixed), ", Efron's method for ties"
    )
  },
  separated = "put the events in order", icc_scale = ", for having an event while followed",
  work = function(rows) 2 * rows$m_bar, scarce_words = c("events", "no events"),
  note = "Risks, and any rho, are of an event by follow_up. The analysis is Cox's model.",
  method = " That is the limit of Cox's sandwich, after Zhong and Cook (doi 10.1002/sim.6395).",
  assumption = function(row) time_assumption(row),
  check = function(rows, own) check_frailty(rows, own),
  limits = function(rows, own) {
    wide <- pmax((count_arms(rows) * count_levels(rows))^2 / 100, 1)
    list(list(
      rows = own & rows$n * rows$m_bar * wide > 1e7, name = "m_bar",
      allowed = "small enough for ten million people in all, or fewer in over ten groups,"
    ))
  },
  cautions = function(rows, own) {
    list(large_change_caution(rows, own, "hazard"), caution(
      own & column_of(rows, "accrual") > long_accrual * column_of(rows, "follow_up"),
      "Most {people} are assumed to be followed for far longer than `follow_up`",
      "Check that `accrual` is in its unit. If nobody is followed for longer, leave `accrual` out."
    ))
  },
  doubts = function(rows, own) {
    spread <- frailty_cv(replace(rows$rho, !own, NA), first_value(rows))
    list(skewed_rates_caution(own & or_else(spread, column_of(rows, "cv_rate")) > skewed_frailty))
  },
  check_totals = function(row, lead) {
    stop_argument("data", lead, ", but times to an event need a row for each person.")
  },
  read = function(columns, given) read_times(columns, given),
  check_units = function(claims, trial) {
    is_labelled <- !is.null(trial$labels[["time"]]) && is.null(trial[["time_unit"]])
    if (is_labelled || !is.null(trial[["time"]])) {
      check_longest_time(trial$outcomes$exposure, trial, claims)
    }
  },
  check_groups = function(row, y, group) refuse_groups(row, rowsum(y, group) == 0, "has no events")
)
time_outcome <- c(
  time_outcome, count_outcome[c("shows_events", "event_columns", "observed")],
  binary_outcome[c("value", "rule", "range", "ends", "shorthands", "stand_ins", "format", "state")]
)

check_frailty <- function(rows, own) {
  check_first_risk(rows)
  by_cv <- own & is_given(rows, "cv_rate")
  reject_both_spreads(by_cv & is_given(rows, "rho"), rows)
  reject_rows(by_cv & has_uncertain_icc(rows), rows, "rho_upper", "left out with `cv_rate`")
  reject_rows(own & !by_cv & is.na(rows$rho), rows, "rho", "given, unless `cv_rate` is")
  highest <- frailty_icc(max_cv_rate, replace(first_value(rows), !own, NA))
  beyond <- rows$rho > highest * (1 + 1e-9)
  reject_rows(
    beyond, rows, "rho",
    paste("at most", format_number(0.995 * highest[which(beyond)[1L]], 3L), "with this risk"),
    "More would leave nearly all the events to a few clusters."
  )
}

time_assumption <- function(row) {
  accrual <- column_of(row, "accrual")
  follow_up <- format_input(column_of(row, "follow_up"), 3L)
  risk <- first_value(row)
  cv_rate <- or_else(column_of(row, "cv_rate"), signif(frailty_cv(row$rho, risk), 2L))
  row$rho <- or_else(row$rho, signif(frailty_icc(cv_rate, risk), 2L))
  paste0(
    ". Risks are of an event by a time of ", follow_up, ", in {time}, at constant hazards that ",
    "are averages over the population. ",
    if (accrual > 0) {
      paste0(
        "The {people} enter evenly over a time of ", format_input(accrual, 3L), ", and all are ",
        "followed until the last has been for ", follow_up, ". "
      )
    } else {
      "Nobody is followed for longer. "
    },
    if (row$attrition > 0) {
      "Attrition is by then too, at a constant hazard, and those lost count until they are. "
    },
    "The {clusters} have a gamma frailty, with a coefficient of variation of ",
    format_input(cv_rate), ". In the first group, having the event by that time has ",
    icc_phrase(row), "."
  )
}

frailty_cv <- function(icc, risk) {
  by_formula("frailty_cv", icc, risk)
}

frailty_icc <- function(cv_rate, risk) {
  by_formula("frailty_icc", cv_rate, risk)
}

# A hazard ratio has no unit, but rates and risks do. `trial` has any `time` and `time_unit`.
check_longest_time <- function(times, trial, rows) {
  planned <- column_of(rows, "follow_up")[1L]
  ratios <- max(times) / (planned + c(0, column_of(rows, "accrual")[1L]))
  check_one_unit(trial[["time_unit"]], trial[["time"]], min(max(ratios[2L], 1), ratios[1L]), paste0(
    "the longest time is ", format_number(max(times), 3L), ", and `follow_up` is ",
    format_number(planned)
  ))
}
