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
  curves <- result_curves(c(known, list(.is_true_icc = !is.na(known$rho))), "power", "rho", xlim)
  distinct <- which(!duplicated(cbind(uncertain$rho, uncertain$rho_upper)))
  edges <- seq(max(xlim[1L], 0), min(max(xlim[2L], 0), 1), length.out = icc_bins + 1L)
  shares <- lapply(utils::head(distinct, max_lines), function(i) {
    below <- by_formula("icc_below", edges, uncertain$rho[i], uncertain$rho_upper[i])
    # The first bar holds the chance that the ICC is exactly 0.
    diff(replace(below, edges == 0, 0))
  })
  c(curves, list(icc = list(edges = edges, shares = shares, expected = unique(uncertain$power))))
}

# Each histogram takes a quarter of the frame. The chance of an ICC of exactly 0 can dwarf the other
# bars, so the first may be cut short at 1.5 times the next tallest.
icc_outlines <- function(curves) {
  lapply(curves$icc$shares, function(share) {
    share <- pmin(share, if (any(share[-1L] > 0)) 1.5 * max(share[-1L]) else 1)
    height <- 0.25 * diff(curves$ylim) * share / max(share, 1e-9)
    list(
      x = rep(curves$icc$edges, each = 2L), y = curves$ylim[1L] + c(0, rep(height, each = 2L), 0)
    )
  })
}

# Points on and under the outlines, which a key must not cover.
icc_places <- function(curves) {
  lapply(icc_outlines(curves), function(outline) {
    above <- outer(outline$y - curves$ylim[1L], 0:8 / 8)
    list(x = rep(outline$x, 9L), y = curves$ylim[1L] + as.vector(above))
  })
}

draw_icc <- function(curves) {
  outlines <- icc_outlines(curves)
  for (outline in outlines) graphics::polygon(outline, col = icc_fill, border = NA)
  for (outline in outlines) graphics::lines(outline, col = "grey60")
}
