# The forest plot of an analysis.

# The shares of the figure's width that the names and the numbers may take.
forest_sides <- c(names = 0.36, numbers = 0.27)

#' @rdname h2x2_analysis
#' @export
plot.h2x2_analysis <- function(x, ..., main = NULL, xlab = NULL, xlim = NULL,
                               cluster_treatment = "X", individual_treatment = "Z") {
  if (!is_intact(x)) {
    return(NextMethod())
  }
  check_title(main, "main")
  check_title(xlab, "xlab")
  tidy <- function(word, name) tidy_text(check_words(word, name))
  words <- report_words(with_labels(environment(), as.list(first_notes(x)[["labels"]])), tidy)
  rows <- read_findings(x, "x")
  headings <- unique(estimate_headings(rows, words$units))
  if (!is_constant(paste(rows$measure, rows$unit))) {
    stop_argument("x", "has estimates on several scales, and one axis. Plot each alone.")
  }
  axis <- forest_axis(rows, xlim)
  lines <- forest_lines(rows, words)

  grDevices::dev.hold()
  on.exit(grDevices::dev.flush())
  graphics::plot.new()
  page <- lay_out_forest(lines, axis)
  level <- sub("^.*( [(])", "\\1", c(if_shared(headings), " (CI)")[1L])
  draw_forest_text(lines, page, paste0("Estimate", level))
  draw_forest_marks(rows, page, axis, page$y[match(seq_along(rows$p), lines$row)], ...)
  if (is.null(xlab)) {
    xlab <- fill_words(paste0(
      sub(" [(][^(]*$", "", headings[1L]), if (!all_na(rows$margin)) "; a dashed line is a margin"
    ), words)
  }
  label <- fit_label(xlab, 0.7 * graphics::par("fin")[1L], page$cex, 1L, 2L)
  graphics::mtext(label$text, 1L, 2.5, at = mean(axis$ends), cex = graphics::par("cex") * label$cex)
  title <- fit_label(c(main, "")[[1L]], graphics::par("pin")[1L], graphics::par("cex.main"), 2L, 2L)
  graphics::title(title$text, cex.main = title$cex)
  invisible(x)
}

# `place(x)` is where an estimate lies on it, between its `ends`.
forest_axis <- function(rows, xlim) {
  is_log <- is_ratio(rows)[1L]
  place <- if (is_log) log10 else function(x) x * rows$scale[1L]
  none <- as.double(is_log)
  xlim <- check_range(xlim, "xlim", if (is_log) positive_rule else plotted_rule)
  if (all_na(rows$estimate)) {
    stop_argument("x", "has only tests of several parts, which have no estimate to draw.")
  }
  ends <- place(if (is.null(xlim)) c(rows$lower, rows$upper, rows$margin, none) else xlim)
  ends <- range(ends, finite = TRUE)
  if (is.null(xlim)) ends <- ends + c(-0.06, 0.06) * diff(ends)
  ticks <- if (is_log && diff(ends) > 0.7) {
    grDevices::axisTicks(ends, TRUE, nint = 4L)
  } else {
    pretty(if (is_log) 10^ends else ends, 4L)
  }
  ticks <- ticks[ticks > 0 | !is_log]
  at <- if (is_log) log10(ticks) else ticks
  own <- is_between(at, ends)
  list(place = place, ends = ends, none = place(none), at = at[own], ticks = ticks[own])
}

# Each has a `name`, its `numbers`, and the `row` that it draws. Subgroups come under a heading.
forest_lines <- function(rows, words) {
  names <- fill_words(finding_labels(rows, "Not planned: %s"), words)
  if (!is.null(rows[["label"]])) {
    names <- ifelse(is.na(rows$label), names, paste0(rows$label, ": ", names))
  }
  numbers <- or_else(estimate_cells(rows), p_phrase(rows[["p"]], rows$alpha))
  row <- seq_along(names)
  is_inner <- !is.na(finding_column(rows, "subgroup"))
  heads <- which(is_inner & starts_claim(rows))
  between <- if (length(heads) > 0L) {
    p <- rows$p_interaction[heads]
    ifelse(is.na(p), "", p_phrase(p, rows$alpha[heads], "interaction p"))
  }
  lines <- list(
    name = c(replace(names, is_inner, rows[["subgroup"]][is_inner]), names[heads]),
    numbers = c(numbers, between), row = c(row, NA * heads), is_inner = c(is_inner, heads < 0)
  )
  take_rows(lines, order(c(row, heads - 0.5)))
}

