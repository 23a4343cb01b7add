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

# A list for each of the headings in key_entries(), and one for the marks.
power_key <- function(entries) {
  is_mark <- !is.na(entries$pch) | entries$lwd < 2
  is_heading <- entries$font == 2L
  opens <- is_heading & !c(FALSE, utils::head(is_heading, -1L))
  sections <- split(seq_along(is_mark), ifelse(is_mark, Inf, cumsum(opens)))
  lapply(unname(sections), function(lines) {
    page_key(lapply(lines, function(i) line_sample(entries[i, ])), entries$text[lines])
  })
}

# NULL for a heading.
line_sample <- function(entry) {
  if (entry$font == 2L) {
    return(NULL)
  }
  colour <- grDevices::rgb(t(grDevices::col2rgb(entry$col)), maxColorValue = 255)
  dashes <- if (entry$lty != "solid") 2L * strtoi(strsplit(entry$lty, "")[[1L]], 16L)
  shiny::tags$svg(width = 32, height = 16, `aria-hidden` = "true", if (is.na(entry$pch)) {
    shiny::tag("path", list(
      d = "M0 8h32", stroke = colour, `stroke-width` = entry$lwd,
      `stroke-dasharray` = paste(c(dashes, if (is.null(dashes)) "none"), collapse = " ")
    ))
  } else if (entry$pch == 19L) {
    shiny::tag("circle", list(cx = 16, cy = 8, r = 4, fill = colour))
  } else {
    shiny::tag("path", list(d = "M16 2l6 6-6 6-6-6z", stroke = colour, fill = "none"))
  })
}

page_key <- function(samples, texts) {
  item <- function(sample, text) {
    shiny::tags$li(class = if (is.null(sample)) "heading", sample, shiny::tags$span(text))
  }
  shiny::tags$ul(class = "key", unname(Map(item, samples, texts)))
}

# Rows of coloured boxes. `fills` and any `marks` have an element for each row.
page_tiles <- function(fills, marks = "", ...) {
  tile <- function(fill, mark) shiny::tags$span(style = paste0("background:", fill), mark)
  line <- function(fills, marks) shiny::tags$span(unname(Map(tile, fills, marks)))
  shiny::tags$span(class = "tiles", ..., unname(Map(line, fills, marks)))
}

schedule_diagram <- function(design, words) {
  row <- take_rows(read_design(design, "design"), 1L)
  schedule <- schedule_of(row)
  colours <- schedule_colours(row, words)
  fills <- split(or_else(colours$fills[schedule + 2], "white"), row(schedule))
  shiny::tagList(
    page_tiles(
      fills, role = "img", `aria-label` = "The schedule. The protocol text has it as a table."
    ),
    page_key(lapply(colours$key$fill, page_tiles), colours$key$legend),
    shiny::tags$p(class = "help", "Rows are sequences, and columns are periods.")
  )
}
