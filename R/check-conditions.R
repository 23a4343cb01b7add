# Classed errors, warnings and messages. Their text is pasted, never used as a format.

stop_h2x2 <- function(..., class = NULL, argument = NULL) {
  stop(errorCondition(
    paste0(...),
    argument = argument, class = c(class, "h2x2_error"), call = user_call()
  ))
}

stop_argument <- function(argument, ...) {
  stop_h2x2("`", argument, "` ", ..., class = "h2x2_bad_argument", argument = argument)
}

warn_h2x2 <- function(..., class, argument = NULL) {
  warning(warningCondition(
    paste0(...), argument = argument, class = c(class, "h2x2_warning"), call = user_call()
  ))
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
