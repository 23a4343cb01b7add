# The calculator's page. It is plain HTML with one style sheet, so it needs nothing from elsewhere.

app_title <- "Plan a factorial cluster trial"

app_page <- function(link, limits) {
  tags <- shiny::tags
  asset <- function(name) system.file("app", name, package = "H2x2Factorial", mustWork = TRUE)
  texts <- page_texts(link$form, form_words(read_form(link$form)$names))
  page <- shiny::tagList(
    tags$head(
      tags$title(app_title),
      tags$meta(name = "viewport", content = "width=device-width, initial-scale=1"),
      tags$link(rel = "icon", href = "data:,"),
      shiny::includeCSS(asset("app.css"))
    ),
    tags$header(
      tags$h1(app_title),
      tags$p(
        "One treatment is randomised by cluster, and the other by person within it.",
        if (identical(link$form, example_form)) "The page opens on an invented example."
      ),
      link_notice(link, texts)
    ),
    tags$main(
      tags$div(
        id = "banner",
        shiny::uiOutput("answer", role = "status"),
        tags$p(id = "cleared", role = "alert", hidden = NA),
        tags$p(id = "closed", role = "alert", hidden = NA, "Disconnected. Reload the page."),
        tags$a(id = "skip", href = "#results", "Go to the plot and the protocol text")
      ),
      page_form(link$form, texts), page_results(texts)
    ),
    page_footer(limits),
    shiny::includeScript(asset("grids.js")), shiny::includeScript(asset("app.js"))
  )
  structure(page, lang = "en")
}

link_notice <- function(link, texts) {
  listed <- function(lead, ids) if (length(ids) > 0L) paste0(lead, format_some(ids), ".")
  found <- c(
    listed("This page could not use these parts of the link: ", format_elements(link$ignored)),
    listed(
      "The link may be cut short. These inputs have the example's values: ",
      unlist(texts[sprintf("%s-label", link$absent)])
    )
  )
  if (length(found) > 0L) shiny::tags$p(id = "notice", class = "caution", sentences(found))
}

# The text of every heading, label, help line and option, by the id of its element.
page_texts <- function(form, words) {
  texts <- Map(input = app_inputs, id = names(app_inputs), function(input, id) {
    help <- if (is.function(input$help)) input$help(form) else input$help
    parts <- c("label", "help", sprintf("option-%d", seq_along(input$options)))
    stats::setNames(c(input$label, help, names(input$options)), paste0(id, "-", parts))
  })
  headings <- stats::setNames(names(app_groups), paste0("group-", seq_along(app_groups)))
  scale <- if (if_count(form)) "spread of rates" else "ICC"
  is_crowded <- count_claims(form) > most_claims_with_scenarios
  plot <- c(`plot-heading` = if (is_crowded) "Power" else paste("With a low and a high", scale))
  as.list(fill_words(c(unlist(unname(texts)), headings, plot), words))
}

page_form <- function(form, texts) {
  tags <- shiny::tags
  in_use <- inputs_in_use(form)
  group <- function(inputs, title, position) {
    ids <- names(inputs)
    heading <- paste0("group-", position)
    body <- tags$div(class = "fields", lapply(ids, function(id) {
      list(
        page_field(id, form[[id]], texts, id %in% in_use),
        if (id == "own_schedule") shiny::uiOutput("diagram")
      )
    }))
    used <- intersect(ids, in_use)
    hidden <- if (length(used) == 0L) NA
    if (title %in% folded_groups) {
      tags$details(
        class = "group", hidden = hidden, open = if (!identical(form[used], example_form[used])) NA,
        tags$summary(id = heading, texts[[heading]]), body
      )
    } else {
      tags$section(class = "group", hidden = hidden, tags$h2(id = heading, texts[[heading]]), body)
    }
  }
  tags$div(id = "inputs", unname(Map(group, app_groups, names(app_groups), seq_along(app_groups))))
}

