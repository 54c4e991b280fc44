// Requests to the server. While it is away they wait, say so, and try again.
import { one, pause, setText } from "./dom.js";

const ROOT = new URL("../../", import.meta.url);
const PATIENCE = 20000;
let away = false;

function setAway(isAway) {
  away = isAway;
  document.body.classList.toggle("offline", away);
  const words = "The server is not answering, so the plots may be out of date. Trying again…";
  setText(one("#offline"), away ? words : "");
}

// XMLHttpRequest delivers a reply in one task. `fetch` takes several, and a drag paints between them.
function attempt(route, body) {
  return new Promise((answered, failed) => {
    const request = Object.assign(new XMLHttpRequest(), { responseType: "json", timeout: body instanceof FormData ? 0 : PATIENCE });
    request.open("POST", new URL(`api/${route}`, ROOT));
    request.onerror = request.ontimeout = failed;
    request.onload = () => {
      if ([502, 503, 504].includes(request.status)) failed(); // a proxy with no server behind it
      const message = `The server refused the request (${request.status}).`;
      answered(request.response ?? { error: { name: "", message } });
    };
    if (body instanceof FormData) return request.send(body);
    request.setRequestHeader("Content-Type", "application/json");
    request.send(JSON.stringify(body));
  });
}

export async function ask(route, body) {
  for (let tries = 0; ; tries++) {
    try {
      const reply = await attempt(route, body);
      if (away) setAway(false);
      return reply;
    } catch {
      // One lost connection is usual when a worker restarts, so only a second is reported.
      if (tries > 0) setAway(true);
      await pause(Math.min(100 * 2 ** tries, 1500));
    }
  }
}
