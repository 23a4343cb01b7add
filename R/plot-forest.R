# The forest plot of an analysis.

# The shares of the figure's width that the names and the numbers may take.
forest_sides <- c(names = 0.36, numbers = 0.27)

result_plots <- c("forest", "survival")

# The lines of text that an axis takes between two panels.
axis_lines <- 3.4

#' @rdname h2x2_analysis
#' @export
plot.h2x2_analysis <- function(x, ..., main = NULL, xlab = NULL, xlim = NULL,
                               cluster_treatment = "X", individual_treatment = "Z",
                               type = "forest") {
  if (!is_intact(x)) {
    return(NextMethod())
  }
  check_title(main, "main")
  check_title(xlab, "xlab")
  tidy <- function(word, name) tidy_text(check_words(word, name))
  words <- report_words(with_labels(environment(), noted_labels(first_notes(x))), tidy)
  if (!is_one_text(type) || !type %in% result_plots) reject_choice(type, "type", result_plots)
  if (type == "survival") {
    return(plot_survival(x, list(main = main, xlab = xlab, xlim = xlim), words, ...))
  }
  rows <- read_trial_findings(x, "x")
  if (all_na(rows$estimate)) {
    stop_argument("x", "has only tests of several parts, which have no estimate to draw.")
  }
  # A difference in one measurement is on no other's scale.
  own <- ifelse(is_ratio(rows) | rows$scale != 1, "", finding_column(rows, "outcome"))
  scale <- group_index(list(rows$measure, rows$unit, own))
  if (max(scale) > 1L) for (name in c("xlim", "xlab")[lengths(list(xlim, xlab)) > 0L]) {
    reject(get(name), name, "left out for estimates on several scales")
  }
  rows$heading <- analysis_headings(rows)
  panels <- lapply(split(seq_along(scale), scale), take_rows, rows = rows)
  lines <- lapply(panels, forest_lines, words)

  grDevices::dev.hold()
  on.exit(grDevices::dev.flush())
  graphics::plot.new()
  page <- lay_out_forest(lines)
  level <- c(if_shared(sub("^.*( [(])", "\\1", estimate_headings(rows))), " (CI)")[1L]
  draw_forest_text(stack_rows(lines), page, paste0("Estimate", level))
  for (i in seq_along(panels)) {
    own <- panels[[i]]
    y <- page$y[page$panel == i]
    draw_forest_marks(
      own, page, forest_axis(own, xlim), y[match(seq_along(own$p), lines[[i]]$row)],
      range(y[!lines[[i]]$is_bold]), ...)
    label <- if (!is.null(xlab)) xlab else forest_label(own, words)
    label <- fit_label(
      label, 0.7 * graphics::par("fin")[1L], page$cex, 1L, 1L + (i == length(panels))
    )
    graphics::text(
      0.5, min(y) - 0.5 - 1.7 * page$line, label$text, adj = c(0.5, 1), cex = label$cex, xpd = NA
    )
  }
  title <- fit_label(c(main, "")[[1L]], graphics::par("pin")[1L], graphics::par("cex.main"), 2L, 2L)
  graphics::title(title$text, cex.main = title$cex)
  invisible(x)
}

forest_label <- function(rows, words) {
  measure <- sub(" [(][^(]*$", "", estimate_headings(rows, words$units)[1L])
  fill_words(paste0(measure, if (!all_na(rows$margin)) "; a dashed line is a margin"), words)
}

# `place(x)` is where an estimate lies on it, from 0 to 1.
forest_axis <- function(rows, xlim) {
  is_log <- is_ratio(rows)[1L]
  place <- if (is_log) log10 else function(x) x * rows$scale[1L]
  none <- as.double(is_log)
  xlim <- check_range(xlim, "xlim", if (is_log) positive_rule else plotted_rule)
  ends <- place(if (is.null(xlim)) c(rows$lower, rows$upper, rows$margin, none) else xlim)
  ends <- range(ends, finite = TRUE)
  if (is.null(xlim)) ends <- ends + c(-0.06, 0.06) * max(diff(ends), if (diff(ends) == 0) 1)
  ticks <- if (is_log && diff(ends) > 0.7) {
    grDevices::axisTicks(ends, TRUE, nint = 4L)
  } else {
    pretty(if (is_log) 10^ends else ends, 4L)
  }
  ticks <- ticks[ticks > 0 | !is_log]
  at <- if (is_log) log10(ticks) else ticks
  own <- is_between(at, ends)
  along <- function(x) (x - ends[1L]) / diff(ends)
  list(
    place = \(x) along(place(x)), none = along(place(none)), at = along(at[own]), ticks = ticks[own]
  )
}

