words <- list(
  outcome = "blood | pressure", clusters = "clinics", people = "patients", units = "mm[Hg]",
  cluster_treatment = "training", individual_treatment = "texts = calls"
)
design <- h2x2_design(4, 3, sd = 15, rho = c(0.05, 0.1), m_bar = 20)
labelled <- do.call(h2x2_label, c(list(design), words))

test_that("labels give every report, table and plot what the same arguments would", {
  plans <- lapply(
    list(design, labelled), h2x2_clusters, test = c("cluster", "individual"), one_trial = TRUE
  )
  expect_identical(plans[[2]][names(plans[[1]])], plans[[1]])
  made <- lapply(plans, function(plan) {
    allocation <- h2x2_randomise(data.frame(cluster = seq_len(plan$n[1])), plan, seed = 1)
    list(plan, through_csv(plan), allocation, h2x2_analyse(h2x2_data(plan, seed = 1), plan))
  })
  for (i in 1:4) {
    expected <- do.call(h2x2_report, c(made[[1]][i], words))
    expect_identical(h2x2_report(made[[2]][[i]]), expected)
    expect_identical(h2x2_report(do.call(h2x2_label, c(made[[1]][i], words))), expected)
    expect_identical(
      h2x2_table(made[[2]][[i]]), h2x2_table(do.call(h2x2_label, c(made[[1]][i], words)))
    )
  }
  expect_text(names(h2x2_table(made[[2]][[4]]))[2], "Difference, mm[Hg]")
  expect_true(all(c("Clinics", "Patients") %in% names(h2x2_table(plans[[2]]))))
  expect_text(printed(plans[[2]]), "training is randomised by cluster")
  expect_true(all(c("Number of clinics", "training") %in% drawn_text(plot(plans[[2]]))))
  expect_true("No training" %in% drawn_text(plot(labelled)))
  expect_true(
    all(c("Effect of training", "Difference, mm[Hg]") %in% drawn_text(plot(made[[2]][[4]])))
  )
})

test_that("an argument comes before a label, and a later label before an earlier", {
  plan <- h2x2_label(h2x2_clusters(labelled), clusters = "wards", covariates = c("age", "sex"))
  expect_text(h2x2_report(plan, people = "nurses"), "wards", "nurses", "training", "(age and sex)")
  expect_bad_argument(h2x2_label(design, outcome = c("a", "b")), "outcome", "one non-empty")
  expect_error(h2x2_label(design, cluters = "a"), "cluters")
  expect_bad_argument(h2x2_label(1:3, "a"), "x")
  expect_bad_argument(h2x2_report(replace(plan, "label_words", "[a = b]")), "label_words")
})
