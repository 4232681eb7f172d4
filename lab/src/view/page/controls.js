// Playing, stepping, and the slider with the traffic drawn above it.

/** How long a typical message takes at normal speed. */
const SECONDS_PER_FLIGHT = 1;

class Controls {
  slider = byId("slider", HTMLInputElement);
  play = byId("play", HTMLButtonElement);
  axis = byId("axis", HTMLSelectElement);
  backdrop = new Backdrop();
  /** The request for the next frame, while playing. */
  frame = 0;

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.viewer = viewer;
    const step = (/** @type {1 | -1} */ way) => {
      this.pause();
      viewer.step(way);
    };
    this.slider.addEventListener("input", () => viewer.seek(this.slider.valueAsNumber));
    this.play.addEventListener("click", () => this.toggle());
    this.axis.addEventListener("change", () => viewer.measureBy(this.axis.value));
    byId("back", HTMLButtonElement).addEventListener("click", () => step(-1));
    byId("forward", HTMLButtonElement).addEventListener("click", () => step(1));
    addEventListener("keydown", (event) => {
      const { key, target } = event;
      if (event.altKey || event.ctrlKey || event.metaKey || target instanceof HTMLSelectElement) return;
      if (key === "ArrowLeft" || key === "ArrowRight") step(key === "ArrowLeft" ? -1 : 1);
      else if (key === " " && (target === document.body || target === this.slider)) this.toggle();
      else return;
      event.preventDefault();
    });
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    this.play.textContent = "Play";
  }

  toggle() {
    const { viewer } = this;
    if (this.frame) return this.pause();
    if (viewer.time >= viewer.run.end) viewer.seek(0);
    let before = performance.now();
    const advance = (/** @type {number} */ now) => {
      const flights = clamp((now - before) / 1000, 0, 0.25) / SECONDS_PER_FLIGHT;
      viewer.seek(viewer.time + flights * viewer.run.pace * Number(byId("speed", HTMLSelectElement).value));
      before = now;
      if (viewer.time < viewer.run.end) this.frame = requestAnimationFrame(advance);
      else this.pause();
    };
    this.frame = requestAnimationFrame(advance);
    this.play.textContent = "Pause";
  }

  draw() {
    const { run, time, axis, shown } = this.viewer;
    Object.assign(this.slider, { max: run.end, value: time });
    this.axis.value = axis;
    const [now, end] = [time, run.end].map((time) => (axis === "round" ? time.toFixed(2) : Math.floor(time)));
    say("clock", `${axis} ${now} of ${Number(end)}`);
    const canvas = byId("traffic", HTMLCanvasElement);
    const { clientWidth: width, clientHeight: height } = canvas;
    this.backdrop.under(canvas, [axis, shown], (pen) => this.paintTraffic(pen, width, height));
  }

  /**
   * How many messages are in flight at each time.
   * @param {Pen} pen
   * @param {number} width
   * @param {number} height
   */
  paintTraffic(pen, width, height) {
    const { run, shown } = this.viewer;
    const column = (/** @type {number} */ time) =>
      Math.floor(width * Math.min(1, time / (run.end || 1)));
    const loads = new Int32Array(width + 2);
    for (const { kind, cause, end } of run.flights) {
      if (!shown[kind]) continue;
      loads[column(cause.time)]++;
      loads[Math.max(column(end), column(cause.time) + 1)]--;
    }
    for (let x = 1; x < loads.length; x++) loads[x] += loads[x - 1];
    const scale = height / Math.max(1, ...loads);
    pen.fillStyle = FAINT;
    loads.forEach((load, x) => pen.fillRect(x, height, 1, -load * scale));
  }
}
