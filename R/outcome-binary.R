# Whether something happens to a person.

#' @include outcome-scaled.R check-rules.R
NULL

least_risk_words <- "from 1e-9 to 1 - 1e-9"

binary_outcome <- scaled_outcome(
  "binary", "risks", "p0", value = "risk", roles = c("total", "event"),
  rule = rule("above 0 and below 1", 1e-9, 1 - 1e-9, share = TRUE, in_full = least_risk_words),
  range = c(least_risk, 1 - least_risk), ends = c("above 0 and below 1", "0 or 1"),
  measures = c("difference", "risk ratio", "odds ratio"),
  analyses = analyses_with(c("marginal", "logistic")),
  variance = "binomial", link = "logit", shorthands = "rho_latent", in_points = "difference",
  stand_ins = list(rho = 0, sigma2_y = NA_real_),
  sure_outcomes = c("no events", "only events"), icc_scale = ", on the scale of proportions",
  check_margin = function(rows, own) {
    reject_rows(
      own & !is_ratio(rows) & abs(claim_part(rows, "margin", NA_real_)) >= 1, rows, "test",
      "one whose margin is a difference in risk, between -1 and 1",
      "For 5 percentage points, use 0.05. For a ratio, give its `measure`."
    )
  },
  check_totals = function(row, lead) {
    stop_argument(
      "total", "is missing, and `data` ", lead, ". A risk needs each row's events as `outcome`, ",
      "and the column of its people as `total`."
    )
  },
  note = "rho is on the scale of proportions, not the latent scale.",
  format = function(x) format_risk(x),
  state = function(row, x) format_risk(x),
  over_time = "Risks are planned without a trend over time.",
  difference = function(row, x, digits) paste(format_number(100 * x, digits), "percentage points"),
  shown_difference = function(per_time) list(100, " percentage points"), large = 0.4,
  assumption = function(row) {
    paste(
      ", and", icc_phrase(row),
      "on the scale of proportions, not the latent scale. Risks are averages over the population."
    )
  },
  check = function(rows, own) {
    check_first_risk(rows)
    for (name in intersect(c(effect_columns, margin_columns), names(rows))) {
      beyond <- own & !is_ratio(rows) & abs(rows[[name]]) >= 1 + (name == "delta_xz")
      first <- rows[[name]][which(beyond)[1L]]
      reject_rows(beyond, rows, name, "a difference in risk, between -1 and 1", paste0(
        "For ", format_value(first), " percentage points, use ", format_value(first / 100),
        ". For a ratio, give its `measure`."
      ))
    }
  },
  cautions = function(rows, own) list(large_change_caution(rows, own, "risk")),
  doubts = function(rows, own) list(saturation_caution(rows, own, highest_icc(rows))),
  scarce_words = c("events, or {people} without one", "no events or only events"),
  read = function(columns, given) {
    if (!is.null(columns$total)) {
      check_roles(c("total", if (!is.null(given$event)) "event"))
      reading <- paste0(", the events out of ", format_value(columns$total$header), ".")
      return(c(read_totals(columns), reading = reading))
    }
    events <- read_events(columns$outcome, given$event)
    c(events, reading = paste0(". The event is ", events$event, "."))
  },
  observed = function(outcomes, total, sizes, group) {
    events <- total(outcomes$y * if (is.null(outcomes$count)) 1 else outcomes$count)
    list(events = events, risk = events / sizes)
  },
  check_groups = function(row, y, group) {
    is_sure <- cbind(rowsum(y, group) == 0, rowsum(1 - y, group) == 0)
    refuse_sure_groups(row, is_sure, c("has no events", "has only events"))
  }
)

check_first_risk <- function(rows) {
  reject_rows(pmin(rows[["p0"]], 1 - rows[["p0"]]) < 1e-9, rows, "p0", least_risk_words)
}

format_risk <- function(risk) {
  ifelse(risk > 0.999, format_percent(risk, 9L), format_percent(risk, 3L))
}

# Where `latent` is given, `rho` follows from it at the first group's risk.
with_latent_icc <- function(rows, latent) {
  given <- !is.na(latent)
  rows$rho_latent <- latent
  reject_rows(
    given & !lists_field(rows, "shorthands", "rho_latent"), rows, "rho_latent",
    "left out unless the outcome is binary",
    "Give `rho`."
  )
  rows$rho[given] <- by_formula("icc_from_latent", latent, first_value(rows))[given]
  rows[names(rows) != "rho_latent"]
}
