# Argument checks. Each returns the value stripped of names and attributes, or raises an error.

check_number <- function(x, name, rule = rules[[name]]) {
  if (missing(x)) reject_missing(name, rule$allowed)
  if (!is.numeric(x) || length(x) != 1L) reject_number(x, name, rule, "one number")
  if (!obeys(x, rule)) reject_number(x, name, rule)
  as.double(x)
}

# The arguments in `frame` that a `rule_set()` names, each one number. Plain valid doubles pass
# all at once, because a call for each would cost more than calc's whole calculation.
check_arguments <- function(frame, set) {
  values <- eval(set$gather, frame, NULL)
  passes <- .Call(wrap__engine_screen, values, set$limits)
  if (passes) values else Map(check_number, values, names(values), set$rules)
}

# `may_be_na` marks the elements that may be left out. `noun` names an element in the message.
check_numbers <- function(x, name, rule = rules[[name]], may_be_na = FALSE, noun = "element") {
  if (missing(x)) reject_missing(name, rule$allowed)
  if (is.logical(x) && all(is.na(x))) x <- as.double(x)
  if (!is.numeric(x) || length(x) == 0L) reject_number(x, name, rule, "numeric")
  if (length(x) > max_rows) check_rows(length(x), name)
  if (!is.null(names(x))) check_not_by_arm(x, name)
  x <- as.double(x)
  passed <- obeys(x, rule)
  if (!all(passed)) {
    bad <- which(!passed & !(may_be_na & is.na(x) & !is.nan(x)))
    where <- if (length(x) > 1L) locate(bad, noun)
    if (length(bad) > 0L) reject_number(x[bad[1L]], name, rule, where = where)
  }
  x
}

# NULL, or a lower and an upper end.
check_range <- function(x, name, rule) {
  if (is.null(x)) {
    return(NULL)
  }
  ends <- check_numbers(x, name, rule)
  if (length(ends) != 2L || ends[1L] >= ends[2L]) reject(x, name, "two numbers in rising order")
  ends
}

obeys <- function(x, rule) {
  inside <- !is.na(x) & x >= rule$lowest & x <= rule$highest
  if (is.null(rule$also)) inside else inside & rule$also(x)
}

check_choice <- function(x, name) {
  choice <- if (is.character(x) && length(x) == 1L) choices_by_name[[name]][[x]]
  if (!is.null(choice)) {
    return(choice)
  }
  if (is.factor(x)) check_choice(as.character(x), name) else reject_choice(x, name, choices[[name]])
}

check_choices <- function(x, name, noun = "element", may_be_na = FALSE) {
  allowed <- choices[[name]]
  if (is.factor(x) || is.logical(x) && all(is.na(x))) x <- as.character(x)
  if (!is.character(x) || length(x) == 0L) reject_choice(x, name, allowed)
  known <- x %in% allowed
  bad <- if (!all(known)) which(!known & !(may_be_na & is.na(x)))
  if (length(bad) > 0L) {
    reject_choice(x[bad[1L]], name, allowed, if (length(x) > 1L) locate(bad, noun))
  }
  as.vector(x)
}

# R's own error, for a name without its quotes or a blank left in c(), would not name the argument.
evaluated <- function(x, name, allowed) {
  tryCatch(x, error = function(error) {
    stop_argument(name, "must be ", allowed, ". R says: ", conditionMessage(error))
  })
}

check_flag <- function(x, name) {
  if (!is.logical(x) || length(x) != 1L || is.na(x)) reject(x, name, "TRUE or FALSE")
  x[[1L]]
}

check_flags <- function(x, name, noun = "element", may_be_na = FALSE) {
  if (!is.logical(x) || length(x) == 0L) reject(x, name, "TRUE or FALSE")
  bad <- which(is.na(x) & !may_be_na)
  if (length(bad) > 0L) reject(NA, name, "TRUE or FALSE", if (length(x) > 1L) locate(bad, noun))
  as.vector(x)
}

is_text <- function(x) {
  is.character(x) && length(x) > 0L && all(!is.na(x) & validEnc(x) & Encoding(x) != "bytes")
}

is_one_text <- function(x) {
  is_text(x) && length(x) == 1L
}

check_title <- function(x, name) {
  is_label <- length(x) > 0L && (is.language(x) || is.numeric(x) || is_text(x))
  if (!is.null(x) && !is_label) {
    reject(x, name, "text, an expression or NULL")
  }
}

# Refuses a grid before it is built. `sizes` holds the number of values of each argument.
check_rows <- function(sizes, names) {
  if (prod(sizes) > max_rows) {
    stop_h2x2(
      format_names(names[sizes > 1L]), " would give ", format_number(prod(sizes)),
      " rows, and the limit is ", format_number(max_rows), ". Use fewer values, or several calls.",
      class = "h2x2_bad_argument", argument = names[which.max(sizes)]
    )
  }
}

locate <- function(places, noun) {
  c(where = paste0(" (", format_places(places, noun), ")"))
}

# `hint` is sentences, of which any may be named as a `remedy`.
reject <- function(x, name, allowed, where = NULL, hint = NULL, class = NULL) {
  stop_argument(
    name, "must be ", allowed, given = paste(", not", format_value(x)), where, ".",
    stats::setNames(sprintf(" %s", as.character(hint)), names(hint)),
    class = class, value = if (is.atomic(x) && length(x) == 1L) x
  )
}

reject_missing <- function(name, allowed) {
  stop_argument(name, "is missing. It must be ", allowed, ".")
}

reject_number <- function(x, name, rule, shape = NULL, where = NULL) {
  allowed <- if (is.null(shape)) allowed_words(x, rule) else paste0(shape, " (", rule$allowed, ")")
  reject(x, name, allowed, where, number_hint(x, name, rule))
}

reject_choice <- function(x, name, allowed, where = NULL) {
  options <- paste("one of", format_list(quote_text(allowed), "or"))
  if (name == "test" && identical(allowed, choices$test) && is_planner_call()) {
    options <- paste0(options, ", or a comparison such as \"b vs a\"")
  }
  reject(x, name, options, where, spelling_hint(x, allowed))
}

need_package <- function(package) {
  if (!requireNamespace(package, quietly = TRUE)) {
    stop_h2x2(
      "This needs the package ", package, ". Install it with install.packages(\"", package, "\").",
      class = "h2x2_missing_package"
    )
  }
}
