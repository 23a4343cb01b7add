# CONSORT's flow diagram.

# More arms than this run across the page, one under another.
most_flow_columns <- 4L

#' @rdname h2x2_flow
#' @export
plot.h2x2_flow <- function(x, ...) {
  if (is.null(attr(x, "words")) || nrow(x) == 0L || !"clusters_analysed" %in% names(x)) {
    return(NextMethod())
  }
  texts <- flow_texts(x)
  grDevices::dev.hold()
  on.exit(grDevices::dev.flush())
  graphics::plot.new()
  # The whole figure is used, and the device's margins stay as they are.
  size <- graphics::par("fin")
  edges <- graphics::par("plt")
  graphics::plot.window(edges[1:2] * size[1L], (1 - edges[3:4]) * size[2L], xaxs = "i", yaxs = "i")
  for (cex in 0.95^(1:60)) {
    page <- lay_out_flow(texts, size[1L], cex)
    if (page$fits && max(page$boxes$bottom) < size[2L] - 0.05) break
  }
  do.call(graphics::segments, c(unname(page$lines), xpd = NA))
  do.call(graphics::arrows, c(unname(asplit(page$arrows, 2L)), 0.07 * cex, 25, xpd = NA))
  boxes <- page$boxes
  style <- utils::modifyList(list(col = "white", xpd = NA), list(...))
  do.call(graphics::rect, c(unname(boxes[c("left", "bottom", "right", "top")]), style))
  graphics::text(
    boxes$left + page$pad, boxes$top + page$pad, boxes$text, adj = c(0, 1), cex = cex, xpd = NA
  )
  invisible(x)
}

# Each box's lines: those of the `trunk`, any for those `excluded`, and the three of each arm.
flow_texts <- function(x) {
  words <- attr(x, "words")
  counts <- function(clusters, people) {
    said <- paste(
      format_number(c(clusters, people)),
      c("{Clusters}"[seq_along(clusters)], "{People}"[seq_along(people)])
    )
    fill_words(sub("^(.*) (.*)$", "\\2: \\1", said), words)
  }
  stage <- function(name, rows) {
    sums <- lapply(
      x[rows, intersect(paste0(c("clusters_", "people_"), name), names(x)), drop = FALSE], sum
    )
    counts(sums[[1L]], unlist(sums[-1L]))
  }
  assessed <- as.list(attr(x, "assessed"))
  excluded <- function(unit) assessed[[unit]] - sum(x[[paste0(unit, "_randomised")]])
  has <- length(assessed) > 0L
  list(
    trunk = c(
      if (has) list(c("Assessed for eligibility", counts(assessed$clusters, assessed$people))),
      list(c("Randomised", stage("randomised", TRUE)))
    ),
    excluded = if (has) c("Not randomised", counts(excluded("clusters"), excluded("people"))),
    arms = lapply(seq_len(nrow(x)), function(i) {
      reasons <- strsplit(as.character(x[["reasons"]][i]), "(?<=[0-9][)]); ", perl = TRUE)
      list(
        c(
          switch(
            x$arm[i], all = "Took part", `not known` = "Arm not known",
            paste("Allocated to", x$arm[i])
          ),
          stage("randomised", i)
        ),
        c("Lost or left out", stage("lost", i), sprintf("- %s", unlist(reasons))),
        c("Analysed", stage("analysed", i))
      )
    })
  )
}

# In inches from the top left of a figure so `wide`: the `boxes`, the `lines` and `arrows` between
# them, and whether their text `fits`.
lay_out_flow <- function(texts, wide, cex) {
  line <- graphics::par("csi") * cex
  pad <- 0.45 * line
  gap <- 1.4 * line
  boxes <- lines <- arrows <- NULL
  # Boxes side by side, which gives their bottom.
  add_row <- function(texts, left, width, top) {
    wrap <- function(text) {
      paste(vapply(text, fit_name, "", width - 2 * pad, cex, 4L), collapse = "\n")
    }
    text <- vapply(texts, wrap, "")
    bottom <- top + max(graphics::strheight(text, "inches", cex)) + 2.4 * pad
    boxes <<- rbind(boxes, data.frame(left, right = left + width, top, bottom, text))
    bottom
  }
  link <- function(...) arrows <<- rbind(arrows, cbind(...))
  middle <- wide / 2
  top <- add_row(texts$trunk[1L], 0.32 * wide, 0.36 * wide, 0.05)
  if (!is.null(texts$excluded)) {
    below <- add_row(list(texts$excluded), 0.62 * wide, 0.34 * wide, top + gap / 2)
    link(
      middle, c(top, (top + gap / 2 + below) / 2), c(middle, 0.62 * wide),
      c(below + gap / 2, (top + gap / 2 + below) / 2)
    )
    top <- add_row(texts$trunk[2L], 0.32 * wide, 0.36 * wide, below + gap / 2)
  }
  is_across <- length(texts$arms) > most_flow_columns
  grid <- if (is_across) texts$arms else lapply(1:3, function(i) lapply(texts$arms, `[[`, i))
  start <- if (is_across) gap + 0.05 else 0.05
  pitch <- (wide - 0.05 - start + gap * 0.7) / length(grid[[1L]])
  width <- min(pitch - gap * 0.7, 0.42 * wide)
  left <- start + pitch * (seq_along(grid[[1L]]) - 1) + (pitch - gap * 0.7 - width) / 2
  centres <- if (is_across) 0.05 else left + width / 2
  fork <- top + gap * 0.6
  lines <- list(
    c(middle, min(centres, middle)), c(top, fork), c(middle, max(centres, middle)), c(fork, fork)
  )
  from <- fork
  for (row in grid) {
    top <- from + gap * if (is_across) 0.4 else 0.8
    bottom <- add_row(row, left, width, top)
    level <- (top + bottom) / 2
    if (is_across) {
      link(c(0.05, left[1:2] + width), level, left, level)
      lines <- Map(c, lines, list(0.05, fork, 0.05, level))
    } else {
      link(centres, from, centres, top)
    }
    from <- bottom
  }
  fits <- graphics::strwidth(boxes$text, "inches", cex) <= boxes$right - boxes$left - pad
  is_whole <- !grepl("...", boxes$text, fixed = TRUE) | cex < 0.5
  list(boxes = boxes, lines = lines, arrows = arrows, pad = pad, fits = all(fits, is_whole))
}
