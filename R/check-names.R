# Names of arguments that a function does not have, or that R completes to something else.

# The names in the user's call as typed, through any wrapper's `...`.
typed_names <- function(frame = user_frame()) {
  caller <- sys.frame(sys.parents()[frame])
  names(match.call(function(...) NULL, sys.call(frame), envir = caller))
}

# Refuses what the `...` of the exported function with this `frame` has caught.
refuse_extra <- function(frame) {
  name <- c(eval(quote(...names()), frame), NA)[1L]
  if (is.na(name) || !nzchar(name)) {
    stop_argument(
      "...", "caught an argument without a name. Check the commas, and name the later arguments."
    )
  }
  own <- setdiff(names(formals(sys.function(user_frame()))), "...")
  stop_argument(name, "is not an argument of this function. ", argument_hint(name, own))
}

# The names that odr and version 2.0.0 have for a field.
other_spellings <- list(
  rho = "icc", alpha = "sig.level", pi_x = "p", m_bar = c("m_lower", "n"), n = c("n_input", "J"),
  seed = "seed_mix", target_power = c("power", "power.mod"), delta_x = "d"
)

# The arguments of h2x2_analyse() that name these columns.
data_roles <- c(x = "arm", z = "level", y = "outcome")

argument_hint <- function(name, own) {
  key <- name_key(name)
  field <- unname(field_by_key[key])
  is_planner <- any(c("design", "plan") %in% own)
  spellings <- if (!is.na(field) && (!is_planner || field == "target_power")) {
    other_spellings[[field]]
  }
  role <- data_roles[key]["level" %in% own]
  meant <- intersect(c(own[name_key(own) == key], field, spellings, role), own)
  if (length(meant) > 0L) {
    return(paste0("Did you mean `", meant[1L], "`?"))
  }
  if (field %in% "sd" && "sigma2_y" %in% own) {
    return("Give its square as `sigma2_y`.")
  }
  takes <- function(f) any(c(name, field) %in% names(formals(f)))
  takers <- Filter(takes, mget(planner_functions, topenv()))
  if (length(takers) > 0L) {
    return(
      paste0("It belongs in ", format_list(paste0(utils::head(names(takers), 3L), "()"), "or"), ".")
    )
  }
  near <- nearest_name(key, name_key(own))
  if (is.na(near)) {
    paste0("It takes ", format_names(own), ".")
  } else {
    paste0("Did you mean `", own[near], "`?")
  }
}

planner_functions <- paste0(
  "h2x2_",
  c("design", "power", "clusters", "cluster_size", "effect", "cheapest", "simulate", "report")
)

# The position of the key that is a slip of the fingers away, or NA.
nearest_name <- function(key, keys) {
  allowed <- findInterval(nchar(key), c(5L, 8L))
  distance <- drop(utils::adist(substr(key, 1L, 40L), keys))
  letters <- lapply(c(key, keys), function(text) sort(utf8ToInt(text)))
  swapped <- vapply(letters[-1L], identical, NA, letters[[1L]])
  distance[swapped & distance == 2 & nchar(key) > 2L] <- 0
  if (length(keys) > 0L && min(distance) <= allowed) which.min(distance) else NA_integer_
}

sigma_abbreviations <- c("sig", "sigm", "sigma")

# R completes `sigma` to `sigma2_y`, and so takes a standard deviation for the variance.
describe_sigma <- function(value, has_sd) {
  shown <- if (is.numeric(value) && length(value) == 1L) format_value(value) else "..."
  as_sd <- if (has_sd) paste0("sd = ", shown) else paste0("sigma2_y = ", shown, "^2")
  paste0(
    "For a standard deviation use `", as_sd, "`, and for a variance `sigma2_y = ", shown, "`."
  )
}

refuse_sigma <- function(value) {
  typed <- intersect(typed_names(), sigma_abbreviations)
  if (length(typed) > 0L) {
    stop_argument(typed[1L], "could be either of two things. ", describe_sigma(value, TRUE))
  }
}

# Scripts for version 2.0.0 keep their numbers, so these only warn.
warn_abbreviations <- function(frame) {
  # The search of user_frame() would take longer than calc's whole calculation.
  position <- sys.parent()
  typed <- typed_names(position)
  sigma <- typed[typed %in% sigma_abbreviations]
  if (length(sigma) > 0L) {
    warn_h2x2(
      "`", sigma[1L], "` is read as `sigma2_y`, the variance. ",
      describe_sigma(frame$sigma2_y, FALSE),
      class = "h2x2_abbreviation"
    )
  }
  if ("size" %in% typed) {
    warn_h2x2(
      "`size` is read as `size_mix`, a number of random draws. The mean cluster size is `m_bar`.",
      class = "h2x2_abbreviation"
    )
  }
}

# R completes `n` to `nsim`. Only a number that could well be trials keeps that meaning.
check_n_is_not_nsim <- function(nsim, simulates) {
  if (!"n" %in% typed_names()) {
    return()
  }
  advice <- "For `n` clusters use h2x2_power(design, n). The number of simulated trials is `nsim`."
  if (!simulates || !is.numeric(nsim) || !isTRUE(nsim >= 500)) {
    stop_argument("n", "is not an argument of this function. ", advice)
  }
  warn_h2x2("`n` is read as `nsim`. ", advice, class = "h2x2_abbreviation")
}

is_missing <- function(name, frame) {
  eval(call("missing", as.name(name)), frame)
}
