# The calls that answer a form. The page runs them and the script lists them, so the two agree.
# What a visitor typed enters a call only as a constant.

planned_label <- "as planned"
app_seed <- 1

# Any mean size will do where it is solved for.
starting_size <- 50

call_with <- function(name, ...) {
  as.call(c(as.name(name), Filter(Negate(is.null), c(...))))
}

# Those of `values` that are named in `names`, in their own type, less any at its default.
field_arguments <- function(values, names) {
  values <- values[intersect(names, names(values))]
  is_choice <- vapply(values, is.character, NA)
  values[is_choice] <- Map(read_cells, values[is_choice], names(values)[is_choice])
  fixed_default <- function(field) if (!field$varies) field$default
  is_default <- as.logical(Map(identical, values, lapply(fields[names(values)], fixed_default)))
  values[!is_default | names(values) %in% c("estimand", "decay")]
}

design_call <- function(values) {
  if (identical(values$size_model, "usual")) values$size_model <- NULL
  if (is.null(values$m_bar) && is.null(values$sizes)) {
    values$m_bar <- max(starting_size, 2 * values$subcluster_size)
  }
  if (values$outcome == "time") values$measure <- outcomes$time$measures
  four <- function(base, prefix) {
    unlist(
      stats::setNames(
        values[c(base, paste0(prefix, c("x", "z", "both")))], c("neither", "x", "z", "both")
      )
    )
  }
  groups <- list(risks = four("p0", "risk_"), rates = four("rate0", "rate_"))
  table <- outcomes[[values$outcome]]$table
  groups[[table]] <- matrix_call(values$table, groups[[table]])
  schedule <- matrix_call(values$own_schedule, values[["schedule"]])
  names <- setdiff(
    fields_in("design", "shorthand"), c(base_columns, "sizes", "schedule", "observed")
  )
  call_with(
    "h2x2_design", groups, field_arguments(values, names),
    list(schedule = schedule, sizes = values[["sizes"]], observed = values$observed)
  )
}

# Names go in as strings, which keep their letters in any locale.
matrix_call <- function(x, otherwise) {
  if (is.null(x)) {
    return(otherwise)
  }
  names <- if (!is.null(dimnames(x))) call_with("list", dimnames(x))
  call_with("matrix", list(c(t(x)), nrow = as.double(nrow(x)), byrow = TRUE, dimnames = names))
}

# The trial, then the same with a low and a high ICC, each taken as known, or spread of rates.
scenarios_call <- function(values) {
  scenario <- function(...) call_with("transform", list(quote(trial), ...))
  others <- if (is.null(values$cv_rate)) {
    iccs <- other_iccs(values)
    within <- if (!is.null(values$rho_subcluster)) {
      signif(
        with_icc(values[c("rho", "rho_subcluster")], iccs)$rho_subcluster, 4L
      )
    }
    lapply(seq_along(iccs), function(i) {
      scenario(
        label = names(iccs)[i], rho = iccs[[i]], rho_upper = if (!is.null(values$rho_upper)) NA,
        rho_subcluster = if (!is.null(within)) min(max(within[[i]], iccs[[i]]), below_one)
      )
    })
  } else {
    spreads <- c(`low k` = 0.5, `high k` = 1.5) * values$cv_rate
    spreads <- signif(spreads[spreads > 0 & spreads <= max_cv_rate], 12L)
    Map(scenario, label = names(spreads), cv_rate = spreads)
  }
  call_with("rbind", list(scenario(label = planned_label)), unname(others))
}

other_iccs <- function(values) {
  rho <- values[["rho"]]
  others <- c(
    `low ICC` = c(values$rho_low, rho / 2)[1L],
    `high ICC` = c(values$rho_high, values$rho_upper, min(max(2 * rho, 0.01), (1 + rho) / 2))[1L]
  )
  others <- others[!misplaced_iccs(values)]
  others[!duplicated(others) & (!is.null(values$rho_upper) | others != rho)]
}

# Whether the low ICC is above the planned one, and the high ICC below it.
misplaced_iccs <- function(values) {
  c(isTRUE(values$rho_low > values[["rho"]]), isTRUE(values$rho_high < values[["rho"]]))
}

