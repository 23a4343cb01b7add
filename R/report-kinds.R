# What can be written up. Each kind has:
#
# report(x, words, covariates)   its paragraphs and tables, in Markdown
# table(x, words)                its columns, of which any that is named `plain` has no placeholders
# labels(x), label(x, labels)    the words that it keeps, and itself with more
# covariates                     what is allowed, and a hint, if it takes no such words
# time(x, given)                 any unit of time of its own
write_ups <- list(
  h2x2_plan = list(
    report = function(x, words, covariates) plan_report(x, words, covariates),
    labels = function(x) frame_labels(x), label = function(...) with_design_labels(...),
    plain = "Label", table = function(x, ...) {
      rows <- refresh_plan(read_stored_plan(x, "plan"))
      compact_columns(announce_edits(confirm_simulations(rows, report_simulation_budget)))
    }
  ),
  h2x2_allocation = list(
    report = function(x, words, ...) {
      as_paragraphs(allocation_blocks(read_allocation(x, "plan")), words)
    },
    labels = function(x) frame_labels(attr(x, "record")$plan),
    label = function(x, labels) {
      attr(x, "record")$plan <- with_design_labels(read_allocation(x, "x")$plan, labels)
      x
    },
    table = function(x, ...) balance_columns(read_allocation(x, "plan")),
    covariates = c(
      "left out for an allocation, which names its own",
      "Give their words to h2x2_randomise(), as in `balance = c(\"list size\" = \"size\")`."
    )
  ),
  h2x2_analysis = list(
    report = function(x, words, ...) findings_report(x, words),
    labels = function(x) noted_labels(first_notes(x)),
    label = function(...) with_analysis_labels(...),
    table = function(x, words) findings_columns(read_trial_findings(x, "plan"), words$units),
    covariates = c(
      "left out for an analysis, which names its own",
      "Give their words to h2x2_analyse(), as in `covariates = c(age = \"AGE1\")`."
    ),
    time = function(x, given) recorded_time(first_notes(x)$record, given)
  )
)

# Anything else is read as a plan, whose errors say what it lacks.
write_up_of <- function(x) {
  write_ups[[c(if (!missing(x)) intersect(class(x), names(write_ups)), "h2x2_plan")[1L]]]
}
