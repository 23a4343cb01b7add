# How a pilot's correlations fall over its periods.

# A smaller difference in deviance is well within chance.
clear_misfit <- 2

# Units times the cube of their periods, up to which forms that nobody asked for are tried.
most_decay_work <- 1e8

# Each period's `values` in order of time and its `places` from 1, or NULL if those cannot be read.
# A gap in whole numbers, as in 1, 2, 4 or months 0, 6, 18, is a period that was not measured.
pilot_calendar <- function(column) {
  found <- if (length(distinct_values(column)) <= max_periods) period_orders(column)
  if (length(found$orders) != 1L) {
    return(NULL)
  }
  values <- found$orders[[1L]]
  numbers <- last_numbers(values)
  places <- 1 + (numbers - numbers[1L]) / min(diff(numbers))
  has_gaps <- all(numbers < 3000, places %% 1 == 0, diff(numbers) > 0, places <= max_periods)
  list(values = values, places = if (isTRUE(has_gaps)) places else seq_along(values))
}

# Those to fit: the first that is `asked` for, any others, and then the rest that the data can tell.
decay_forms <- function(pilot, asked) {
  asked <- unique(or_else(check_field(c(asked, "none"[is.null(asked)]), "decay"), "none"))
  column <- pilot$columns$period
  if (is.null(column) || length(distinct_values(column)) < 3L) {
    return(list(asked = asked[1L], all = asked[1L], is_passed_on = TRUE))
  }
  if (is.null(pilot$calendar) && any(asked != "none")) {
    stop_column(
      column, "must have at most ", max_periods, " periods, in an order that can be read, to ",
      "estimate a `decay`. Number them from 1."
    )
  }
  units <- max(index_by(pilot$columns, "cluster", "subcluster", "person"))
  is_quick <- !is.null(pilot$calendar) && units * length(pilot$calendar$places)^3 <= most_decay_work
  others <- if (is_quick) c("none", "cluster", if (!is.null(pilot$person)) "both")
  list(asked = asked, all = union(asked, others))
}

# By form. One that nobody asked for, and that cannot be fitted, is left out.
estimates_by_form <- function(forms, estimate) {
  found <- lapply(stats::setNames(nm = forms$all), function(form) {
    if (form %in% forms$asked) estimate(form) else tryCatch(estimate(form), h2x2_error = \(e) NULL)
  })
  Filter(length, found)
}

# The columns that tell the engine its terms, under one `form` of decay.
pilot_places <- function(pilot, form) {
  places <- pilot$places
  if (!is.null(pilot$calendar)) {
    in_order <- match(pilot$columns$period$values, pilot$calendar$values)
    places$period <- pilot$calendar$places[in_order]
  }
  lapply(c(pilot["cluster"], places, decay = choice_code(form, "decay")), as.double)
}

# `found` has each form's estimates, by its name.
decay_notes <- function(pilot, found, forms) {
  column <- pilot$columns$period
  if (isTRUE(forms$is_passed_on)) {
    return(if (!is.null(column)) "Two periods cannot show whether correlations decay.")
  }
  if (is.null(pilot$calendar)) {
    return("Decay was not estimated: that needs at most 60 periods, in an order that can be read.")
  }
  shown <- paste(show_values(column, pilot$calendar$values), "is", pilot$calendar$places)
  is_plain <- identical(as.character(pilot$calendar$values), as.character(pilot$calendar$places))
  c(
    if (!is_plain) paste0("For decay, ", format_some(shown, 12L), "."),
    if (length(found) > 1L) favoured_sentences(found, forms$asked, pilot),
    if (identical(forms$all, "none")) "The data are large, so give `decay` to estimate one."
  )
}

favoured_sentences <- function(found, asked, pilot) {
  measure <- if (pilot$kind == "count") "sum of squares" else "deviance"
  misfits <- sort(vapply(found, `[[`, 0, "misfit"))
  best <- names(misfits)[1L]
  rival <- c(intersect("none", names(misfits)[-1L]), names(misfits)[2L])[1L]
  gap <- misfits[[rival]] - misfits[[best]]
  form <- function(name) paste0("decay = \"", name, "\"")
  others <- vapply(setdiff(names(found), asked[1L]), FUN.VALUE = "", function(name) {
    values <- unlist(found[[name]]$values[c("cac", "iac")])
    each <- paste(names(values), "=", format_number(values, 3L))
    paste0("With ", form(name), ", ", format_list(each), ".")
  })
  c(
    if (gap < 0.05) {
      paste0("The data cannot tell ", form(best), " from ", format_value(rival), ".")
    } else {
      paste0(
        "The data ", if (gap < clear_misfit) "only slightly ", "favour ", form(best), " over ",
        format_value(rival), " (", measure, " lower by ", format_number(round(gap, 1L)), ")."
      )
    },
    paste0("The estimates above are for ", form(asked[1L]), "."), others,
    if (!best %in% asked && gap >= clear_misfit) {
      paste0("To plan on the favoured form, give ", form(best), ".")
    }
  )
}
