#' Plot a plan
#'
#' By default, draws power against the quantity solved for, with a line for each scenario, the
#' target as a horizontal line and the solutions as filled points. A plan from [h2x2_power()], or
#' one that mixes questions, is drawn against the number of clusters. One from [h2x2_cheapest()] is
#' drawn against cost, as clusters of the best size are added. The axis is logarithmic when the
#' solutions differ more than tenfold. Simulated power is an open point with its 95% interval.
#'
#' `y` and `against` draw any result against any numeric input, and `plot(plan, n ~ rho)` is short
#' for them. The plan is solved again along the axis, for its target or else for 80% power, so one
#' row is enough for a curve. `"power"` is that of each row's own size. Simulated rates are drawn
#' for the plan's own rows only.
#'
#' A family with `success = "all"` or `"any"` has a further line for that chance.
#'
#' For a plan with `rho_upper`, `plot(plan, power ~ rho)` draws the power at each true ICC, over a
#' histogram of the ICC's distribution, with the expected power as a dashed line. The first bar
#' holds the chance of an ICC of 0, and is cut short if it would dwarf the rest.
#'
#' Beyond 12 lines, the first 12 are drawn, with a warning. The default colours are safe for
#' colour-blind readers.
#'
#' @param x A plan.
#' @param main,xlab,ylab The title and axis labels. `NULL` gives the default.
#' @param xlim,ylim The ranges of the axes. Power may be given as shares or as percentages.
#' @param ... Further graphical parameters for [title()], such as `cex.main`.
#' @param y The result: `"power"`, `"n"`, `"n_treated"`, `"people"`, `"m_bar"`, `"cost"`, `"effect"`
#'   (or the effect's own name), `"power_all"`, `"power_any"`, `"sim_power"` or `"sim_type1"`.
#' @param against The input on the horizontal axis, such as `"rho"`, `"n"`, `"periods"` or
#'   `"target_power"`.
#' @param col,lty,lwd The colour, type and width of each line, recycled.
#' @param cluster_treatment,individual_treatment Names for the two treatments of a 2 by 2, for the
#'   key.
#' @return Invisibly, a data frame of the lines drawn: `scenario`, `x`, and a column named by `y`.
#' @family planner functions
#' @examples
#' trial <- h2x2_design(delta_x = 0.25, delta_xz = 0.3, rho = c(0.01, 0.05), m_bar = 50, CV = 0.6)
#' plan <- h2x2_clusters(trial, test = c("cluster", "interaction"))
#' plot(plan)
#' plot(plan, y = "n", against = "rho", xlim = c(0, 0.1))
#' plot(h2x2_effect(trial, n = 30), effect ~ n, col = c("black", "red"))
#' @export
plot.h2x2_plan <- function(x, main = NULL, xlab = NULL, ylab = NULL, xlim = NULL, ..., y = "power",
                           against = NULL, ylim = NULL, col = NULL, lty = NULL, lwd = 2,
                           cluster_treatment = "cluster", individual_treatment = "individual") {
  if (names_axes(main)) {
    y <- as.character(main[[2L]])
    against <- as.character(main[[3L]])
    main <- NULL
  }
  check_title(main, "main")
  check_title(xlab, "xlab")
  check_title(ylab, "ylab")
  words <- report_words(with_labels(environment(), frame_labels(x)), key_name)
  # A curve that crosses the null hypothesis is still that of the planned test.
  curves <- plan_curves(hold_sides(read_plan(x, "x")), y, against, xlim)
  picture <- plan_picture(curves, c(cluster = words$x, individual = words$z), ylim, col, lty, lwd)
  nouns <- function(label) fill_words(in_own_nouns(label), words)
  labels <- list(
    main = plot_title(curves$rows, against, picture$words), xlab = nouns(curves$label),
    ylab = nouns(curves$y_label)
  )
  given <- Filter(Negate(is.null), list(main = main, xlab = xlab, ylab = ylab))
  draw_picture(picture, replace(labels, names(given), given), ...)
  invisible(stats::setNames(curves$lines, c("scenario", "x", curves$y)))
}

# All that needs no device. `names` are those of the tests "cluster" and "individual".
plan_picture <- function(curves, names, ylim = NULL, col = NULL, lty = NULL, lwd = 2) {
  words <- as.list(stats::setNames(names, c("x", "z"))[names != names(names)])
  curves$ylim <- vertical_range(curves, check_range(ylim, "ylim", plotted_rule))
  named <- which(curves$inputs[["test"]] %in% names(names))
  if (length(named) > 0L) curves$inputs$test[named] <- literal(names[curves$inputs$test[named]])
  styles <- line_styles(curves$inputs, max(curves$scenario), col, lty, lwd)
  marks <- plot_marks(curves)
  list(
    curves = curves, styles = styles, marks = marks, words = words,
    key = plot_key(styles, curves, marks, words)
  )
}

draw_picture <- function(picture, labels, ...) {
  grDevices::dev.hold()
  on.exit(grDevices::dev.flush())
  graphics::plot.new()
  key <- place_key(picture$key, picture$curves, picture$marks)
  draw_frame(picture$curves, picture$marks, key$room)
  draw_curves(picture$curves, picture$styles, picture$marks)
  draw_key(key)
  draw_labels(labels, key$room, ...)
}

# Short enough for a key.
key_name <- function(x, name) {
  text <- tidy_text(check_words(x, name))
  if (nchar(text) > 40L) paste0(substr(text, 1L, 37L), "...") else text
}

# A formula of plain names, unlike one that is meant as a mathematical title.
names_axes <- function(x) {
  inherits(x, "formula") && length(x) == 3L && is.name(x[[2L]]) && is.name(x[[3L]]) &&
    any(name_key(all.vars(x)) %in% c(names(field_by_key), "effect"))
}

plot_title <- function(rows, against, words) {
  if (any(!is_constant(rows$test), !is_constant(rows$estimand), is_family(rows))) {
    return("")
  }
  row <- take_rows(rows, 1L)
  if (!is_word(row$test) || is_given(row, "claim")) {
    return(fill_words(name_tests(row, NULL), words))
  }
  effect <- effects_used[[row$test]]
  is_known <- function(values) is_constant(values) && !anyNA(values)
  is_one_change <- all(
    row$test %in% c("cluster", "individual"), row$solved != "effect", is.null(against),
    effect_axis(rows) == "measure", vapply(four_groups_of(rows), is_known, NA)
  ) && has_effect(row, effect)
  if (is_one_change) {
    fill_words(paste0(
      capitalise(effect_nouns[[effect]]), " on the ", outcome_of(row)$value, ": ",
      change_phrase(row, effect)
    ), words)
  } else {
    capitalise(test_phrase(row$test, row$estimand))
  }
}

is_rate <- function(y) {
  y %in% c(power_columns, rate_columns)
}

vertical_range <- function(curves, ylim) {
  if (!is.null(ylim)) {
    return(if (is_rate(curves$y) && ylim[2L] > 1.5) ylim / 100 else ylim)
  }
  if (curves$y %in% c(power_columns, "sim_power")) {
    return(c(0, 1))
  }
  ends <- range(pretty(c(curves$lines$y, if (curves$y != "effect") 0)))
  if (ends[1L] < ends[2L]) ends else ends + c(-0.1, 0.1) * max(abs(ends), 1e-9)
}
