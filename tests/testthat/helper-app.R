# The calculator without a browser.

app_limits <- list(seconds = 60, clusters = 1000)

form_with <- function(...) utils::modifyList(example_form, list(...))

# The `plan`, or the `problems` or `failure` in the page's words.
ask_app <- function(..., limits = app_limits) {
  form <- form_with(...)
  read <- read_form(form)
  answer <- read["problems"]
  if (length(read$problems) == 0L) answer <- solve_form(read$values, form, limits)
  reword <- function(texts) lapply(texts, in_page_words, form, form_words(read$names))
  list(
    plan = answer$plan, problems = reword(answer$problems), failure = unlist(reword(answer$failure))
  )
}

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
