# What a design's picture shows within its clusters: subclusters, and a schedule's levels.

# More lines than this would hide what lies under them.
most_drawn_subclusters <- 8L

drawn_subclusters <- function(row) {
  min(ask(row, "subclusters"), most_drawn_subclusters)
}

# Lines that part a box into so many stripes: side by side if `is_across`, and otherwise stacked.
draw_stripes <- function(left, bottom, right, top, count, is_across = FALSE) {
  for (share in seq_len(count - 1L) / count) {
    x <- left + share * (right - left)
    y <- bottom + share * (top - bottom)
    ends <- if (is_across) list(x, bottom, x, top) else list(left, y, right, y)
    do.call(graphics::segments, c(ends, col = "grey25", lty = 3L))
  }
}

# The first level is plain, and each other has its own hatching.
level_hatching <- function(count) {
  later <- seq_len(count - 1L) - 1L
  list(angle = c(0, c(45, 135, 90, 20)[later %% 4L + 1L]), density = c(0, 14 + 12 * (later %/% 4L)))
}

# Over each stretch of periods in one arm. People's levels recur in each of the `stripes`.
draw_levels <- function(schedule, shares, stripes) {
  hatching <- level_hatching(ncol(shares))
  for (sequence in seq_len(nrow(schedule))) {
    runs <- rle(schedule[sequence, ])
    last <- cumsum(runs$lengths)
    for (run in which(runs$values >= 0)) {
      ends <- outer(c(0, cumsum(shares[runs$values[run] + 1, ])), seq_len(stripes) - 1L, `+`)
      ends <- sequence - 0.5 + ends / stripes
      for (level in setdiff(which(shares[runs$values[run] + 1, ] > 0), 1L)) {
        graphics::rect(
          last[run] - runs$lengths[run] + 0.5, ends[level, ], last[run] + 0.5, ends[level + 1L, ],
          density = hatching$density[level], angle = hatching$angle[level], col = "grey20",
          border = NA, lwd = 0.6
        )
      }
    }
  }
}

# Lines for under a picture. Some schedules have too many rows for `has_lines`.
layer_caption <- function(row, has_lines = TRUE) {
  count <- ask(row, "subclusters")
  lines <- c("", " (dotted lines)", " (some are dotted)")
  ask(row, "caption", lines[1L + has_lines * ((count > 1L) + (count > most_drawn_subclusters))])
}

# From a `line` of the lower margin down, and small enough to fit the figure.
draw_caption <- function(text, line) {
  fits <- 0.95 * graphics::par("pin")[1L] / max(graphics::strwidth(text, "inches"))
  graphics::mtext(
    text, 1L, line + 0.85 * (seq_along(text) - 1L), cex = min(0.8, fits) * graphics::par("cex")
  )
}
