# The calculator's three files.

# Text that is taken from the page leaves the page's marks behind.
draft_note <- function(examples) {
  sprintf("**Draft.** %s", escape_markdown(examples))
}

# A file's `name` and `bytes`, or NULL if there is no answer to put in one.
download_file <- function(id, work, limits) {
  as_file <- function(name, lines) {
    list(name = name, bytes = charToRaw(paste0(as_utf8(lines), "\n", collapse = "")))
  }
  report <- c("# Sample size", draft_note(work$examples), work$report$value)
  switch(if (is.null(work$plan)) "" else id,
    csv = as_file("plan.csv", plan_as_csv(work$plan, work$names, work$examples)),
    script = as_file("plan.R", write_script(c(
      work$answer$steps, if (!is.null(work$simulation$nsim)) simulation_steps(work$simulation$nsim),
      report_step(work$names)
    ), work$names, work$examples)),
    document = if (!is.null(work$report$error)) {
      NULL
    } else if (can_write_word()) {
      list(name = "sample-size.docx", bytes = word_report(report, report_figures(work, limits)))
    } else {
      as_file("sample-size.html", html_document(report, report_figures(work, limits)))
    }
  )
}

can_write_word <- function() {
  requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available()
}

# The bytes of each figure that can be drawn, by its caption.
report_figures <- function(work, limits) {
  drawn <- function(drawing) attempt(as_png(drawing, c(1300, 800), 200), limits)$value
  Filter(length, list(
    `The schedule.` = if (!is.null(ask(work$plan, "picture"))) {
      drawn(draw_app_schedule(work$plan, work$words))
    },
    `Power for each claim and scenario.` = drawn(
      draw_power_picture(power_picture(work$plan, work$words))
    )
  ))
}

# The text goes to pandoc alone. knitr, which could run code, never sees it.
word_report <- function(report, figures) {
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  files <- sprintf("figure%d.png", seq_along(figures))
  Map(writeBin, figures, file.path(folder, files))
  text <- as_utf8(c(report, sprintf("![%s](%s){width=6in}", names(figures), files)))
  writeLines(text, file.path(folder, "report.md"), "\n\n", useBytes = TRUE)
  rmarkdown::pandoc_convert("report.md", "docx", "markdown", "report.docx", wd = folder)
  read_bytes(file.path(folder, "report.docx"))
}

# Lines of UTF-8 in any locale, which write.csv() cannot promise.
plan_as_csv <- function(plan, names, note) {
  named <- stats::setNames(lapply(names, as_inert_cell), sub("^name", "name_of", names(names)))
  columns <- c(as.list(plan), named, own_draft = as_inert_cell(note))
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
