# The cautions that print and report share.

# vignette("simulation") derives these from its map, and a test holds them to it.
few_clusters <- c(lmm = 30, satterthwaite = 30, gee = 30, glmm = 40)
unequal_cv <- 0.6
few_events <- 20
glmm_high_icc <- 0.05

# How rarely chance alone may raise an alarm.
false_alarm_rate <- 0.005

# The share of failed fits above which the user is told.
tolerated_failures <- 0.01

# Below this, a z test at 5% rejects a true null over 5.5% of the time.
few_residual_df <- 60

# In standard deviations. More suggests that the variance was forgotten.
large_effect <- 2

# How many times the clusters needed the approximation may ask for, without a caution.
tolerated_excess <- 1.1

has_few_clusters <- function(rows) {
  arms <- arms_of(rows)
  pmin(arms$control_left, arms$treated_left) < few_clusters[column_of(rows, "analysis")] / 2
}

suits_satterthwaite <- function(rows) {
  has_few_clusters(rows) & column_of(rows, "analysis") == "lmm" & rows$test == "cluster"
}

satterthwaite_remedy <- "With few clusters, analysis = \"satterthwaite\" often has more power."

# A two-sided interval can exclude a margin on one side only.
nominal_error <- function(rows) {
  rows$alpha / ifelse(is.na(tested_margin(rows)), 1, column_of(rows, "sides"))
}

# `NA` where a row has not been simulated.
simulation_findings <- function(rows) {
  nsim <- column_of(rows, "nsim")
  rejections <- round(column_of(rows, "sim_power") * nsim)
  false_rejections <- round(column_of(rows, "sim_type1") * nsim)
  list(
    short = stats::pbinom(rejections, nsim, rows$power) < false_alarm_rate,
    inflated = stats::pbinom(
      false_rejections - 1, nsim, nominal_error(rows), FALSE
    ) < false_alarm_rate,
    failing = column_of(rows, "failed") > tolerated_failures
  )
}

# `finding` is one text, or a function that gives each of some rows its own. It may hold the
# placeholders of fill_words(). `remedy` is for the console, and not for a protocol.
caution <- function(marked, finding, remedy = NULL) {
  list(rows = which(marked), finding = finding, remedy = remedy)
}

# Sentences. `places(rows)` says where some rows are, or gives NULL if that needs no saying.
word_cautions <- function(cautions, places, with_remedies = TRUE) {
  where <- function(rows) paste0(sprintf(" (%s)", as.character(places(rows))), ".")
  word <- function(caution) {
    text <- if (is.character(caution$finding)) {
      paste0(caution$finding, where(caution$rows))
    } else {
      first <- utils::head(caution$rows, 3L)
      rest <- setdiff(caution$rows, first)
      c(
        unique(paste0(caution$finding(first), vapply(first, where, ""))),
        if (length(rest) > 0L) sprintf("The like holds for %s.", as.character(places(rest)))
      )
    }
    sentences(text, if (with_remedies) caution$remedy)
  }
  vapply(Filter(function(caution) length(caution$rows) > 0L, cautions), word, "")
}

design_cautions <- function(rows) {
  largest <- do.call(pmax, c(lapply(rows[effect_columns], abs), na.rm = TRUE)) / sqrt(rows$sigma2_y)
  either <- rows[names(margin_columns)]
  steepest <- do.call(pmax, c(lapply(either, function(x) abs(to_link(rows, x))), na.rm = TRUE))
  list(caution(
    is_binary(rows) & steepest > ifelse(is_ratio(rows), log(10), 0.4),
    "An effect on the risk is unusually large",
    "Check that `measure` is right, and that no ratio is a logarithm or a percentage."
  ), caution(
    largest > large_effect,
    paste("An effect is above", large_effect, "standard deviations, which is unusually large"),
    "Check that `sd` or `sigma2_y` is the outcome's."
  ))
}

