// Draws the forward curves of the date that the slider picks. Every number comes from the page.
(() => {
  const root = document.currentScript.previousElementSibling;
  const data = JSON.parse(root.querySelector("script").textContent);
  root.querySelector(".still").remove();
  root.querySelector(".live").outerHTML =
    '<svg role="img" aria-label="Forward curves against the index\'s later path" ' +
    'style="background:white;border-radius:4px;display:block;fill:#1a1a1a;font-size:12px;width:100%">' +
    '</svg><div class="scrolls"><table class="dataframe"></table></div>';
  const [slider, svg, table] = ["input", "svg", "table"].map((tag) => root.querySelector(tag));
  const margin = { left: 42, right: 12, top: 24, bottom: 38 };
  const horizon = Math.max(...data.maturities);
  const ink = "#1a1a1a";

  function add(tag, attributes, text = "") {
    const node = document.createElementNS(svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
    svg.append(node);
  }

  function drawChart(frame) {
    const width = Math.max(root.clientWidth, 280);
    const height = Math.min(360, width * 0.85);
    const prices = Object.values(frame.curves).flatMap((curve) => Object.values(curve).flat());
    const known = [...prices, ...frame.actual].filter((price) => price !== null);
    const step = 25 * 2 ** Math.max(0, Math.ceil(Math.log2(Math.max(...known) / 250)));
    const low = Math.min(50, step * Math.floor(Math.min(...known) / step));
    const high = Math.max(200, step * Math.ceil(Math.max(...known) / step));
    const x = (years) => margin.left + ((width - margin.left - margin.right) * years) / horizon;
    const y = (price) =>
      margin.top + ((height - margin.top - margin.bottom) * (high - price)) / (high - low);
    const points = (curve = []) =>
      [[0, 100], ...curve.map((price, at) => [data.maturities[at], price])]
        .filter(([, price]) => price !== null)
        .map(([years, price]) => `${x(years)},${y(price)}`);

    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    // Ranges are opaque, with the narrower in front, so that each keeps the colour of its key.
    const breadth = ({ lower, upper }) => upper[0] - (lower?.[0] ?? low);
    const ranges = Object.entries(frame.curves)
      .filter(([, { upper }]) => upper)
      .sort(([, one], [, other]) => breadth(other) - breadth(one))
      .map(([model, { lower, upper }]) => {
        const floor = upper.map((_, at) => lower?.[at] ?? low);
        const outline = [...points(upper).slice(1), ...points(floor).slice(1).reverse()];
        return { ...data.models[model], outline: outline.join(" ") };
      });
    for (const { outline, tint } of ranges) add("polygon", { points: outline, fill: tint });
    for (let price = step * Math.ceil(low / step); price <= high; price += step) {
      add("line", { x1: x(0), x2: x(horizon), y1: y(price), y2: y(price), stroke: "#ececec" });
      add("text", { x: x(0) - 6, y: y(price) + 4, "text-anchor": "end" }, price);
    }
    for (const years of [0, ...data.maturities]) {
      add("text", { x: x(years), y: y(low) + 16, "text-anchor": "middle" }, years);
    }
    add("text", { x: x(horizon / 2), y: height - 6, "text-anchor": "middle" }, "Maturity, years");
    add("text", { x: 8, y: 14 }, "Forward price (spot = 100)");

    for (const { outline, colour } of ranges) {
      add("polygon", { points: outline, fill: "none", stroke: colour, "stroke-width": 0.8 });
    }
    const line = { fill: "none", "stroke-width": 2 };
    for (const [model, { value }] of Object.entries(frame.curves)) {
      const { colour, dashes } = data.models[model];
      const look = { ...line, stroke: colour, "stroke-dasharray": dashes };
      if (value) add("polyline", { points: points(value).join(" "), ...look });
    }
    const path = frame.actual.map((level, at) => `${x(at / data.periodsPerYear)},${y(level)}`);
    add("polyline", { points: path.join(" "), ...line, stroke: ink });
  }

  // The table is also the legend.
  function drawTable(frame) {
    const shown = data.maturities.filter((years) => [1, 3, 5, 10].includes(years));
    const figure = (price) => (price == null ? "–" : price.toFixed(0));
    const key = ({ colour, dashes, tint }, isRange) =>
      `<svg class="key" viewBox="0 0 28 12" style="background:white;height:12px;margin-right:8px;width:28px">` +
      (isRange
        ? `<rect x="0.5" y="0.5" width="27" height="11" fill="${tint}" stroke="${colour}" stroke-width="0.8"/>`
        : `<line x2="28" y1="6" y2="6" stroke="${colour}" stroke-dasharray="${dashes}" stroke-width="2"/>`) +
      "</svg>";
    const row = (label, price) =>
      `<tr><th style="font-weight:normal;text-align:left">${label}</th>${shown.map((years) => `<td>${price(years)}</td>`).join("")}</tr>`;
    const rows = Object.entries(frame.curves).map(([model, { value, lower, upper }]) => {
      return row(key(data.models[model], upper) + data.models[model].name, (years) => {
        const at = data.maturities.indexOf(years);
        return upper ? `${figure(lower?.[at])}–${figure(upper[at])}` : figure(value?.[at]);
      });
    });
    const actual = (years) => figure(frame.actual[years * data.periodsPerYear]);
    table.innerHTML =
      `<thead><tr><th>Years</th>${shown.map((years) => `<th>${years}</th>`).join("")}</tr></thead>` +
      `<tbody>${rows.join("")}${row(key({ colour: ink, dashes: "none" }) + "What the index did", actual)}</tbody>`;
  }

  function draw() {
    const frame = data.frames[slider.value];
    root.querySelector("output").textContent = frame.date;
    slider.setAttribute("aria-valuetext", frame.date);
    drawChart(frame);
    drawTable(frame);
  }

  slider.addEventListener("input", draw);
  // The page's column can change width while the window does not, as when a sidebar closes.
  new ResizeObserver(() => requestAnimationFrame(draw)).observe(root);
  draw();
})();
