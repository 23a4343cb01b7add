# Edits to a design or plan, beside the same values typed, for the sweep for truth.

edited_values <- list(
  delta_x = 0.12, delta_z = 0.15, delta_xz = 0.05, rho = 0.11, m_bar = 36, CV = 0.7,
  sizes = "12 20 61", sigma2_y = 3, pi_x = 0.4, pi_z = 0.3, within = "blocked", attrition = 0.2,
  r2_cluster = 0.4, r2_individual = 0.3, estimand = "natural", sd = 1.8, size_model = "gamma",
  cluster_attrition = 0.1, margin_x = -0.04, margin_z = -0.04, p0 = 0.45,
  measure = c("risk ratio", "RR", "hazard ratio"), risks = "usual: 0.3; new: 0.2", sd_z = 0.2,
  rho_upper = 0.2,
  better = c("lower", "down"), means = "usual: 1; new: 1.6", ratio_x = "2 to 1", ratio_z = "3 to 1",
  observed = "[none]", rho_latent = 0.15, rates = "usual: 2; new: 1.2", rate0 = 3, follow_up = 2,
  cv_rate = 0.4, dispersion = 0.8, subcluster_size = 6, rho_subcluster = 0.3,
  z_unit = c("subcluster", "doctor"), schedule = "crossover, 5 periods", periods = 7, cac = 0.5,
  decay = c("cluster", "both", "slow"), sd_x = 0.2,
  average = c("clusters", "all"), accrual = 1.5,
  iac = 0.3, cluster_covariates = 3, n = 36, test = "interaction", alpha = 0.01, correction = FALSE,
  analysis = c("gee", "ancova"), sides = 1, adjust = c("holm", "sidak"), success = c("all", "both")
)

# What typing one argument leaves out, since it fills those in.
filled_in <- list(
  sd = "sigma2_y", rho_latent = "rho", sizes = c("m_bar", "CV"), ratio_x = "pi_x", ratio_z = "pi_z",
  schedule = "periods"
)

draw_typed_arguments <- function() {
  table <- rbind(usual = c(none = 0.3, text = 0.25), new = c(0.22, 0.15))
  c(
    one_of(
      list(delta_x = 0.3, delta_z = 0.2, sigma2_y = 2, rho = 0.05), list(means = table, rho = 0.05),
      list(delta_x = -0.05, delta_z = -0.08, p0 = 0.3, rho = 0.05), list(risks = table, rho = 0.05),
      list(rates = 5 * table, cv_rate = 0.2)
    ),
    one_of(
      NULL, NULL, list(subcluster_size = 4, rho_subcluster = 0.2),
      list(schedule = one_of("wedge", "baseline"), periods = 4, cac = 0.8, decay = "none")
    ),
    list(m_bar = 24, n = 48, test = c("cluster", "individual"))
  )
}

typed_design_of <- function(arguments) {
  if (!is.null(arguments$sizes)) arguments$sizes <- scan(text = arguments$sizes, quiet = TRUE)
  if (!is.null(arguments$observed)) arguments$observed <- gsub("[][]", "", arguments$observed)
  do.call(h2x2_design, arguments[names(arguments) %in% names(formals(h2x2_design))])
}

power_of <- function(frame, arguments) {
  do.call(h2x2_power, c(list(frame), arguments[names(arguments) %in% names(formals(h2x2_power))]))
}

edit_findings <- function(arguments, name, value) {
  new <- replace(arguments[!names(arguments) %in% filled_in[[name]]], name, value)
  typed <- answer_or_error(power_of(typed_design_of(new), new))$value
  design <- typed_design_of(arguments)
  edit <- function(frame) replace(frame, name, value)
  plan <- power_of(design, arguments)
  # A stored plan opens whatever its columns, with a warning of any that it does not use.
  opened <- function(plan) suppressWarnings(as_h2x2_plan(plan), classes = "h2x2_unused")
  edited <- answer_or_error(one_of(
    function() power_of(edit(design), arguments[names(arguments) != name]),
    function() h2x2_power(edit(plan)), function() opened(edit(through_csv(plan)))
  )())
  if (!is.null(edited$error)) {
    is_filler <- name %in% c("sd", "rho_latent", "periods")
    return(unless(is.null(typed) || !is_filler, paste0("an edit to ", name, " is not used")))
  }
  is_same <- isTRUE(all.equal(unique(edited$value$power), unique(typed$power)))
  is_named <- function() grepl(paste("Not used in the calculation:", name), printed(edited$value))
  unless(is_same || is_named(), paste0("an edit to ", name, " has another power, in silence"))
}

random_edit_findings <- function() {
  repeat {
    arguments <- draw_typed_arguments()
    if (is.null(answer_or_error(typed_design_of(arguments))$error)) break
  }
  name <- sample(c(names(edited_values), rep(names(filled_in), 3)), 1)
  edit_findings(arguments, name, do.call(one_of, as.list(edited_values[[name]])))
}
