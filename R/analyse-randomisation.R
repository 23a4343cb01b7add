# The randomisation test.

# Each claim's `p`, or NA, and the `reason` for that.
randomisation_test <- function(claims, trial, found) {
  row <- take_rows(claims, 1L)
  sides <- averaging_sides(found, row_count(claims))
  reason <- ifelse(sides == 0, "it is not one comparison of the arms, averaged over the levels", NA)
  reason[sides == 0 & claims$test == "cluster" & !is.na(found$se[, 1L])] <-
    "it is the controlled effect, and the test needs the natural one, averaged over the levels"
  reason[!is.na(tested_margin(claims))] <- "it has a margin, and the test is of no effect"
  reason[] <- c(untestable_reason(row, trial), list(reason))[[1L]]
  p <- if (anyNA(reason)) run_randomisation_test(row, trial)
  if (length(p) == 0L) reason[is.na(reason)] <- "the model without arms could not be fitted"
  side <- ifelse(is_directional(claims), test_side(claims) * sides, 0)
  list(p = replace(c(p, NA_real_)[2 + side], !is.na(reason), NA), reason = reason)
}

untestable_reason <- function(row, trial) {
  is_varied <- function(arms) !is_constant(pmin(arms, 0))
  if (count_arms(row) != 2L) {
    "it needs two arms"
  } else if (has_uneven_levels(row)) {
    "the arms differ in their levels or shares"
  } else if (any(apply(schedule_of(row), 2L, is_varied))) {
    "another allocation would have measured other periods, or had another baseline"
  } else if (count_subgroups(trial) > 1L) {
    "it is of the whole trial, and not of a subgroup"
  }
}

# 1 for a claim that is the second arm less the first over all the levels, -1 for the reverse, and
# otherwise 0.
averaging_sides <- function(found, count) {
  vapply(seq_len(count), FUN.VALUE = 0, function(i) {
    weights <- found$weights[i, ]
    is_first <- seq_along(weights) <= length(weights) / 2
    is_paired <- length(weights) %% 2L == 0L && !is.na(found$se[i, 1L]) &&
      all(abs(weights[is_first] + weights[!is_first]) < 1e-9)
    if (is_paired) c(if_shared(sign(weights[!is_first])), 0)[1L] else 0
  })
}

# Below, on either side, and above. Nothing if its fit fails.
run_randomisation_test <- function(row, trial) {
  allocation <- trial$allocation
  people <- trial$people
  trial$people <- list(
    cluster = allocation$places[people$cluster] - 1, x = pmin(people$x, 0), z = people$z,
    period = people$period
  )
  frame <- c(engine_frame(allocation$record), list(sequences = allocation$sequences - 1))
  given <- engine_people(trial, row)
  run_scenarios(
    engine_randomisation_test, without_claims(row), given$data, given$effects, frame,
    engine_balance(allocation$record)
  )$p
}

# For the print, and for the methods of a paper.
randomisation_sentences <- function(claims, trial) {
  if (is.null(trial$allocation)) {
    return(NULL)
  }
  record <- trial$allocation$record
  tested <- is.na(trial$allocation$reason)
  reasons <- unique(trial$allocation$reason[!tested])
  whose <- function(marked) {
    sprintf(" of %s", as.character(claim_places(claims)(which(marked))))
  }
  among <- if (is_listed(record)) {
    paste("all", format_number(record$acceptable))
  } else {
    paste("a random", format_number(tested_allocations), "of the")
  }
  c(
    if (any(tested)) {
      paste0(
        "The randomisation test", whose(tested), " has the null hypothesis of no effect in any of ",
        "the {clusters}. It compares the arms' mean residuals, from a model without arms or ",
        "clustering, under ", among, " allocations that could have been drawn",
        if (any(is_family(claims)[tested])) ", and is not adjusted for multiple testing", "."
      )
    },
    vapply(reasons, FUN.VALUE = "", USE.NAMES = FALSE, function(reason) {
      own <- trial$allocation$reason %in% reason
      paste0("There is no randomisation test", whose(own), ": ", reason, ".")
    })
  )
}
