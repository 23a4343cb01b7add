# Kaplan and Meier's curves of an analysis, above the numbers at risk.

most_curves <- 12L

# `given` has any `main`, `xlab` and `xlim`, and `...` goes to title().
plot_survival <- function(x, given, words, ylab = "Without the event (%)", ylim = NULL, col = NULL,
                          lty = NULL, lwd = 2, ...) {
  check_title(ylab, "ylab")
  notes <- read_notes(x, "x")
  curves <- notes$record[["curves"]]
  if (is.null(curves)) reject("survival", "type", "\"forest\" unless the outcome is a time")
  names <- fill_words(words_of(notes)$groups, words)
  if (length(names) > most_curves) {
    reject("survival", "type", paste("\"forest\" for more than", most_curves, "groups"))
  }
  xlim <- check_range(given$xlim, "xlim", plotted_rule)
  ylim <- check_range(ylim, "ylim", plotted_rule)
  if (is.null(xlim)) xlim <- c(0, max(curves$times))
  if (isTRUE(ylim[2L] > 1.5)) ylim <- ylim / 100
  lowest <- min(curves$survival[, curves$times <= max(xlim, 0)])
  if (is.null(ylim)) ylim <- c(if (lowest > 0.7) min(pretty(c(min(lowest, 0.99), 1))) else 0, 1)
  styles <- line_styles(list(names), length(names), col, lty, lwd)

  grDevices::dev.hold()
  on.exit(grDevices::dev.flush())
  # The table takes up to half of the figure's height, and its names a third of its width.
  line <- graphics::par("csi")
  figure <- graphics::par("fin") / line
  cex <- max(0.3, min(0.9, (0.5 * figure[2L] - 3.6) / (length(names) + 1.5)))
  left <- min(0.33 * figure[1L], 2.5 + max(graphics::strwidth(names, "inches", cex)) / line)
  below <- 3.8 + cex * (length(names) + 1.3)
  before <- graphics::par(mar = c(below, max(left + 1.5, 4), 1 + 2 * !is.null(given$main), 1.5))
  on.exit(graphics::par(before), add = TRUE)
  graphics::plot.new()
  graphics::plot.window(xlim, ylim, xaxs = "i")
  levels <- graphics::axTicks(2L)
  graphics::abline(h = levels, col = "grey90")
  graphics::axis(1L, xlim, labels = FALSE, lwd.ticks = 0)
  ticks <- graphics::axTicks(1L)
  graphics::axis(1L, ticks, tick_labels(ticks), lwd = 0, lwd.ticks = 1)
  graphics::axis(2L, levels, tick_labels(100 * levels), las = 1L)
  for (i in seq_along(names)) {
    own <- curves$at_risk[i, ] > 0
    graphics::lines(
      c(0, curves$times[own]), c(1, curves$survival[i, own]), type = "s", col = styles$col[i],
      lty = styles$lty[i], lwd = styles$lwd[i]
    )
  }
  draw_at_risk(curves, names, styles, cex)
  unit <- c(notes$record$time, notes$labels[["time"]])[1L]
  if (is.null(given$xlab)) given$xlab <- paste0("Time", sprintf(" (%s)", as.character(unit)))
  draw_labels(c(given, list(ylab = ylab)), 0, ...)
  invisible(x)
}

# A line of numbers for each group, after a piece of its curve and its name.
draw_at_risk <- function(curves, names, styles, cex) {
  line <- graphics::par("csi")
  edge <- graphics::grconvertX(0, "nfc", "inches")
  across <- function(inches) graphics::grconvertX(edge + inches, "inches")
  below <- 3.9 + cex * (0:length(names) + 0.2)
  y <- graphics::grconvertY(graphics::grconvertY(0, "npc", "inches") - line * below, "inches")
  write <- function(x, y, text, ...) graphics::text(x, y, text, cex = cex, xpd = NA, ...)
  write(across(0.3 * line), y[1L], "Number at risk", adj = 0, font = 2L)
  graphics::segments(
    across(0.3 * line), y[-1L], across(1.8 * line), col = styles$col, lty = styles$lty,
    lwd = styles$lwd, xpd = NA
  )
  room <- graphics::par("mai")[2L] - 3.3 * line
  write(across(2.2 * line), y[-1L], vapply(names, fit_name, "", max(room, line), cex, 1L), adj = 0)
  for (tick in graphics::axTicks(1L)) {
    place <- match(signif(tick, 6L), curves$times)
    if (!is.na(place)) write(tick, y[-1L], format_number(round(curves$at_risk[, place])))
  }
}
