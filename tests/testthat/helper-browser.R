# A headless browser, driven through WebDriver, and the calculator in a process of its own.

# The folder that tools/web has built, if that is to be tried in place of Shiny.
static_folder <- Sys.getenv("H2X2_WEB")
is_static <- nzchar(static_folder)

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

# As a host does: from an app.R of one line, or as plain files below the root, with no compression
# and no special headers. The log has each file's size.
start_app <- function(line = "H2x2Factorial::h2x2_app(max_seconds = 30)", files = static_folder) {
  folder <- tempfile()
  dir.create(folder)
  writeLines(line, file.path(folder, "app.R"))
  with_shiny <- function(folder) shiny::runApp(folder, launch.browser = FALSE)
  log <- tempfile()
  process <- callr::r_bg(
    if (is_static) serve_files else with_shiny, list(if (is_static) files else folder),
    # The locale of many servers, in which R is quickest to spoil text.
    stdout = log, stderr = "2>&1", supervise = TRUE, env = c(callr::rcmd_safe_env(), LC_ALL = "C")
  )
  list(process = process, log = log, url = await_log(log, "Listening on (http://[0-9.:a-z/]+)"))
}

serve_files <- function(folder) {
  port <- httpuv::randomPort()
  httpuv::startServer("127.0.0.1", port, list(call = function(request) {
    if (request$PATH_INFO == "/plan") {
      return(list(status = 301L, headers = list(Location = "/plan/"), body = ""))
    }
    file <- file.path(folder, sub("^$", "index.html", sub("^/plan/", "", request$PATH_INFO)))
    size <- if (request$REQUEST_METHOD == "HEAD") 0 else file.size(file)
    message(if (file.exists(file)) "Sent " else "Error ", size, " ", request$PATH_INFO)
    if (!file.exists(file)) {
      return(list(status = 404L, headers = list(), body = ""))
    }
    type <- switch(tools::file_ext(file),
      html = "text/html", js = "text/javascript", "application/octet-stream"
    )
    length <- format(file.size(file), scientific = FALSE)
    headers <- list(`Content-Type` = type, `Content-Length` = length)
    list(status = 200L, headers = headers, body = if (size > 0) readBin(file, "raw", size))
  }))
  message("Listening on http://127.0.0.1:", port, "/plan")
  httpuv::service(0)
}

sent_sizes <- function(app) {
  as.double(sub("Sent ([0-9]+) .*", "\\1", grep("^Sent", readLines(app$log), value = TRUE)))
}

webdriver <- function(url, body = NULL, method = if (is.null(body)) "GET" else "POST") {
  handle <- curl::new_handle(customrequest = method, noproxy = "*", timeout = 120)
  if (!is.null(body)) {
    json <- if (length(body) == 0L) "{}" else jsonlite::toJSON(body, auto_unbox = TRUE)
    curl::handle_setopt(handle, postfields = enc2utf8(json))
    curl::handle_setheaders(handle, `Content-Type` = "application/json")
  }
  response <- curl::curl_fetch_memory(url, handle)
  value <- jsonlite::parse_json(`Encoding<-`(rawToChar(response$content), "UTF-8"))$value
  if (response$status_code != 200L) stop("WebDriver: ", value$message)
  value
}

start_driver <- function(command, options, pattern) {
  log <- tempfile()
  downloads <- tempfile()
  dir.create(downloads)
  driver <- callr::process$new(
    command, "--port=0", stdout = log, stderr = "2>&1", cleanup_tree = TRUE
  )
  url <- paste0("http://127.0.0.1:", await_log(log, pattern), "/session")
  opened <- webdriver(url, list(capabilities = list(alwaysMatch = options(downloads))))
  list(driver = driver, url = paste0(url, "/", opened$sessionId), downloads = downloads)
}

start_browser <- function(more_flags = NULL) {
  flags <- c(
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--window-size=1280,1000",
    "--disable-dev-shm-usage", paste0("--user-data-dir=", tempfile()),
    if (Sys.info()[["effective_user"]] == "root") "--no-sandbox", more_flags
  )
  start_driver("chromedriver", pattern = "successfully on port ([0-9]+)", function(downloads) {
    prefs <- list(download.default_directory = downloads)
    list(`goog:chromeOptions` = list(args = flags, prefs = prefs))
  })
}

start_firefox <- function() {
  start_driver("geckodriver", pattern = "Listening on 127.0.0.1:([0-9]+)", function(downloads) {
    list(`moz:firefoxOptions` = list(
      binary = Sys.which("firefox-esr")[[1L]], args = c("-headless", "-width=1280", "-height=1000"),
      prefs = list(
        browser.download.folderList = 2, browser.download.dir = downloads,
        browser.download.alwaysOpenPanel = FALSE, network.dns.disabled = TRUE
      )
    ))
  })
}

stop_browser <- function(browser) {
  try(webdriver(browser$url, method = "DELETE"))
  browser$driver$kill_tree()
}

command <- function(browser, path, body = NULL) {
  webdriver(paste0(browser$url, "/", path), body)
}

# Scripts may use jQuery, which the static page is given here, since it does not need it.
run_js <- function(browser, script, ...) {
  run <- function(...) command(browser, "execute/sync", list(script = paste(...), args = arguments))
  arguments <- list(...)
  value <- run("if (!window.jQuery) return 'no jQuery';", script)
  if (!identical(value, "no jQuery")) {
    return(value)
  }
  jquery <- readLines(system.file("www/shared/jquery.min.js", package = "shiny"))
  run(paste(jquery, collapse = "\n"), "\n", script)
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
  select_all = "\ue009a", backspace = "\ue003", tab = "\ue004", enter = "\ue007",
  down = "\ue015", escape = "\ue00c"
)

type_over <- function(browser, id, text) {
  send <- function(text) on_element(browser, paste0("#", id), "value", list(text = text))
  reach(browser, paste0("#", id))
  # Firefox holds the control key until a command ends.
  send(keys[["select_all"]])
  settled(browser, send(paste0(keys[["backspace"]], text)))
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

photograph <- function(browser, name) {
  folder <- Sys.getenv("H2X2_SCREENSHOTS")
  if (nzchar(folder)) {
    picture <- jsonlite::base64_dec(command(browser, "screenshot"))
    writeBin(picture, file.path(folder, paste0(name, ".png")))
  }
}

# The `text` of the downloaded report, and its count of `figures`.
downloaded_report <- function(browser) {
  if (text_of(browser, "#document") == "Report as HTML") {
    html <- readLines(download(browser, "document", "sample-size.html"), encoding = "UTF-8")
    return(run_js(browser, "
      const page = new DOMParser().parseFromString(arguments[0], 'text/html');
      return { text: page.body.textContent, figures: page.images.length }",
      paste(html, collapse = "\n")
    ))
  }
  word <- download(browser, "document", "sample-size.docx")
  file <- tempfile()
  rmarkdown::pandoc_convert(word, "plain", output = file, options = "--wrap=none")
  list(
    text = paste(readLines(file, encoding = "UTF-8"), collapse = " "),
    figures = sum(grepl("media/.*png$", utils::unzip(word, list = TRUE)$Name))
  )
}

protocol_text <- function(browser) {
  reach(browser, "#report")
  text_of(browser, "#report")
}
