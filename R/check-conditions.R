# Classed errors, warnings and messages. Their text is pasted, never used as a format.
#
# An error or a warning keeps the `parts` of its message, so that the calculator can word its own.
# Some have names: the argument as `subject`, what it was `given`, the rows `where` it was, a
# mean `size` that may be only a search's start, and a `remedy` that is of use only in R.

new_condition <- function(make, class, argument, value, ...) {
  parts <- unlist(lapply(list(...), \(part) stats::setNames(as.character(part), names(part))))
  text <- paste(parts, collapse = "")
  make(text, argument = argument, value = value, parts = parts, class = class, call = user_call())
}

stop_h2x2 <- function(..., class = NULL, argument = NULL, value = NULL) {
  stop(new_condition(errorCondition, c(class, "h2x2_error"), argument, value, ...))
}

stop_argument <- function(argument, ..., class = NULL, value = NULL) {
  stop_h2x2(
    subject = paste0("`", argument, "`"), " ", ...,
    class = c(class, "h2x2_bad_argument"), argument = argument, value = value
  )
}

warn_h2x2 <- function(..., class, argument = NULL, value = NULL) {
  warning(new_condition(warningCondition, c(class, "h2x2_warning"), argument, value, ...))
}

inform_h2x2 <- function(..., class, kind = NULL) {
  message(structure(
    list(message = paste0(..., "\n"), call = user_call(), kind = kind),
    class = c(class, "h2x2_message", "message", "condition")
  ))
}

# The frame of the innermost exported function or method, or 0.
user_frame <- function() {
  if (is.null(session$entries)) {
    namespace <- topenv()
    names <- c(getNamespaceExports(namespace), getNamespaceInfo(namespace, "S3methods")[, 3L])
    session$entries <- mget(names, envir = namespace)
  }
  for (frame in rev(seq_len(sys.nframe() - 1L))) {
    called <- sys.function(frame)
    for (entry in session$entries) {
      if (identical(entry, called)) {
        return(frame)
      }
    }
  }
  0L
}

user_call <- function() {
  frame <- user_frame()
  if (frame > 0L) sys.call(frame)
}

is_planner_call <- function() {
  frame <- user_frame()
  frame > 0L && any(c("design", "plan", "x") %in% names(formals(sys.function(frame))))
}
