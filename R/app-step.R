# The calculator, as one function with no server in it.

# For whatever runs R: a function that takes a visitor's events in turn, and gives each one's view.
start_visit <- function(limits, show) {
  visit <- new_visit()
  function(event) {
    view <- step(visit, event, limits, show)
    visit <<- view$visit
    view[names(view) != "visit"]
  }
}

# What the page shows after an `event`, with the `visit` for the next step. `show(text, done)` hears
# how far long work has come, and ends it by returning FALSE. An event that `is_followed` by another
# gets no answer of its own.
step <- function(visit, event, limits = list(seconds = 5, clusters = 1000),
                 show = function(text, done) NULL) {
  on.exit(session$watcher <- NULL)
  session$watcher <- watcher(show, "Calculating")
  event <- read_event(event)
  work <- visit$work
  visit <- replace(after_event(visit, event), "work", list(work))
  form <- form_of(visit)
  link <- write_link(visit, form)
  if (event$is_followed && !event$kind %in% c("simulate", "download")) {
    return(list(visit = visit, link = link))
  }
  read <- read_form(form)
  work <- worked_out(work, read, form, event, limits, show)
  work$examples <- fill_words(as.character(example_note(visit, form)), work$words)
  visit$work <- work
  c(
    list(visit = visit, link = link),
    utils::modifyList(form_view(visit, form, read, work), results_view(visit, form, work, limits)),
    list(footer = limits_note(limits)),
    list(file = if (event$kind == "download") download_file(event$id, work, limits))
  )
}

watcher <- function(show, text) {
  function(done) {
    if (isFALSE(show(text, done))) stop(errorCondition("You stopped this.", class = "h2x2_stopped"))
  }
}

# An event comes from the client, which can put anything in it.
read_event <- function(event) {
  part <- function(name) if (is.list(event)) event[[name]]
  text <- function(name) if (is_one_text(part(name))) as_utf8(part(name)) else ""
  within <- function(name, ends) {
    if (is.numeric(part(name))) min(max(part(name), ends[1L], na.rm = TRUE), ends[2L])
  }
  list(
    kind = text("kind"), id = text("id"), text = text("text"), link = part("link"),
    is_followed = isTRUE(part("is_followed")),
    canvas = c(within("width", c(280, 1200)), within("zoom", c(1, 3)))
  )
}

# The results, each made again only if what it comes from has changed. So a new name keeps the plan
# and its simulation.
worked_out <- function(old, read, form, event, limits, show) {
  work <- list(names = read$names, words = form_words(read$names))
  renew <- function(name, sources, value) {
    work$sources[[name]] <<- sources
    work[name] <<- list(if (identical(old$sources[[name]], sources)) old[[name]] else value)
  }
  inputs <- read[c("values", "problems")]
  renew("answer", inputs, {
    if (length(read$problems) > 0L) read["problems"] else solve_form(read$values, form, limits)
  })
  renew("diagram", list(inputs, work$words), schedule_diagram(read, work$words, limits))
  if (is.null(work$answer$plan)) {
    return(work)
  }
  renew("simulation", inputs, NULL)
  if (event$kind == "simulate") work$simulation <- simulate_form(work$answer$plan, limits, show)
  work$plan <- if (is.null(work$simulation$plan)) work$answer$plan else work$simulation$plan
  shown <- work[c("plan", "names")]
  renew("report", shown, attempt(run_steps(report_step(read$names), work$plan), limits))
  if (length(event$canvas) == 2L) {
    renew("curves", shown, attempt(power_picture(work$plan, work$words), limits))
    renew("plot", list(shown, event$canvas), {
      picture <- work$curves$value
      if (is.null(picture)) work$curves else attempt(power_image(picture, event$canvas), limits)
    })
  }
  work
}

results_view <- function(visit, form, work, limits) {
  say <- function(text) fill_words(as.character(text), work$words)
  failure <- function(result) if (!is.null(result$error)) say(in_page_words(result$error, form))
  escaped_words <- form_words(work$names, check_label)
  as_html <- function(blocks) markdown_html(fill_words(blocks, escaped_words, escape_markdown))
  answer <- work$answer
  view <- list(solved = !is.null(answer$plan), diagram = work$diagram)
  if (!view$solved) {
    id <- names(answer$problems)[1L]
    lead <- if (is.null(id)) c("No answer.", say(answer$failure)) else "No answer yet. Check"
    return(c(view, list(culprit = id, texts = list(unanswered = sentences(lead)))))
  }
  rows <- planned_rows(work$plan)
  report <- as.character(work$report$value)
  c(view, list(
    shared_link = write_link(visit, form, in_use = TRUE), plot = work$plot$value,
    notes = as.list(say(answer$notes)),
    html = list(
      headline = as_html(answer_sentence(planned_rows(answer$plan), unsaid = TRUE)),
      powers = as_html(answer_details(rows)), cautions = markdown_html(cautions_in(c(report, ""))),
      simulated = if (!is.null(work$simulation$plan)) {
        as_html(c(report_simulation(rows), simulation_note(work$simulation, limits)))
      },
      draft = markdown_html(draft_note(work$examples)), report = markdown_html(report)
    ),
    texts = list(
      unplotted = failure(work$plot), unsimulated = failure(work$simulation),
      unreported = failure(work$report), `plot-heading` = plot_heading(form),
      document = if (can_write_word()) "Report for Word" else "Report as HTML"
    )
  ))
}

limits_note <- function(limits) {
  paste0(
    "H2x2Factorial ", package_release(), ". This page allows ", format_number(limits$seconds),
    " seconds for a calculation, ", format_number(limits$clusters), " clusters in a simulation, ",
    most_characters("name"), " characters in a field and ",
    format_number(most_characters("sizes")), " in a list, table or schedule."
  )
}
