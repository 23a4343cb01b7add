# Power against the true ICC, over a histogram of the ICC's distribution.

icc_bins <- 40L
icc_fill <- "grey85"

shows_icc <- function(rows, y, against) {
  any(has_uncertain_icc(rows)) && check_axis(y, "y", names(result_labels)) == "power" &&
    check_axis(against, "against", numeric_inputs) == "rho"
}

icc_curves <- function(rows, xlim) {
  uncertain <- take_rows(rows, has_uncertain_icc(rows))
  if (is.null(xlim)) xlim <- c(0, max(min(1.3 * max(highest_icc(rows)), 0.99), rows$rho, 0.001))
  known <- add_results(at_icc(forget(rows, TRUE, c("target_power", simulation_columns))))
  curves <- result_curves(known, "power", "rho", xlim)
  distinct <- which(!duplicated(cbind(uncertain$rho, uncertain$rho_upper)))
  edges <- seq(max(xlim[1L], 0), min(max(xlim[2L], 0), 1), length.out = icc_bins + 1L)
  shares <- lapply(utils::head(distinct, max_lines), function(i) {
    below <- icc_below(edges, uncertain$rho[i], uncertain$rho_upper[i])
    # The first bar holds the chance that the ICC is exactly 0.
    diff(replace(below, edges == 0, 0))
  })
  c(curves, list(icc = list(edges = edges, shares = shares, expected = unique(uncertain$power))))
}

icc_below <- function(icc, median, upper) {
  ratio <- function(rho) sqrt(rho / (1 - rho))
  stats::pnorm(ratio(icc), ratio(median), (ratio(upper) - ratio(median)) / stats::qnorm(0.975))
}

# The tallest bar takes a quarter of the frame.
icc_outlines <- function(curves) {
  icc <- curves$icc
  scale <- 0.25 * diff(curves$ylim) / max(unlist(icc$shares), 1e-9)
  lapply(icc$shares, function(share) {
    list(
      x = rep(icc$edges, each = 2L), y = curves$ylim[1L] + scale * c(0, rep(share, each = 2L), 0)
    )
  })
}

draw_icc <- function(curves) {
  outlines <- icc_outlines(curves)
  for (outline in outlines) graphics::polygon(outline, col = icc_fill, border = NA)
  for (outline in outlines) graphics::lines(outline, col = "grey60")
}
