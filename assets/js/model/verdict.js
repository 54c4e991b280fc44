// Fetches the verdict and the marks of a model whose long run is too costly for a frame.
import { ask } from "../calls.js";

/** @param {import("./page.js").Page} page */
export function bindSlowVerdict({ on, emit, session }) {
  let turn = 0;
  on("touched", () => turn++);
  on("frame", async ({ verdict, state, panels, behind }) => {
    const mine = ++turn;
    if (verdict.tone !== "pending" || behind) return;
    // Polling is also what keeps the job alive.
    for (let polls = 0; mine === turn && !session.sliding; polls++) {
      const reply = await ask("verdict", { state, panels: Object.keys(panels) });
      if (!reply || mine !== turn) return;
      if (reply.error) return emit("verdict", { ...verdict, headline: reply.error.message, tone: "undecided" });
      if (reply.verdict) {
        emit("verdict", reply.verdict);
        return emit("marks", reply.marks);
      }
      await new Promise((done) => setTimeout(done, Math.min(50 + 40 * polls, 300)));
    }
  });
}
