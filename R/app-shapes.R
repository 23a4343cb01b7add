# The kinds of trial that the calculator starts from, which are those of vignette("find").

# A `picture` has rows between slashes. Each box is its arm's digit, or b for a baseline, and then a
# mark for any level. A `table` has bars between its cells, and #1 for the first of
# `example_values`. Without one, the trial is a 2 by 2 of effects. `...` are its own examples.
app_shape <- function(label, picture, table = NULL, ...) {
  list(label = label, picture = picture, table = table, examples = list(...))
}

example_values <- list(
  means = c("150", "147", "146", "146", "143", "142", "145"),
  risks = c("45%", "35%", "33%", "32%", "24%", "22%", "30%"),
  rates = c("1.2", "1", "0.95", "0.9", "0.75", "0.7", "0.85")
)

two_arm_table <- "|level 1\nusual care|#1\ntraining|#4"

# By its name or else by its place, since the level may have been moved or renamed.
example_observed <- function(form, visit) {
  levels <- text_to_grid(form$table)[1L, -1L]
  if ("ineligible" %in% levels || length(levels) < 3L) "ineligible" else levels[3L]
}

app_shapes <- list(
  parallel = app_shape("Two arms", "0/1", two_arm_table),
  arms = app_shape(
    "Three or more arms", "0/1/2", "|level 1\nusual care|#1\nworkshop|#4\ncoaching|#7",
    adjust = "dunnett"
  ),
  multisite = app_shape("Multisite", "0 0z/0 0z", "|usual care|reminders\narm 1|#1|#2", sd_z = "2"),
  factorial = app_shape("2 by 2", "0 0z/1 1z"),
  table = app_shape(
    "2 by 3, or more", "0 0z 0zz/1 1z 1zz",
    "|none|texts|calls\nusual care|#1|#2|#3\ntraining|#4|#5|#6"
  ),
  control = app_shape("Pure control arm", "0/1 1z", "|none|texts\nusual care|#1|\ntraining|#4|#5"),
  saturation = app_shape(
    "Saturation", "0 0 0 0o/1 1 1z 1o/2 2z 2z 2o",
    "|waiting|offered|ineligible\nnone|#1||#1\nlow|#2|#5|#2\nhigh|#3|#6|#3",
    ratio_z = "6:0:4; 4:2:4; 2:4:4", observed = example_observed,
    comparisons = "g3.3 g1.3\tSpillover\nl2 l1"
  ),
  doctors = app_shape(
    "Doctors within clinics", "0 0z 0 0z/1 1z 1 1z", layers = "subclusters", z_unit = "subcluster"
  ),
  baseline = app_shape(
    "With a baseline", "b 0/b 1", two_arm_table, layers = "periods", schedule = "baseline",
    iac = "0.4"
  ),
  crossover = app_shape(
    "Crossover", "0 1/1 0", two_arm_table, layers = "periods", schedule = "crossover"
  ),
  wedge = app_shape(
    "Stepped wedge", "0 1 1 1/0 0 1 1/0 0 0 1", two_arm_table, layers = "periods", decay = "cluster"
  ),
  building = app_shape(
    "Wedge, effect builds up", "0 1 2 2/0 0 1 2/0 0 0 1", "|level 1\nbefore|#1\nfirst|#2\nlater|#7",
    layers = "periods", comparisons = "a3 a1", decay = "none"
  ),
  wedge_factorial = app_shape(
    "Wedge, second treatment", "0z 1z 1z 1z/0z 0z 1z 1z/0z 0z 0z 1z", layers = "periods",
    decay = "none"
  ),
  cohort = app_shape(
    "Doctors and a cohort", "0 1 1/0 1 1/0 0 1/0 0 1", two_arm_table, layers = "both",
    iac = "0.4", m_period = "24", decay = "none"
  ),
  counts = app_shape("Counts", "0iiii/1ii", two_arm_table, outcome = "count")
)

example_table <- function(shape, outcome) {
  text <- c(app_shapes[[shape]]$table, two_arm_table)[1L]
  text <- gsub("([^|\n]+)", marked("\\1", "example"), text)
  values <- example_values[[outcomes[[outcome]]$table]]
  chartr("|", "\t", replace_each(text, paste0("#", seq_along(values)), values))
}

# A kind's name would be untrue of a trial that has been given other arms, levels or layers.
shape_name <- function(form) {
  outline <- function(form) {
    list(pmin(groups_in(form), c(3L, 2L)), form$layers, form$schedule[if_periods(form)])
  }
  shape <- app_shapes[[form$shape]]
  is_own <- identical(outline(form), outline(form_of(new_visit(form$shape)))) &&
    all(shape$examples$outcome == form$outcome)
  paste0(shape$label, if (!is_own) ", adapted")
}

# For rows with a `shape` and an `outcome`.
worksheet_names <- function(rows) {
  options <- app_inputs$outcome$options
  labels <- vapply(app_shapes[rows$shape], `[[`, "", "label")
  unique(sprintf("%s (%s)", labels, tolower(names(options))[match(rows$outcome, options)]))
}
