# What the report says of the trial's size and power.

report_size <- function(row) {
  inflation <- solve_scenarios(wrap__engine_describe, row)$design_effect
  sentences(
    paste0(
      "The trial will recruit **", format_number(row$n), " {clusters}**",
      ask(row, "counts"), ask(row, "also_recruited"), " and **",
      format_number(whole_people(row$people)), " {people}**."
    ),
    ask(row, "measurements"), analysed_sentence(row),
    if (!is.na(inflation) && count_arms(row) > 1L) {
      paste0(
        "The design effect for a comparison of whole {clusters} is ", format_number(inflation, 3L),
        if (has_uncertain_icc(row)) " at the median ICC",
        if (row$r2_cluster + row$r2_individual > 0) ", before covariates", "."
      )
    },
    if (!is.na(column_of(row, "cost"))) cost_sentence(row)
  )
}

# Each arm's loss is rounded up, so it can be far more than the share assumed.
analysed_sentence <- function(row) {
  left <- arms_of(row)$total
  clusters <- paste(format_number(left), "{clusters}")
  people <- if (loses_none(row)) whole_people(row$people) else round(census_of(row)$people_left)
  people <- paste(format_number(people), "{people}")
  if (left == row$n) {
    return(paste0("We expect to analyse all ", clusters, ", and ", people, "."))
  }
  paste0(
    "It is sized for the loss of ", format_number(row$n - left), " {clusters}",
    if (row$n - left > row$n * row$cluster_attrition + 1e-9) {
      paste0(", with each ", ask(row, "allotted_to"), "'s loss rounded up")
    },
    ", which leaves ", clusters, " and ", people, " to analyse."
  )
}

cost_sentence <- function(row) {
  paste0(
    "The trial costs ", format_number(row$cost, 7L), ", at ",
    ask(row, "unit_cost", "cluster", "{clusters}"), " and ",
    ask(row, "unit_cost", "person", ask(row, "counted")), "."
  )
}

report_power <- function(claims) {
  lead <- paste("With", format_number(claims$n[1L]), "{clusters}, the trial has")
  powers <- each_row(claims, power_phrase)
  each <- if (length(powers) == 1L) {
    paste(lead, powers)
  } else {
    c(paste0(lead, ":"), paste("-", powers, collapse = "\n"))
  }
  row <- take_rows(claims, 1L)
  together <- c(
    together_sentence(claims), if (column_of(row, "success") != "each") shortfall_sentence(row)
  )
  c(each, if (length(together) > 0L) paste(together, collapse = ""))
}

power_phrase <- function(row) {
  paste0(
    format_achieved(own_power(row), row$target_power), " ", power_noun(row),
    if (row$solved == "simulated_clusters" && !is.na(column_of(row, "sim_power"))) {
      ", by simulation,"
    },
    " ", aim_phrase(row),
    if (row$test %in% two_effect_tests) {
      paste(", by", comparison_names(row))
    } else if (is_given(row, "claim") && is_word(row$test)) {
      paste0(" (", comparison_names(row), ")")
    },
    ".", icc_powers_sentence(row),
    if (column_of(row, "success") == "each") shortfall_sentence(row)
  )
}

shortfall_sentence <- function(row) {
  if (isTRUE(claimed_power(row) < row$target_power)) {
    paste0(
      " **This falls short of the target of ", format_level(row$target_power), success_phrase(row),
      sprintf(", which needs %s", stats::na.omit(size_needed_alone(row))), ".**"
    )
  }
}

# What the power is for. `emphasis` is Markdown to put around the effects.
aim_phrase <- function(row, emphasis = "") {
  is_compared <- is_general(row)
  paste0(
    if (is.na(tested_margin(row))) "to detect " else "to exclude the margin, given ",
    emphasis, if (is_compared) comparison_phrase(row) else ask(row, "effects"), emphasis,
    if (row$solved == "effect" && !is_compared) ask(row, "other_effects")
  )
}

size_needed_alone <- function(row) {
  if (!is.na(row$.best) && !row$.moved) {
    return(row$.best)
  }
  describe_solution(
    if (is_family(row)) solve_again(add_step(row, NULL), "clusters") else solve_alone(row),
    "clusters"
  )
}

# The clusters that each row would need if it were the trial's only claim.
solve_alone <- function(rows) {
  solve_again(add_step(as_alone(rows), NULL), "clusters")
}

report_choice <- function(claims) {
  text <- c(choice_sentence(claims), if (row_count(claims) > 1L) leading_sentence(claims))
  if (length(text) > 0L) sentences(text)
}

