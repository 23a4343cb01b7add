# The usual diagram of sequences by periods.

draw_schedule <- function(row, treatments) {
  schedule <- schedule_of(row)
  size <- dim(schedule)
  colours <- schedule_colours(row, treatments)
  key <- colours$key
  levels <- if (count_levels(row) > 1L) fill_words(ask(row, "drawn_names")[[2L]], treatments)
  # The key takes its room from the plot region, so the device's margins stay.
  needed <- max(graphics::strwidth(c(key$legend, levels), "inches")) + 0.6
  room <- min(needed / graphics::par("pin")[1L], 0.4)
  graphics::plot.window(
    c(0.5, 0.5 + size[2L] / (1 - room)), c(size[1L] + 0.5, 0.5), xaxs = "i", yaxs = "i"
  )
  draw_cells(row, schedule, colours$fills, treatments)
  graphics::axis(1L, seq_len(size[2L]), tick = FALSE, line = -0.5)
  ratio <- if (is_given(row, "ratio_x")) c(ratios_of(row, "ratio_x")$values[[1L]])
  shares <- if (!is.null(ratio)) paste0(" (", format_percent(ratio / sum(ratio), 2L), ")")
  graphics::axis(
    2L, seq_len(size[1L]), paste0(seq_len(size[1L]), shares),
    tick = FALSE, las = 1L, line = -0.8, cex.axis = if (is.null(ratio)) 1 else 0.75
  )
  graphics::mtext("Period", 1L, 1.6, at = 0.5 + size[2L] / 2, cex = graphics::par("cex"))
  graphics::title(ylab = "Sequence")
  lines <- length(c(key$legend, levels)) + 2
  cex <- min(
    1, room * graphics::par("pin")[1L] / needed,
    graphics::par("pin")[2L] / (lines * graphics::par("csi"))
  )
  left <- size[2L] + 0.5
  box <- graphics::legend(
    left, 0.5, key$legend, fill = key$fill, border = "grey70", bty = "n", cex = cex
  )$rect
  if (!is.null(levels)) {
    hatching <- level_hatching(length(levels))
    graphics::legend(
      left, box$top - box$h, levels, fill = "grey20", density = 2 * hatching$density,
      angle = hatching$angle, border = "grey70", bty = "n", cex = cex
    )
  }
  arms <- colours$arms[schedule + 2]
  new_frame(list(sequence = c(row(schedule)), period = c(col(schedule)), arm = arms))
}

# The `arms` after a baseline, their `fills`, and a `key` of those that the schedule has.
schedule_colours <- function(row, treatments) {
  schedule <- schedule_of(row)
  arms <- c("baseline", fill_words(ask(row, "arm_words"), treatments))
  fills <- c(control_fills, arm_shades(row))[seq_along(arms)]
  used <- sort(unique(c(schedule))) + 2
  list(arms = arms, fills = fills, key = list(
    legend = c(arms[used], if (anyNA(schedule)) "not measured"),
    fill = c(fills[used], if (anyNA(schedule)) "white")
  ))
}

control_fills <- c("#F6EBD0", "#E3E7EA")

# For the arms after the first. The periods since a switch deepen one colour.
arm_shades <- function(row) {
  count <- count_arms(row) - 1L
  if (count < 2L) {
    "#6AAAD4"
  } else if (is_exposure_wedge(row)) {
    grDevices::colorRampPalette(c("#BFDAEC", "#2B7BB3"))(count)
  } else {
    grDevices::hcl.colors(count, "Set 2")
  }
}

draw_cells <- function(row, schedule, fills, words) {
  at <- list(x = c(col(schedule)), y = c(row(schedule)))
  cells <- function(...) graphics::rect(at$x - 0.5, at$y + 0.5, at$x + 0.5, at$y - 0.5, ...)
  cells(col = fills[schedule + 2], border = NA)
  has_lines <- nrow(schedule) * drawn_subclusters(row) <= 48L
  stripes <- if (has_lines) drawn_subclusters(row) else 1L
  draw_levels(schedule, group_shares(row), if (ask(row, "levels_are_stripes")) 1L else stripes)
  kept <- take_rows(at, !is.na(schedule))
  draw_stripes(kept$x - 0.5, kept$y + 0.5, kept$x + 0.5, kept$y - 0.5, stripes)
  cells(border = "white", lwd = if (max(dim(schedule)) > 20L) 0.5 else 3)
  draw_caption(fill_words(layer_caption(row, has_lines), words), 2.9)
}
