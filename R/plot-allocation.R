# The scores of the allocations that could have been drawn.

#' @rdname h2x2_allocation
#' @export
plot.h2x2_allocation <- function(x, ..., main = NULL, xlab = NULL) {
  record <- read_allocation(x, "x")
  check_title(main, "main")
  check_title(xlab, "xlab")
  if (max(record$greatest) < 1e-9) {
    stop_argument(
      "x", "has no scores to plot, since no `balance` told its allocations apart. h2x2_table() ",
      "gives the clusters in each arm."
    )
  }
  count <- count_waves(record)
  bars <- lapply(seq_len(count), score_bars, record)
  tops <- vapply(bars, function(own) max(own$heights, 1e-9), 0)
  # Waves run down the page, each in a strip of its own.
  scales <- if (count > 1L) 0.8 / tops else 1
  top <- if (count > 1L) count else tops
  span <- c(0, sqrt(max(record$greatest)))
  ticks <- pretty(span)

  grDevices::dev.hold()
  on.exit(grDevices::dev.flush())
  graphics::plot.new()
  size <- min(0.9, graphics::par("pin") / c(4.5, 2.2))
  room <- 3.5 * size * graphics::par("csi") / graphics::par("pin")[2L]
  graphics::plot.window(span, c(0, top / (1 - min(room, 0.5))), yaxs = "i")
  for (wave in seq_len(count)) draw_scores(bars[[wave]], count - wave, scales[wave])
  graphics::axis(1L, ticks, format_number(ticks^2))
  if (count > 1L) {
    graphics::axis(2L, count - seq_len(count) + 0.4, seq_len(count), tick = FALSE, las = 1L)
  } else {
    graphics::axis(2L, Filter(function(at) at <= top, pretty(c(0, top), 4L)), las = 1L)
  }
  graphics::legend(
    "top", scores_key(record, bars[[1L]]), col = c(score_colours()[1:3], "black"),
    pch = c(15L, 15L, NA, 23L), pt.bg = score_colours()[4L], pt.cex = 1.5,
    lty = c(NA, NA, "43", NA), lwd = c(1, 1, 2, 1), ncol = 2L, bty = "n", cex = size
  )
  whose <- if (is_listed(record)[1L]) format_number(record$possible[1L]) else "a million"
  draw_labels(list(
    main = if (is.null(main)) "" else main,
    ylab = if (count > 1L) "Wave" else paste("% of", whose, "allocations"),
    xlab = if (is.null(xlab)) "Score of imbalance, on a square-root scale" else xlab
  ), 0)
  invisible(x)
}

# For what is acceptable, what is not, the cut and the allocation.
score_colours <- function() {
  c(line_colours[6L], "grey82", line_colours[1:2])
}

# On the scale of the scores' root, where a cut near 0 is clear of the axis.
score_bars <- function(wave, record) {
  within <- record$within[[wave]]
  beyond <- record$beyond[[wave]]
  edges <- seq(0, sqrt(record$greatest[wave]), length.out = length(within) + 1L)
  cut <- min(record$cut[wave], record$greatest[wave])
  left <- edges[-length(edges)]
  list(
    left = left, right = edges[-1L], heights = 100 * (within + beyond) / sum(within, beyond),
    shaded = ifelse(beyond == 0, edges[-1L], pmax(left, sqrt(cut))), has_any = within > 0,
    cut = cut, score = record$score[wave]
  )
}

draw_scores <- function(bars, base, scale) {
  if (length(bars$heights) == 0L) {
    return(graphics::text(0, base + 0.4, "Not scored", adj = 0, cex = 0.9))
  }
  colours <- score_colours()
  heights <- scale * bars$heights
  graphics::rect(bars$left, base, bars$right, base + heights, border = NA, col = colours[2L])
  graphics::rect(
    bars$left, base, bars$shaded, base + heights * bars$has_any, border = NA, col = colours[1L]
  )
  graphics::segments(
    sqrt(bars$cut), base, y1 = base + max(heights), col = colours[3L], lty = "43", lwd = 2
  )
  graphics::points(sqrt(bars$score), base, pch = 23L, cex = 1.6, bg = colours[4L], xpd = NA)
}

scores_key <- function(record, bars) {
  drawn <- if (all(is_on_record(record))) "Drawn" else "Allocated"
  if (count_waves(record) > 1L) {
    return(c("Acceptable", "Not acceptable    ", "Cut", drawn))
  }
  c(
    paste0("Acceptable (", acceptable_percent(record), ")  "), "Not acceptable",
    paste("Cut:", format_score(bars$cut)), paste0(drawn, ": ", format_score(bars$score))
  )
}
