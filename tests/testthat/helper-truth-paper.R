# A random trial's whole paper, for the sweep for truth.

random_paper_findings <- function() {
  plan <- h2x2_label(draw_assuming()(), "the score", "wards", people = "patients")
  whole <- h2x2_data(plan, sample.int(1000, 1))
  who <- if (is.null(whole$person)) seq_along(whole$y) else whole$person
  whole$age <- round(stats::rnorm(max(who), 60, 9))[who]
  is_lost <- who %% 11 == 0 | whole$cluster == one_of(0, 2)
  data <- replace(whole, "y", list(replace(whole$y, is_lost, NA)))
  covariates <- sometimes(0.5, "age")
  found <- h2x2_analyse(data, plan, covariates = covariates)
  flow <- h2x2_flow(found)
  sets <- replicate(3, simplify = FALSE, {
    replace(data, "y", list(replace(data$y, is_lost, sample(whole$y, sum(is_lost)))))
  })
  pooled <- update(found, data = sets)
  each <- vapply(sets, function(set) coef(update(found, data = set)), coef(found))
  second <- update(found, kind = sub("-.*", "", plan$plan_outcome[1]), measure = plan$measure[1])
  beside <- summary(found)$beside
  alone <- function(test, what, measure) {
    update(found, test = test, measure = measure, average = if (what != "measure") what)$estimate
  }
  table <- h2x2_baseline(data, plan, "age")
  counted <- as.double(gsub(",", "", unlist(table[table$Characteristic == "Patients, n", -1])))
  text <- h2x2_report(rbind(found, pooled))
  c(
    unless(sum(flow$people_randomised) == length(unique(who)), "the flow miscounts its people"),
    unless(sum(flow$people_lost) == length(unique(who[is_lost])), "the flow miscounts its losses"),
    unless(
      sum(flow$clusters_analysed) == length(unique(whole$cluster[!is_lost])), "or its clusters"
    ),
    unless(
      sum(counted) == length(unique(who[whole$x == "baseline" | !"baseline" %in% whole$x])),
      "the baseline table miscounts"
    ),
    unless(
      isTRUE(all.equal(coef(pooled), rowMeans(rbind(each)), check.names = FALSE)),
      "pooling is no mean"
    ),
    unless(
      identical(second[c("estimate", "se", "df")], found[c("estimate", "se", "df")]),
      "a kind differs"
    ),
    unless(
      is.null(beside) || !all(plan$analysis == "robust") ||
        isTRUE(
          all.equal(
            beside$estimate, unname(mapply(alone, beside$test, beside$what, beside$measure))
          )
        ),
      "an estimate beside another is not that of its own analysis"
    ),
    unless(
      !grepl("[{}`]|\\b(NA|NaN|Inf|clusters|people)\\b|h2x2_", text),
      "the report has console matter"
    )
  )
}