# These solve the rows again, so they are for the few that are shown.
claim_cautions <- function(rows, shortfall_is_stated = FALSE) {
  power <- claimed_power(rows)
  short <- power < rows$target_power
  over <- column_of(rows, "cost") > column_of(rows, "budget") * (1 + 1e-12)
  better <- function(lead, i) ifelse(is.na(rows$.best[i]), "", paste0(lead, rows$.best[i]))
  list(
    caution(
      rows$.edited, "The plan was edited after it was made, so its results were computed again"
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
    approximation_caution(rows)
  )
}

claimed_power <- function(rows) {
  simulated <- column_of(rows, "sim_power")
  ifelse(rows$solved == "simulated_clusters" & !is.na(simulated), simulated, rows$power)
}

approximation_caution <- function(rows) {
  doubtful <- has_size_model(rows, "approximate") & rows$CV > unequal_cv & rows$CV <= max_gamma_cv &
    !is.na(rows$power) & rows$solved != "simulated_clusters"
  # Without a target, the comparison is at the power that the row has.
  rows$target_power <- ifelse(
    is.na(rows$target_power), pmin(pmax(rows$power, 0.5), 0.99), rows$target_power
  )
  rows <- add_step(rows[!names(rows) %in% c("one_trial", "choose_pi_x", ".trial")], NULL)
  gamma <- replace(rows, "size_model", list(rep("gamma", row_count(rows))))
  asked <- solve_for(rows, "clusters", doubtful)$n
  enough <- solve_for(gamma, "clusters", doubtful)$n
  power <- with_solution(gamma, "power", engine_power, doubtful)$power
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

formula_cautions <- function(rows) {
  findings <- simulation_findings(rows)
  solved <- !is.na(rows$power)
  events <- fewest_events(rows)
  c(unchecked_cautions(rows, solved & is.na(findings$short)), list(
    caution(!solved, "The target is out of reach"),
    caution(
      solved & has_few_residual_df(rows),
      "With so few residual degrees of freedom, a z test within {clusters} rejects too often",
      "For a test of one effect, use analysis = \"satterthwaite\"."
    ),
    caution(solved & events < few_events, function(i) {
      paste(
        "One group expects only", format_number(events[i], 2L),
        "events, or {people} without one, so its normal approximation is poor"
      )
    })
  ), simulation_cautions(rows, findings))
}

# Where the maps of vignette("simulation") find the formula off.
unchecked_cautions <- function(rows, unchecked) {
  analysis <- column_of(rows, "analysis")
  check <- "Check it with h2x2_simulate()."
  by_analysis <- function(marked, cause, remedy = check) {
    off <- paste0(cause, ", the formula can be off")
    is_liberal <- analysis %in% c("gee", "glmm")
    list(
      caution(unchecked & marked & !is_liberal, off, remedy),
      caution(unchecked & marked & is_liberal, paste(off, "and the test reject too often"), check)
    )
  }
  c(
    by_analysis(
      has_few_clusters(rows), "With so few {clusters} in an arm",
      c(check, if (any(unchecked & suits_satterthwaite(rows))) satterthwaite_remedy)
    ),
    by_analysis(rows$CV > unequal_cv, "With such unequal {clusters}"),
    list(caution(
      unchecked & analysis == "glmm" & highest_icc(rows) >= glmm_high_icc,
      "At this ICC the formula can understate the power of a logistic mixed model",
      "To use that, size the trial with h2x2_clusters(method = \"simulation\")."
    ))
  )
}

simulation_cautions <- function(rows, findings) {
  simulated <- !is.na(findings$short)
  sized <- rows$solved == "simulated_clusters"
  shortfall <- function(i) {
    paste0(
      "Simulated power, at ", format_achieved(rows$sim_power[i], rows$target_power[i]),
      ", falls short of the formula's ", format_achieved(rows$power[i], rows$target_power[i])
    )
  }
  list(
    caution(
      findings$short & !sized, shortfall,
      c(
        "To size the trial by simulation, use h2x2_clusters(method = \"simulation\").",
        if (any(findings$short & suits_satterthwaite(rows), na.rm = TRUE)) satterthwaite_remedy
      )
    ),
    caution(findings$short & sized, shortfall, "The number of clusters allows for that."),
    caution(findings$inflated, function(i) {
      level <- ifelse(nominal_error(rows)[i] < rows$alpha[i], "alpha / 2", "alpha")
      paste(
        "The simulated type I error exceeds", level, "by more than chance, at",
        format_rate(rows$sim_type1[i])
      )
    }),
    caution(
      simulated & is.na(column_of(rows, "sim_type1")) & is_binary(rows),
      "The type I error was not simulated, because the null hypothesis makes a risk impossible"
    ),
    caution(
      findings$failing, "Over 1% of simulated trials could not be fitted, and count as not rejected"
    ),
    caution(
      simulated & rows$r2_cluster + rows$r2_individual > 0,
      paste(
        "The simulation did not draw or fit the covariates: they entered as reduced variances and",
        "degrees of freedom"
      )
    )
  )
}

has_few_residual_df <- function(rows) {
  is_z <- column_of(rows, "analysis") == "lmm" &
    (!uses_correction(rows) | rows$estimand == "natural")
  rows$test != "cluster" & is_z & residual_df(rows) < few_residual_df
}
