design <- h2x2_design(4, rho = 0.05, m_bar = 40, CV = 0.5, sigma2_y = 225, attrition = 0.1)
plan <- h2x2_clusters(design, power = 0.9)
reported <- function(...) suppressMessages(h2x2_report(...))

expect_both_say <- function(plan, ...) {
  expect_text(printed(plan), ...)
  expect_text(reported(plan), ...)
}

test_that("an edited plan shows its real power, and says that it was edited", {
  edited <- replace(plan, "rho", 0.2)
  expect_text(printed(edited), "0.569")
  expect_text(reported(edited), "56.9%")
  expect_both_say(edited, "was edited")
  expect_false(grepl("0.901|You need", printed(edited)))
  expect_text(printed(replace(plan, "rho", 5)), "cannot be used: `rho` must be")
})

test_that("results that a spreadsheet has rounded are no edit", {
  plans <- rbind(
    h2x2_simulate(plan, 999, 1), h2x2_effect(design, 30, 0.9), h2x2_cheapest(design, 99.5, 3, 0.9)
  )
  for (digits in 3:4) {
    rounded <- plans
    rounded[] <- lapply(plans, function(x) if (is.numeric(x)) round(x, digits) else x)
    expect_identical(expect_silent(as_h2x2_plan(rounded))$target_power, rep(0.9, 3))
    expect_identical(h2x2_clusters(rounded[1, ])$n, 66)
    expect_false(grepl("edited", printed(rounded)))
  }
})

test_that("a claim is made only when solving again confirms it, and with its constraints", {
  expect_text(reported(plan), "smallest trial with an even number of clusters")
  expect_text(reported(h2x2_clusters(plan, step = 5)), "a multiple of 5 clusters")
  needed <- h2x2_clusters(design, 0.95)$n
  expect_both_say(replace(plan, "target_power", 0.95), paste("target of 95%, which needs", needed))
  expect_both_say(replace(plan, "target_power", 0.8), "solving again gives 50 clusters")
  cheapest <- h2x2_cheapest(design, 2000, 100)
  expect_text(reported(cheapest), "an even number of clusters", "this is the cheapest")
  expect_false(grepl("cheapest", reported(replace(cheapest, "cost_cluster_treated", 9e4))))
  expect_text(
    reported(h2x2_cheapest(design, 2000, 100, budget = 2e5)), "an even number", "none has"
  )
})

test_that("a plan stored by 3.0.0 keeps its numbers, and gains the caution where it is due", {
  stored <- readRDS(test_path("fixtures", "plan-format-1-uneven.rds"))
  expect_equal(in_format_1(expect_silent(as_h2x2_plan(stored))), stored)
  expect_equal(in_format_1(h2x2_clusters(through_csv(stored))), stored)
  expect_both_say(stored[1, ], "asks for 2,032 clusters where 144 reach 80% power")
  expect_false(grepl("approximation for", printed(stored[2, ])))
})

test_that("every caution reaches the report", {
  use_counted_analyses()
  expect_both_say(h2x2_power(design, 8), "so few clusters")
  expect_both_say(h2x2_power(example_design(CV = 1.14), 80), "such unequal clusters")
  expect_both_say(h2x2_clusters(example_design(delta_x = 4, sd = 1)), "above 2 standard dev")
  tiny <- h2x2_power(example_design(m_bar = 4, within = "blocked"), 4, "interaction")
  expect_both_say(tiny, "few residual degrees of freedom")
  adjusted <- h2x2_power(example_design(r2_individual = 0.3), c(8, 40))
  expect_both_say(h2x2_simulate(adjusted, 100, 1), "did not draw or fit the covariates")
  expect_both_say(adjusted, "formula can be off")
})

test_that("numbers read as a statistician would write them", {
  expect_text(reported(h2x2_power(design, 60, alpha = 0.05 / 3)), "1.67%")
  expect_text(reported(h2x2_power(example_design(m_bar = 12.5), 60)), "12 or 13 people each")
  nearly <- h2x2_power(h2x2_effect(design, 40, 0.7996))
  expect_text(printed(nearly), "0.7996")
  expect_text(reported(nearly), "79.9%")
  expect_identical(
    format_achieved(c(0.82996, 0.8, 0.80004, 0.79961), c(0.83, 0.8, 0.8, 0.7996)),
    c("82.9%", "80.0%", "80.0%", "79.96%")
  )
  simulated <- h2x2_simulate(plan, 500, 1)
  expect_identical(reported(simulated[names(simulated) != "sim_se"]), reported(simulated))
})

test_that("a stored simulation that is too long to repeat is marked so", {
  long <- h2x2_simulate(plan, 100, 1)
  long[c("nsim", "sim_se")] <- list(1e9, NA)
  expect_both_say(long, "as stored")
})

random_plan <- function(row) {
  plan <- switch(sample(6, 1),
    h2x2_power(row, 40), h2x2_clusters(row), h2x2_cluster_size(row, 300), h2x2_effect(row, 30),
    h2x2_cheapest(row, c(200, 500), 10), h2x2_cheapest(row, 300, 10, budget = 5e4)
  )
  if (runif(1) < 0.4 && isTRUE(plan$n < 500)) h2x2_simulate(plan, 200, 7) else plan
}

