# A headless Chromium, driven through ChromeDriver, and the calculator in a process of its own.

skip_without_browser <- function() {
  testthat::skip_on_cran()
  for (package in c("shiny", "callr", "curl", "jsonlite")) testthat::skip_if_not_installed(package)
  testthat::skip_if(Sys.which("chromedriver") == "", "ChromeDriver is not on the PATH")
}

wait_until <- function(condition, what, seconds = 60) {
  deadline <- Sys.time() + seconds
  while (!isTRUE(condition())) {
    if (Sys.time() > deadline) stop("Gave up waiting for ", what)
    Sys.sleep(0.05)
  }
}

# The first match of `pattern`'s group in a log that a process is writing.
await_log <- function(log, pattern) {
  found <- function() {
    lines <- if (file.exists(log)) readLines(log, warn = FALSE)
    sub(paste0(".*", pattern, ".*"), "\\1", grep(pattern, lines, value = TRUE))
  }
  wait_until(function() length(found()) > 0L, pattern)
  found()[1L]
}

# As a host does, from an app.R of one line.
start_app <- function(line = "H2x2Factorial::h2x2_app(max_seconds = 30)") {
  folder <- tempfile()
  dir.create(folder)
  writeLines(line, file.path(folder, "app.R"))
  log <- tempfile()
  process <- callr::r_bg(
    function(folder) shiny::runApp(folder, launch.browser = FALSE), list(folder),
    # The locale of many servers, in which R is quickest to spoil text.
    stdout = log, stderr = "2>&1", supervise = TRUE, env = c(callr::rcmd_safe_env(), LC_ALL = "C")
  )
  list(process = process, log = log, url = await_log(log, "Listening on (http://[0-9.:]+)"))
}

webdriver <- function(url, body = NULL, method = if (is.null(body)) "GET" else "POST") {
  handle <- curl::new_handle(customrequest = method, noproxy = "*", timeout = 120)
  if (!is.null(body)) {
    json <- if (length(body) == 0L) "{}" else jsonlite::toJSON(body, auto_unbox = TRUE)
    curl::handle_setopt(handle, postfields = enc2utf8(json))
  }
  response <- curl::curl_fetch_memory(url, handle)
  value <- jsonlite::parse_json(`Encoding<-`(rawToChar(response$content), "UTF-8"))$value
  if (response$status_code != 200L) stop("WebDriver: ", value$message)
  value
}

start_browser <- function() {
  log <- tempfile()
  downloads <- tempfile()
  dir.create(downloads)
  driver <- callr::process$new(
    "chromedriver", "--port=0", stdout = log, stderr = "2>&1", cleanup_tree = TRUE
  )
  url <- paste0("http://127.0.0.1:", await_log(log, "successfully on port ([0-9]+)"), "/session")
  flags <- c(
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--window-size=1280,1000",
    "--disable-dev-shm-usage", paste0("--user-data-dir=", tempfile()),
    if (Sys.info()[["effective_user"]] == "root") "--no-sandbox"
  )
  options <- list(args = flags, prefs = list(download.default_directory = downloads))
  opened <- webdriver(
    url, list(capabilities = list(alwaysMatch = list(`goog:chromeOptions` = options)))
  )
  list(driver = driver, url = paste0(url, "/", opened$sessionId), downloads = downloads)
}

stop_browser <- function(browser) {
  try(webdriver(browser$url, method = "DELETE"))
  browser$driver$kill_tree()
}

command <- function(browser, path, body = NULL) {
  webdriver(paste0(browser$url, "/", path), body)
}

run_js <- function(browser, script, ...) {
  command(browser, "execute/sync", list(script = script, args = list(...)))
}

on_element <- function(browser, css, action, body = NULL) {
  element <- command(browser, "element", list(using = "css selector", value = css))[[1L]]
  command(browser, paste0("element/", element, "/", action), body)
}

# What a visitor can see of it.
text_of <- function(browser, css) {
  on_element(browser, css, "text")
}

# Runs `action`, and waits until every event has had its answer.
settled <- function(browser, action) {
  force(action)
  wait_until(what = "the page", function() {
    run_js(browser, "
      return !$('body').hasClass('busy') && $('#answer').text().trim() !== '' &&
        $('#plot img').get().every((image) => image.complete)")
  })
}

# By way of a blank page, since a browser loads nothing for a change after the #.
visit <- function(browser, url) {
  force(url)
  command(browser, "url", list(url = "about:blank"))
  settled(browser, command(browser, "url", list(url = url)))
}

# Opens any fold that it is in.
reach <- function(browser, css) {
  run_js(browser, "
    $(arguments[0]).not('summary').parents('details').prop('open', true);
    $(arguments[0])[0].scrollIntoView({ block: 'center' })", css)
}

click <- function(browser, css) {
  settled(browser, {
    reach(browser, css)
    on_element(browser, css, "click", list())
  })
}

select_option <- function(browser, id, value) {
  click(browser, sprintf("#%s [value='%s']", id, value))
}

keys <- c(
  select_all = "\ue009a\ue000", backspace = "\ue003", tab = "\ue004", enter = "\ue007",
  down = "\ue015"
)

type_over <- function(browser, id, text) {
  typed <- paste0(keys[["select_all"]], keys[["backspace"]], text)
  reach(browser, paste0("#", id))
  settled(browser, on_element(browser, paste0("#", id), "value", list(text = typed)))
}

paste_into <- function(browser, id, text) {
  settled(browser, run_js(browser, "
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', arguments[1]);
    document.getElementById(arguments[0]).dispatchEvent(
      new ClipboardEvent('paste', { clipboardData })
    );", id, text))
}

press <- function(browser, ...) {
  strokes <- lapply(keys[c(...)], function(key) {
    list(list(type = "keyDown", value = key), list(type = "keyUp", value = key))
  })
  actions <- list(list(type = "key", id = "keyboard", actions = unname(do.call(c, strokes))))
  command(browser, "actions", list(actions = actions))
}

download <- function(browser, id, name) {
  file <- file.path(browser$downloads, name)
  unlink(file)
  click(browser, paste0("#", id))
  wait_until(function() isTRUE(file.size(file) > 0), name)
  file
}

set_window_size <- function(browser, width, height) {
  command(browser, "goog/cdp/execute", list(
    cmd = "Emulation.setDeviceMetricsOverride",
    params = list(width = width, height = height, deviceScaleFactor = 1, mobile = width < 600)
  ))
  # The page hears of it by its next frame.
  script <- "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))"
  settled(browser, command(browser, "execute/async", list(script = script, args = list())))
}

save_screenshot <- function(browser, file) {
  writeBin(jsonlite::base64_dec(command(browser, "screenshot")), file)
}

protocol_text <- function(browser) {
  reach(browser, "#report")
  text_of(browser, "#report")
}
