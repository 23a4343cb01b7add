# The calculator's page. It is plain HTML with one style sheet, so it needs nothing from elsewhere.

app_title <- "Plan a cluster trial"

app_page <- function(link, limits) {
  tags <- shiny::tags
  asset <- function(name) system.file("app", name, package = "H2x2Factorial", mustWork = TRUE)
  form <- form_of(link$visit)
  texts <- page_texts(form, form_words(read_form(form)$names))
  page <- shiny::tagList(
    tags$head(
      tags$title(app_title),
      tags$meta(name = "viewport", content = "width=device-width, initial-scale=1"),
      tags$link(rel = "icon", href = "data:,"),
      shiny::includeCSS(asset("app.css"))
    ),
    tags$header(tags$h1(app_title), link_notice(link, texts)),
    tags$main(
      page_shapes(is_open = length(link$visit$typed) == 0L), page_banner(),
      page_form(form, texts), page_results(texts), page_changes()
    ),
    page_footer(limits),
    shiny::includeScript(asset("grids.js")), shiny::includeScript(asset("app.js"))
  )
  structure(page, lang = "en")
}

page_shapes <- function(is_open) {
  tags <- shiny::tags
  card <- function(shape, id) {
    tags$label(
      tags$input(type = "radio", name = "shape", value = id, autocomplete = "off"),
      shape_picture(shape$picture), tags$span(shape$label)
    )
  }
  tags$details(
    id = "shapes", open = if (is_open) NA,
    tags$summary(
      tags$span(id = "shape-label", "What kind of trial?"), tags$span(id = "shape-name")
    ),
    tags$div(
      id = "shape", role = "radiogroup", `aria-labelledby` = "shape-label",
      unname(Map(card, app_shapes, names(app_shapes)))
    ),
    tags$p(
      class = "help", "A row is a group of clusters, a colour its treatment, and a dot a second",
      "treatment within them. The outcome is chosen below."
    )
  )
}

# app.js sends the `kind` of step, with its `id`.
step_button <- function(kind, label, id = NULL) {
  shiny::tags$button(
    id = paste(c(kind, id), collapse = "-"), type = "button", class = "small", `data-kind` = kind,
    `data-id` = id, label
  )
}

page_banner <- function() {
  tags <- shiny::tags
  tags$div(
    id = "banner",
    shiny::uiOutput("answer", role = "status"),
    tags$p(id = "closed", role = "alert", hidden = NA, "Disconnected. Reload the page."),
    tags$p(class = "aside", tags$span(id = "examples"), step_button("keep", "Keep them")),
    tags$p(id = "unused", class = "aside", role = "status"),
    tags$a(id = "skip", href = "#results", "Go to the plot and the protocol text")
  )
}

# What the last step did besides, and other ways to read a paste.
page_changes <- function() {
  tags <- shiny::tags
  tags$div(
    id = "changes", hidden = NA, tags$p(id = "changed", role = "alert"),
    step_button("undo", "Undo"),
    tags$span(
      id = "reread", step_button("reread", "First column is names", "names"),
      step_button("reread", "First row is names", "header"),
      step_button("reread", "Swap rows and columns", "turned")
    ),
    tags$button(id = "dismiss", type = "button", class = "small", "Close")
  )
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
    tags$details(id = "protocol", tags$summary("Text for the protocol"), shiny::uiOutput("report"))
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
