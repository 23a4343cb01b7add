# The calculator without a browser.

app_limits <- list(seconds = 60, clusters = 1000)

visit_with <- function(..., shape = "factorial") {
  texts <- list(...)
  type <- function(visit, id) with_text(visit, id, texts[[id]])
  Reduce(type, intersect(settling_order, names(texts)), new_visit(shape))
}

visit_of <- function(shape, typed) do.call(visit_with, c(typed, list(shape = shape)))

form_with <- function(...) form_of(visit_with(...))

# The `plan`, or the `problems` or `failure`, and any `notes`, in the page's words.
answer_to <- function(visit) {
  form <- form_of(visit)
  read <- read_form(form)
  answer <- read["problems"]
  if (length(read$problems) == 0L) answer <- solve_form(read$values, form, app_limits)
  reword <- function(texts) lapply(texts, fill_words, form_words(read$names))
  list(
    plan = answer$plan, problems = reword(answer$problems),
    failure = unlist(reword(answer$failure)), notes = unlist(reword(answer$notes))
  )
}

ask_app <- function(...) answer_to(visit_with(...))

after_step <- function(visit, event) step(visit, c(event, is_followed = TRUE))$visit

view_of <- function(visit, kind = "", id = "") step(visit, list(kind = kind, id = id), app_limits)

downloaded <- function(visit, id) {
  file <- tempfile()
  writeBin(view_of(visit, "download", id)$file$bytes, file)
  file
}

# An address, as a browser writes and reads it.
as_address <- function(link) {
  encode <- function(text) vapply(text, utils::URLencode, "", reserved = TRUE, repeated = TRUE)
  paste0("#", paste0(encode(names(link)), "=", encode(link), collapse = "&"))
}

link_in <- function(address) shiny::parseQueryString(sub("^#", "", address))

read_address <- function(address) read_link(link_in(address))

# Takes each named step in turn: a `shape`, a `paste` with bars between its cells and any cell's id
# before an @, a button to `press`, another event with its id, or an input's text.
take_steps <- function(..., visit = new_visit()) {
  steps <- list(...)
  for (i in seq_along(steps)) {
    text <- gsub("|", "\t", steps[[i]], fixed = TRUE)
    visit <- after_step(visit, switch(names(steps)[i],
      shape = ,
      add = ,
      drop = ,
      agree = ,
      reread = list(kind = names(steps)[i], id = text),
      paste = list(
        kind = "paste", id = if (grepl("@", text)) sub("@.*", "", text) else "cell-1-1",
        text = sub(".*@", "", text)
      ),
      press = list(kind = text),
      list(kind = "edit", id = names(steps)[i], text = text)
    ))
  }
  visit
}

# What the page says of a visit, outside its fields.
said_of <- function(visit) view_of(visit)$texts[c("changed", "examples", "unused", "kept")]

# The worked examples, typed in R.
worked_example <- function(outcome, ...) {
  effects <- if (outcome == "binary") {
    list(risks = c(neither = 0.45, x = 0.32, z = 0.35), measure = "odds ratio")
  } else {
    list(delta_x = 4, delta_z = 3, sd = 15)
  }
  usual <- c(effects, rho = 0.05, m_bar = 40, CV = 0.5, attrition = 0.1, estimand = "natural")
  do.call(h2x2_design, utils::modifyList(usual, list(...)))
}

two_claims <- c("cluster", "individual")

hostile_names <- list(
  name_x = "<img src=x onerror=\"window.hit=1\"> `r stop(1)` {z}",
  name_z = "\"); stop(\"run\"); (\" \\ **b** www.example.org",
  name_outcome = "=1+1;@SUM(A1)", name_clusters = "cl\u00ednicas", name_people = "+p $x$ [a](b)"
)

# What a script leaves behind, run as a user would.
run_script <- function(file) {
  made <- new.env(parent = globalenv())
  utils::capture.output(on_null_device(source(file, local = made)))
  made
}

odd_texts <- c(
  "", "0", "1", "-1", "2", "0.5", "30", "1e9", "0.999", "1e-9", "x", "5%", "1,200", "1.9"
)

random_pastes <- c(
  "0\t150\n10\t146\n20\t143", "old\tnew\n30%\t22%", "\tno\tyes\nb\t1.2\t1\na\t0.9\t0.8",
  "Arm\tRisk\ntraining\t0.2\nusual care\t0.3\nboth\t0.2", "\tp\tq\nr\t0.3\t\ns\t0.2\t0.1"
)

# A step that the page offers after this visit. With `odd`, half of what is typed is a slip.
random_step <- function(visit, odd = FALSE, must_type = FALSE) {
  form <- form_of(visit)
  ids <- setdiff(inputs_in_use(form), c("choose_pi_x", names(report_arguments)))
  kinds <- vapply(app_inputs[ids], `[[`, "", "kind")
  edit <- function(id, text) list(kind = "edit", id = id, text = text)
  chances <- c(
    shape = 3, choose = 6, type = 4, paste = if_table(form), undo = !is.null(visit$before)
  )
  switch(if (must_type) "type" else sample(names(chances), 1, prob = chances),
    shape = list(kind = "shape", id = sample(names(app_shapes), 1)),
    choose = {
      id <- sample(ids[kinds %in% c("radio", "select")], 1)
      edit(id, unname(sample(setdiff(app_inputs[[id]]$options, form[[id]]), 1)))
    },
    type = {
      typable <- ids[!kinds %in% c("radio", "select", "table", "comparisons")]
      is_slip <- odd && runif(1) < 0.5
      id <- sample(
        if (is_slip) typable else typable[grepl("^[0.]*[1-9][0-9.]*%?$", form[typable])], 1
      )
      edit(id, if (is_slip) sample(odd_texts, 1) else nudged(form[[id]]))
    },
    paste = list(kind = "paste", id = "cell-1-1", text = sample(random_pastes, 1)),
    undo = list(kind = "undo")
  )
}

# A number near the one in this text, and whole if that is.
nudged <- function(text) {
  number <- as.double(sub("%", "", text))
  near <- if (number > 1 && number %% 1 == 0) number + sample(2, 1) else signif(0.9 * number, 2)
  paste0(near, sub("[^%]*", "", text))
}
