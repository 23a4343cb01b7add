# The report's paragraphs. Each takes one row of a plan, and the user's names, already escaped.

report_design <- function(row, words) {
  df <- format_number(row$n - clusters_for_one_df(row) + 1)
  sentences(
    paste0(
      "The trial has a hierarchical 2x2 factorial design. Whole ", words$clusters,
      " are randomised to ", words$x, " (", format_percent(row$pi_x, 3L), ") or control, and ",
      "the people within each to ", words$z, " (", format_percent(row$pi_z, 3L), ") or control, ",
      "by ", row$within, " randomisation."
    ),
    paste0(
      "The analysis of ", words$outcome, " will use a linear mixed model with both treatments, ",
      "their interaction and a random intercept for ", words$clusters, "."
    ),
    paste0(
      "The sample size is based on the Wald ", test_phrase(row$test, row$estimand),
      test_purpose(row$test), ", at a two-sided significance level of ",
      format_level(row$alpha), ", referred to ",
      reference_phrase(row$test, row$estimand, row$correction, df), "."
    ),
    estimand_sentence(row)
  )
}

test_purpose <- function(test) {
  switch(test,
    joint = ", which shows that at least one treatment has an effect",
    `I-U` = ", which shows that both treatments have an effect"
  )
}

estimand_sentence <- function(row) {
  if (row$test == "interaction") {
    "The interaction is the change in the effect of one treatment when the other is given."
  } else if (row$estimand == "controlled") {
    "A controlled effect is that of one treatment in the absence of the other."
  } else {
    "A natural effect is that of one treatment averaged over the arms of the other."
  }
}

report_assumptions <- function(row, words) {
  sentences(
    paste0(
      "We assume a standard deviation of ", format_number(sqrt(row$sigma2_y)),
      " and an intracluster correlation coefficient (ICC) of ", format_number(row$rho), "."
    ),
    if (row$r2_cluster > 0 || row$r2_individual > 0) {
      paste0(
        "The model also adjusts for covariates, assumed to explain ",
        format_percent(row$r2_cluster), " of the variance between ", words$clusters, " and ",
        format_percent(row$r2_individual), " of that within them."
      )
    },
    size_sentence(row, words),
    if (row$attrition > 0) {
      paste0("We allow for ", format_percent(row$attrition), " attrition, at random.")
    } else {
      "No allowance is made for attrition."
    }
  )
}

size_sentence <- function(row, words) {
  size <- format_number(row$m_bar)
  if (is.na(row$sizes) && row$CV == 0) {
    if (row$m_bar %% 1 > 0) {
      ends <- format_number(floor(row$m_bar) + 0:1)
      return(paste0(
        "The ", words$clusters, " will recruit ", ends[1L], " or ", ends[2L], " people each, ",
        size,
        " on average."
      ))
    }
    return(paste0("The ", words$clusters, " will each recruit ", size, " people."))
  }
  listed <- if (!is.na(row$sizes)) {
    sizes <- text_to_sizes(row$sizes)[[1L]]
    paste0(
      ", following a list of ", format_number(length(sizes)), " sizes from ",
      format_number(min(sizes)), " to ", format_number(max(sizes)),
      if (abs(mean(sizes) / row$m_bar - 1) > 1e-9) ", rescaled to that mean"
    )
  }
  paste0(
    "The ", words$clusters, " will recruit ", size, " people on average, with a coefficient of ",
    "variation of ", format_number(row$CV, 3L), listed, "."
  )
}

effects_phrase <- function(row, words) {
  used <- effects_used[[row$test]]
  effects <- unlist(row[used])
  size <- paste0(
    format_number(effects, if (row$solved == "effect") 3L else 6L), " (standardised size ",
    format_number(effects / sqrt(row$sigma2_y), 3L), ")"
  )
  format_list(if (row$test == "interaction") {
    paste("an interaction of", size)
  } else {
    paste("a difference of", size, "due to", c(delta_x = words$x, delta_z = words$z)[used])
  })
}

