# Names of arguments that a function does not have, or that R completes to something else.

# The names in the user's call as typed, through any wrapper's `...`.
typed_names <- function(frame) {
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
  c(abbreviation_hint(name, own), other_name_hint(name, own))[1L]
}

other_name_hint <- function(name, own) {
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

# R would complete each of these names to an argument, though it as often means something else.
misleading_names <- c("si", "sig", "sigm", "sigma", "siz", "size", "n", "m")
full_names <- c(
  sigma2_y = "The variance is `sigma2_y`, which is the square of a standard deviation.",
  sd = "The standard deviation is `sd`.",
  size_mix = "The mean cluster size is `m_bar`, and `size_mix` is a number of random draws.",
  sizes = "The mean cluster size is `m_bar`, and `sizes` lists real ones.",
  nsim = "Give `n` clusters to h2x2_power(). The number of simulated trials is `nsim`.",
  method = "The mean cluster size is `m_bar`, in h2x2_design(). This function has `method`."
)

# NULL unless `name` is such a one, among the arguments `own`.
abbreviation_hint <- function(name, own) {
  completed <- names(full_names)[startsWith(names(full_names), name) & name %in% misleading_names]
  completed <- intersect(c(completed, if ("sigma2_y" %in% completed) "sd"), own)
  if (length(completed) > 0L) sentences(full_names[completed])
}

refuse_abbreviations <- function(frame) {
  # The search of user_frame() would take longer than calc's whole calculation.
  position <- sys.parent()
  typed <- typed_names(position)
  for (name in typed[typed %in% misleading_names]) {
    hint <- abbreviation_hint(name, names(formals(sys.function(position))))
    if (!is.null(hint)) stop_argument(name, "could mean two things, so write it in full. ", hint)
  }
}

is_missing <- function(name, frame) {
  eval(call("missing", as.name(name)), frame)
}
