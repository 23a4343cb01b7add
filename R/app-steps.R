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
  fixed_default <- function(field) if (is.null(field$usual)) field$default
  is_default <- as.logical(Map(identical, values, lapply(fields[names(values)], fixed_default)))
  values[!is_default | names(values) == "estimand"]
}

design_call <- function(values) {
  if (identical(values$size_model, "usual")) values$size_model <- NULL
  if (is.null(values$m_bar) && is.null(values$sizes)) values$m_bar <- starting_size
  risks <- c(neither = values$p0, x = values$risk_x, z = values$risk_z, both = values$risk_both)
  names <- setdiff(fields_in("design", "shorthand"), c("p0", "sizes"))
  call_with(
    "h2x2_design", list(risks = risks), field_arguments(values, names),
    list(sizes = as.vector(values$sizes))
  )
}

# The trial, then the same with a low and a high ICC, each taken as known.
scenarios_call <- function(values) {
  rho <- values[["rho"]]
  others <- c(
    `low ICC` = c(values$rho_low, rho / 2)[1L],
    `high ICC` = c(values$rho_high, values$rho_upper, min(max(2 * rho, 0.01), (1 + rho) / 2))[1L]
  )
  is_uncertain <- !is.null(values$rho_upper)
  others <- others[!misplaced_iccs(values)]
  others <- others[!duplicated(others) & (is_uncertain | others != rho)]
  scenario <- function(...) call_with("transform", list(quote(trial), ...))
  known <- list(if (is_uncertain) NA)
  call_with(
    "rbind", list(scenario(label = planned_label)),
    unname(Map(scenario, label = names(others), rho = others, rho_upper = known))
  )
}

# Whether the low ICC is above the planned one, and the high ICC below it.
misplaced_iccs <- function(values) {
  c(isTRUE(values$rho_low > values[["rho"]]), isTRUE(values$rho_high < values[["rho"]]))
}

verb_call <- function(values) {
  tests <- claim_tests[[values$claims]]
  by_arm <- function(unit) {
    c(control = values[[paste0(unit, "_control")]], treated = values[[paste0(unit, "_treated")]])
  }
  if (!is.null(values$analysis_binary)) values[["analysis"]] <- values$analysis_binary
  shares_trial <- length(tests) > 1L && !values$question %in% c("power", "effect")
  call_with(
    paste0("h2x2_", values$question),
    list(
      quote(scenarios), cost_cluster = by_arm("cost_cluster"), cost_person = by_arm("cost_person"),
      n = values[["n"]], power = values$power, budget = values$budget, test = tests,
      one_trial = if (shares_trial) TRUE
    ),
    field_arguments(values, c(analysis_columns, "choose_pi_x"))
  )
}

# Each call is named by what it makes.
planning_steps <- function(values) {
  list(trial = design_call(values), scenarios = scenarios_call(values), plan = verb_call(values))
}

simulation_steps <- list(
  checked = bquote(h2x2_simulate(subset(plan, label == .(planned_label)), seed = .(app_seed))),
  plan = bquote(rbind(checked, subset(plan, label != .(planned_label))))
)

report_step <- function(names) {
  list(report = call_with("h2x2_report", list(quote(plan)), name_arguments(names)))
}

# What the last step makes.
run_steps <- function(steps, plan = NULL) {
  made <- list2env(list(plan = plan), parent = topenv())
  for (i in seq_along(steps)) made[[names(steps)[i]]] <- eval(steps[[i]], made)
  made[[names(steps)[length(steps)]]]
}

write_script <- function(steps) {
  c(
    paste0("# Reproduces a plan from the calculator of H2x2Factorial ", package_release(), "."),
    "library(H2x2Factorial)", "",
    paste0(names(steps), " <- ", vapply(steps, as_code, ""), "\n"),
    "print(plan)", "print(report)", "plot(plan)"
  )
}

as_code <- function(x, indent = "") {
  if (is.call(x) && grepl("^[a-z]", as.character(x[[1L]]))) {
    call_code(as.character(x[[1L]]), as.list(x)[-1L], indent)
  } else if (is.atomic(x) && (length(x) > 1L || !is.null(names(x)))) {
    call_code("c", as.list(x), indent)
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
  lines <- if (length(named) == 0L && all(vapply(arguments, is.numeric, NA))) {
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
  escapes <- sprintf(ifelse(points > 0xFFFF, "\\U%08x", "\\u%04x"), points)
  is_plain <- points >= 32L & points < 127L
  paste0("\"", paste(ifelse(is_plain, characters, escapes), collapse = ""), "\"")
}
