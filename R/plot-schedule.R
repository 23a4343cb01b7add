# The usual diagram of sequences by periods.

draw_schedule <- function(row, treatments) {
  schedule <- schedule_of(row)
  size <- dim(schedule)
  arms <- c("baseline", fill_words(ask(row, "arm_words"), treatments))
  shades <- if (length(arms) > 3L) grDevices::hcl.colors(length(arms) - 2L, "Dark 3") else "#3D8FC4"
  fills <- c("#F6EBD0", "#E3E7EA", shades)[seq_along(arms)]
  used <- sort(unique(c(schedule))) + 2
  key <- list(
    legend = c(arms[used], if (anyNA(schedule)) "not measured"),
    fill = c(fills[used], if (anyNA(schedule)) "white")
  )
  # The key takes its room from the plot region, so the device's margins stay.
  needed <- max(graphics::strwidth(key$legend, "inches")) + 0.6
  room <- min(needed / graphics::par("pin")[1L], 0.4)
  graphics::plot.window(
    c(0.5, 0.5 + size[2L] / (1 - room)), c(size[1L] + 0.5, 0.5), xaxs = "i", yaxs = "i"
  )
  graphics::rect(
    col(schedule) - 0.5, row(schedule) + 0.5, col(schedule) + 0.5, row(schedule) - 0.5,
    col = fills[schedule + 2], border = "white", lwd = if (max(size) > 20L) 0.5 else 2
  )
  graphics::axis(1L, seq_len(size[2L]), tick = FALSE, line = -0.5)
  ratio <- if (is_given(row, "ratio_x")) c(ratios_of(row, "ratio_x")$values[[1L]])
  shares <- if (!is.null(ratio)) paste0(" (", format_percent(ratio / sum(ratio), 2L), ")")
  graphics::axis(
    2L, seq_len(size[1L]), paste0(seq_len(size[1L]), shares),
    tick = FALSE, las = 1L, line = -0.8, cex.axis = if (is.null(ratio)) 1 else 0.75
  )
  graphics::mtext("Period", 1L, 2, at = 0.5 + size[2L] / 2, cex = graphics::par("cex"))
  graphics::title(ylab = "Sequence")
  graphics::legend(
    "topright", legend = key$legend, fill = key$fill, border = "grey70", bty = "n",
    cex = min(1, room * graphics::par("pin")[1L] / needed)
  )
  new_frame(list(sequence = c(row(schedule)), period = c(col(schedule)), arm = arms[schedule + 2]))
}
