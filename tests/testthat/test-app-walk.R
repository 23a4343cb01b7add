# Seeded random walks over step(), with a record of their own of what was typed.

# Where the page says that it is. Text belongs to as much of this as `belongs_to()` says.
place_of <- function(view) {
  value <- function(id) c(view$fields[[id]]$value, "")[1]
  measure <- paste0(value("measure"), value("measure_count"))
  c(view$shape, value("outcome"), measure, value("schedule"))
}

belongs_to <- function(id) {
  if (grepl("^(claim-|margin_)", id)) {
    1:3
  } else if (id %in% c("periods", "ratio_sequences")) {
    c(1, 2, 4)
  } else if (startsWith(id, "cell-") || id %in% worksheet_inputs) {
    1:2
  }
}

# The text of every box on the page, by its id.
boxes_in <- function(view) {
  cells <- function(rows, prefix) {
    unlist(lapply(seq_along(rows), function(i) {
      stats::setNames(unlist(rows[[i]]), paste(prefix, i - 1, seq_along(rows[[i]]) - 1, sep = "-"))
    }))
  }
  is_box <- function(field) !field$kind %in% c("select", "radio", "table", "comparisons")
  claims <- cells(view$fields$comparisons$grid, "claim")
  c(
    vapply(Filter(is_box, view$fields), `[[`, "", "value"), claims[grepl("-[34]$", names(claims))],
    cells(view$fields$table$grid$cells, "cell")[-1]
  )
}

walked_texts <- c(" a b ", "20,30", "caf\u00e9 & =1%#", "", "?", "{x}", "-", strrep("9", 250))

# An event that the page offers. Most typing leaves an answer, so that there is one to compare.
offered_event <- function(view) {
  boxes <- boxes_in(view)
  edit <- function(id, text) list(kind = "edit", id = id, text = text)
  offers <- lapply(unlist(unname(view$offers), recursive = FALSE), `[[`, "event")
  offers <- Filter(function(event) !event$kind %in% c("drop", "reread", "undo"), offers)
  has_table <- !is.null(view$fields$table)
  chances <- c(
    shape = 3, outcome = 3, place = 2, choose = 2, number = 6, text = 0.7,
    margin = 1.5 * (has_table || "margin_x" %in% names(boxes)), paste = 2 * has_table,
    add = 0.3 * has_table, offer = 2 * (length(offers) > 0), reload = 1
  )
  choose <- function(ids) {
    id <- sample(intersect(ids, names(view$fields)), 1)
    edit(id, sample(vapply(view$fields[[id]]$options, `[[`, "", 1), 1))
  }
  switch(sample(names(chances), 1, prob = chances),
    shape = list(kind = "shape", id = sample(c(names(view$shapes), rep("parallel", 5)), 1)),
    outcome = choose("outcome"),
    place = choose(c("outcome", "measure", "measure_count", "schedule", "direction", "rate_per")),
    choose = choose(names(Filter(function(field) length(field$options) > 0, view$fields))),
    number = {
      id <- sample(names(boxes)[grepl("^[0.]*[1-9][0-9.]{0,5}%?$", boxes)], 1)
      edit(id, nudged(boxes[[id]]))
    },
    text = edit(sample(names(boxes), 1), sample(walked_texts, 1)),
    margin = {
      id <- sample(if (has_table) c("claim-0-2", "claim-0-3") else "margin_x", 1)
      edit(id, if (id == "claim-0-2") "<" else sample(c("1.3", "0.04", "7"), 1))
    },
    paste = list(
      kind = "paste", id = sample(grep("^cell-[12]-[1-9]", names(boxes), value = TRUE), 1),
      text = paste(sample(c("0.42", "0.31", "0.2"), 2), collapse = sample(c("\t", "\n"), 1))
    ),
    add = list(kind = "add", id = sample(c("arm", "level", "claim"), 1)),
    offer = sample(offers, 1)[[1]],
    reload = list(kind = "open", link = link_in(as_address(view$link)))
  )
}

