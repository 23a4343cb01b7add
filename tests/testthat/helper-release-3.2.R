# The calls whose results fixtures/release-3.2.0.rds holds. Change one only by an upgrade step of
# NEWS.md, and otherwise add a new list.

released_designs_3_2 <- function() {
  means <- rbind(routine = c(none = 39, yearly = 35, twice = 33), personal = c(33, 30, 28))
  pure <- rbind(usual = c(p = 0.4, q = NA), low = c(0.33, 0.27), high = c(0.28, 0.2))
  arms <- rbind(usual = 50, new = 53)
  design <- function(..., m_bar = 20) h2x2_design(..., m_bar = m_bar)
  measured <- function(...) design(..., sd = 10, rho = 0.05)
  list(
    table = design(means = means, sd = 24, rho = 0.05, CV = 0.5, ratio_z = 3:1, attrition = 0.1),
    risks = design(risks = pure, measure = "odds ratio", rho = 0.04, ratio_x = c(2, 1, 1),
                   estimand = "natural", within = "blocked"),
    observed = measured(means = means, observed = "none", ratio_z = c(2, 1, 1), rho_upper = 0.1),
    covariates = measured(means = arms, r2_cluster = 0.4, cluster_covariates = 2),
    latent = design(-0.1, -0.08, p0 = 0.4, rho_latent = 0.08),
    rates = design(rates = means / 20, cv_rate = 0.25, dispersion = 0.5, follow_up = 2, CV = 0.4),
    differences = design(-0.5, -0.4, rate0 = 2, measure = "difference", rho = 0.05),
    doctors = measured(3, 2, subcluster_size = 4, rho_subcluster = 0.15, z_unit = "subcluster"),
    households = design(risks = means / 100, rho = 0.02, subcluster_size = 3, rho_subcluster = 0.2,
                        CV = 0.5),
    baseline = measured(means = arms, schedule = "baseline", cac = 0.8, iac = 0.6),
    crossover = design(0.7, 0.8, p0 = 0.4, measure = "risk ratio", rho = 0.04,
                       schedule = "crossover", cac = 0.7),
    wedge = measured(2, 2, schedule = "wedge", periods = 4, cac = 0.8,
                     decay = "none", CV = 0.4, attrition = 0.1),
    steady = measured(2, 2, schedule = "wedge", periods = 4, cac = 1, decay = "none", iac = 0.3),
    staggered = measured(means = arms, cac = 0.6, decay = "none", ratio_x = c(2, 1, 1),
                         schedule = rbind(c(0, NA, 1, 1), c(0, 0, NA, 1), c(0, 0, 0, NA)))
  )
}

released_plans_3_2 <- function(designs = released_designs_3_2()) {
  claims <- c("personal vs routine", "twice vs none", "yearly vs none < 1")
  family <- function(adjust, success) {
    h2x2_clusters(designs$table, test = claims, adjust = adjust, success = success)
  }
  c(lapply(designs, h2x2_clusters), list(
    bonferroni = family("bonferroni", "each"), holm = family("holm", "all"),
    dunnett = family("dunnett", "any"),
    pooled = h2x2_power(designs$risks, 40, c("low + high vs usual", "q vs p", "interaction")),
    glmm = h2x2_power(designs$risks, 40, analysis = "glmm"),
    satterthwaite = h2x2_power(designs$table, 14, claims, analysis = "satterthwaite"),
    gee = h2x2_power(designs$wedge, 18, c("cluster", "individual"), analysis = "gee", sides = 1)
  ))
}

# Without the words of its print, which are free to change.
released_analysis <- function(plan) {
  found <- h2x2_analyse(h2x2_data(plan, 2), plan)
  c(c(found), list(correlations = working_of(found), dropped = attr(found, "dropped")))
}

released_pilot <- function(plan, ...) {
  data <- h2x2_data(plan, 3)
  roles <- intersect(c("subcluster", "period", "person", "exposure"), names(data))
  arguments <- c(list(data, "y", "cluster", arm = c("x", "z"), ...), stats::setNames(nm = roles))
  suppressMessages(do.call(h2x2_pilot, arguments))
}

released_calls_3_2 <- function() {
  designs <- released_designs_3_2()
  plans <- released_plans_3_2(designs)
  few <- designs[c("table", "rates", "doctors", "wedge")]
  c(
    plan = plans,
    simulated = lapply(plans, h2x2_simulate, nsim = 400, seed = 1),
    data = lapply(plans[names(designs)], function(plan) h2x2_data(h2x2_power(plan, 8), 4)),
    size = lapply(few, h2x2_cluster_size, n = 120),
    effect = lapply(few, h2x2_effect, n = 30),
    cheapest = lapply(few, h2x2_cheapest, cost_cluster = 900, cost_person = 30),
    sized = lapply(few, h2x2_clusters, method = "simulation", nsim = 300, seed = 5)
  )
}

released_fits_3_2 <- function() {
  plans <- released_plans_3_2()
  c(
    analysis = lapply(plans, released_analysis),
    pilot = lapply(plans[c("table", "risks", "rates", "doctors", "households")], released_pilot),
    pilot = lapply(plans[c("baseline", "wedge")], released_pilot, schedule = "crossover")
  )
}