edit_cell <- function(plan) {
  column <- sample(setdiff(names(Filter(Negate(anyNA), plan)), "plan_outcome"), 1)
  value <- plan[[column]]
  plan[[column]] <- if (is.logical(value)) {
    !value
  } else if (column == "sizes") {
    "8 38 66 240 16"
  } else if (is.character(value)) {
    sample(setdiff(choices[[column]], value), 1)
  } else if (value > 1 && value %% 1 == 0) {
    value + sample(c(1, 2, value), 1)
  } else {
    value * runif(1, 0.6, 0.95) + 0.05 * (value == 0)
  }
  plan
}

# The first number that follows `lead`, or NA.
number_after <- function(text, lead) {
  as.double(
    gsub(
      ",", "", regmatches(text, regexec(paste0(lead, "([0-9,.]*[0-9])"), text, perl = TRUE))[[1]][2]
    )
  )
}

# Whether each claim that the report makes is true.
claims_hold <- function(text, edited, truth) {
  step <- c(number_after(text, "a multiple of "), 1 + grepl("an even number", text))
  step <- step[!is.na(step)][1]
  price <- function(...) {
    costs <- unlist(edited[unit_cost_columns], use.names = FALSE)
    h2x2_cheapest(truth, costs[1:2], costs[3:4], ..., step = step)
  }
  c(
    if (grepl("reaches the target", text)) truth$power >= edited$target_power,
    if (grepl("smallest trial", text)) {
      h2x2_clusters(truth, edited$target_power, step)$n == truth$n
    },
    if (grepl("smallest whole", text)) {
      h2x2_cluster_size(truth, power = edited$target_power)$m_bar == truth$m_bar
    },
    if (grepl("No smaller effect", text)) abs(truth$power - edited$target_power) < 1e-3,
    if (grepl("the cheapest", text)) price(edited$target_power)$people == truth$people,
    if (grepl("none has more", text)) price(budget = edited$budget)$power == truth$power,
    if (grepl("trial costs", text)) {
      each <- c(
        truth$n - truth$n_treated, truth$n_treated, truth$people * c(1 - truth$pi_z, truth$pi_z)
      )
      abs(number_after(text, "trial costs ") / sum(each * edited[unit_cost_columns]) - 1) < 1e-6
    }
  )
}

test_that("print and report are true of a random plan with a random cell edited", {
  skip_on_cran()
  designs <- random_designs(case_count(80, 250), seed = 11)
  claims <- 0
  for (i in seq_len(nrow(designs))) {
    original <- suppressWarnings(random_plan(designs[i, ]))
    if (is.na(original$power)) next
    edited <- edit_cell(original)
    truth <- tryCatch(h2x2_power(edited), h2x2_error = function(e) NULL)
    if (is.null(truth)) next
    text <- reported(edited)
    console <- capture.output(with_options(list(width = 500), print(edited)))
    table <- console[grep("n_treated +people", console) + 0:1]
    shown <- read.table(text = gsub(",", "", table), header = TRUE)
    expect_within(shown$power, truth$power, 5.01e-4)
    expect_equal(c(shown$n_treated, shown$people), c(truth$n_treated, ceiling(truth$people - 1e-6)))
    if (!grepl("by simulation", text)) {
      expect_within(number_after(text, "trial has (?:over |nearly )?") / 100, truth$power, 1.01e-3)
    }
    if (grepl("simulated trials [(]", text)) {
      again <- suppressWarnings(h2x2_simulate(truth, edited$nsim, edited$seed))
      expect_within(number_after(text, "Power was [a-z ]*") / 100, again$sim_power, 1.01e-3)
      expect_within(c(shown$sim_type1, shown$singular), c(again$sim_type1, again$singular), 5.01e-4)
    }
    holds <- claims_hold(text, edited, truth)
    claims <- claims + length(holds)
    expect_true(all(holds), label = text)
  }
  expect_gt(claims, 0.4 * nrow(designs))
})

test_that("no sentence contradicts the figures beside it", {
  lossy <- h2x2_power(example_design(cluster_attrition = 0.02), 12, two_claims)
  expect_text(
    reported(lossy), "sized for the loss of 2 clusters", "No adjustment is made",
    "Within each, simple randomisation allocates people"
  )
  expect_false(grepl("We expect|further", reported(lossy)))
  expect_text(reported(h2x2_power(lossy, alpha = 0.025)), "levels add up to 5%")
  expect_text(reported(h2x2_power(design, 7)), "treatment (57.1%)", "4 allocated")
  risks <- c(neither = 0.4, x = 0.4, z = 0.1, both = 0.05)
  ratios <- worked_example("binary", risks = risks, measure = "risk ratio")
  expect_both_say(h2x2_clusters(ratios), "0.707 (the geometric mean of 1 and 0.5)")
  expect_match(reported(h2x2_cheapest(design, 2000, 100, budget = 7e4)), "^..The budget buys only")
})

