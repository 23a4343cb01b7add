# Keeps the page in step with its inputs.

serve_app <- function(input, output, session, limits) {
  visit <- shiny::reactiveVal(read_link(shiny::isolate(session$clientData$url_search))$visit)
  seen <- shiny::reactiveVal(0)
  # The client numbers its steps, and sends each again until it hears that that was `seen`.
  shiny::observeEvent(input$steps, priority = 4, {
    for (step in if (is.list(input$steps)) utils::head(input$steps$unseen, 100L)) {
      number <- if (is.list(step) && is.numeric(step$number)) step$number[1L]
      if (isTRUE(number > seen())) {
        seen(number)
        visit(after_event(visit(), step))
      }
    }
  })
  state <- app_state(visit, input, limits)
  shiny::observe(priority = 1, {
    shiny::updateQueryString(write_link(visit()), "replace", session)
    session$sendCustomMessage("form", c(
      page_view(visit(), state$read(), state$words()),
      list(
        seen = seen(), problems = lapply(state$answer()$problems, state$reword),
        solved = !is.null(state$answer()$plan)
      )
    ))
  })
  show_answer(output, state)
  show_evidence(output, state, limits)
  offer_downloads(output, state, limits)
}

# Reactive values, and functions that word text for the page.
app_state <- function(visit, input, limits) {
  form <- shiny::reactive(form_of(visit()))
  read <- shiny::reactive(read_form(form()))
  words <- shiny::reactive(form_words(read()$names))
  # This changes only with the numbers, so a new name keeps the plan and its simulation.
  values <- shiny::reactiveVal()
  simulation <- shiny::reactiveVal()
  shiny::observe(priority = 3, values(if (length(read()$problems) == 0L) read()$values))
  shiny::observeEvent(values(), simulation(NULL), ignoreNULL = FALSE, priority = 2)
  solution <- shiny::reactive(solve_form(values(), shiny::isolate(form()), limits))
  answer <- shiny::reactive(if (length(read()$problems) > 0L) read()["problems"] else solution())
  shiny::observeEvent(input$simulate, priority = 1, {
    plan <- shiny::req(answer()$plan)
    send <- function(...) shiny::getDefaultReactiveDomain()$sendCustomMessage("progress", list(...))
    on.exit(send(text = ""))
    simulation(simulate_form(plan, limits, function(nsim, done) {
      send(text = paste("Simulating", format_number(nsim), "trials"), done = done)
    }))
  })
  plan <- shiny::reactive({
    if (is.null(simulation()$plan)) shiny::req(answer()$plan) else simulation()$plan
  })
  report <- shiny::reactive({
    step <- report_step(read()$names)
    current <- plan()
    attempt(run_steps(step, current), limits)
  })
  reword <- function(text) {
    fill_words(if (is.character(text)) text else in_page_words(text, form()), words())
  }
  list(
    visit = visit, read = read, words = words, answer = answer, simulation = simulation,
    plan = plan,
    report = report, reword = reword,
    value_of = function(result) {
      if (!is.null(result$error)) shiny::validate(reword(result$error))
      result$value
    },
    as_html = function(blocks) {
      markdown_html(fill_words(blocks, form_words(read()$names, check_label), escape_markdown))
    }
  )
}

# Tables only: other extensions would turn a typed name into a link.
markdown_html <- function(blocks) {
  shiny::markdown(paste(blocks, collapse = "\n\n"), extensions = "table")
}

show_answer <- function(output, state) {
  tags <- shiny::tags
  output$answer <- shiny::renderUI({
    answer <- state$answer()
    if (!is.null(answer$plan)) {
      state$as_html(answer_sentence(planned_rows(answer$plan)))
    } else if (!is.null(answer$failure)) {
      tags$p(class = "unanswered", "No answer.", state$reword(answer$failure))
    } else {
      id <- names(answer$problems)[1L]
      label <- fill_words(app_inputs[[id]]$label, state$words())
      tags$p(class = "unanswered", "No answer yet. Check", tags$a(href = paste0("#", id), label))
    }
  })
  output$details <- shiny::renderUI({
    notes <- state$answer()$notes
    cautions <- cautions_in(as.character(c(state$report()$value, "")))
    shiny::tagList(
      state$as_html(answer_details(planned_rows(state$plan()))),
      lapply(unname(notes), function(note) tags$p(class = "caution", state$reword(note))),
      if (length(cautions) > 0L) tags$div(class = "caution", markdown_html(cautions))
    )
  })
}

show_evidence <- function(output, state, limits) {
  picture <- shiny::reactive({
    plan <- state$plan()
    words <- state$words()
    attempt(power_picture(plan, words), limits)
  })
  output$plot <- shiny::renderPlot(
    res = 96, execOnResize = TRUE,
    alt = "Power curves for each claim and scenario. The protocol text has a table of the figures.",
    draw_power_picture(replace(state$value_of(picture()), "key", list(NULL)))
  )
  output$key <- shiny::renderUI(power_key(shiny::req(picture()$value)$key))
  output$diagram <- shiny::renderUI({
    values <- state$read()$values
    shiny::req(!is.null(values[["schedule"]]), length(state$read()$problems) == 0L)
    design <- attempt(run_steps(list(trial = design_call(values))), limits)$value
    schedule_diagram(shiny::req(design), state$words())
  })
  output$simulation <- shiny::renderUI({
    simulation <- state$simulation()
    if (!is.null(simulation$plan)) {
      rows <- planned_rows(simulation$plan)
      state$as_html(c(report_simulation(rows), simulation_note(simulation$nsim, limits)))
    } else if (!is.null(simulation$error)) {
      shiny::tags$p(class = "caution", state$reword(simulation$error))
    } else {
      shiny::tags$p(class = "help", "The formula is approximate. This runs the trial many times.")
    }
  })
  output$report <- shiny::renderUI(markdown_html(state$value_of(state$report())))
  # Shiny would not notice their folds being opened.
  shiny::outputOptions(output, "report", suspendWhenHidden = FALSE)
  shiny::outputOptions(output, "diagram", suspendWhenHidden = FALSE)
}