# Each has a `name`, its `numbers`, and the `row` that it draws. Some are headings.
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
  outcomes <- fill_words(as.character(rows[["heading"]]), words)
  firsts <- which(outcomes != c("", outcomes[-length(outcomes)]))
  lines <- list(
    name = c(
      replace(names, is_inner, rows[["subgroup"]][is_inner]), names[heads], outcomes[firsts]
    ),
    numbers = c(numbers, between, character(length(firsts))), row = c(row, NA * c(heads, firsts)),
    is_inner = c(is_inner, c(heads, firsts) < 0), is_bold = c(c(row, heads) < 0, firsts > 0)
  )
  take_rows(lines, order(c(row, heads - 0.5, firsts - 0.75)))
}

# The device's margins stay as they are: the text takes the whole figure's width, and the window is
# set so that the axis falls between the names and the numbers.
lay_out_forest <- function(panels) {
  lines <- stack_rows(panels)
  panel <- rep(seq_along(panels), vapply(panels, function(own) length(own$name), 0L))
  figure <- graphics::par("fin")[1L]
  region <- graphics::par("pin")
  widest <- function(text, cex) max(graphics::strwidth(text, "inches", cex))
  cex <- min(
    1, forest_sides[["numbers"]] * figure / widest(c(lines$numbers, "Estimate (95% CI)"), 1),
    region[2L] / ((length(panel) * 1.2 + axis_lines * (max(panel) - 1L)) * graphics::par("csi"))
  )
  rooms <- ifelse(lines$is_bold, 0.8 * figure, forest_sides[["names"]] * figure - 0.15)
  # Smaller text is better than a name cut short.
  for (cex in cex * 0.94^(0:6)) {
    line <- cex * graphics::par("csi")
    pitch <- (region[2L] - axis_lines * line * (max(panel) - 1L)) / length(panel)
    most <- max(1L, min(3L, floor(pitch / line)))
    names <- mapply(fit_name, lines$name, rooms, cex, most, USE.NAMES = FALSE)
    if (!any(endsWith(names, "...") & names != lines$name)) break
  }
  left <- widest(names[!lines$is_bold], cex) + 0.15 * any(lines$is_inner) + 0.25
  right <- figure - widest(c(lines$numbers, "Estimate (95% CI)"), cex) - 0.3
  at <- function(inches) (inches - left) / (right - left)
  edge <- graphics::par("mai")[2L]
  y <- rev(seq_along(panel)) + (max(panel) - panel) * axis_lines * line / pitch
  graphics::plot.window(at(edge + c(0, region[1L])), c(0.5, y[1L] + 0.5), xaxs = "i", yaxs = "i")
  list(
    names = names, cex = cex, y = y, panel = panel, line = line / pitch,
    name_x = at(0.1 + 0.15 * lines$is_inner),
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
  write(page$name_x, page$y, page$names, adj = c(0, 0.5), font = 1L + lines$is_bold)
  write(page$number_x, page$y, lines$numbers, adj = c(1, 0.5))
  write(page$number_x, max(page$y) + 0.5, heading, adj = c(1, -0.4), col = "grey35")
}

# An interval that runs off the axis ends in an arrow.
draw_forest_marks <- function(rows, page, axis, y, span, ...) {
  at <- lapply(rows[c("estimate", "lower", "upper", "margin")], axis$place)
  inside <- function(x) replace(x, !is_between(x, 0:1), NA)
  clamped <- function(x) pmin(pmax(x, 0), 1)
  line <- function(...) graphics::segments(..., xpd = NA)
  foot <- span[1L] - 0.5
  line(inside(axis$none), foot, y1 = span[2L] + 0.5, col = "grey60")
  line(inside(at$margin), y - 0.4, y1 = y + 0.4, lty = "22", col = target_colour, lwd = 1.5)
  given <- list(...)
  colour <- if (is.null(given[["col"]])) graphics::par("col") else given[["col"]]
  line(clamped(at$lower), y, clamped(at$upper), col = colour, lwd = 1.5)
  for (side in 1:2) {
    is_off <- which(c(-1, 1)[side] * (at[[side + 1L]] - (side - 1)) > 0)
    heads <- replace(character(length(y)), is_off, c("<", ">")[side])
    graphics::text(side - 1 + 0 * y, y, heads, col = colour, xpd = NA)
  }
  style <- list(pch = 15L, cex = 1.2 * page$cex, xpd = NA)
  do.call(
    graphics::points, c(list(inside(at$estimate), y), given, style[!names(style) %in% names(given)])
  )
  line(c(0, axis$at), foot, c(1, axis$at), foot - c(0, 0.3 * page$line + 0 * axis$at))
  labels <- format_number(axis$ticks)
  # Labels that would touch are thinned.
  step <- ceiling(1.3 * max(graphics::strwidth(labels, cex = page$cex), 0) / min(diff(axis$at), 1))
  labels[(seq_along(labels) - 1L) %% max(step, 1) > 0] <- ""
  graphics::text(
    c(axis$at, NA), foot - 0.6 * page$line, c(labels, ""), adj = c(0.5, 1), cex = page$cex, xpd = NA
  )
}
