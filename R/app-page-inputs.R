# The calculator's inputs, as HTML.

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
    hidden <- if (!any(ids %in% in_use)) NA
    if (title %in% folded_groups) {
      tags$details(
        class = "group", hidden = hidden,
        tags$summary(id = heading, texts[[heading]]), body
      )
    } else {
      tags$section(class = "group", hidden = hidden, tags$h2(id = heading, texts[[heading]]), body)
    }
  }
  tags$div(
    id = "inputs", unname(Map(group, app_groups, names(app_groups), seq_along(app_groups))),
    tags$p(step_button("reset", "Start again from the example"))
  )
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
      `aria-describedby` = paste(part(c("origin", "problem", "reading", "help")), collapse = " "),
      ...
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
    tags$label(
      `for` = if (!input$kind %in% c("radio", "table", "comparisons")) id,
      worded(tags$span, "label"), tags$span(id = part("origin"), class = "origin")
    ),
    switch(input$kind,
      select = control(tags$select, options(function(option, name) {
        worded(tags$option, name, value = option, selected = if (option == value) NA)
      })),
      radio = control(
        tags$div, role = "radiogroup",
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
  tags$div(
    tags$textarea(id = id, hidden = NA, autocomplete = "off", value, .noWS = "inside"),
    tags$div(
      id = paste0(id, "-controls"), role = "group", `aria-labelledby` = paste0(id, "-label"),
      `aria-describedby` = paste0(id, c("-problem", "-help"), collapse = " ")
    )
  )
}

# Their text is too long for half a line.
wide_inputs <- c(
  "name_event", "estimand", "size_model", "analysis", "analysis_binary", "analysis_count",
  "analysis_time", "rate_per"
)