page_field <- function(id, value, texts, is_in_use) {
  tags <- shiny::tags
  input <- app_inputs[[id]]
  part <- function(name) paste0(id, "-", name)
  worded <- function(tag, name, ...) tag(id = part(name), texts[[part(name)]], ...)
  # A browser that restored an earlier visit's values would overrule the link.
  control <- function(tag, ...) {
    tag(
      id = id, autocomplete = "off", `aria-labelledby` = part("label"),
      `aria-describedby` = paste(part(c("problem", "reading", "help")), collapse = " "), ...
    )
  }
  options <- function(make) {
    unname(Map(make, input$options, paste0("option-", seq_along(input$options))))
  }
  tags$div(
    id = part("field"), hidden = if (!is_in_use) NA,
    class = paste(
      "field", if (input$kind %in% c("radio", long_kinds) || id %in% wide_inputs) "wide"
    ),
    `data-cleared-by` = if (!is.null(input$cleared_by)) paste(input$cleared_by, collapse = " "),
    worded(
      tags$label, "label", `for` = if (!input$kind %in% c("radio", "table", "comparisons")) id
    ),
    switch(input$kind,
      select = control(tags$select, options(function(option, name) {
        worded(tags$option, name, value = option, selected = if (option == value) NA)
      })),
      radio = control(
        tags$div, class = "shiny-input-radiogroup", role = "radiogroup",
        options(function(option, name) {
          tags$label(
            tags$input(
              type = "radio", name = id, value = option, autocomplete = "off",
              checked = if (option == value) NA
            ),
            worded(tags$span, name)
          )
        })
      ),
      schedule = ,
      sizes = control(tags$textarea, rows = 6L, value, .noWS = "inside"),
      table = ,
      comparisons = page_grid(id, value),
      control(tags$input, type = "text", value = value)
    ),
    tags$div(
      tags$p(id = part("problem"), class = "problem"),
      tags$p(id = part("reading"), class = "reading"), worded(tags$p, "help", class = "help")
    )
  )
}

# grids.js draws the controls, and keeps their text in the hidden area.
page_grid <- function(id, value) {
  tags <- shiny::tags
  examples <- if (id == "table") stats::setNames(
    example_tables, paste0("data-", names(example_tables))
  )
  tags$div(
    do.call(
      tags$textarea,
      c(list(id = id, hidden = NA, autocomplete = "off", value, .noWS = "inside"), examples)
    ),
    tags$div(
      id = paste0(id, "-controls"), role = "group", `aria-labelledby` = paste0(id, "-label"),
      `aria-describedby` = paste0(id, c("-problem", "-help"), collapse = " ")
    )
  )
}

# Their text is too long for half a line.
wide_inputs <- c("claims", "name_event", "estimand", "size_model", "analysis", "analysis_binary")

page_results <- function(texts) {
  tags <- shiny::tags
  download <- function(id, label) shiny::downloadLink(id, label, class = "button")
  tags$div(
    id = "results", tabindex = "-1",
    shiny::uiOutput("details"),
    tags$h2(id = "plot-heading", texts$`plot-heading`),
    shiny::plotOutput("plot", height = "340px"),
    shiny::uiOutput("key"),
    tags$h2("Check"),
    shiny::actionButton("simulate", "Check by simulation", class = "button"),
    tags$label(id = "progress", hidden = NA, tags$progress(), tags$span()),
    shiny::uiOutput("simulation", role = "status"),
    tags$h2("Download"),
    tags$p(
      class = "downloads",
      download("document", if (can_write_word()) "Report for Word" else "Report as Markdown"),
      download("csv", "Plan as CSV"), download("script", "R script")
    ),
    tags$p(class = "help", "To share this design, copy the address of the page."),
    tags$h2("For the protocol"),
    shiny::uiOutput("report")
  )
}

page_footer <- function(limits) {
  shiny::tags$footer(paste0(
    "H2x2Factorial ", package_release(), ". This page allows ", format_number(limits$seconds),
    " seconds for a calculation, ", format_number(limits$clusters), " clusters in a simulation, ",
    most_characters("name"), " characters in a field and ",
    format_number(most_characters("sizes")), " in a list, table or schedule."
  ))
}
