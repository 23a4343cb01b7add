# Binary outcomes: their risks, and the checks that those need.

risk_names <- c("neither", "x", "z", "both")
group_names <- c(
  neither = "neither treatment", x = "X alone", z = "Z alone", both = "both treatments"
)

is_ratio <- function(rows) {
  is_binary(rows) & column_of(rows, "measure") != "difference"
}

no_effect <- function(rows) {
  as.double(is_ratio(rows))
}

# An effect on the scale on which effects add, and back.
to_link <- function(rows, effect) {
  ifelse(rep_len(is_ratio(rows), length(effect)), log(abs(effect)), effect)
}

from_link <- function(rows, effect) {
  ifelse(rep_len(is_ratio(rows), length(effect)), exp(effect), effect)
}

# An effect on a risk means nothing without its measure, so that is always shown.
name_measure <- function(rows) {
  if (any(is_binary(rows))) rows$measure <- column_of(rows, "measure")
  rows
}

# The four of a design that is given by effects. NA for any other, or for a continuous outcome.
risks_of <- function(rows) {
  cells <- groups_of(rows, is_binary(rows) & !has_table(rows))$cells
  risk <- function(group) if (is.null(cells)) rep(NA_real_, row_count(rows)) else cells[, group]
  lapply(stats::setNames(c(1L, 3L, 2L, 4L), risk_names), risk)
}

# The `cells` and `shares` of each row's groups, arm by arm.
groups_of <- function(rows, ready = TRUE) {
  solve_scenarios(engine_groups, without_claims(rows), ready)
}

# The means or risks of a 2 by 2: all four, with NA for those left out.
check_four_groups <- function(x, name) {
  if (is.list(x) && all(lengths(x) == 1L)) x <- unlist(x)
  values <- check_numbers(unname(x), name, if (name == "risks") open_share_rule else finite_rule)
  named <- name_key(names(x))
  if (!"neither" %in% named || !all(named %in% risk_names) || anyDuplicated(named) > 0L) {
    stop_argument(
      name, "must be named `neither` and any of `x`, `z` and `both`, once each, but ",
      if (is.null(names(x))) {
        "has no names"
      } else {
        paste("is named", format_some(format_elements(names(x))))
      },
      ". For example: c(neither = 0.3, x = 0.22). Any other trial is a table. ", table_example
    )
  }
  stats::setNames(values[match(risk_names, named)], risk_names)
}

with_effects_of <- function(rows, values) {
  known <- replace(values, c(FALSE, is.na(values[2:3]), FALSE), values[["neither"]])
  effects <- effects_of_groups(rows, lapply(known, rep, row_count(rows)))
  stated <- effect_columns[!is.na(values[-1L]) | !is.na(values[["both"]])]
  replace(rows, stated, effects[stated])
}

# `values` is a list of the four, in the order of `risk_names`.
effects_of_groups <- function(rows, values, ready = TRUE) {
  columns <- stats::setNames(values, paste0(".", risk_names))
  solve_scenarios(engine_effects_of_groups, c(without_claims(rows), columns), ready)
}

# Where `latent` is given, `rho` follows from it at the first group's risk.
with_latent_icc <- function(rows, latent) {
  given <- !is.na(latent)
  rows$rho_latent <- latent
  reject_rows(
    given & !is_binary(rows), rows, "rho_latent", "left out unless the outcome is binary",
    "Give `rho`."
  )
  first <- per_row(tables_of(rows), function(table) stats::na.omit(c(t(table)))[[1L]], NA_real_)
  risk <- ifelse(is.na(first), column_of(rows, "p0"), first)
  if (any(given)) {
    rows$rho[given] <- run_engine(
      engine_latent_icc, list(latent = latent[given], risk = risk[given])
    )$rho
  }
  rows[names(rows) != "rho_latent"]
}

check_binary <- function(rows) {
  binary <- is_binary(rows)
  reject_rows(
    !binary & column_of(rows, "measure") != "difference", rows, "measure",
    "\"difference\" for a continuous outcome", "For a binary outcome, give `p0` or `risks`."
  )
  if (!any(binary)) {
    return()
  }
  reject_rows(
    binary & !is.na(rows$sigma2_y), rows, "sigma2_y", "left out for a binary outcome",
    "The risks set its variance, so give no `sd` or `sigma2_y` with `p0` or `risks`."
  )
  for (name in c("r2_cluster", "r2_individual")) {
    reject_rows(
      binary & rows[[name]] > 0, rows, name, "0 for a binary outcome", "Plan it unadjusted."
    )
  }
  reject_rows(
    binary & column_of(rows, "sd_z") > 0, rows, "sd_z", "0 for a binary outcome",
    "Its default analysis, \"gee\", stays valid if the effect varies, but has less power."
  )
  reject_rows(pmin(rows[["p0"]], 1 - rows[["p0"]]) < 1e-9, rows, "p0", "from 1e-9 to 1 - 1e-9")
  for (name in intersect(c(effect_columns, margin_columns), names(rows))) check_scale(rows, name)
  check_possible_risks(rows)
}

check_scale <- function(rows, name) {
  value <- rows[[name]]
  logarithm <- is_ratio(rows) & value <= 0
  first <- value[which(logarithm)[1L]]
  reject_rows(logarithm, rows, name, "a ratio above 0", paste0(
    "Give the ratio itself, not its logarithm: exp(", format_value(first), ") is ",
    format_number(exp(first)), ". For a difference in risk, use `measure = \"difference\"`."
  ))
  beyond <- is_binary(rows) & !is_ratio(rows) & abs(value) >= 1 + (name == "delta_xz")
  first <- value[which(beyond)[1L]]
  reject_rows(beyond, rows, name, "a difference in risk, between -1 and 1", paste0(
    "For ", format_value(first), " percentage points, use ", format_value(first / 100),
    ". For a ratio, give its `measure`."
  ))
}

check_possible_risks <- function(rows) {
  risks <- risks_of(rows)
  for (group in risk_names[-1L]) {
    risk <- risks[[group]]
    bad <- which(
      is_given(rows, "p0") & !is_unsolved(rows) & !is_between(risk, c(least_risk, 1 - least_risk))
    )
    if (length(bad) > 0L) {
      row <- take_rows(rows, bad[1L])
      causes <- list(x = c(1L, 3L), z = 2:3, both = 3:1)[[group]]
      causes <- Filter(function(name) !is.na(row[[name]]), effect_columns[causes])
      stop_argument(
        causes[1L], "= ", format_value(row[[causes[1L]]]), ", as ",
        with_article(column_of(row, "measure")),
        ", makes the risk with ", group_names[[group]], " ", format_number(risk[bad[1L]]),
        if (row_count(rows) > 1L) locate(bad, "row"), ", from `p0` = ", format_value(row$p0),
        ". All four risks must be above 0 and below 1."
      )
    }
  }
}

# An effect that is left out is none, which a test with a margin, or the joint test, can use.
assume_no_effect <- function(rows, unsolved) {
  open <- is_given(rows, "p0") & !unsolved
  for (effect in if (any(open)) names(margin_columns)) {
    usable <- tests_effect(rows, effect) & (rows$test == "joint" | !is.na(tested_margin(rows)))
    none <- open & usable & is.na(rows[[effect]])
    rows[[effect]][none] <- no_effect(rows)[none]
  }
  rows
}
