# The calculator's pictures. On the page a key is text, which wraps where a drawn one would shrink.

# With more, and a line for their family, three scenarios would pass the limit on lines.
most_claims_with_scenarios <- 3L

power_picture <- function(plan, words) {
  is_crowded <- length(unique(plan$test)) > most_claims_with_scenarios
  if (is_crowded) plan <- plan[plan$label == planned_label, ]
  curves <- plan_curves(hold_sides(read_plan(plan, "plan")), "power", NULL, NULL)
  is_planned <- curves$rows$.scenario[!duplicated(curves$scenario)] == 1L
  # These follow the ICC.
  curves$inputs[c("rho_subcluster", "rho_upper")] <- NULL
  mark <- if (has_uncertain_icc(curves$rows)[1L]) " (planned, and uncertain)" else " (planned)"
  for (name in intersect(c("rho", "cv_rate"), names(curves$inputs))) {
    curves$inputs[[name]] <- paste0(curves$inputs[[name]], ifelse(is_planned, mark, ""))
  }
  curves$label <- fill_words(in_own_nouns(curves$label), words)
  picture <- plan_picture(curves, c(cluster = words$x, individual = words$z))
  picture$key$text[picture$key$pch %in% 19L] <- "The answer"
  picture
}

draw_power_picture <- function(picture) {
  graphics::par(mar = c(4, 3.6, 1, 1), mgp = c(2.5, 0.7, 0))
  draw_picture(picture, list(main = "", xlab = picture$curves$label, ylab = picture$curves$y_label))
  invisible(TRUE)
}

draw_app_schedule <- function(design, words) {
  graphics::par(mar = c(5.2, 4, 0.5, 0.5), mgp = c(2.8, 1, 0), cex = 0.85)
  plot.h2x2_design(design, main = "", cluster_treatment = words$x, individual_treatment = words$z)
  invisible(TRUE)
}

plot_heading <- function(form) {
  scale <- if (if_count(form)) "spread of rates" else "ICC"
  is_crowded <- count_claims(form) > most_claims_with_scenarios
  if (is_crowded) "Power" else paste("With a low and a high", scale)
}

read_bytes <- function(file) {
  readBin(file, "raw", file.size(file))
}

# The bytes of what `drawing` draws.
as_png <- function(drawing, pixels, per_inch) {
  file <- tempfile()
  on.exit(unlink(file))
  grDevices::png(file, pixels[1L], pixels[2L], res = per_inch)
  tryCatch(drawing, finally = grDevices::dev.off())
  read_bytes(file)
}

# For a `canvas` of some width and zoom. The page draws the `key`.
power_image <- function(picture, canvas) {
  key <- picture$key
  key$col <- grDevices::rgb(t(grDevices::col2rgb(key$col)), maxColorValue = 255)
  picture$key <- NULL
  list(
    bytes = as_png(draw_power_picture(picture), c(canvas[1L], 340) * canvas[2L], 96 * canvas[2L]),
    key = lapply(seq_along(key$text), function(i) take_rows(as.list(key), i))
  )
}

# The colours of its `rows`, and their `key`. NULL without a schedule that can be read.
schedule_diagram <- function(read, words, limits) {
  is_read <- !is.null(read$values[["schedule"]]) && length(read$problems) == 0L
  design <- if (is_read) attempt(run_steps(list(trial = design_call(read$values))), limits)$value
  if (is.null(design)) {
    return(NULL)
  }
  row <- take_rows(read_design(design, "design"), 1L)
  schedule <- schedule_of(row)
  colours <- schedule_colours(row, words)
  list(
    rows = as_rows(array(or_else(colours$fills[schedule + 2], "white"), dim(schedule))),
    key = as_rows(cbind(colours$key$fill, colours$key$legend))
  )
}
