#' Plot a plan
#'
#' Draws power against the quantity solved for, with a line for each scenario, the target as a
#' horizontal line and the solutions as filled points. Simulated power is an open point with its
#' 95% interval. The colours are safe for colour-blind readers.
#'
#' A plan from [h2x2_power()], or one that mixes questions, is drawn against the number of
#' clusters. One from [h2x2_cheapest()] is drawn against cost, as clusters of the best size are
#' added. Beyond 12 lines, the first 12 are drawn, with a warning. The axis is logarithmic when
#' the solutions differ more than tenfold.
#'
#' @param x A plan.
#' @param main,xlab,ylab The title and axis labels. `NULL` gives the default.
#' @param xlim The range of the horizontal axis, above 0.
#' @param ... Further graphical parameters for [title()], such as `cex.main`.
#' @return Invisibly, a data frame of the lines drawn: `scenario`, `x` and `power`.
#' @family planner functions
#' @examples
#' trial <- h2x2_design(delta_x = 0.25, delta_xz = 0.3, rho = c(0.01, 0.05), m_bar = 50, CV = 0.6)
#' plot(h2x2_clusters(trial, test = c("cluster", "interaction")))
#' @export
plot.h2x2_plan <- function(x, main = NULL, xlab = NULL, ylab = NULL, xlim = NULL, ...) {
  check_title(main, "main")
  check_title(xlab, "xlab")
  check_title(ylab, "ylab")
  curves <- power_curves(read_plan(x, "x"), check_range(xlim, "xlim", non_negative_rule))
  styles <- line_styles(curves$inputs, max(curves$scenario))
  key <- plot_key(styles$key, curves$rows)

  grDevices::dev.hold()
  on.exit(grDevices::dev.flush())
  frame <- draw_frame(curves, key)
  draw_curves(curves, styles)
  draw_key(key, frame$cex, frame$key_left)
  graphics::title(
    main = if (is.null(main)) plot_title(curves$rows) else main,
    ylab = if (is.null(ylab)) "Power (%)" else ylab, ...
  )
  graphics::mtext(
    if (is.null(xlab)) curves$label else xlab,
    side = 1L, line = graphics::par("mgp")[1L], at = frame$middle, cex = graphics::par("cex")
  )
  invisible(curves$lines)
}

#' @export
plot.h2x2_design <- function(x, ...) {
  stop_argument("x", "is a design, with no power to plot yet. Plot h2x2_clusters(x) instead.")
}

plot_title <- function(rows) {
  if (is_constant(rows$test) && is_constant(rows$estimand)) {
    capitalise(test_phrase(rows$test[1L], rows$estimand[1L]))
  } else {
    "Power by scenario"
  }
}

# Leaves room for the key inside the plot region, so that the device's margins stay as they are.
draw_frame <- function(curves, key) {
  graphics::plot.new()
  graphics::plot.window(c(0, 1), c(0, 1), xaxs = "i")
  box <- draw_key(key, 0.85, 0, plot = FALSE)
  shrink <- min(1, 0.45 / box$w, 1.05 / box$h)
  room <- box$w * shrink + 0.02

  scale <- if (curves$log) log else identity
  unscale <- if (curves$log) exp else identity
  ends <- scale(curves$xlim)
  along <- function(share) unscale(ends[1L] + diff(ends) * share)
  graphics::plot.window(
    along(c(0, 1 / (1 - room))), c(0, 1),
    log = if (curves$log) "x" else "", xaxs = "i"
  )
  ticks <- if (curves$log) grDevices::axisTicks(log10(curves$xlim), TRUE) else pretty(curves$xlim)
  ticks <- ticks[ticks >= curves$xlim[1L] & ticks <= curves$xlim[2L]]
  across <- function(y, ...) graphics::segments(curves$xlim[1L], y, curves$xlim[2L], y, ...)
  across(0:5 / 5, col = "grey90")
  targets <- unique(stats::na.omit(curves$rows$target_power))
  if (length(targets) > 0L) across(targets, col = target_colour)
  graphics::axis(1L, curves$xlim, labels = FALSE, lwd.ticks = 0)
  graphics::axis(1L, ticks, format_number(ticks), lwd = 0, lwd.ticks = 1)
  graphics::axis(2L, 0:5 / 5, 0:5 * 20, las = 1L)
  list(cex = 0.85 * shrink, key_left = along(1 + 0.02 / (1 - room)), middle = along(0.5))
}

draw_curves <- function(curves, styles) {
  for (line in split(curves$lines, curves$lines$scenario)) {
    i <- line$scenario[1L]
    graphics::lines(line$x, line$power, col = styles$col[i], lty = styles$lty[i], lwd = 2)
  }
  rows <- curves$rows
  at <- replace(curves$at, curves$at < curves$xlim[1L] | curves$at > curves$xlim[2L], NA)
  colours <- styles$col[curves$scenario]
  graphics::points(at, rows$power, col = colours, pch = 19L)
  if (!is.null(rows[["sim_power"]])) {
    margin <- 1.96 * rows$sim_se
    graphics::segments(at, rows$sim_power - margin, at, rows$sim_power + margin, col = colours)
    graphics::points(at, rows$sim_power, col = colours, pch = 5L, cex = 1.3)
  }
}
