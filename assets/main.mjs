// Starts the page once Dash has laid it out. See docs/architecture.md.
import "./js/address.js";
import { bindControls } from "./js/controls.js";
import { appears, loadConfig } from "./js/dom.js";
import { bindPanels } from "./js/panels.js";
import { openLink } from "./js/session.js";

loadConfig(await appears("#shell"));
bindControls();
bindPanels();
openLink(location.search);
