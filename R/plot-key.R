# The style of each line in a plot, and the key that explains it.

# Okabe and Ito's colours, less the yellow, which is faint on white.
line_colours <- c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
line_types <- c("solid", "43", "12", "7212", "A3", "2222")
target_colour <- "grey45"

key_entries <- function(text, col = NA, lty = "blank", lwd = 2, pch = NA, font = 1L) {
  data.frame(text = text, col = col, lty = lty, lwd = lwd, pch = pch, font = font)
}

# Longer text goes on in further lines of the key, which would otherwise have to shrink to fit it.
key_width <- 30L
key_lines <- 4L

# At spaces where it has them, and cut short after the `most` lines.
wrap_label <- function(text, width, most) {
  long_words <- paste0("([^ ]{", width, "})(?=[^ ])")
  lines <- strwrap(gsub(long_words, "\\1 ", text, perl = TRUE), width + 1L)
  if (length(lines) > most) c(lines[seq_len(most - 1L)], paste0(lines[most], "...")) else lines
}

wrap_key <- function(entries) {
  lines <- lapply(entries$text, wrap_label, key_width, key_lines)
  entries <- entries[rep(seq_along(lines), lengths(lines)), ]
  entries$text <- unlist(lines)
  entries$lty[sequence(lengths(lines)) > 1L] <- "blank"
  entries
}

# A heading that names the inputs, then a line for each of their combinations.
key_section <- function(inputs, col, lty, lwd, drawn, words) {
  values <- lapply(inputs, function(text) fill_words(or_else(text, "-"), words))
  entries <- key_entries(do.call(paste, c(unname(values), sep = "; ")), col, lty, lwd)[drawn, ]
  heading <- paste0(input_names[names(inputs)], rep(c(";", ""), c(length(inputs) - 1L, 1L)))
  rbind(key_entries(heading, font = 2L), entries[!duplicated(entries), ])
}

# Where it can, colour shows one input and line type the others, which keeps the key short.
# `by_colour` says which.
line_styles <- function(inputs, count, col = NULL, lty = NULL, lwd = 2) {
  given <- check_styles(col, lty, lwd)
  # The two cycles differ in length, so no pair repeats.
  styles <- list(col = line_colours, lty = line_types)
  if (length(inputs) > 1L && !anyNA(unlist(inputs)) && identical(lengths(given), c(lwd = 1L))) {
    levels <- vapply(inputs, function(text) length(unique(text)), 0)
    by_colour <- which.max(levels * (levels <= length(line_colours)))
    crossed <- list(
      col = line_colours[group_index(inputs[by_colour], count)],
      lty = line_types[group_index(inputs[-by_colour], count)]
    )
    if (!anyNA(unlist(crossed)) && sum(lengths(lapply(crossed, unique))) <= count + 1L) {
      return(c(crossed, list(lwd = rep(given$lwd, count), by_colour = by_colour)))
    }
  }
  lapply(replace(styles, names(given), given), rep_len, count)
}

check_styles <- function(col, lty, lwd) {
  if (!is.null(lty)) lty <- check_line_types(lty, "lty")
  Filter(Negate(is.null), list(
    col = if (!is.null(col)) grDevices::adjustcolor(check_colours(col, "col")),
    lty = if (is.numeric(lty)) named_line_types[1 + (lty >= 1) * ((lty - 1) %% 6 + 1)] else lty,
    lwd = check_numbers(lwd, "lwd", rule("from 0 to 100", 0, 100))
  ))
}

