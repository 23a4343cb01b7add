# The randomisation test.

# For each claim: its `p`, or NA and the `reason` for that, the allocations that it was set `among`,
# in words, and whether its arms `are_unequal`.
randomisation_test <- function(claims, trial, found) {
  row <- take_rows(claims, 1L)
  pairs <- lapply(seq_len(row_count(claims)), compared_pair, found, row)
  reasons <- vapply(pairs, untestable_reason, "", row, trial)
  reasons[is.na(reasons) & !is.na(tested_margin(claims))] <-
    "it has a margin, and the test is of no effect"
  keys <- vapply(pairs, function(pair) toString(pair[c("arms", "levels")]), "")
  runs <- by_distinct(list(keys, reasons), function(i) {
    reason <- reasons[i]
    if (is.na(reason)) run_randomisation_test(pairs[[i]], row, trial) else list(reason = reason)
  })
  sides <- ifelse(is_directional(claims), test_side(claims), 0)
  tests <- Map(tested_side, runs, pairs, sides, claims$alpha)
  part <- function(name, none) vapply(tests, function(own) c(own[[name]], none)[1L], none)
  list(
    p = part("p", NA_real_), reason = part("reason", NA_character_),
    among = part("among", NA_character_), are_unequal = part("are_unequal", FALSE)
  )
}

# The two `arms` that a claim compares, the `levels` at which it does, and its `sign`, which is 1
# for the later less the earlier. NULL if it is anything else.
compared_pair <- function(claim, found, row) {
  weights <- 0 * t(table_of(row))
  weights[!is.na(weights)] <- found$weights[claim, ]
  signs <- sign(zapsmall(replace(weights, is.na(weights), 0), 9L))
  arms <- which(colSums(signs != 0) > 0)
  own <- lapply(arms, function(arm) setdiff(signs[, arm], 0))
  if (identical(sort(unlist(own, use.names = FALSE)), c(-1, 1)) && length(arms) == 2L &&
        !is.na(found$se[claim, 1L])) {
    levels <- signs[, arms, drop = FALSE] != 0
    list(
      arms = unname(arms), levels = unname(which(levels[, 1L])), sign = own[[2L]],
      is_matched = all(levels[, 1L] == levels[, 2L])
    )
  }
}

# Those of the plan's arms or sequences that have no other arm than the pair's.
pair_sequences <- function(pair, row) {
  schedule <- schedule_of(row)
  which(rowSums(array(!schedule %in% c(NA, -1, pair$arms - 1), dim(schedule))) == 0)
}

untestable_reason <- function(pair, row, trial) {
  if (is_imputed(trial)) {
    return("it cannot be pooled over imputations")
  }
  if (is.null(pair)) {
    return("it is not one comparison of two arms")
  }
  shares <- group_shares(row)[pair$arms, , drop = FALSE]
  schedule <- schedule_of(row)[pair_sequences(pair, row), , drop = FALSE]
  is_varied <- function(arms) !is_constant(pmin(arms, 0))
  if (max(abs(shares[1L, ] - shares[2L, ])) > 1e-12) {
    "the arms differ in their levels or shares"
  } else if (!pair$is_matched) {
    "it compares the arms at different levels"
  } else if (nrow(unique(schedule)) < 2L) {
    "no two sequences have only its arms"
  } else if (any(apply(schedule, 2L, is_varied))) {
    "another allocation would have measured other periods, or had another baseline"
  } else if (count_subgroups(trial) > 1L) {
    "it is of the whole trial, and not of a subgroup"
  } else {
    NA_character_
  }
}

# What src/rust/src/randomise.rs finds, or the `reason` that it finds nothing.
run_randomisation_test <- function(pair, row, trial) {
  record <- trial$allocation$record
  is_first <- keeps_first_test(pair, row, record)
  sequences <- trial$allocation$sequences
  schedule <- schedule_of(row)[sequences, , drop = FALSE]
  movable <- which(sequences %in% pair_sequences(pair, row))
  if (is_first) trial$covariates <- Filter(Negate(is_design_covariate), trial$covariates)
  is_weighted <- ask(row, "weighs_periods") && !is_first
  given <- engine_people(without_arms(trial, pair, movable, is_weighted))
  given$data$sure_strata <- 1
  frame <- c(engine_frame(record), lapply(FUN = as.double, list(
    movable = movable - 1L, exposed = t(schedule) %in% (pair$arms[2L] - 1),
    template = c(ncol(schedule), pmin(schedule[movable[1L], ], 0)), levels = length(pair$levels),
    is_weighted = is_weighted
  )))
  found <- run_scenarios(
    wrap__engine_randomisation_test, without_claims(row), given$data, given$effects, frame,
    engine_balance(record)
  )
  if (length(found) == 0L) {
    return(list(reason = "the model without arms could not be fitted"))
  }
  list(
    p = found$p, least = found$least * !is_first, are_unequal = !have_one_share(record, movable),
    among = paste0(
      if (is_weighted) {
        "the score of generalised least squares, from the model fitted without arms,"
      } else {
        "the arms' mean residuals, from a model without arms or clustering,"
      },
      levels_clause(pair, row), " under ", compared_allocations(found, record),
      if (length(movable) < length(sequences)) {
        paste0(" and that leave the other ", ask(row, "allotted_to"), "s their {clusters}")
      }
    )
  )
}

# The people of the pair's levels in the `movable` arms of the allocation, as if they had one arm.
# Nobody has a level at a baseline, so all of those count.
without_arms <- function(trial, pair, movable, is_weighted) {
  people <- trial$people
  places <- trial$allocation$places[people$cluster]
  level <- replace(match(people$z + 1L, pair$levels), people$x < 0, 1L)
  is_used <- (trial$allocation$record$arms[places] + 1L) %in% movable & !is.na(level)
  trial$people <- c(
    list(cluster = places - 1, x = pmin(people$x, 0), z = or_else(level, 1L) - 1L),
    people[c("period", if (is_weighted) finer_roles)]
  )
  if (!all(is_used)) {
    used <- which(is_used[trial$outcomes$cell])
    take <- function(columns) lapply(columns, function(x) if (length(x) > 1L) x[used] else x)
    trial$outcomes <- take(trial$outcomes)
    effects <- lapply(trial$covariates, function(own) list(effect = take(own$effect)))
    trial$covariates <- Filter(function(own) !never_varies(unlist(own$effect)), effects)
  }
  trial
}

# One claim's part of a run, on its `side`, or 0 for two.
tested_side <- function(run, pair, side, alpha) {
  if (!is.null(run$reason)) {
    return(run)
  }
  place <- 2L + side * pair$sign
  if (run$least[place] < alpha - 1e-12) {
    return(replace(run, "p", run$p[place]))
  }
  list(reason = paste0(
    "too few allocations are left to reach the ", format_level(alpha), " level, since no p-value ",
    "could be under ", format_number(run$least[place], 2L)
  ))
}

levels_clause <- function(pair, row) {
  if (length(pair$levels) < sum(!is.na(table_of(row)[pair$arms[1L], ]))) {
    words <- format_list(ask(row, "level_words")[pair$levels], "or")
    paste0(" among the {people} at the level ", words, ",")
  }
}

compared_allocations <- function(found, record) {
  count <- format_number(found$compared)
  has_waves <- count_waves(record) > 1L
  if (found$is_whole == 1) {
    paste0("all ", count, " allocations that could have been drawn", if (has_waves) " in the waves")
  } else if (has_waves) {
    paste(count, "allocations that replay all the waves by their rule")
  } else {
    paste("a random", count, "of the allocations that could have been drawn")
  }
}
