// Draws the page's data, and ties the controls to the views.

const LOOK = { font: { family: "system-ui, sans-serif", size: 13, color: "#1c1c1c" } };
const PLAY_SECONDS = 15;

const byId = (id) => document.getElementById(id);
const isOn = (id) => Boolean(byId(id)?.checked);
// The buttons are named, since some of plotly's own lead to its web service.
const config = (modeBarButtons) => ({ modeBarButtons, displaylogo: false, responsive: true, showTips: false });

function unpack(_, value) {
  if (!value?.bdata) return value;
  const text = atob(value.bdata), bytes = new Uint8Array(text.length);
  for (let n = 0; n < text.length; n++) bytes[n] = text.charCodeAt(n);
  return new { f4: Float32Array, u4: Uint32Array }[value.dtype](bytes.buffer);
}

function drawChart({ traces, layout }, element) {
  const frame = {
    height: 250,
    margin: { l: 60, r: 12, t: 34, b: 42 },
    showlegend: true,
    legend: { orientation: "h", x: 1, xanchor: "right", y: 1, yanchor: "bottom" },
    modebar: { orientation: "v" },
  };
  return Plotly.newPlot(element, traces, { ...LOOK, ...frame, ...layout }, config([["resetScale2d"]]));
}

function connectTime(space, charts) {
  const { times, clocks } = space.data.motion, slider = byId("time"), button = byId("play");
  const frameAt = (seconds) => times.reduce((best, time, n) => (Math.abs(time - seconds) < Math.abs(times[best] - seconds) ? n : best), 0);
  let playing = null;

  function label(frame) {
    slider.value = frame;
    byId("clock").textContent = clocks[frame];
    slider.setAttribute("aria-valuetext", clocks[frame]);
    const cursor = { "shapes[0].x0": times[frame], "shapes[0].x1": times[frame] };
    for (const chart of charts) Plotly.relayout(chart, cursor);
  }
  function show(frame) {
    label(frame);
    space.show(frame);
  }
  function pause() {
    cancelAnimationFrame(playing);
    playing = null;
    button.textContent = "Play";
  }
  function play() {
    const last = times.length - 1, began = performance.now();
    const from = space.frame === last ? 0 : times[space.frame];
    const rate = Math.max(1, times[last] / PLAY_SECONDS) / 1000;
    button.textContent = "Pause";
    playing = requestAnimationFrame(function step() {
      show(frameAt(from + rate * (performance.now() - began)));
      if (space.frame === last) pause();
      else playing = requestAnimationFrame(step);
    });
  }
  function jump(frame) {
    pause();
    show(frame);
  }

  slider.oninput = () => jump(Number(slider.value));
  button.onclick = () => (playing === null ? play() : pause());
  byId("follow").onchange = () => space.lookAt(isOn("follow") ? space.centre() : null);
  for (const chart of charts) chart.on("plotly_click", ({ points }) => jump(frameAt(points[0].x)));
  label(space.frame);
  return jump;
}

async function start() {
  const data = JSON.parse(byId("data").textContent, unpack);
  const charts = [...document.querySelectorAll(".charts > div")];
  await Promise.all(charts.map((element, n) => drawChart(data.charts[n], element)));
  if (data.space) {
    const space = new Space(byId("space"), data.space);
    await space.draw();
    const jump = data.space.motion && connectTime(space, charts);
    for (const box of document.querySelectorAll("#cover, #see-through, #stretch")) {
      box.onchange = () => space.redraw(box.id === "stretch");
    }
    for (const button of document.querySelectorAll("[data-fault]")) {
      const { point, frame } = data.space.faults[button.dataset.fault];
      button.onclick = () => {
        if (jump) jump(frame);
        byId("follow").checked = true;
        space.lookAt(point);
      };
    }
    if (!jump && byId("follow")) {
      byId("follow").onchange = () => space.lookAt(isOn("follow") ? data.space.faults[0].point : null);
    }
  }
  document.body.dataset.drawn = "yes";
}

start();
