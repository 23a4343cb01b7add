# Events that are counted over each person's follow-up. A design holds their clustering as
# `cv_rate`, and its `rho` is NA.

#' @include outcome-scaled.R check-rules.R data-exposure.R
NULL

count_columns <- c("follow_up", "cv_rate", "dispersion")

# More is probably a slip, such as an ICC that was found over a longer follow-up.
large_cv_rate <- 1

# vignette("simulation") finds that the test rejects too often beyond this.
skewed_cv_rate <- 0.5

count_outcome <- scaled_outcome(
  "count", "rates", "rate0", value = "rate", rule = rate_rule, roles = c("exposure", "time"),
  fields = count_columns, needs = c(
    "the outcome is a count", "For counts, give `rate0` or `rates`.",
    cv_rate = "For sizes, give `CV`."
  ),
  refuses = list(
    subcluster_size = c(
      "left out for a count outcome",
      "Plan whether each person has any event, or each one's rate.",
      remedy = "Give those as `risks` or `means`."
    ),
    rho_upper = c(
      "left out for a count outcome", "Give several values of `cv_rate` to see how much it matters."
    )
  ),
  range = c(1e-12, 1e12), ends = c("above 0 and below a trillion", "0 or a trillion"),
  measures = c("rate ratio", "difference"), analyses = analyses_with("marginal"),
  variance = "Poisson", link = "log", may_lack = "rho", sure_outcomes = "no events",
  stand_ins = list(rho = NA_real_, sigma2_y = NA_real_, cv_rate = 0.5, dispersion = 0.5),
  averaged_over = "person-time", shows_events = TRUE, has_idle_rows = TRUE,
  exposure_words = paste("given for counts:", exposure_forms),
  totals_words = c("events and exposure.", "count, with its person-time,"),
  format = function(x) format_number(x, 4L),
  state = function(row, x) format_number(x * person_time(row), 3L),
  unit = function(row) rate_unit(person_time(row)),
  difference = function(row, x, digits) {
    paste0(format_number(x * person_time(row), digits), count_outcome$unit(row))
  },
  shown_difference = function(per_time) list(per_time, rate_unit(per_time)),
  large = function(rows) 9 * first_value(rows),
  assumption = function(row) count_assumption(row),
  over_time = "Rates are planned without a trend over time, and follow-up is that in each period.",
  autocorrelation = function(row) {
    paste0(
      "The cluster autocorrelation, of a cluster's true rates in two periods, is ",
      format_input(row$cac),
      if (is_given(row, "iac")) {
        paste(". The individual one, of a person's own multipliers, is", format_input(row$iac))
      },
      "."
    )
  },
  check = function(rows, own) {
    for (name in intersect(c(effect_columns, margin_columns), names(rows))) {
      reject_rows(own & abs(rows[[name]]) > 1e24, rows, name, "at most 1e24 in size")
    }
    reject_rows(
      own & has_schedule(rows) & is_given(rows, "iac") & column_of(rows, "dispersion") == 0, rows,
      "iac", "left out for counts without a `dispersion`",
      "It is the correlation of a person's own multiplier of their rate, whose variance that is."
    )
  },
  limits = function(rows, own) count_simulation_limits(rows, own),
  cautions = function(rows, own) count_cautions(rows, own),
  doubts = function(rows, own) {
    cv_rate <- column_of(rows, "cv_rate")
    list(
      saturation_caution(rows, own, count_icc(rows, cv_rate)),
      skewed_rates_caution(own & cv_rate > skewed_cv_rate)
    )
  },
  scarce_words = c("events", "no events"),
  event_columns = function(claims) {
    events <- apply(census_of(claims)$events, 1L, stats::na.omit, simplify = FALSE)
    by_detectable_effect(lapply(events, format_events), "Events expected", claims)
  },
  read = function(columns, given) {
    y <- read_counts(columns$outcome)
    read <- read_exposures(columns$exposure, given)
    list(y = y, exposure = read$times, time_unit = read$unit, reading = paste(".", read$reading))
  },
  check_units = function(claims, trial) check_exposure_unit(claims, trial),
  observed = function(outcomes, total, sizes, group) {
    sums <- list(events = total(outcomes$y), exposure = total(outcomes$exposure))
    c(sums, list(rate = sums$events / sums$exposure))
  },
  check_groups = function(row, y, group) {
    refuse_sure_groups(row, rowsum(y, group) == 0, "has no events")
  }
)

# The person-time that makes the first group's rate easy to read.
person_time <- function(rows, rate = first_value(rows)[1L]) {
  c(1e6, 1e5, 1e3, 100)[findInterval(rate, c(1e-5, 1e-3, 0.1)) + 1L]
}

rate_unit <- function(per_time) {
  paste(" per", format_number(per_time), "{person_time}")
}

