// The figures that charts.py describes, plotted by plotly.js.

let plotlyReady;

/** Run plotly.js, which is kept packed until a chart needs it. The page's policy knows its digest. */
function loadPlotly() {
  return (plotlyReady ??= stored(DATA.plotly).then((text) => add(document.head, "script", "", text)));
}

/** Text in which plotly finds none of its markup: no tag, entity or template. */
const literal = (text) => text.replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`).replaceAll("\n", "<br>");

const AXIS = { gridcolor: "#e9edf2", linecolor: "#9aa6b2", showline: true, zerolinecolor: "#c5ced8", automargin: true, exponentformat: "power" };

async function showFigure(parent, figure) {
  const card = add(parent, "figure", "card");
  if (figure.picture !== undefined) {
    Object.assign(add(card, "img"), { alt: figure.title, src: await stored(figure.picture) });
    return;
  }
  add(card, "figcaption", "", figure.title);
  const grid = add(card, "div", "charts");
  grid.style.gridTemplateColumns = `repeat(${figure.columns}, 1fr)`;
  const boxes = figure.charts.map(() => add(grid, "div", "chart"));
  await loadPlotly();
  for (const [index, chart] of figure.charts.entries()) await showChart(boxes[index], chart, figure.columns);
}

async function showChart(box, packed, columns) {
  const unpackedPanel = async (panel) => ({ ...panel, curves: await Promise.all(panel.curves.map((curve) => filled(curve, ["x", "y"]))) });
  const chart = { x: { ...packed.x }, panels: await Promise.all(packed.panels.map(unpackedPanel)) };
  if (!box.isConnected) return;
  const header = add(box, "header");
  const plot = add(box, "div", "plot");
  plot.style.height = `${(columns > 2 ? 140 : 230) + 120 * chart.panels.length}px`;
  const config = { responsive: true, displaylogo: false, modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]] };
  const draw = () => Plotly.react(plot, traces(chart), layout(chart, columns), config);
  add(header, "span", "", packed.title);
  for (const [text, axis] of [["log x", chart.x], ["log y", chart.panels[0]]]) {
    if (axis.linear_within) continue;
    const button = add(header, "button", "", text);
    const [log, range] = [axis.log, axis.range];
    button.setAttribute("aria-pressed", log);
    button.onclick = () => {
      axis.log = !axis.log;
      axis.range = axis.log === log ? range : null;
      button.setAttribute("aria-pressed", axis.log);
      draw();
    };
  }
  await draw();
}

/** plotly has no scale that is logarithmic on both sides of zero, so values are mapped onto one. */
const height = (panel, y) => (panel.linear_within ? Math.asinh(y / panel.linear_within) : y);

function traces({ panels }) {
  const listed = new Set([""]);
  const first = (name) => !listed.has(name) && !!listed.add(name);
  return panels.flatMap((panel, row) => [
    ...panel.curves.map((curve) => ({
      type: "scatter",
      // A curve with no points is only a key to a style of line.
      x: curve.x.length ? curve.x : [null],
      y: curve.y.length ? curve.y.map((y) => height(panel, y)) : [null],
      customdata: curve.y,
      yaxis: `y${row + 1}`,
      name: literal(curve.name),
      legendgroup: `=${curve.name}`,
      showlegend: first(curve.name),
      mode: [curve.dash && "lines", curve.marker && "markers"].filter(Boolean).join("+") || "none",
      line: { color: curve.colour, dash: curve.dash ?? "solid", width: 1.3 * curve.width, shape: curve.steps ? "hv" : "linear" },
      marker: { color: curve.colour, symbol: curve.marker ?? "circle", size: 1.5 * (curve.size ?? 4) },
      hovertemplate: `%{x:.6~g}, %{customdata:.6~g}<extra>${literal(curve.name)}</extra>`,
    })),
    ...panel.rules.filter((rule) => first(rule.name)).map((rule) => ({
      type: "scatter", x: [null], y: [null], mode: "lines", name: literal(rule.name), showlegend: true,
      line: { color: rule.fill ?? rule.colour, width: rule.fill ? 10 : 1 },
    })),
  ]);
}

function axisLayout(axis) {
  const ends = axis.range?.map((end) => (axis.log ? Math.log10(end) : height(axis, end)));
  const found = { ...AXIS, title: { text: literal(axis.label), standoff: 8 }, type: axis.log ? "log" : "linear", range: ends, autorange: !ends };
  if (axis.whole && !axis.log && ends?.[1] - ends?.[0] < 12) found.dtick = 1;
  if (axis.label === "phase (°)") found.tickvals = [-180, -90, 0, 90, 180];
  if (axis.linear_within) {
    const decades = Math.ceil(Math.log10(Math.max(...axis.range.map(Math.abs)) / axis.linear_within));
    const sizes = Array.from({ length: decades + 1 }, (_, k) => axis.linear_within * 10 ** k).filter((_, k) => decades < 5 || k % 2);
    const ticks = [0, ...sizes, ...sizes.map((size) => -size)];
    Object.assign(found, { tickvals: ticks.map((tick) => height(axis, tick)), ticktext: ticks.map((tick) => shown(tick, 1)) });
  }
  return found;
}

function layout({ x, panels }, columns) {
  const names = new Set(panels.flatMap((panel) => [...panel.curves, ...panel.rules].map((each) => each.name)));
  const found = {
    font: { family: "system-ui, sans-serif", size: 12, color: "#1d2733" },
    margin: { l: 60, r: 12, t: panels[0].notes.length ? 46 : 26, b: 42 },
    hovermode: "closest",
    hoverlabel: { namelength: -1 },
    showlegend: columns < 3 || names.size > 1,
    legend: columns > 1 ? { orientation: "h", y: 1, yanchor: "bottom", tracegroupgap: 0 } : { tracegroupgap: 0 },
    xaxis: { ...axisLayout(x), anchor: `y${panels.length}`, minexponent: x.log ? 3 : 5, showspikes: true, spikemode: "across", spikethickness: 1, spikecolor: "#9aa6b2" },
    shapes: [],
    annotations: [],
  };
  const whole = panels.reduce((sum, panel) => sum + panel.height, 0);
  let top = 1;
  panels.forEach((panel, row) => {
    const y = row ? `y${row + 1}` : "y";
    const bottom = Math.max(0, top - panel.height / whole);
    found[y.replace("y", "yaxis")] = { ...axisLayout(panel), domain: [bottom + (row < panels.length - 1 ? 0.04 : 0), top] };
    top = bottom;
    for (const { axis, at, fill, colour, dash } of panel.rules) {
      const place = axis === "x"
        ? { xref: "x", x0: at[0], x1: at[1], yref: `${y} domain`, y0: 0, y1: 1 }
        : { xref: "x domain", x0: 0, x1: 1, yref: y, y0: height(panel, at[0]), y1: height(panel, at[1]) };
      const look = fill ? { type: "rect", fillcolor: fill, line: { width: 0 } } : { type: "line", line: { color: colour, dash, width: 1 } };
      found.shapes.push({ ...place, ...look, layer: "below" });
    }
    for (const { text, at, on } of panel.notes) {
      const upward = on === "share" ? { yref: `${y} domain`, y: at[1] } : { yref: y, y: panel.log ? Math.log10(at[1]) : height(panel, at[1]) };
      found.annotations.push({ text: literal(text), x: x.log ? Math.log10(at[0]) : at[0], ...upward, xanchor: "left", yanchor: "bottom", textangle: on === "share" ? -30 : 0, showarrow: false, font: { size: 10 } });
    }
  });
  return found;
}