# Lists only the lines and marks that show inside the frame.
plot_key <- function(styles, curves, marks, words) {
  drawn <- unique(curves$lines$scenario[is_between(curves$lines$y, curves$ylim)])
  inputs <- if (length(drawn) > 0L) curves$inputs
  by_colour <- styles$by_colour
  rbind(
    if (length(inputs) > 0L && is.null(by_colour)) {
      key_section(inputs, styles$col, styles$lty, styles$lwd, drawn, words)
    } else if (length(inputs) > 0L) {
      rbind(
        key_section(inputs[by_colour], styles$col, "solid", styles$lwd, drawn, words),
        key_section(inputs[-by_colour], "black", styles$lty, styles$lwd, drawn, words)
      )
    },
    if (length(marks$targets) > 0L) key_entries("Target", target_colour, "solid", lwd = 1),
    if (length(marks$expected) > 0L) key_entries("Expected power", target_colour, "22", lwd = 1),
    if (length(marks$planned$row) > 0L) {
      key_entries(if (is.null(curves$icc)) "Planned" else "At the median", "black", pch = 19L)
    },
    if (!is.null(curves$icc)) key_entries("Distribution of the ICC", icc_fill, "solid", lwd = 8),
    if (length(marks$simulated$row) > 0L) key_entries("Simulated", "black", lwd = 1, pch = 5L)
  )
}

# A corner that the lines leave empty or, failing that, a strip on the right.
place_key <- function(entries, curves, marks) {
  if (is.null(entries)) {
    return(list(room = 0))
  }
  entries <- wrap_key(entries)
  key <- list(entries = entries, room = 0)
  set_window(curves, 0)
  taken <- taken_places(curves, marks)
  for (cex in c(0.85, 0.7, 0.6)) {
    size <- key_size(entries, cex)
    for (corner in list(c(1, 0), c(0, 1), c(1, 1), c(0, 0))) {
      from <- corner * (1 - size) + (1 - 2 * corner) * 0.01
      covered <- is_between(taken$x, from[1L] + c(0, size[1L])) &
        is_between(taken$y, from[2L] + c(0, size[2L]))
      if (all(size < 1, !covered)) {
        return(c(key, list(cex = cex, left = from[1L], top = from[2L] + size[2L])))
      }
    }
  }
  # The strip may run into the right margin, and down beside the axis.
  margin <- graphics::par("mai")[4L] / graphics::par("pin")[1L]
  size <- key_size(entries, 0.85)
  shrink <- min(
    1, (0.42 + margin) / size[1L],
    (1 + 0.5 * graphics::par("mai")[1L] / graphics::par("pin")[2L]) / size[2L]
  )
  key$room <- max(size[1L] * shrink - margin, 0) + 0.03
  c(key, list(cex = 0.85 * shrink, left = 1.02 - key$room, top = 1))
}

# Points along every line, as shares of the plot region.
taken_places <- function(curves, marks) {
  filled <- lapply(split(curves$lines, curves$lines$scenario), function(line) {
    along <- function(values) if (length(values) > 1L) stats::approx(values, n = 400L)$y else values
    list(x = along(line$x), y = along(line$y))
  })
  targets <- lapply(
    c(marks$targets, marks$expected),
    function(y) list(x = seq(curves$xlim[1L], curves$xlim[2L], length.out = 50L), y = rep(y, 50L))
  )
  points <- c(filled, targets, icc_places(curves), marks[c("planned", "simulated")])
  list(
    x = graphics::grconvertX(unlist(lapply(points, `[[`, "x")), "user", "npc"),
    y = graphics::grconvertY(unlist(lapply(points, `[[`, "y")), "user", "npc")
  )
}

# Width and height, as shares of the plot region.
key_size <- function(entries, cex) {
  box <- draw_key(list(entries = entries, cex = cex, left = 0, top = 1), plot = FALSE)
  c(box$w, box$h) / diff(graphics::par("usr"))[c(1L, 3L)]
}

draw_key <- function(key, plot = TRUE) {
  entries <- key$entries
  if (is.null(entries)) {
    return(NULL)
  }
  graphics::legend(
    graphics::grconvertX(key$left, "npc"), graphics::grconvertY(key$top, "npc"), entries$text,
    col = entries$col, lty = entries$lty, lwd = entries$lwd, pch = entries$pch,
    text.font = entries$font,
    text.width = max(graphics::strwidth(entries$text, "inches", key$cex, font = 2L)) /
      graphics::par("pin")[1L] * diff(graphics::par("usr")[1:2]),
    cex = key$cex, seg.len = 2.4, x.intersp = 0.6, box.lty = "blank", bg = "white", xpd = NA,
    plot = plot
  )$rect
}