# What an event types, by the id of its box. A paste of two bare values starts at the cursor.
typed_by <- function(event) {
  if (event$kind == "paste") {
    at <- as.integer(strsplit(event$id, "-")[[1]][-1])
    second <- at + if (grepl("\t", event$text)) 0:1 else 1:0
    ids <- c(event$id, paste(c("cell", second), collapse = "-"))
    stats::setNames(strsplit(event$text, "[\t\n]")[[1]], ids)
  } else if (event$kind == "edit") {
    stats::setNames(event$text, event$id)
  }
}

# The text of every box after choosing one's way back to a place.
boxes_at <- function(visit, place) {
  ids <- c("outcome", if (place[2] == "count") "measure_count" else "measure", "schedule")
  choices <- Filter(nzchar, as.list(stats::setNames(place[-1], ids)))
  form <- form_of(do.call(take_steps, c(shape = place[1], choices, list(visit = visit))))
  grids <- list(
    table = list(grid = list(cells = as_rows(text_to_grid(form$table)))),
    comparisons = list(grid = as_rows(claims_grid(form$comparisons)))
  )
  c(unlist(form), boxes_in(list(fields = lapply(grids, c, kind = "table"))))
}

expect_agreement <- function(view, info) {
  linked <- step(new_visit(), list(kind = "open", link = view$link), app_limits)
  shown <- c("fields", "html", "shape", "link")
  expect_identical(linked[shown], view[shown], info = info)
  expect_identical(linked$texts$notice, "", info = info)
  if (view$solved) {
    made <- suppressWarnings(suppressMessages(run_script(downloaded(view$visit, "script"))))
    expect_identical(markdown_html(made$report), view$html$report, info = info)
    shared <- step(new_visit(), list(kind = "open", link = view$shared_link), app_limits)
    expect_identical(shared$html$report, view$html$report, info = info)
  }
}

# A `walk` has its `view`, its `record` of what was typed where, and the worksheets it `touched`.
walked_on <- function(walk) {
  event <- offered_event(walk$view)
  place <- place_of(walk$view)
  walk$view <- step(if (event$kind == "open") new_visit() else walk$view$visit, event, app_limits)
  typed <- typed_by(event)
  for (id in intersect(names(typed), names(boxes_in(walk$view)))) {
    own <- replace(rep("", 4), belongs_to(id), place[belongs_to(id)])
    walk$record[[toString(c(id, own))]] <- list(id = id, text = typed[[id]], place = own)
  }
  has_stayed <- identical(place[1:2], place_of(walk$view)[1:2])
  replace(walk, "touched", list(c(walk$touched, toString(place[1:2])[has_stayed])))
}

expect_shown_as_typed <- function(walk, info) {
  place <- place_of(walk$view)
  boxes <- boxes_in(walk$view)
  for (entry in walk$record) {
    if (all(entry$place == "" | entry$place == place) && entry$id %in% names(boxes)) {
      expect_identical(boxes[[entry$id]], entry$text, info = info)
    }
  }
  grid <- walk$view$fields$table$grid
  is_example <- all(unlist(grid$examples) | unlist(grid$cells) == "")
  expect_true(is_example || toString(place[1:2]) %in% walk$touched, info = info)
}

test_that("no typed text is ever lost, and the page, its script and its link agree", {
  skip_if_not_installed("shiny")
  counts <- c(typed = 0, away = 0, solved = 0)
  for (seed in seq_len(case_count(5, 60))) {
    set.seed(seed)
    walk <- list(view = view_of(new_visit()), record = list())
    for (i in 1:24) {
      info <- paste("seed", seed, "step", i)
      after <- walked_on(walk)
      expect_shown_as_typed(after, info)
      if (i %% 6 == 0) expect_agreement(after$view, info)
      counts <- counts + c(0, 0, all(i %% 6 == 0, after$view$solved))
      # Slips would otherwise pile up, and leave no script to compare.
      if (any(after$view$solved, !walk$view$solved, stats::runif(1) < 0.15)) walk <- after
    }
    reloaded <- read_address(as_address(walk$view$link))$visit
    for (entry in walk$record) {
      place <- ifelse(entry$place == "", c(walk$view$shape, "", "", ""), entry$place)
      found <- boxes_at(reloaded, place)[[entry$id]]
      expect_identical(found, entry$text, info = toString(c(seed, entry)))
      counts <- counts + c(1, place[1] != walk$view$shape, 0)
    }
  }
  expect_true(all(counts >= 4), info = toString(counts))
})