verb_call <- function(values) {
  tests <- if (is.null(values$claims)) values$comparisons else claim_tests[[values$claims]]
  by_arm <- function(unit) {
    c(
      values[[unit]], control = values[[paste0(unit, "_control")]],
      treated = values[[paste0(unit, "_treated")]]
    )
  }
  shares_trial <- length(tests) > 1L && !values$question %in% c("power", "effect")
  call_with(
    paste0("h2x2_", values$question),
    list(
      quote(scenarios), cost_cluster = by_arm("cost_cluster"), cost_person = by_arm("cost_person"),
      n = values[["n"]], power = values$power, budget = values$budget, test = tests,
      one_trial = if (shares_trial) TRUE,
      direction = if (!identical(values$direction, "assumed")) values$direction
    ),
    field_arguments(values, c(analysis_columns, "choose_pi_x"))
  )
}

# Each call is named by what it makes.
planning_steps <- function(values) {
  list(trial = design_call(values), scenarios = scenarios_call(values), plan = verb_call(values))
}

simulation_steps <- function(nsim) {
  planned <- bquote(subset(plan, label == .(planned_label)))
  list(
    checked = bquote(h2x2_simulate(.(planned), nsim = .(nsim), seed = .(app_seed))),
    plan = bquote(rbind(checked, subset(plan, label != .(planned_label))))
  )
}

report_step <- function(names) {
  list(report = call_with("h2x2_report", list(quote(plan)), name_arguments(names)))
}

# What the last step makes.
run_steps <- function(steps, plan = NULL) {
  made <- list2env(list(plan = plan), parent = topenv())
  for (i in seq_along(steps)) made[[names(steps)[i]]] <- eval(steps[[i]], made)
  made[[names(steps)[length(steps)]]]
}

# Without a name of the visitor's, a plot has its own.
plot_call <- function(names) {
  call_with(
    "plot", list(quote(plan)), name_arguments(names[names(names) %in% c("name_x", "name_z")])
  )
}

write_script <- function(steps, names = list(), note = NULL) {
  c(
    paste0("# Reproduces a plan from the calculator of H2x2Factorial ", package_release(), "."),
    strwrap(iconv(gsub("\u201c|\u201d", "\"", note), "UTF-8", "ASCII", "?"), 80L, prefix = "# "),
    "library(H2x2Factorial)", "",
    paste0(names(steps), " <- ", vapply(steps, as_code, ""), "\n"),
    "print(plan)", "print(report)", as_code(plot_call(names))
  )
}

as_code <- function(x, indent = "") {
  if (is.call(x) && grepl("^[a-z]", as.character(x[[1L]]))) {
    call_code(as.character(x[[1L]]), as.list(x)[-1L], indent)
  } else if (is.atomic(x) && !all(names(x) %in% c(names(treatment_groups), "control", "treated"))) {
    # As strings, names keep their letters in any locale.
    call_code("setNames", list(unname(x), names(x)), indent)
  } else if (is.atomic(x) && (length(x) > 1L || !is.null(names(x)))) {
    call_code("c", as.list(x), indent)
  } else {
    constant_code(x)
  }
}

constant_code <- function(x) {
  if (is.atomic(x) && is.na(x)) {
    "NA"
  } else if (is.character(x)) {
    string_code(x)
  } else {
    short <- deparse(x)
    if (!is.numeric(x) || as.double(short) == x) short else sprintf("%.17g", x)
  }
}

call_code <- function(name, arguments, indent) {
  inner <- paste0(indent, "  ")
  items <- vapply(arguments, as_code, "", inner)
  named <- which(nzchar(names(items)))
  items[named] <- paste(names(items)[named], "=", items[named])
  if (sum(nchar(items) + 2L) <= 70L) {
    return(paste0(name, "(", toString(items), ")"))
  }
  lines <- if (length(named) == 0L && !any(grepl(" ", items, fixed = TRUE))) {
    strwrap(toString(items), 80L)
  } else {
    paste0(items, rep(c(",", ""), c(length(items) - 1L, 1L)))
  }
  paste0(name, "(\n", paste0(inner, lines, "\n", collapse = ""), indent, ")")
}

# In ASCII, so that the script means the same in every locale.
string_code <- function(text) {
  points <- utf8ToInt(enc2utf8(text))
  characters <- sub("([\"\\\\])", "\\\\\\1", intToUtf8(points, multiple = TRUE))
  escapes <- sprintf(c("\\u%04x", "\\U%08x")[1L + (points > 0xFFFF)], points)
  is_plain <- points >= 32L & points < 127L
  paste0("\"", paste(ifelse(is_plain, characters, escapes), collapse = ""), "\"")
}
