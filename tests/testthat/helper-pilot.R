pilot <- function(...) suppressMessages(h2x2_pilot(...))
pilot_message <- function(...) {
  gsub("\n", " ", conditionMessage(expect_message(h2x2_pilot(...), class = "h2x2_pilot")))
}

pilot_people <- function() {
  set.seed(1)
  people <- draw_people(c(12, 30, 8, 22, 17, 25), 0, rho = 0.3, effects = c(0, 0, 0))
  people$before <- people$y + stats::rnorm(nrow(people))
  replace(people, "event", as.double(people$y > 1.5))
}
