// How long a link may be, and what the address bar holds of a view that is longer.

// The server takes a request line of 8,190 characters: see gunicorn_options.py.
const LONGEST_TARGET = 8190 - "GET  HTTP/1.1".length;
const LONGEST_LINK = 8190;

/**
 * Whether both the page and its embed view would open with this query.
 * @param {string} query
 */
export function fits(query) {
  const { href, pathname, search } = new URL(`embed?${query}`, location.href);
  return href.length <= LONGEST_LINK && pathname.length + search.length <= LONGEST_TARGET;
}

/**
 * The query without as many of its last pins as it takes, and then without its last values.
 * @param {string} query
 */
export function shortened(query) {
  let pairs = query.split("&");
  while (pairs.length && !fits(pairs.join("&"))) {
    const pin = pairs.findLast((pair) => /^pin\d+=/.test(pair))?.split("=")[0];
    pairs = pin ? pairs.filter((pair) => !pair.startsWith(`${pin}=`) && !pair.startsWith(`${pin}_name=`)) : pairs.slice(0, -1);
  }
  return pairs.join("&");
}