# Claims only what solving again has confirmed, with the constraints of that search.
choice_sentence <- function(claims) {
  row <- take_rows(claims, 1L)
  shared <- if (is_together(row)) claims else row
  if (any(claimed_power(shared) < shared$target_power, na.rm = TRUE)) {
    return(NULL)
  }
  target <- target_phrase(shared, row_count(claims))
  among <- if (isTRUE(row$.step > 1)) {
    paste(
      if (row$.step == 2) "an even number of" else paste("a multiple of", row$.step), "{clusters}"
    )
  }
  switch(if (row$.confirmed) row$solved else "power",
    clusters = sentences(
      "This is the smallest trial", sprintf("with %s", as.character(among)), "that reaches", target
    ),
    cluster_size = paste("This is the smallest", ask(row, "least_size"), "that reaches", target),
    effect = paste(
      "No",
      if (is.na(tested_margin(row))) {
        "smaller effect is detected with"
      } else {
        "effect nearer to the margin has"
      },
      target
    ),
    cheapest = value_sentence(shared, among, target),
    if (!is.na(row$target_power)) paste("This reaches", target)
  )
}

target_phrase <- function(shared, comparisons) {
  paste0(
    "the target ", power_noun(shared), " of ",
    format_list(unique(format_level(stats::na.omit(shared$target_power)))),
    success_phrase(shared),
    if (comparisons > 1L && !nzchar(success_phrase(shared))) {
      if (row_count(shared) > 1L) {
        paste0(" in every comparison", if (anyNA(shared$target_power)) " that has one")
      } else {
        paste(" for", comparison_names(shared))
      }
    },
    "."
  )
}

value_sentence <- function(shared, among, target) {
  row <- take_rows(shared, 1L)
  shape <- c(
    among,
    if (column_of(row, "choose_pi_x")) {
      paste0("any allocation of {clusters}", if (row$.passed_over) " whose tests hold their level")
    } else if (count_arms(row) > 1L) {
      "this allocation"
    },
    ask(row, "whole_size")
  )
  paste0(
    "Among designs with ", format_list(shape), ", ",
    if (is.na(row$budget)) {
      paste("this is the cheapest that reaches", target)
    } else {
      paste0(
        "none has more ", power_noun(row),
        if (nzchar(success_phrase(row))) {
          success_phrase(row)
        } else if (row_count(shared) > 1L) {
          " in its weakest comparison"
        } else {
          paste(" for", comparison_names(row))
        },
        " within a budget of ", format_number(row$budget, 7L), "."
      )
    }
  )
}

# Which comparison sets the size, and how few clusters the others would take.
leading_sentence <- function(claims) {
  row <- take_rows(claims, 1L)
  if (row$solved %in% c("power", "effect") || !row$.confirmed || nzchar(success_phrase(row))) {
    return(NULL)
  }
  if (is_family(row)) {
    return(
      paste(
        capitalise(comparison_names(claims, which.min(own_power(claims)))), "sets the size."
      )
    )
  }
  needed <- solve_alone(claims)$n
  spare <- claimed_power(claims) - or_else(claims$target_power, 0)
  by_need <- if (row$solved == "simulated_clusters") order(spare) else order(-needed, spare)
  leader <- if (column_of(row, "one_trial")) by_need[1L] else 1L
  fewer <- setdiff(which(needed < row$n), leader)
  sentences(
    paste(capitalise(comparison_names(claims, leader)), "sets the size."),
    if (length(fewer) > 0L) {
      alone <- paste(
        comparison_names(claims, fewer), "would need", format_number(needed[fewer]),
        "{clusters}"
      )
      paste0("Alone, ", format_list(alone), ".")
    }
  )
}

report_simulation <- function(claims) {
  simulated <- take_rows(claims, !is.na(column_of(claims, "sim_power")))
  runs <- paste(column_of(simulated, "nsim"), column_of(simulated, "seed"))
  describe <- function(row) {
    paste0(
      if (row_count(claims) > 1L) paste0("for ", comparison_names(row), ", "),
      power_noun(row), " was ", format_achieved(row$sim_power, row$target_power),
      " (Monte Carlo standard error ", format_rate(row$sim_se), ")",
      if (!is.na(row$sim_type1)) {
        paste0(
          " and the type I error rate", if (!is.na(tested_margin(row))) " at the margin", " was ",
          format_rate(row$sim_type1)
        )
      },
      "."
    )
  }
  unlist(lapply(unique(runs), function(run) {
    rows <- take_rows(simulated, runs == run)
    sentences(
      paste0(
        "We checked the plan with ", format_number(rows$nsim[1L]), " simulated trials (seed ",
        sprintf("%.0f", rows$seed[1L]), "), each ",
        if (has_uncertain_icc(rows)[1L]) "with an ICC drawn from that distribution, and ",
        "analysed as planned."
      ),
      capitalise(each_row(rows, describe)), family_simulation_sentence(take_rows(rows, 1L)),
      if (isTRUE(rows$failed[1L] > 0)) {
        paste0(
          "The model could not be fitted in ", format_rate(rows$failed[1L]),
          " of trials, which count as not rejected."
        )
      }
    )
  }))
}