test_that("each detectable effect on a risk has its own trial, and says what it assumes", {
  design <- h2x2_design(0.75, c(0.8, 0.5), p0 = 0.4, measure = "risk ratio", rho = 0.03, m_bar = 40)
  plan <- h2x2_effect(transform(design, estimand = "natural"), 40, test = two_claims)
  text <- reported(plan, "A", "B")
  expect_text(text, "assuming a risk ratio of 0.8 for B", "assuming a risk ratio of 0.75 for A")
  both <- 40 * plan$delta_x[1:2] * plan$delta_z[1:2]
  expect_match(text, sprintf("Both treatments +[|] %.3g%% +[|] %.3g%%", both[1], both[2]))
  fewer_events <- h2x2_power(replace(plan[1, ], "delta_z", 0.5))$power
  expect_match(text, sprintf("[|] 0.5 +[|] %.1f%%", 100 * fewer_events))
  open <- h2x2_effect(transform(design[1, ], delta_x = NA, delta_z = NA), 40, test = two_claims)
  expect_text(reported(open, "A", "B"), "assuming no effect of B", "assuming no effect of A")
  expect_false(grepl("No effect of", reported(open)))
})

test_that("a strict level without correction is cautioned, and a power of 1 is the best", {
  design <- h2x2_design(0.75, p0 = 0.36, measure = "risk ratio", rho = 0, m_bar = 25, pi_x = 2 / 3)
  expect_both_say(h2x2_power(design, 95, alpha = 0.01, correction = FALSE), "can reject too often")
  ample <- h2x2_cheapest(example_design(rho = 0), c(50, 2000), 3, budget = 1e6, choose_pi_x = TRUE)
  expect_false(grepl("solving again", printed(ample)))
})

test_that("a simulated power has the same digits in print and in the report, even at a tie", {
  ties <- seq(16010, 19970, by = 20) / 20000
  expect_identical(
    sub("[.]", "", format_achieved(ties)), paste0(substr(format_chance(ties), 3, 5), "%")
  )
  expect_identical(format_rate(c(0.00009999, 0.00999, 0.0544)), c("0.010%", "1.0%", "5.4%"))
})

test_that("a report names every extension of the paper that its trial needs", {
  method <- function(design) reported(h2x2_power(design, 24))
  expect_false(grepl("The paper", method(example_design())))
  two_arms <- h2x2_design(risks = rbind(a = 0.3, b = 0.2), rho = 0.05, m_bar = 20)
  expect_false(grepl("Tian", method(two_arms)))
  expect_text(
    method(h2x2_design(rates = rbind(a = 2:3, b = c(1.5, 2)), cv_rate = 0.2, m_bar = 20)),
    "the extension to any table of groups and a count outcome is the package's own"
  )
  expect_text(
    method(example_design(p0 = 0.1, schedule = "crossover", cac = 0.8)),
    "the extension to a binary outcome and periods is the package's own"
  )
})

test_that("a plan is cautioned where simulation finds that chance leaves out a group", {
  use_counted_analyses()
  rare <- with_defaults(
    h2x2_design,
    means = rbind(a = c(p = 0, q = 0, r = 0), b = c(1, 1, 1)), ratio_z = c(20, 20, 1), rho = 0.05,
    m_bar = 4
  )
  households <- with_defaults(
    rare,
    m_bar = 8, subcluster_size = 2, rho_subcluster = 0.2, z_unit = "subcluster"
  )
  designs <- list(
    rare(), rare(attrition = 0.2), rare(within = "blocked", attrition = 0.2), households(),
    households(within = "blocked"), rare(schedule = "wedge", periods = 3, cac = 0.8,
                                         decay = "none"),
    rare(schedule = "crossover", cac = 0.8, iac = 0.5, ratio_z = c(40, 40, 1))
  )
  for (design in designs) {
    for (analysis in c("lmm", "gee")) {
      plan <- h2x2_power(design, 40, test = "b vs a", analysis = analysis)
      failed <- suppressWarnings(h2x2_simulate(plan, 4000, seed = 1))$failed
      expect_identical(grepl("would then fail", printed(plan)), failed > 0.01)
      if (is.null(plan$iac)) {
        expected <- census_of(read_plan(plan, "plan"))$absence_chance
        expect_within(expected, failed, 0.002 + chance(failed, 4000, Inf))
      }
    }
  }
  expect_both_say(h2x2_power(rare(), 40), "Chance could leave a group empty")
  expect_false(grepl("would then fail", printed(h2x2_power(rare(m_bar = 40), 40))))
})

test_that("a simulation too small to show that a test holds its level leaves the caution", {
  design <- example_design(schedule = "crossover", cac = 0.9, m_bar = 12)
  plan <- h2x2_power(design, 10, "individual", alpha = 0.01, correction = FALSE, analysis = "gee")
  expect_gt(h2x2_simulate(plan, seed = 1)$sim_type1, 0.02)
  for (seed in 1:10) {
    expect_match(printed(h2x2_simulate(plan, 100, seed)), "too often|type I error exceeds")
  }
  sound <- h2x2_simulate(h2x2_power(design, 60, analysis = "gee"), 100, 1)
  expect_false(grepl("too often", printed(sound)))
})
