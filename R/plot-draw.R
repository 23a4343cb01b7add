# The frame, lines, marks and labels of a plot.

# The targets and points that fall inside the frame.
plot_marks <- function(curves) {
  rows <- curves$rows
  visible <- function(y) {
    inside <- is_between(curves$at, curves$xlim) & is_between(y, curves$ylim)
    list(x = curves$at[inside], y = y[inside], row = which(inside))
  }
  shows_power <- curves$y %in% c(power_columns, "sim_power")
  targets <- if (shows_power) unique(rows$target_power)
  expected <- curves$icc$expected
  list(
    expected = expected[is_between(expected, curves$ylim)],
    targets = targets[is_between(targets, curves$ylim)], planned = visible(curves$height),
    simulated = visible(if (curves$y == "power") column_of(rows, "sim_power") else NA * curves$at)
  )
}

# `room` is the share of the plot region that is left to the key, so the device's margins stay.
set_window <- function(curves, room) {
  scale <- if (curves$log) log else identity
  unscale <- if (curves$log) exp else identity
  ends <- scale(curves$xlim)
  graphics::plot.window(
    unscale(ends[1L] + diff(ends) * c(0, 1 / (1 - room))), curves$ylim,
    log = if (curves$log) "x" else "", xaxs = "i"
  )
}

draw_frame <- function(curves, marks, room) {
  set_window(curves, room)
  inches <- graphics::par("pin") * c(1 - room, 1)
  count <- pmin(5, pmax(2, floor(inches / c(0.55, 0.3))))
  ticks <- if (curves$log) {
    grDevices::axisTicks(log10(curves$xlim), TRUE)
  } else {
    pretty(curves$xlim, count[1L])
  }
  ticks <- ticks[is_between(ticks, curves$xlim)]
  levels <- pretty(curves$ylim, count[2L])
  levels <- levels[is_between(levels, graphics::par("usr")[3:4])]
  across <- function(y, ...) {
    if (length(y) > 0L) graphics::segments(curves$xlim[1L], y, curves$xlim[2L], y, ...)
  }
  across(levels, col = "grey90")
  draw_icc(curves)
  across(marks$targets, col = target_colour)
  across(marks$expected, col = target_colour, lty = "22")
  size <- min(1, max(0.75, inches[1L] / 3))
  graphics::axis(1L, curves$xlim, labels = FALSE, lwd.ticks = 0)
  graphics::axis(1L, ticks, tick_labels(ticks), lwd = 0, lwd.ticks = 1, cex.axis = size)
  graphics::axis(
    2L, levels, tick_labels(levels * if (is_rate(curves$y)) 100 else 1), las = 1L, cex.axis = size
  )
}

tick_labels <- function(ticks) {
  unit <- findInterval(max(abs(ticks), 0), c(1e4, 1e6, 1e12)) + 1L
  ifelse(
    ticks == 0, "0",
    paste0(format_number(ticks / c(1, 1e3, 1e6, 1)[unit]), c("", "k", "M", "")[unit])
  )
}

draw_curves <- function(curves, styles, marks) {
  for (line in split(curves$lines, curves$lines$scenario)) {
    i <- line$scenario[1L]
    graphics::lines(line$x, line$y, col = styles$col[i], lty = styles$lty[i], lwd = styles$lwd[i])
  }
  colours <- function(points) styles$col[curves$scenario[points$row]]
  graphics::points(marks$planned, col = colours(marks$planned), pch = 19L, xpd = TRUE)
  at <- marks$simulated
  if (length(at$row) > 0L) {
    margin <- 1.96 * curves$rows$sim_se[at$row]
    graphics::segments(at$x, at$y - margin, at$x, at$y + margin, col = colours(at))
    graphics::points(at, col = colours(at), pch = 5L, cex = 1.3, xpd = TRUE)
  }
}

# Each label is wrapped and shrunk to the width that its side of the figure has.
draw_labels <- function(labels, room, ...) {
  given <- list(...)
  margins <- graphics::par("mai")
  region <- graphics::par("pin")
  width <- region[1L] + 2 * min(margins[c(2L, 4L)])
  main <- fit_label(labels$main, width, graphics::par("cex.main"), 2L, 3L)
  xlab <- fit_label(
    labels$xlab,
    region[1L] * (1 - room) + 2 * margins[2L] * (room > 0) + 2 * margins[4L] * (room == 0), 1, 1L,
    2L
  )
  ylab <- fit_label(labels$ylab, region[2L] + 2 * min(margins[c(1L, 3L)]), 1, 1L, 1L)
  sizes <- list(cex.main = main$cex, cex.lab = ylab$cex)
  do.call(
    graphics::title,
    c(list(main = main$text, ylab = ylab$text), given, sizes[!names(sizes) %in% names(given)]),
    quote = TRUE
  )
  setting <- function(name, default = graphics::par(name)) c(given[[name]], default)[[1L]]
  graphics::mtext(
    xlab$text,
    side = 1L, line = graphics::par("mgp")[1L] - 0.5,
    at = graphics::grconvertX(0.5 * (1 - room), "npc"),
    cex = graphics::par("cex") * setting("cex.lab", xlab$cex), col = setting("col.lab"),
    font = setting("font.lab"), padj = if (is.character(xlab$text)) 0.5 else NA
  )
}

fit_label <- function(text, inches, cex, font, most_lines) {
  shrink <- function(text) {
    min(1, 0.96 * inches / max(graphics::strwidth(text, "inches", cex, font = font), 1e-9))
  }
  if (is.character(text) && length(text) == 1L) {
    whole <- text
    for (lines in seq_len(most_lines)[-1L]) {
      if (shrink(text) < 0.8) {
        text <- paste(strwrap(whole, nchar(whole) / lines + 7), collapse = "\n")
      }
    }
  }
  list(text = text, cex = cex * shrink(text))
}
