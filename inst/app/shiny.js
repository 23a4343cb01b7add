// Joins the page to R through Shiny, which sends bytes as base 64.
(function () {
  "use strict";
  Shiny.addCustomMessageHandler("view", function (view) {
    for (const part of [view.plot, view.file].filter(Boolean)) {
      part.bytes = Uint8Array.from(atob(part.bytes), (character) => character.charCodeAt(0));
    }
    h2x2Page.show(view);
  });
  Shiny.addCustomMessageHandler("progress", h2x2Page.showProgress);
  $(document).one("shiny:sessioninitialized", function () {
    h2x2Page.connect((event) => Shiny.setInputValue("event", event, { priority: "event" }));
  });
  $(document).on("shiny:disconnected", () => h2x2Page.close("Disconnected."));
})();
