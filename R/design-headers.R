# Which columns of a data frame are fields, and which are the user's own.

# The user's columns go by this prefix while a plan is worked on, so none is taken for a field.
own_prefix <- ".own:"

is_own <- function(names) {
  startsWith(names, own_prefix)
}

# That of the user's which names the scenarios, or NA.
label_column <- function(rows) {
  own <- names(rows)[is_own(names(rows))]
  own[name_key(substring(own, nchar(own_prefix) + 1L)) == "label"][1L]
}

# The columns that every design has had, since format 1.
is_whole_design <- function(names) {
  all(setdiff(design_columns, optional_columns) %in% names)
}

# Whether the columns hold results. In anything else `power` is a target.
holds_results <- function(names) {
  "n" %in% names &&
    (any(c("solved", "n_treated") %in% names) || all(c("power", "target_power") %in% names))
}

# Those that every analysis has.
finding_columns <- c("test", "estimate", "lower", "upper", "se", "df", "p")

# The frame as a list of columns, named for their fields or marked as the user's.
name_columns <- function(x, name) {
  columns <- drop_spare_columns(as.list(x))
  headers <- names(columns)
  meant <- unname(field_by_key[name_key(headers)])
  if (all(finding_columns %in% headers) && !any(c("rho", "cv_rate", "m_bar") %in% meant)) {
    stop_argument(
      name, "holds an analysis's results, and must be a design or a plan. h2x2_report() and ",
      "h2x2_table() also take an analysis, but only whole: keep it with saveRDS(), not in a CSV."
    )
  }
  foreign <- is_foreign(columns, meant, is_whole_design(headers))
  warn_of_unused_inputs(columns, meant, foreign, is_whole_design(headers))
  meant[foreign] <- NA
  meant <- settle_rivals(columns, headers, meant)
  if (!all_na(meant)) check_near_misses(columns, meant)
  stats::setNames(columns, ifelse(is.na(meant), paste0(own_prefix, headers), meant))
}

# Saved row names, and the empty columns that a spreadsheet adds, come back with made-up names.
drop_spare_columns <- function(columns) {
  names(columns) <- as_utf8(paste(names(columns)))
  unnamed <- grepl("^(X([.][0-9]+)?|V1|[.]{3}[0-9]+|)$", names(columns))
  is_spare <- function(i) {
    column <- columns[[i]]
    is.atomic(column) &&
      (all(is_blank(column)) || i == 1L && !anyDuplicated(column[!is_blank(column)]))
  }
  columns[setdiff(seq_along(columns), Filter(is_spare, which(unnamed)))]
}

# A user's `cost`, `seed` or `analysis` has a field's name and another meaning.
is_foreign <- function(columns, meant, is_whole) {
  is_free <- is_whole & may_predate(meant) | meant %in% everyday_names
  predates <- Filter(function(i) holds_other_values(columns[[i]], meant[i]), which(is_free))
  meant[predates] <- "own"
  # A whole design with counts has their `cv_rate`.
  if (is_whole && !"cv_rate" %in% meant) meant[meant %in% "rate0"] <- "own"
  is_plan <- holds_results(meant)
  foreign <- c(
    "own", unaccompanied_fields(meant), idle_outcome_fields(columns, meant),
    if (!is_plan) c("people", "n_treated", "solved", about_columns),
    if (is_whole) fields_in("shorthand"),
    if (!is_plan || !has_solved_comparison(columns, meant)) "effect",
    if (is_whole && has_own_p0(columns, meant)) "p0"
  )
  meant %in% foreign
}

# Fields that come only with others, where those are absent.
unaccompanied_fields <- function(meant) {
  has <- function(...) any(c(...) %in% meant)
  c(
    if (!has(unit_cost_columns)) fields_in("prices", "cost"),
    if (!has("sim_power")) simulation_columns, if (!has("rho_upper")) "power_at_rho",
    if (!has("test")) "claim",
    if (!has(table_columns)) "observed",
    if (!all(period_columns[1:2] %in% meant)) c(period_columns, "periods"),
    if (!all(subcluster_columns[1:2] %in% meant)) subcluster_columns,
    if (!has("adjust", "success")) c("family", "power_all", "power_any")
  )
}

