// Starts webR's own worker, with two additions. It is published under that worker's name.
"use strict";

// The large files are stored compressed, since not every host compresses what it sends.
const plainFetch = fetch;
self.fetch = async function (url, options) {
  if (!/\.(wasm|so)$/.test(url)) return plainFetch(url, options);
  try {
    const bytes = await unpack(`${url}.gz`, (count) => postMessage({ type: "loaded", data: count }));
    return new Response(bytes, { headers: { "Content-Type": "application/wasm" } });
  } catch (error) {
    postMessage({ type: "failed", data: error.message });
    throw error;
  }
};

// A busy worker hears no messages, and shared memory needs headers that many hosts cannot set. So
// the page asks for a stop by revoking a blob's address, which the worker can look up at any time.
let signal = null;

function exists(address) {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", address, false);
    request.send();
    return request.status === 200;
  } catch {
    return false;
  }
}

// In a browser that cannot look it up there is none, and only the limit on time ends long work.
function renewSignal() {
  URL.revokeObjectURL(signal);
  signal = URL.createObjectURL(new Blob(["go on"]));
  if (!exists(signal)) signal = null;
}

// R calls this ten times a second, and goes on while it is true.
function showProgress(text, done) {
  const goOn = signal === null || exists(signal);
  if (!goOn) renewSignal();
  postMessage({ type: "progress", data: { text, done, signal } });
  return goOn;
}

importScripts("webr-own-worker.js");