report_result <- function(row, words) {
  simulated <- row$solved == "simulated_clusters" && isTRUE(row[["sim_power"]] >= 0)
  sentences(
    paste0(
      "With ", format_number(row$n), " ", words$clusters, " (", format_number(row$n_treated),
      " allocated to ", words$x, " and ", format_number(row$n - row$n_treated), " to control) and ",
      format_number(whole_people(row$people)), " people recruited in all, the trial has ",
      format_achieved(claimed_power(row), row$target_power), " power",
      if (simulated) ", by simulation,", " to detect ", effects_phrase(row, words), "."
    ),
    choice_sentence(row, words),
    if (isTRUE(row[["cost"]] >= 0)) cost_sentence(row)
  )
}

# Claims only what solving again has confirmed, with the constraints of that search.
choice_sentence <- function(row, words) {
  among <- if (isTRUE(row$.step > 1)) {
    kind <- if (row$.step == 2) "an even number of" else paste("a multiple of", row$.step)
    paste(kind, "{clusters}")
  }
  if (row$solved == "cheapest" && row$.confirmed) {
    shape <- c(among, "this allocation", "a whole mean size of at least 3")
    return(paste0(
      "Among designs with ", format_list(shape), ", ",
      if (is.na(row$budget)) {
        paste0(
          "this is the cheapest that reaches the target power of ", format_level(row$target_power),
          "."
        )
      } else {
        paste0("none has more power within a budget of ", format_number(row$budget, 7L), ".")
      }
    ))
  }
  if (!isTRUE(claimed_power(row) >= row$target_power)) {
    return(NULL)
  }
  target <- paste0(" the target power of ", format_level(row$target_power), ".")
  switch(if (row$.confirmed) row$solved else "power",
    clusters = paste0(
      "This is the smallest trial", if (!is.null(among)) " with ", among, " that reaches", target
    ),
    cluster_size = paste0("This is the smallest whole mean size, from 3 up, that reaches", target),
    effect = paste0("No smaller effect is detected with", target),
    paste0("This reaches", target)
  )
}

cost_sentence <- function(row) {
  unit_cost <- function(unit) {
    costs <- format_number(unlist(row[paste0("cost_", unit, c("_control", "_treated"))]), 7L)
    if (costs[1L] == costs[2L]) {
      paste(costs[1L], "per", unit)
    } else {
      paste0(costs[1L], " per control ", unit, " (", costs[2L], " if treated)")
    }
  }
  paste0(
    "The trial costs ", format_number(row$cost, 7L), ", at ", unit_cost("cluster"), " and ",
    unit_cost("person"), "."
  )
}

report_simulation <- function(row) {
  if (is.na(column_of(row, "sim_power"))) {
    return(NULL)
  }
  sentences(
    paste0(
      "In ", format_number(row$nsim), " simulated trials (seed ", sprintf("%.0f", row$seed),
      "), each fitted by restricted maximum likelihood, power was ",
      format_achieved(row$sim_power, row$target_power), " (Monte Carlo standard error ",
      format_rate(row$sim_se), ")",
      if (!is.na(row$sim_type1)) {
        paste(" and the type I error rate was", format_rate(row$sim_type1))
      },
      "."
    ),
    if (isTRUE(row$failed > 0)) {
      paste0(
        "The model could not be fitted in ", format_rate(row$failed),
        " of trials, which count as not rejected."
      )
    }
  )
}

report_method <- function() {
  paste0(
    "The calculation follows Tian et al. (Sample size calculation in hierarchical 2x2 factorial ",
    "trials with unequal cluster sizes. *Statistics in Medicine* 2022;41(4):645-664, ",
    "doi 10.1002/sim.9284), as implemented and extended in the R package H2x2Factorial, version ",
    getNamespaceVersion("H2x2Factorial"), "."
  )
}
