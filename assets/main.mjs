// Starts the page once Dash has laid it out. See docs/architecture.md.
import "./js/address.js";
import "./js/export.js";
import "./js/history.js";
import "./js/play.js";
import "./js/share.js";
import "./js/swipe.js";
import "./js/upload.js";
import { bindControls } from "./js/controls.js";
import { appears, config, emit, loadConfig, on } from "./js/dom.js";
import { bindLook } from "./js/look.js";
import { bindDiagram } from "./js/model/diagram.js";
import { bindEditor } from "./js/model/editor.js";
import { bindOutfit } from "./js/model/outfit.js";
import { bindSlowVerdict } from "./js/model/verdict.js";
import { bindPanels, visiblePanels } from "./js/panels.js";
import { bindPrinting } from "./js/print.js";
import { change, openLink, session } from "./js/session.js";
import { bindLand } from "./js/space/land.js";
import { bindStory } from "./js/welcome/story.js";
import { bindTerms } from "./js/welcome/terms.js";

loadConfig(await appears("#shell"));
bindControls();
bindPanels();
bindLook();
bindPrinting({ visiblePanels, session });
for (const bind of [bindOutfit, bindEditor, bindDiagram, bindSlowVerdict, bindStory, bindTerms, bindLand]) bind({ config, session, on, emit, change, openLink });
openLink(history.state ?? location.search);
