# Completed data sets, which the engine fits one by one and pools.

# A list of them, or of the one data frame.
read_imputations <- function(data) {
  if (!missing(data) && inherits(data, "mids")) {
    need_package("mice")
    data <- mice::complete(data, "all")
  }
  if (missing(data) || is.data.frame(data) || !is.list(data)) {
    check_people(data)
    return(list(data))
  }
  if (length(data) < 2L || !all(vapply(data, is.data.frame, NA))) {
    reject(data, "data", "a data frame, a list of two or more completed ones, or mice's `mids`")
  }
  lapply(data, check_people)
  unname(unclass(data))
}

# Imputation fills in values, and must leave everyone where they were. `headers` are by role.
check_imputations <- function(datasets, headers, row) {
  fixed <- with_role(
    headers, "cluster", "arm", if (!any(is_observed(row))) "level", "period", finer_roles
  )
  for (i in seq_along(datasets)[-1L]) {
    pair <- datasets[c(1L, i)]
    sizes <- vapply(pair, nrow, 0L)
    lacking <- setdiff(unlist(headers), names(pair[[2L]]))
    cause <- if (!is_constant(sizes)) {
      paste("rows:", format_list(paste(format_number(sizes), "in number", c(1L, i))))
    } else if (length(lacking) > 0L) {
      paste("columns: number", i, "lacks", format_value(lacking[1L]))
    } else {
      unlist(Map(moved_rows, unlist(fixed), rep(names(fixed), lengths(fixed)), list(pair), i))[1L]
    }
    if (!is.null(cause)) {
      stop_argument("data", "has imputations that differ in their ", cause, ". Each must have the ",
                    "same rows, in the same order, with only their missing values filled in.")
    }
  }
}

moved_rows <- function(header, role, pair, number) {
  values <- lapply(pair, function(data) plain_values(data[[header]], FALSE))
  is_same <- or_else(values[[1L]] == values[[2L]], is.na(values[[1L]]) & is.na(values[[2L]]))
  if (!all(is_same)) {
    paste0(role, "s: ", format_value(header), " is not the same in numbers 1 and ", number, ", in ",
           format_places(which(!is_same)))
  }
}

# `f` of each, with any error saying which it was in.
each_imputation <- function(all, f, among = seq_along(all)) {
  lapply(among, function(i) {
    withCallingHandlers(f(all[[i]]), h2x2_error = function(error) {
      if (length(all) > 1L) {
        error$message <- paste0("In imputation ", i, ": ", error$message)
        stop(error)
      }
    })
  })
}

# The first of the `trials`, which then speaks for them all.
as_one_trial <- function(trials, data) {
  first <- trials[[1L]]
  if (length(trials) == 1L) {
    return(first)
  }
  for (part in c("dropped", "subgroups", "event_words")) {
    other <- Position(function(trial) !identical(trial[[part]], first[[part]]), trials)
    if (!is.na(other)) {
      what <- c(
        dropped = "rows that still lack a value", subgroups = "subgroups", event_words = "event"
      )
      stop_argument("data", "has imputations that differ in their ", what[[part]], ": compare ",
                    "numbers 1 and ", other, ".")
    }
  }
  imputed <- if (inherits(data, "mids")) sum(data$where[, first$columns$outcome$header])
  c(first, list(imputations = trials, imputed = list(count = length(trials), outcomes = imputed)))
}

imputations_of <- function(trial) {
  if (is.null(trial[["imputations"]])) list(trial) else trial$imputations
}

# `describe(trial)` gives columns, whose numbers are averaged over any imputations.
over_imputations <- function(trial, describe) {
  each <- lapply(imputations_of(trial), describe)
  mean_of <- function(...) if (is_constant(list(...))) ..1 else rowMeans(cbind(...))
  do.call(Map, c(list(mean_of), each))
}