# The device's margins stay as they are: the text takes the whole figure's width, and the window is
# set so that the axis falls between the names and the numbers.
lay_out_forest <- function(lines, axis) {
  figure <- graphics::par("fin")[1L]
  region <- graphics::par("pin")
  widest <- function(text, cex) max(graphics::strwidth(text, "inches", cex))
  cex <- min(
    1, forest_sides[["numbers"]] * figure / widest(c(lines$numbers, "Estimate (95% CI)"), 1),
    region[2L] / (length(lines$name) * 1.2 * graphics::par("csi"))
  )
  room <- forest_sides[["names"]] * figure
  most <- max(1L, min(3L, floor(region[2L] / (length(lines$name) * cex * graphics::par("csi")))))
  names <- vapply(lines$name, fit_name, "", room - 0.15, cex, most, USE.NAMES = FALSE)
  left <- widest(names, cex) + 0.15 * any(lines$is_inner) + 0.25
  right <- figure - widest(c(lines$numbers, "Estimate (95% CI)"), cex) - 0.3
  at <- function(inches) axis$ends[1L] + (inches - left) / (right - left) * diff(axis$ends)
  edge <- graphics::par("mai")[2L]
  count <- length(names)
  graphics::plot.window(at(edge + c(0, region[1L])), c(0.5, count + 0.5), xaxs = "i", yaxs = "i")
  list(
    names = names, cex = cex, y = rev(seq_len(count)), name_x = at(0.1 + 0.15 * lines$is_inner),
    number_x = at(figure - 0.1)
  )
}

# Wrapped to so many `inches`, on at `most` so many lines.
fit_name <- function(name, inches, cex, most) {
  fitted <- name
  width <- nchar(name)
  while (width > 4L && graphics::strwidth(fitted, "inches", cex) > inches) {
    width <- floor(0.9 * width)
    fitted <- paste(wrap_label(name, min(width, 200L), most), collapse = "\n")
  }
  fitted
}

draw_forest_text <- function(lines, page, heading) {
  write <- function(...) graphics::text(..., cex = page$cex, xpd = NA)
  write(page$name_x, page$y, page$names, adj = c(0, 0.5))
  write(page$number_x, page$y, lines$numbers, adj = c(1, 0.5))
  write(page$number_x, max(page$y) + 0.5, heading, adj = c(1, -0.4), col = "grey35")
}

# An interval that runs off the axis ends in an arrow.
draw_forest_marks <- function(rows, page, axis, y, ...) {
  at <- lapply(rows[c("estimate", "lower", "upper", "margin")], axis$place)
  inside <- function(x) replace(x, !is_between(x, axis$ends), NA)
  clamped <- function(x) pmin(pmax(x, axis$ends[1L]), axis$ends[2L])
  line <- function(...) graphics::segments(..., xpd = NA)
  line(inside(axis$none), 0.5, y1 = max(page$y) + 0.5, col = "grey60")
  line(inside(at$margin), y - 0.4, y1 = y + 0.4, lty = "22", col = target_colour, lwd = 1.5)
  given <- list(...)
  colour <- if (is.null(given[["col"]])) graphics::par("col") else given[["col"]]
  line(clamped(at$lower), y, clamped(at$upper), col = colour, lwd = 1.5)
  for (side in 1:2) {
    is_off <- which(c(-1, 1)[side] * (at[[side + 1L]] - axis$ends[side]) > 0)
    heads <- replace(character(length(y)), is_off, c("<", ">")[side])
    graphics::text(axis$ends[side] + 0 * y, y, heads, col = colour, xpd = NA)
  }
  style <- list(pch = 15L, cex = 1.2 * page$cex, xpd = NA)
  do.call(
    graphics::points, c(list(inside(at$estimate), y), given, style[!names(style) %in% names(given)])
  )
  line(axis$ends[1L], 0.5, axis$ends[2L])
  labels <- format_number(axis$ticks)
  graphics::axis(1L, axis$at, labels, lwd = 0, lwd.ticks = 1, cex.axis = page$cex)
}
