#' Plot a design
#'
#' Draws the groups of a design's first scenario. Each arm is a band whose height is its share of
#' the clusters, and each group a box whose width is its share of the arm's people. A box gives its
#' group's value, and is darker where that is higher.
#'
#' A design with a `schedule` is drawn as its sequences by its periods, with its levels hatched in
#' their shares. Dotted lines part a cluster's subclusters, of which at most eight are drawn.
#'
#' @param x A design. For a plan's power, see [plot.h2x2_plan()].
#' @param main The title. `NULL` gives the default.
#' @param ... Further graphical parameters for [title()], such as `cex.main`.
#' @param what `"groups"` or `"schedule"`. The default is the schedule, if there is one.
#' @param cluster_treatment,individual_treatment Names for the two treatments of a 2 by 2.
#' @return Invisibly, a data frame of the groups (`arm`, `level`, `value`, `arm_share` and `share`),
#'   or of the schedule (`sequence`, `period` and `arm`).
#' @family planner functions
#' @examples
#' risks <- rbind(control = c(usual = 0.3, nudged = NA), low = c(0.27, 0.2), high = c(0.24, 0.17))
#' shares <- rbind(c(1, 0), c(2, 1), c(1, 2))
#' plot(h2x2_design(risks = risks, ratio_z = shares, rho = 0.02, m_bar = 60))
#'
#' plot(h2x2_design(0.3, rho = 0.05, m_bar = 20, schedule = "wedge", periods = 5, cac = 1))
#' @export
plot.h2x2_design <- function(x, main = NULL, ..., what = NULL, cluster_treatment = "X",
                             individual_treatment = "Z") {
  check_title(main, "main")
  names <- report_words(with_labels(environment(), frame_labels(x)), key_name)
  row <- take_rows(read_design(x, "x"), 1L)
  allowed <- c(ask(row, "picture"), "groups")
  if (is.null(what)) what <- allowed[1L]
  if (!is_one_text(what) || !what %in% allowed) reject_choice(what, "what", allowed)
  grDevices::dev.hold()
  on.exit(grDevices::dev.flush())
  graphics::plot.new()
  drawn <- if (what == "schedule") draw_schedule(row, names) else draw_bands(row, names)
  title <- switch(what, schedule = schedule_phrase(row), paste(value_heading(row), "in each group"))
  graphics::title(if (is.null(main)) fill_words(capitalise(title), names) else main, ...)
  invisible(drawn)
}

draw_bands <- function(row, treatments) {
  groups <- drawn_groups(row, treatments)
  # The arms' names take their room from the plot region, so the device's margins stay.
  names <- unique(groups$arm)
  needed <- max(graphics::strwidth(names, "inches", font = 2L)) + 0.15
  spare <- 0.8 * graphics::par("mai")[2L]
  room <- min(max(needed - spare, 0) / graphics::par("pin")[1L], 0.3)
  graphics::plot.window(c(-room / (1 - room), 1), c(0, 1), xaxs = "i", yaxs = "i")
  draw_groups(
    groups, fill_words(ask(row, "state", groups$value), treatments),
    min(1, (spare + room * graphics::par("pin")[1L]) / needed),
    function(bottom, top) {
      draw_stripes(0, bottom, 1, top, drawn_subclusters(row), ask(row, "levels_are_stripes"))
    }
  )
  heights <- paste0("Height: share of the ", ask(row, "bands"), ".")
  shares <- in_own_nouns(paste(heights, "Width: share of the people in one."))
  draw_caption(fill_words(c(shares, layer_caption(row)), treatments), 1)
  groups
}

drawn_groups <- function(row, treatments) {
  names <- lapply(ask(row, "drawn_names"), fill_words, treatments)
  counts <- lengths(names)
  found <- groups_of(row)
  groups <- list(
    arm = rep(names[[1L]], each = counts[2L]), level = rep(names[[2L]], counts[1L]),
    value = c(found$cells),
    arm_share = rep(c(found$arm_shares), each = counts[2L]), share = c(found$shares)
  )
  new_frame(take_rows(groups, groups$share > 0))
}

# `divide(bottom, top)` draws any lines across the arms.
draw_groups <- function(groups, values, arm_size, divide) {
  first <- !duplicated(groups$arm)
  bottom <- 1 - cumsum(groups$arm_share[first])[cumsum(first)]
  right <- stats::ave(groups$share, cumsum(first), FUN = cumsum)
  depth <- (groups$value - min(groups$value)) / max(diff(range(groups$value)), .Machine$double.xmin)
  fill <- grDevices::rgb(
    grDevices::colorRamp(c("#EAF3F9", "#7DB5D8"))(pmin(depth, 1)), maxColorValue = 255
  )
  graphics::rect(
    right - groups$share, bottom, right, bottom + groups$arm_share, col = fill, border = "white",
    lwd = 2
  )
  labels <- if (is_constant(groups$level)) values else paste0(groups$level, "\n", values)
  fits <- pmin(
    1, 0.92 * groups$share / graphics::strwidth(labels),
    0.8 * groups$arm_share / graphics::strheight(labels)
  )
  middle <- bottom + groups$arm_share / 2
  centre <- right - groups$share / 2
  divide(bottom[first], (bottom + groups$arm_share)[first])
  # Each label gets a clear ground.
  across <- 0.54 * fits * graphics::strwidth(labels)
  up <- 0.62 * fits * graphics::strheight(labels)
  graphics::rect(
    centre - across, middle - up, centre + across, middle + up, col = fill, border = NA
  )
  graphics::text(centre, middle, labels, cex = pmax(fits, 0.3))
  if (sum(first) > 1L) {
    graphics::text(
      0, middle[first], groups$arm[first], pos = 2L, font = 2L, cex = arm_size, xpd = NA
    )
  }
}
