# Why a target is out of reach, and what would help. Each explanation takes one row.

warn_unreachable <- function(rows, failed, explain) {
  if (length(failed) == 0L) {
    return()
  }
  shown <- utils::head(failed, 3L)
  reasons <- vapply(shown, function(row) explain(take_rows(rows, row)), "")
  if (length(rows$rho) > 1L) reasons <- paste0("Row ", shown, ": ", reasons)
  others <- setdiff(failed, shown)
  warn_h2x2(
    paste(reasons, collapse = "\n"),
    if (length(others) > 0L) paste0("\nThe result is also NA in ", format_places(others), "."),
    class = "h2x2_unreachable"
  )
}

# Two decimals, or as many more as tell it from `other`.
format_power <- function(power, other = -1) {
  digits <- 2L
  while (digits < 12L && round(power, digits) == round(other, digits)) digits <- digits + 1L
  sprintf("%.*f", digits, power)
}

format_target <- function(target) {
  if (target == round(target, 2L)) format_power(target) else format_value(target)
}

explain_clusters <- function(row, most = max_clusters) {
  if (fewest_clusters(row$pi_x, row$.step) > most) {
    return(paste0(
      "With `pi_x` = ", format_value(row$pi_x), " and `step` = ", row$.step, ", no number up to ",
      format_number(most), " leaves two clusters in each arm. Use a more even allocation."
    ))
  }
  paste0(
    "A power of ", format_target(row$target_power), " needs more than ", format_number(most),
    " clusters. Check that the effect is on the scale of `sigma2_y` = ",
    format_value(row$sigma2_y), ", or plan for a larger one."
  )
}

explain_simulated_clusters <- function(row) {
  paste(
    explain_clusters(row, max_simulated_clusters), "That is the limit of `method = \"simulation\"`."
  )
}

explain_cluster_size <- function(row) {
  target <- format_target(row$target_power)
  row$m_bar <- 1e100
  limit <- solve_scenarios(engine_power, row)$power
  row$m_bar <- max_cluster_size
  enough <- solve_scenarios(engine_clusters, add_step(row, NULL))$n
  paste0(
    "With ", format_number(row$n), " clusters ",
    if (limit < row$target_power) {
      paste("power cannot pass", format_power(limit, row$target_power), "however large they are")
    } else {
      paste("each would need more than", format_number(max_cluster_size), "people")
    },
    "; ",
    if (is.na(enough)) "only a larger effect" else paste(format_number(enough), "clusters"),
    " can reach ", target, "."
  )
}

explain_effect <- function(row) {
  paste0(
    "With `alpha` = ", format_value(row$alpha), " the test has a power of ",
    format_target(row$target_power), " even with no effect. Ask for a higher `power`."
  )
}

explain_cheapest <- function(row) {
  row$n <- fewest_clusters(row$pi_x, row$.step)
  if (is.na(row$budget) || row$n > max_clusters) {
    return(explain_clusters(row))
  }
  row$m_bar <- min_cluster_size
  paste0(
    "A budget of ", format_number(row$budget, 7L), " buys no trial. The smallest, ",
    format_number(row$n), " clusters of 3, costs ",
    format_number(solve_scenarios(engine_cost, row)$cost, 7L), "."
  )
}