count_icc <- function(rows, cv_rate) {
  by_formula("count_icc", first_value(rows), column_of(rows, "follow_up"),
             column_of(rows, "dispersion"), cv_rate)
}

reject_both_spreads <- function(marked, rows) {
  reject_rows(
    marked, rows, "rho", "left out with `cv_rate`",
    "Each says how much the clusters' rates differ, so give one."
  )
}

# A count's `rho` is turned into `cv_rate`.
with_rate_variation <- function(rows) {
  own <- is_outcome(rows, "count")
  if (!any(own)) {
    return(rows)
  }
  by_icc <- own & is_given(rows, "rho")
  reject_both_spreads(by_icc & is_given(rows, "cv_rate"), rows)
  reject_rows(
    own & !by_icc & !is_given(rows, "cv_rate"), rows, "cv_rate", "given for counts",
    "It is the coefficient of variation of the clusters' true rates, Hayes and Bennett's k.",
    "`CV` is that of their sizes. Or give the counts' ICC as `rho`."
  )
  highest <- count_icc(rows, max_cv_rate)
  beyond <- by_icc & rows$rho > highest
  reject_rows(
    beyond, rows, "rho",
    paste(
      "at most", format_number(0.999 * highest[which(beyond)[1L]], 3L),
      "with this rate, `follow_up` and `dispersion`"
    ),
    "People's own counts vary too much for more. Give `cv_rate`, which does not depend on them."
  )
  found <- by_formula("count_cv", first_value(rows), column_of(rows, "follow_up"),
                      column_of(rows, "dispersion"), rows$rho)
  rows$cv_rate <- ifelse(by_icc, found, column_of(rows, "cv_rate"))
  rows$rho[own] <- NA
  rows
}

# A cell costs a step for each of its people or for each count that they reach, whichever is less.
count_simulation_limits <- function(rows, own) {
  most <- apply(groups_of(rows, own)$cells, 1L, function(rates) max(rates, 0, na.rm = TRUE)) *
    column_of(rows, "follow_up")
  steps <- pmin(rows$m_bar, 10 * most * (1 + column_of(rows, "dispersion"))) *
    ask_each(rows, clusterings, "units")
  list(
    list(
      rows = own & most > 1e4, name = "follow_up",
      allowed = "short enough that a person expects at most 10,000 events,"
    ),
    list(
      rows = own & rows$n * steps > 1e7, name = "m_bar",
      allowed = "small enough for ten million people in all, with such high counts,"
    )
  )
}

count_cautions <- function(rows, own) {
  cv_rate <- column_of(rows, "cv_rate")
  list(
    large_change_caution(rows, own, "rate"),
    caution(own & cv_rate > large_cv_rate, function(i) {
      paste0(
        "The {clusters}' rates vary unusually much, with a coefficient of variation of ",
        format_number(cv_rate[i], 3L)
      )
    }, "It is seldom above 0.5. If it came from `rho`, check that the ICC is for this follow-up."),
    caution(
      own & cv_rate == 0, "Every one of the {clusters} is assumed to have the same true rate",
      "`cv_rate` is the variation in their rates, and `CV` that in their sizes."
    )
  )
}

count_assumption <- function(row) {
  dispersion <- column_of(row, "dispersion")
  icc <- count_icc(row, row$cv_rate)
  paste0(
    ". Rates are over person-time, and follow-up, in {time}, is ",
    format_input(column_of(row, "follow_up"), 3L), " for each of the {people}. The true rates of ",
    "{clusters} have a gamma distribution with a coefficient of variation of ",
    format_input(row$cv_rate), " (Hayes and Bennett's k). Within them, counts are ",
    if (dispersion > 0) {
      paste("negative binomial with a dispersion (1 / size) of", format_input(dispersion))
    } else {
      "Poisson"
    },
    ". That makes their intracluster correlation coefficient ", format_number(icc, 2L),
    " in the first group."
  )
}

# A difference in rates, and any margin, are in the plan's unit. A ratio has none, but the rates
# beside it are reported in any that `time` names.
check_exposure_unit <- function(claims, trial) {
  mean <- mean(trial$outcomes$exposure)
  planned <- column_of(claims, "follow_up")[1L] * if (trial$are_totals) claims$m_bar[1L] else 1
  if (!is_ratio(claims)[1L] || !is.null(trial[["time"]])) {
    check_one_unit(trial$time_unit, trial$time, mean / planned, paste0(
      "the mean exposure is ", format_number(mean, 3L), ", and the plan's `follow_up` is ",
      format_number(planned), if (trial$are_totals) " for a whole cluster"
    ))
  }
}

format_events <- function(events) {
  format_number(ifelse(events < 10, signif(events, 2L), round(events)))
}
