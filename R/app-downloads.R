# The calculator's three files.

offer_downloads <- function(output, state, limits) {
  # A file leaves the page's marks behind.
  examples <- function(words) fill_words(as.character(example_note(state$visit())), words)
  document <- if (can_write_word()) "sample-size.docx" else "sample-size.md"
  output$document <- shiny::downloadHandler(document, function(file) {
    draft <- sprintf("**Draft.** %s", escape_markdown(examples(state$words())))
    report <- paste(c(draft, state$value_of(state$report())), collapse = "\n\n")
    if (can_write_word()) {
      write_word(report, state$plan(), state$words(), file, limits)
    } else {
      write_utf8(report, file)
    }
  })
  output$csv <- shiny::downloadHandler("plan.csv", function(file) {
    write_utf8(plan_as_csv(state$plan(), state$read()$names), file)
  })
  output$script <- shiny::downloadHandler("plan.R", function(file) {
    nsim <- state$simulation()$nsim
    write_utf8(file = file, write_script(c(
      state$answer()$steps, if (!is.null(nsim)) simulation_steps(nsim),
      report_step(state$read()$names)
    ), state$read()$names, examples(list())))
  })
}

write_utf8 <- function(lines, file) {
  writeLines(as_utf8(lines), file, useBytes = TRUE)
}

can_write_word <- function() {
  requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available()
}

# The text goes to pandoc alone. knitr, which could run code, never sees it.
write_word <- function(report, plan, words, file, limits) {
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  figure <- function(name, caption, draw) {
    grDevices::png(file.path(folder, name), 6.5, 4, "in", res = 200)
    drawn <- attempt(draw(plan, words), limits)
    grDevices::dev.off()
    if (is.null(drawn$error)) paste0("![", caption, "](", name, "){width=6in}")
  }
  figures <- c(
    if (!is.null(ask(plan, "picture"))) figure("schedule.png", "The schedule.", draw_app_schedule),
    figure("power.png", "Power for each claim and scenario.", function(plan, words) {
      draw_power_picture(power_picture(plan, words))
    })
  )
  source <- file.path(folder, "report.md")
  write_utf8(paste(c("# Sample size", report, figures), collapse = "\n\n"), source)
  rmarkdown::pandoc_convert(source, "docx", "markdown", "report.docx", wd = folder)
  file.copy(file.path(folder, "report.docx"), file, overwrite = TRUE)
}

# Lines of UTF-8 in any locale, which write.csv() cannot promise.
plan_as_csv <- function(plan, names) {
  named <- stats::setNames(lapply(names, as_inert_cell), sub("^name", "name_of", names(names)))
  columns <- c(as.list(plan), named)
  cells <- lapply(unname(columns), function(x) {
    text <- if (is.character(x)) paste0("\"", gsub("\"", "\"\"", x, fixed = TRUE), "\"") else x
    # as.character() would follow options(OutDec).
    ifelse(is.na(x), "", if (is.numeric(x)) format_elements(x) else as.character(text))
  })
  lines <- do.call(paste, c(cells, sep = ","))
  # Excel reads UTF-8 only after a byte-order mark.
  mark <- if (any(grepl("[^\\x01-\\x7F]", lines, perl = TRUE, useBytes = TRUE))) "\ufeff"
  c(paste0(mark, paste(names(columns), collapse = ",")), lines)
}
