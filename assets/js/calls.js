// The page's line to its Dash callbacks, which are in hantadash/web/callbacks.py.
//
// A request goes into the dcc.Store "<channel>-request", and its answer comes back through
// "<channel>-reply". While the server is away, requests wait, say so, and try again.

/** @typedef {Record<string, any>} Message */

const CALLBACKS = "_dash-update-component";
const PATIENCE = 20000;
// A large upload may take any time.
const LARGE = 100000;
// A proxy with no server behind it.
const AWAY = [502, 503, 504];

/** @type {Map<string, {id: number, answer: (reply: Message | null) => void}>} */
const waiting = new Map();
let lastId = 0;

/** @type {any} */
const dash = (/** @type {any} */ (window).dash_clientside ??= {});

/** @param {Message | null} reply */
function hear(reply) {
  const asked = waiting.get(reply?.channel);
  if (!reply || !asked || asked.id !== reply.id) return;
  waiting.delete(reply.channel);
  asked.answer(reply);
}

dash.hantadash = { hear };

/**
 * Dash keeps only the newest request of a callback, so one that is overtaken answers null.
 * @param {string} channel
 * @param {Message} request
 * @returns {Promise<Message | null>}
 */
export function ask(channel, request) {
  waiting.get(channel)?.answer(null);
  return new Promise((answer) => {
    waiting.set(channel, { id: ++lastId, answer });
    dash.set_props(`${channel}-request`, { data: { ...request, channel, id: lastId } });
  });
}

/** @param {boolean} away */
function setAway(away) {
  const banner = document.querySelector("#offline");
  if (!banner || document.body.classList.contains("offline") === away) return;
  document.body.classList.toggle("offline", away);
  banner.textContent = away ? "The server is not answering, so the plots may be out of date. Trying again…" : "";
}

/**
 * Dash tells nobody of a failed request, so its sender is told here.
 * @param {string} body
 * @param {number} status
 */
function refuse(body, status) {
  const { channel, id } = JSON.parse(body).inputs?.[0]?.value ?? {};
  hear({ channel, id, error: { name: "", message: `The server refused the request (${status}).` } });
}

const send = window.fetch.bind(window);

// Dash has no hook for retrying, so this wraps the function that it sends with.
window.fetch = async (address, options) => {
  if (!String(address).includes(CALLBACKS)) return send(address, options);
  const body = String(options?.body);
  for (let tries = 0; ; tries++) {
    try {
      const signal = body.length > LARGE ? null : AbortSignal.timeout(PATIENCE);
      const response = await send(address, { ...options, signal });
      if (!AWAY.includes(response.status)) {
        // The connection may yet break within the body.
        const whole = response.status === 204 ? null : await response.arrayBuffer();
        setAway(false);
        if (!response.ok) refuse(body, response.status);
        return new Response(whole, response);
      }
    } catch {
      // It is tried again below.
    }
    // One lost connection is usual when a worker restarts, so only a second is reported.
    if (tries > 0) setAway(true);
    await new Promise((done) => setTimeout(done, Math.min(100 * 2 ** tries, 1500)));
  }
};

/**
 * A file's bytes as text, which is all that a callback can carry.
 * @param {Blob} file
 * @returns {Promise<string>}
 */
export function encoded(file) {
  return new Promise((done, failed) => {
    const reader = new FileReader();
    reader.onload = () => done(String(reader.result).replace(/^[^,]*,?/, ""));
    reader.onerror = failed;
    reader.readAsDataURL(file);
  });
}
