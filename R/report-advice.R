# All the cautions of a plan, and those about what it claims. Print and report share them.

plan_cautions <- function(rows) {
  c(
    design_cautions(rows), side_cautions(rows), meaning_cautions(rows), formula_cautions(rows),
    family_cautions(rows)
  )
}

# These solve the rows again, so they are for the few that are shown.
claim_cautions <- function(rows, shortfall_is_stated = FALSE) {
  power <- claimed_power(rows)
  short <- power < rows$target_power
  over <- column_of(rows, "cost") > column_of(rows, "budget") * (1 + 1e-12)
  better <- function(lead, i) ifelse(is.na(rows$.best[i]), "", paste0(lead, rows$.best[i]))
  list(
    caution(
      rows$.edited,
      "The plan was edited, or corrected by a later version, so its results were computed again"
    ),
    caution(short & !shortfall_is_stated, function(i) {
      paste0(
        "Power, at ", format_achieved(power[i], rows$target_power[i]),
        ", falls short of the target of ",
        format_level(rows$target_power[i]), better(", which needs ", i)
      )
    }),
    caution(over, "The cost is over the budget"),
    caution(!rows$.confirmed & !is.na(rows$.best) & !short %in% TRUE, function(i) {
      better("For the same aim, solving again gives ", i)
    }),
    caution(
      rows[[".unrepeated"]] %in% TRUE, "The simulation is given as stored, and was not repeated"
    ),
    caution(
      rows$.passed_over & rows$.confirmed,
      paste(
        "The search passed over better value, to keep enough {clusters} in each arm for sandwich",
        "standard errors to hold the significance level"
      )
    ),
    caution(
      column_of(rows, "choose_pi_x") & rows$estimand == "natural" & has_effect(rows, "delta_xz") &
        tests_effect(rows, "delta_z") & !is.na(rows$power),
      "With an interaction, the size of the natural effect of {z} depends on the allocation chosen"
    ),
    approximation_caution(rows)
  )
}

# That which its target is for: by simulation, if that sized the trial.
claimed_power <- function(rows, of = aimed_power) {
  or_else(replace(of(rows, "sim_"), rows$solved != "simulated_clusters", NA), of(rows, ""))
}

own_power <- function(rows) {
  claimed_power(rows, function(rows, prefix) column_of(rows, paste0(prefix, "power")))
}

approximation_caution <- function(rows) {
  doubtful <- has_size_model(rows, "approximate") & rows$CV > unequal_cv & rows$CV <= max_gamma_cv &
    !is.na(rows$power) & rows$solved != "simulated_clusters"
  # Without a target, the comparison is at the power that the row has.
  rows$target_power <- or_else(rows$target_power, pmin(pmax(aimed_power(rows), 0.5), 0.99))
  rows <- add_step(rows[!names(rows) %in% c("one_trial", "choose_pi_x", ".trial")], NULL)
  gamma <- replace(rows, "size_model", list(rep("gamma", row_count(rows))))
  asked <- solve_for(rows, "clusters", doubtful)$n
  enough <- solve_for(gamma, "clusters", doubtful)$n
  power <- aimed_power(
    with_solution(gamma, c("power", "power_all", "power_any"), wrap__engine_power, doubtful)
  )
  finding <- function(i) {
    paste0(
      "The approximation for unequal sizes asks for ", format_number(asked[i]),
      " {clusters} where ",
      format_number(enough[i]), " reach ", format_percent(rows$target_power[i], 3L),
      " power. With gamma-distributed sizes this trial has ", format_achieved(power[i]), " power"
    )
  }
  caution(asked > tolerated_excess * enough, finding, "Use size_model = \"gamma\".")
}

# Over this many times the clusters of a test that trusts more, the print says what they buy.
tolerated_price <- 1.1

# `labels` are those of all the plan's rows.
robustness_note <- function(rows, labels) {
  asked <- is_assessed(rows) & !has_equal_weights(rows) & !is.na(rows$power) &
    is_stepped_search(rows$solved) & !is.na(rows$target_power)
  if (!any(asked)) {
    return(NULL)
  }
  is_shared <- column_of(rows, "one_trial") | is_family(rows)
  rows$.trial <- group_index(list(ifelse(is_shared, whole_trials(rows), -seq_along(asked))))
  other <- add_step(replace(rows, "analysis", list(counted_analysis(rows))), NULL)
  own <- solve_for(add_step(rows, NULL), "clusters", asked)$n
  fewer <- solve_for(other, "clusters", asked)$n
  i <- which(own > tolerated_price * fewer)[1L]
  if (!is.na(i)) {
    paste0(
      if (any(rows$.trial != 1L)) paste0("In row ", labels[i], ", the") else "The",
      " robust test needs ", format_number(own[i]), " {clusters} where analysis = \"",
      other$analysis[i], "\" needs ", format_number(fewer[i]), ". The extra ones buy a test that ",
      "holds its level ", if (is_sandwich(other)[i]) {
        "in few or unequal {clusters}."
      } else {
        "if an effect varies between {clusters}, or the correlations are not as assumed."
      }
    )
  }
}
