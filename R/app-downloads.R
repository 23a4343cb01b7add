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
  report <- paste(c(draft_note(work$examples), work$report$value), collapse = "\n\n")
  switch(if (is.null(work$plan)) "" else id,
    csv = as_file("plan.csv", plan_as_csv(work$plan, work$names, work$examples)),
    script = as_file("plan.R", write_script(c(
      work$answer$steps, if (!is.null(work$simulation$nsim)) simulation_steps(work$simulation$nsim),
      report_step(work$names)
    ), work$names, work$examples)),
    document = if (!is.null(work$report$error)) {
      NULL
    } else if (can_write_word()) {
      list(name = "sample-size.docx", bytes = word_report(report, work$plan, work$words, limits))
    } else {
      as_file("sample-size.md", report)
    }
  )
}

can_write_word <- function() {
  requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available()
}

# The text goes to pandoc alone. knitr, which could run code, never sees it.
word_report <- function(report, plan, words, limits) {
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  figure <- function(name, caption, draw) {
    drawn <- attempt(as_png(draw(plan, words), c(1300, 800), 200), limits)$value
    writeBin(as.raw(drawn), file.path(folder, name))
    if (!is.null(drawn)) paste0("![", caption, "](", name, "){width=6in}")
  }
  figures <- c(
    if (!is.null(ask(plan, "picture"))) figure("schedule.png", "The schedule.", draw_app_schedule),
    figure("power.png", "Power for each claim and scenario.", function(plan, words) {
      draw_power_picture(power_picture(plan, words))
    })
  )
  source <- file.path(folder, "report.md")
  writeLines(as_utf8(c("# Sample size", report, figures)), source, "\n\n", useBytes = TRUE)
  rmarkdown::pandoc_convert(source, "docx", "markdown", "report.docx", wd = folder)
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
