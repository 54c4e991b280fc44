// The films that the page holds, and fetching them: nearest stops first, one request at a time.
import { frameAt, unpack } from "./reel.js";

/** @typedef {import("./reel.js").Part} Part */
/** @typedef {import("../calls.js").Message} Message */

// Unpacked. The films that were used longest ago make way.
const MOST_BYTES = 24e6;
// As in hantadash/web/replies/films.py.
const PART_STOPS = 32;
const PARTS_A_REQUEST = 4;
// A drag opens its film at every frame, so a refused one waits this many milliseconds.
const AFTER_REFUSAL = 2000;
// A crowded server is left alone for this long, unless the slider reaches a part that is missing.
const WHEN_CROWDED = 1500;

const pause = (/** @type {number} */ milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

export class Film {
  /** @type {Map<number, Part>} */
  parts = new Map();
  // It has every so many of the slider's stops. 0 means that there is no film.
  stride = 1;

  /**
   * @param {Message} request What the server needs to make it.
   * @param {number} stops
   */
  constructor(request, stops) {
    this.request = request;
    this.stops = stops;
  }

  /** @param {number} stop */
  frame(stop) {
    const part = this.parts.get(Math.floor(stop / PART_STOPS));
    return part ? frameAt(part, stop) : null;
  }

  /**
   * The parts that it lacks, nearest first.
   * @param {number} stop
   */
  missing(stop) {
    const distance = (/** @type {number} */ part) => Math.abs((part + 0.5) * PART_STOPS - 0.5 - stop);
    const all = Array.from({ length: this.stride ? Math.ceil(this.stops / PART_STOPS) : 0 }, (_, part) => part);
    return all.filter((part) => !this.parts.has(part)).sort((a, b) => distance(a) - distance(b));
  }

  get bytes() {
    return [...this.parts.values()].reduce((sum, { bytes }) => sum + bytes, 0);
  }
}

export class Library {
  /** @type {Map<string, Film>} */
  films = new Map();
  /** @type {{film: Film, stop: () => number} | null} */
  loading = null;

  /**
   * @param {(request: Message) => Promise<Message | null>} ask
   * @param {() => void} arrived Called whenever a film has grown.
   */
  constructor(ask, arrived) {
    this.ask = ask;
    this.arrived = arrived;
  }

  /**
   * The film for a request, however little of it has come. The rest is fetched in place of any other.
   * @param {string} key Equal for equal requests.
   * @param {Message} request
   * @param {number} stops
   * @param {() => number} stop Where the slider is now.
   */
  open(key, request, stops, stop) {
    const film = this.films.get(key) ?? new Film(request, stops);
    this.films.delete(key);
    this.films.set(key, film);
    if (this.loading?.film !== film && film.missing(0).length) this.load((this.loading = { film, stop }));
    return film;
  }

  // Nothing more is fetched, which also lets the server drop a film that is costly to make.
  rest() {
    this.loading = null;
  }

  /** @param {{film: Film, stop: () => number}} turn */
  async load(turn) {
    const { film, stop } = turn;
    const isUrgent = () => !film.parts.has(Math.floor(stop() / PART_STOPS));
    for (let idle = 0; this.loading === turn && film.missing(0).length; ) {
      const parts = film.missing(stop()).slice(0, film.parts.size ? PARTS_A_REQUEST : 1);
      const reply = await this.ask({ ...film.request, parts, urgent: isUrgent() });
      if (reply?.error) await pause(AFTER_REFUSAL);
      if (!reply || reply.error) break;
      film.stride = reply.stride;
      for (const [index, text] of Object.entries(reply.parts)) film.parts.set(Number(index), await unpack(text));
      this.makeRoom();
      this.arrived();
      idle = Object.keys(reply.parts).length ? 0 : idle + 1;
      if (!reply.crowded) await pause(Math.min(60 * idle, 500) * (0.5 + Math.random()));
      for (let waited = 0; reply.crowded && waited < WHEN_CROWDED && !isUrgent(); waited += 20) await pause(20);
    }
    if (this.loading === turn) this.rest();
  }

  makeRoom() {
    const held = () => [...this.films.values()].reduce((sum, { bytes }) => sum + bytes + 1e4, 0);
    for (const key of [...this.films.keys()].slice(0, -1)) {
      if (held() > MOST_BYTES) this.films.delete(key);
    }
  }
}
