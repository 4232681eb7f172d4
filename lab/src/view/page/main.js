// Reads the run, writes the heading, and starts the panels.

/** @param {RunHistory} history */
function introduce({ protocol, input, status, reason, notes, left_out, scene, kinds }) {
  document.title = `${protocol} on ${input} · graphwire`;
  say("protocol", protocol);
  say("input", `on ${input}`);
  say("status", status);
  byId("status", HTMLElement).className = status;
  const sent = kinds.reduce((sum, kind) => sum + kind.sent, 0);
  const vertices = counted(scene.names.length, "vertex", "vertices");
  const size = `${vertices} and ${counted(scene.links.length, "link")}${left_out.length ? " shown" : ""}`;
  say("facts", [size, `${counted(sent, "message")} sent`, ...notes].join(" · "));
  say("reason", reason ?? "");
  say("left-out", left_out.length ? `Left out: ${left_out.join("; ")}.` : "");
}

const viewer = new Viewer(new Run(JSON.parse(byId("history", HTMLScriptElement).text)));
introduce(viewer.run.history);
const PANELS = [FiltersPanel, InspectorPanel, Controls, NetworkPanel, DiagramPanel];
viewer.panels = PANELS.map((Panel) => new Panel(viewer));
new ResizeObserver(() => viewer.refresh()).observe(byId("network", HTMLCanvasElement));
