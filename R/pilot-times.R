# What a pilot says of times to an event.

# The frailty is the same at any time, and its ICC is that at the design's first risk.
time_estimates <- function(pilot, given) {
  columns <- c(pilot[c("y", "exposure", "group", "cluster")], list(
    arms = group_index(cluster_treatments(pilot), length(pilot$y))[first_rows(pilot$cluster)]
  ))
  cv_rate <- run_engine(wrap__engine_pilot_times, lapply(columns, as.double))$cv_rate
  if (is.null(cv_rate)) {
    stop_column(pilot$columns$outcome, "has too few events to tell how much clusters vary.")
  }
  follow_up <- if (!is.null(given[["follow_up"]])) check_field(given$follow_up, "follow_up")
  stated <- Filter(length, given[intersect(c("p0", "risks"), names(given))])
  if (length(follow_up) > 1L && length(stated) == 0L) {
    reject(follow_up, "follow_up", "one number, by which the pilot's risk is found")
  }
  follow_up <- c(stats::na.omit(follow_up), max(pilot$exposure))[1L]
  first <- pilot$group == 1L
  risk <- p0 <- -expm1(-follow_up * sum(pilot$y[first]) / sum(pilot$exposure[first]))
  if (length(stated) > 0L) {
    risk <- first_value(do.call(h2x2_design, c(stated, rho = 0, m_bar = 3), quote = TRUE))[1L]
  }
  iccs <- frailty_icc(cv_rate, min(risk, 1 - 1e-9))
  list(
    values = list(p0 = p0, follow_up = follow_up, rho = iccs[1L], rho_upper = iccs[2L]),
    notes = paste0(
      "The risk is by follow_up, at a constant hazard. The frailty's CV is ",
      format_number(cv_rate[1L], 3L), ", and rho is the ICC that it gives a risk of ",
      format_risk(risk), "."
    )
  )
}

is_hazard_ratio <- function(measure) {
  identical(measure, time_outcome$measures)
}

surv_measure <- function(measure, exposure, event) {
  other <- if (!is_hazard_ratio(measure)) measure
  check_surv_stands_alone(list(exposure = exposure, event = event, measure = other))
  time_outcome$measures
}

check_has_no_periods <- function(columns) {
  if (!is.null(columns$period)) reject(columns$period$header, "period", once_only[1L])
  columns
}

# A risk by the user's follow-up needs that in the pilot's unit.
check_pilot_follow_up <- function(pilot, design, kept) {
  if ("p0" %in% kept && !"follow_up" %in% kept) check_longest_time(pilot$exposure, pilot, design)
}
