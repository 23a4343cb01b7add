# The scores of the allocations that could have been drawn.

#' @rdname h2x2_allocation
#' @export
plot.h2x2_allocation <- function(x, ..., main = NULL, xlab = NULL) {
  record <- read_allocation(x, "x")
  check_title(main, "main")
  check_title(xlab, "xlab")
  if (length(record$balance) == 0L || record$greatest < 1e-9) {
    stop_argument(
      "x", "has no scores to plot, since no `balance` told its allocations apart. h2x2_table() ",
      "gives the clusters in each arm."
    )
  }
  # On the scale of its root, a cut near 0 is clear of the axis.
  edges <- seq(0, sqrt(record$greatest), length.out = length(record$within) + 1L)
  scored <- sum(record$within, record$beyond)
  heights <- 100 * (record$within + record$beyond) / scored
  top <- max(heights)
  colours <- c(line_colours[6L], "grey82", line_colours[1:2])
  cut <- min(record$cut, record$greatest)
  left <- edges[-length(edges)]
  shaded <- ifelse(record$beyond == 0, edges[-1L], pmax(left, sqrt(cut)))

  grDevices::dev.hold()
  on.exit(grDevices::dev.flush())
  graphics::plot.new()
  size <- min(0.9, graphics::par("pin") / c(4.5, 2.2))
  room <- 3.5 * size * graphics::par("csi") / graphics::par("pin")[2L]
  graphics::plot.window(range(edges), c(0, top / (1 - min(room, 0.5))), yaxs = "i")
  graphics::rect(left, 0, edges[-1L], heights, border = NA, col = colours[2L])
  graphics::rect(left, 0, shaded, heights * (record$within > 0), border = NA, col = colours[1L])
  graphics::segments(sqrt(cut), 0, y1 = top, col = colours[3L], lty = "43", lwd = 2)
  graphics::points(sqrt(record$score), 0, pch = 23L, cex = 1.6, bg = colours[4L], xpd = NA)
  ticks <- pretty(edges)
  graphics::axis(1L, ticks, format_number(ticks^2))
  graphics::axis(2L, Filter(function(at) at <= top, pretty(c(0, top), 4L)), las = 1L)
  key <- c(
    paste0("Acceptable (", acceptable_percent(record), ")  "), "Not acceptable",
    paste("Cut:", format_score(cut)), paste("Drawn:", format_score(record$score))
  )
  graphics::legend(
    "top", key, col = c(colours[1:3], "black"), pch = c(15L, 15L, NA, 23L),
    pt.bg = colours[4L], pt.cex = 1.5, lty = c(NA, NA, "43", NA), lwd = c(1, 1, 2, 1), ncol = 2L,
    bty = "n", cex = size
  )
  whose <- if (is_listed(record)) format_number(scored) else "a million"
  draw_labels(list(
    main = if (is.null(main)) "" else main, ylab = paste("% of", whose, "allocations"),
    xlab = if (is.null(xlab)) "Score of imbalance, on a square-root scale" else xlab
  ), 0)
  invisible(x)
}
