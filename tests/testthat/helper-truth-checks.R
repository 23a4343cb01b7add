# What must be true of the answer to a case. Each check names what it finds, or gives NULL.

plan_rows <- function(plan) lapply(seq_len(nrow(plan)), function(i) as.list(plan[i, ]))
unless <- function(holds, finding) if (!isTRUE(all(holds))) finding

check_cells_are_typed <- function(row, case) {
  typed <- typed_cells(case)[[row$label]]
  gap <- cells_of(row) - typed
  if (row$solved == "effect") {
    kept <- switch(row$test, cluster = -1, individual = -2, interaction = -3, 3)
    gap <- c(gap[1], (effect_weights(row$estimand, row$pi_x, row$pi_z) %*% c(gap))[kept])
  }
  unless(abs(gap) < 1e-8, "the cells are not those typed")
}

check_power_is_true <- function(row, case) {
  power <- function(n) {
    oracle_power(replace(row, "n", n), cells_of(row), case$sides[[row$test]])
  }
  c(
    unless(abs(row$power - power(row$n)) < 1e-4, "power is not that of the cells"),
    if (row$solved %in% c("clusters", "cluster_size", "cheapest", "effect")) {
      unless(!isTRUE(row$power < row$target_power - 1e-9), "the target is not reached")
    }
  )
}

check_one_trial <- function(plan) {
  is_one <- function(rows) {
    parts <- lapply(plan_rows(rows), function(row) c(row$n, row$m_bar, row$pi_x, cells_of(row)))
    max(abs(unlist(parts) - parts[[1]])) < 1e-8
  }
  if (isTRUE(plan$one_trial[1])) {
    unless(vapply(split(plan, plan$label), is_one, NA), "the rows are not one trial")
  }
}

check_simulation_agrees <- function(plan) {
  nsim <- 4000
  simulated <- suppressWarnings(h2x2_simulate(plan, nsim, seed = 1))
  chance <- function(rate) 4 * sqrt(rate * (1 - rate) / nsim)
  unlist(lapply(seq_len(nrow(plan)), function(i) {
    row <- simulated[i, ]
    text <- printed(plan[plan$label == row$label, ])
    margin <- switch(row$test, cluster = "margin_x", individual = "margin_z", "none")
    has_margin <- !is.na(cell_or(row, margin, NA)) || grepl("[<>]", row$test)
    level <- row$alpha / if (has_margin) cell_or(row, "sides", 2) else 1
    gap <- row$sim_power - row$power
    # The formula counts the near tail only, and a cautious one does no harm within five points.
    is_off <- -gap > 0.02 + chance(row$power) || gap > 0.05 + chance(row$power)
    c(
      if (is_off && row$solved != "simulated_clusters") {
        unless(grepl("formula|approximation|too often", text), "the simulator disagrees")
      },
      if (isTRUE(row$sim_type1 > 1.5 * level + chance(level))) {
        unless(grepl("too often|type I error exceeds|is poor", text), "type I error is inflated")
      }
    )
  }))
}

numbers_in <- function(text, pattern) {
  as.double(gsub(",", "", unlist(regmatches(text, gregexpr(pattern, text, perl = TRUE)))))
}

check_report_figures <- function(plan, case) {
  text <- suppressMessages(h2x2_report(plan))
  first <- as.list(plan[1, ])
  rows <- lapply(plan_rows(plan[plan$label == first$label, ]), function(row) {
    cells <- cells_of(row)
    row <- replace(row, c("n", "m_bar", "pi_x"), first[c("n", "m_bar", "pi_x")])
    list(cells = cells, power = oracle_power(row, cells, case$sides[[row$test]]))
  })
  powers <- numbers_in(text, "(trial has|\n-) (over |nearly )?\\K[0-9.]+(?=% (expected )?power)")
  table <- grep("^[|] (Neither|Both|.* alone)", strsplit(text, "\n")[[1]], value = TRUE)
  risks <- matrix(numbers_in(table[c(1, 3, 2, 4)], "[0-9.]+(?=%)") / 100, 4, byrow = TRUE)
  shows <- function(row) {
    any(colSums(abs(risks / link_of(case$measure)$linkinv(c(row$cells)) - 1) < 0.006) == 4)
  }
  sizes <- numbers_in(text, "(recruit|and) [*]{2}\\K[0-9,]+")
  c(
    unless(!grepl("edited|solving again|NA|NaN", text), "the report doubts the plan"),
    unless(sizes == c(first$n, ceiling(first$people - 1e-6)), "the report has another size"),
    if (first$solved != "simulated_clusters") {
      stated <- powers / 100 - vapply(rows, `[[`, 0, "power")
      unless(length(powers) == length(rows) & abs(stated) < 0.0012, "the report has another power")
    },
    if (case$measure != "continuous") unless(vapply(rows, shows, NA), "the report has other risks")
  )
}

# What is untrue of the answer to a case.
findings_of <- function(case) {
  if (case$is_beyond_margin) {
    refused <- tryCatch(ask_case(case), h2x2_bad_argument = function(error) error$argument)
    return(unless(identical(refused, "better"), "an effect beyond its margin is sized unasked"))
  }
  answer <- ask_case(case)
  solved <- answer$plan[!is.na(answer$plan$power), ]
  rows <- plan_rows(solved)
  unique(c(
    unless(
      "h2x2_unreachable" %in% answer$warnings == anyNA(answer$plan$power), "NA is not explained"
    ),
    if (nrow(solved) > 0) {
      c(
        unlist(lapply(rows, check_cells_are_typed, case)),
        unlist(lapply(rows, check_power_is_true, case)),
        check_one_trial(solved), if (max(solved$n) < 2000) check_simulation_agrees(solved),
        if (all(table(solved$label) == length(case$tests))) check_report_figures(solved, case)
      )
    }
  ))
}

# The findings of the cases with these seeds, each with its seed.
sweep_for_truth <- function(seeds, findings = function() findings_of(draw_case())) {
  unlist(lapply(seeds, function(seed) {
    set.seed(seed)
    found <- tryCatch(findings(), error = conditionMessage)
    sprintf("case %d: %s", seed, as.character(found))
  }))
}
