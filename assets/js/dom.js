// Small helpers for the document, and the page's own events.
export const config = {};
export const one = (selector, root = document) => root.querySelector(selector);
export const all = (selector, root = document) => [...root.querySelectorAll(selector)];
export const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));
export const setProps = (id, props) => window.dash_clientside.set_props(id, props);

export function loadConfig(shell) {
  Object.assign(config, JSON.parse(shell.dataset.config));
}

export function appears(selector) {
  return new Promise((found) => {
    const look = () => {
      const element = one(selector);
      if (!element) return;
      observer.disconnect();
      found(element);
    };
    const observer = new MutationObserver(look);
    observer.observe(document.body, { childList: true, subtree: true });
    look();
  });
}

// These two write only what differs: a write costs a layout, and a screen reader repeats it.
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function setAttribute(element, name, value) {
  if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
}

const listeners = {};
export const on = (event, listener) => (listeners[event] ??= []).push(listener);
export const emit = (event, detail) => listeners[event]?.forEach((listener) => listener(detail));

// What each button with `data-do` does, by name.
export const actions = {};

// Children that are strings stay text, whatever they hold.
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}
