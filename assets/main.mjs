// Starts the page once Dash has laid it out. See docs/architecture.md.
import "./js/address.js";
import "./js/export.js";
import "./js/history.js";
import "./js/play.js";
import "./js/share.js";
import "./js/upload.js";
import { bindControls } from "./js/controls.js";
import { appears, loadConfig } from "./js/dom.js";
import { bindLook } from "./js/look.js";
import { bindPanels } from "./js/panels.js";
import { openLink } from "./js/session.js";

loadConfig(await appears("#shell"));
bindControls();
bindPanels();
bindLook();
openLink(history.state ?? location.search);