# Those of counts and of times to an event, where the columns have neither.
idle_outcome_fields <- function(columns, meant) {
  measures <- unlist(lapply(columns[meant %in% "measure"], as.character))
  setdiff(c(count_columns, time_columns), c(
    count_columns[any(c("rates", "rate0") %in% meant)],
    time_columns[any(grepl("hazard|^ *hr *$", measures, TRUE, useBytes = TRUE))]
  ))
}

everyday_names <- c("means", "risks", "rates", "better", "adjust", "success")

has_solved_comparison <- function(columns, meant) {
  cells <- function(name) unique(as.character(columns[[match(name, meant)]]))
  "effect" %in% cells("solved") &&
    (any(table_columns %in% meant) || any(looks_compared(cells("test"))))
}

holds_other_values <- function(column, name) {
  allowed <- fields[[name]]$allowed
  if (!is_words(column)) {
    return(is.atomic(column) && !all_na(column) && !is.list(allowed) && !is.logical(allowed))
  }
  cells <- stats::na.omit(trim_cells(unique(as.character(column))))
  length(cells) > 0L && is.na(Position(function(cell) resembles_field(cell, name), cells))
}

resembles_field <- function(cell, name) {
  allowed <- fields[[name]]$allowed
  if (is.character(allowed)) {
    !is.null(spelling_hint(cell, allowed)) || any(startsWith(name_key(cell), name_key(allowed)))
  } else if (is.null(allowed) && fields[[name]]$part != "prices") {
    named_numbers <- "^([^:;]+:( *([-+.,0-9e%]+|NA))+ *(;|$))+$"
    pattern <- paste0("^\\[|[0-9] *[:; ] *(to )?[-0-9N]|", named_numbers)
    grepl(pattern, cell, useBytes = TRUE) || name %in% c("observed", "claim")
  } else {
    grepl("^[-+0-9.,% ]+(e[-+0-9., e]+)?$", cell, useBytes = TRUE) || !is.na(read_flags(cell))
  }
}

# Of several columns for one field, the one with its exact name counts.
settle_rivals <- function(columns, headers, meant) {
  quantity <- replace(meant, meant %in% "sd", "sigma2_y")
  if (!holds_results(meant)) quantity[meant %in% "power"] <- "target_power"
  for (name in unique(quantity[duplicated(quantity) & !is.na(quantity)])) {
    rivals <- which(quantity == name)
    kept <- rivals[match(name, headers[rivals], 1L)]
    for (other in setdiff(rivals, kept)) {
      if (!agree(columns[c(kept, other)], meant[c(kept, other)])) {
        cause <- paste0("since `", headers[kept], "` also gives `", name, "`, and they differ")
        warn_unused(headers[other], cause, name)
      }
      meant[other] <- NA
    }
  }
  meant
}

agree <- function(pair, names) {
  read <- function(column, name) {
    values <- tryCatch(read_cells(column, name), h2x2_error = function(error) column)
    if (name == "sd" && is.numeric(values)) values^2 else values
  }
  values <- Map(read, pair, names)
  all_na(values[[2L]]) || isTRUE(all.equal(values[[1L]], values[[2L]], check.attributes = FALSE))
}

# The user's columns get their names back, unless a result has taken one.
restore_own_names <- function(rows) {
  own <- is_own(names(rows))
  headers <- sub(own_prefix, "", names(rows)[own], fixed = TRUE)
  taken <- headers %in% names(rows)
  if (any(taken)) {
    inform_h2x2(
      "Your own ", format_names(headers[taken]), " is not used, and is kept as ",
      format_names(paste0("own_", headers[taken])), ".",
      class = "h2x2_renamed"
    )
  }
  names(rows)[own] <- paste0(ifelse(taken, "own_", ""), headers)
  rows
}
