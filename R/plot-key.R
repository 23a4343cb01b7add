# The style of each line in a plot, and the key that explains it.

# Okabe and Ito's colours, less the yellow, which is faint on white.
line_colours <- c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
line_types <- c("solid", "43", "12", "7212", "A3", "2222")
target_colour <- "grey45"

key_entries <- function(text, col = NA, lty = "blank", lwd = 2, pch = NA, font = 1L) {
  data.frame(text = text, col = col, lty = lty, lwd = lwd, pch = pch, font = font)
}

# A heading that names the inputs, then a line for each of their combinations.
key_section <- function(inputs, col, lty) {
  values <- lapply(inputs, function(text) replace(text, is.na(text), "-"))
  entries <- key_entries(do.call(paste, c(unname(values), sep = "; ")), col, lty)
  heading <- paste0(input_names[names(inputs)], rep(c(";", ""), c(length(inputs) - 1L, 1L)))
  rbind(key_entries(heading, font = 2L), entries[!duplicated(entries), ])
}

# Where it can, colour shows one input and line type the others, which keeps the key short.
line_styles <- function(inputs, count) {
  level <- function(columns) group_index(columns, count)
  levels <- vapply(inputs, function(text) length(unique(text)), 0)
  by_colour <- which.max(levels * (levels <= length(line_colours)))
  if (length(inputs) > 1L && !anyNA(unlist(inputs))) {
    col <- line_colours[level(inputs[by_colour])]
    lty <- line_types[level(inputs[-by_colour])]
    key <- rbind(
      key_section(inputs[by_colour], col, "solid"), key_section(inputs[-by_colour], "black", lty)
    )
    if (!anyNA(c(col, lty)) && nrow(key) <= count + length(inputs) + 1L) {
      return(list(col = col, lty = lty, key = key))
    }
  }
  # The two cycles differ in length, so no pair repeats.
  col <- rep_len(line_colours, count)
  lty <- rep_len(line_types, count)
  list(col = col, lty = lty, key = if (length(inputs) > 0L) key_section(inputs, col, lty))
}

plot_key <- function(lines, rows) {
  simulated <- !is.null(rows[["sim_power"]]) && !all_na(rows$sim_power)
  rbind(
    lines,
    if (!is.null(lines)) key_entries(""),
    if (!all_na(rows$target_power)) key_entries("Target", target_colour, "solid", lwd = 1),
    key_entries("Planned", "black", pch = 19L),
    if (simulated) key_entries("Simulated", "black", lwd = 1, pch = 5L)
  )
}

draw_key <- function(key, cex, left, plot = TRUE) {
  graphics::legend(
    left, 1.04, key$text,
    col = key$col, lty = key$lty, lwd = key$lwd, pch = key$pch, text.font = key$font,
    text.width = max(graphics::strwidth(key$text, "inches", cex, font = 2L)) /
      graphics::par("pin")[1L] * diff(graphics::par("usr")[1:2]),
    cex = cex, seg.len = 2.6, bty = "n", xpd = NA, plot = plot
  )$rect
}
