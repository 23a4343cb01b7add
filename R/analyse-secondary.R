# Another outcome of a planned trial, and running an analysis again.

# The plan's claims, of an outcome of this `kind`, for which nothing is assumed.
as_secondary <- function(claims, kind) {
  if (!is_one_text(kind) || !kind %in% names(outcomes)) reject_choice(kind, "kind", names(outcomes))
  outcome <- outcomes[[kind]]
  layers <- c(subcluster_size = "subcluster", schedule = "period")
  for (role in intersect(layers[names(outcome$refuses)], ask_all(claims, "roles"))) {
    reject(kind, "kind", paste0("another in a trial with ", role, "s"), hint = paste(
      "Analyse whether each person has any event as \"binary\", or each one's rate as",
      "\"continuous\"."
    ))
  }
  values <- if (by_effects(claims)[1L]) {
    stats::setNames(as.list(0.5)[seq_along(outcome$base)], outcome$base)
  } else {
    stats::setNames(list(stand_in_table(claims)), outcome$table)
  }
  values <- c(values, outcome$stand_ins, list(
    r2_cluster = 0, r2_individual = 0, measure = outcome$measures[1L], .is_secondary = TRUE
  ))
  dropped <- c(table_columns, base_columns, margin_columns, count_columns, names(outcome$refuses))
  dropped <- c(dropped, "accrual", "better", "rho_upper", "sd_z", "cluster_covariates")
  claims <- forget(claims[!names(claims) %in% dropped], TRUE, effect_columns)
  claims[names(values)] <- lapply(values, rep, row_count(claims))
  can_fit <- column_of(claims, "analysis") %in% outcome$analyses & !has_model(claims, "logistic")
  claims$analysis <- ifelse(can_fit, claims$analysis, usual_analysis(claims))
  claims$test <- without_margin(claims$test)
  with_two_sides(take_rows(without_family(claims, TRUE), !duplicated(claims$test)), TRUE)
}

# The plan's, but a secondary outcome has a name and units of its own.
analysis_labels <- function(claims, frame) {
  labels <- design_labels(claims)
  name <- column_labels(frame, list(outcome = frame$outcome), "outcome")[[1L]]
  if (is_secondary(claims)) labels$units <- NULL
  if (is_secondary(claims) || any(nzchar(names(frame$outcome)))) labels$outcome <- name
  labels
}

# `read` reads the outcome, and may find that it is not of its `kind`.
as_of_kind <- function(read, kind) {
  withCallingHandlers(read, h2x2_bad_argument = function(error) {
    if (!is.null(kind) && error$argument == "outcome") {
      stop_argument("kind", "is ", format_value(kind), ", but ", error$message)
    }
  })
}

# The arguments as they were typed. Data that do.call() put there would be stored with the result.
typed_arguments <- function(frame) {
  names <- Filter(
    function(name) !is_missing(name, frame), setdiff(names(formals(h2x2_analyse)), "...")
  )
  lapply(stats::setNames(nm = names), function(name) {
    typed <- eval(call("substitute", as.name(name)), frame)
    if (name %in% c("data", "plan", "allocation") && is.list(typed)) quote(.not_kept) else typed
  })
}

#' @rdname h2x2_analysis
#' @importFrom stats update
#' @export
update.h2x2_analysis <- function(object, ..., evaluate = TRUE) {
  arguments <- read_notes(object, "object")[["arguments"]]
  if (is.null(arguments)) refuse_unrecorded("object")
  changes <- as.list(substitute(list(...)))[-1L]
  if (length(changes) > 0L && (is.null(names(changes)) || !all(nzchar(names(changes))))) {
    stop_argument("...", "must be arguments of h2x2_analyse(), each with its name.")
  }
  is_stale <- names(arguments) %in% c("event", "total", "exposure", "time", "measure") &
    "kind" %in% names(changes)
  arguments <- replace(arguments[!is_stale], names(changes), changes)
  for (name in names(Filter(function(typed) identical(typed, quote(.not_kept)), arguments))) {
    stop_argument(name, "must be given again, since `object` had it by value and did not keep it.")
  }
  call <- as.call(c(quote(H2x2Factorial::h2x2_analyse), Filter(Negate(is.null), arguments)))
  if (check_flag(evaluate, "evaluate")) eval(call, parent.frame()) else call
}
