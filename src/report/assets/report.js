// Draws each .diagrams block with dygraphs. Its charts share one zoomable axis.
"use strict";
(() => {
  const PRINT_WIDTH = 680; // px within the margins of A4
  const comma = text => document.documentElement.lang === "pl" ? text.replace(".", ",") : text;
  const graphs = [];

  // An equation is [station, ahead, 1 or -1 for its direction, whether it is a kilometre post].
  function kilometrage(station, equations, decimals) {
    const [from, ahead, way] = equations.filter(([at]) => station >= at).pop() || [0, 0, 1];
    const [, post, , isPost] = equations.find(([at]) => station < at) || [];
    const chainage = Number((ahead + way * (station - from)).toFixed(decimals));
    const size = Math.abs(chainage);
    const isLong = isPost && way > 0 && post >= 1000 && chainage >= post;
    const kilometres = isLong ? post / 1000 - 1 : Math.floor(size / 1000);
    const metres = (size - 1000 * kilometres).toFixed(decimals).padStart(decimals ? 4 + decimals : 3, "0");
    return comma(`${chainage < 0 ? "-" : ""}${kilometres}+${metres}`);
  }

  // Series have their own abscissae. A null in the data is a gap, which dygraphs wants as NaN.
  function rowsOf(series) {
    const rows = [];
    series.forEach(({ values }, index) => {
      for (let i = 0; i < values.length; i += 2) {
        const row = [values[i], ...series.map(() => null)];
        row[index + 1] = values[i + 1] ?? NaN;
        rows.push(row);
      }
    });
    return rows.sort((a, b) => a[0] - b[0]);
  }

  function draw(block) {
    const axis = JSON.parse(block.dataset.axis), group = [];
    const along = decimals => x => axis.equations ? kilometrage(x, axis.equations, decimals) : `${+x.toFixed(1)} s`;
    for (const diagram of block.querySelectorAll(".diagram")) {
      const series = [...diagram.querySelectorAll("script")].map(
        source => ({ ...source.dataset, values: JSON.parse(source.textContent) }));
      const wrap = y => diagram.dataset.wraps ? (y % 360 + 360) % 360 : y;
      const value = y => comma(String(+wrap(y).toFixed(4)));
      const rows = rowsOf(series);
      if (!rows.length) continue;
      group.push(new Dygraph(diagram.querySelector(".chart"), rows, {
        labels: ["x", ...series.map((_, i) => `s${i}`)],
        series: Object.fromEntries(series.map((one, i) => [`s${i}`, { color: one.colour, strokeWidth: +one.width }])),
        connectSeparatedPoints: true, dateWindow: axis.range, yRangePad: 6, gridLineColor: "#dde1e6",
        includeZero: !diagram.dataset.wraps, labelsDiv: diagram.querySelector("output"),
        legendFormatter: at => at.x === undefined ? "" : [at.xHTML, ...at.series.map(one => one.yHTML)].filter(Boolean).join(" : "),
        axes: {
          x: { axisLabelFormatter: x => along(x % 1 ? 1 : 0)(x), valueFormatter: along(2), axisLabelWidth: 70, pixelsPerLabel: 80 },
          y: { axisLabelFormatter: value, valueFormatter: value, axisLabelWidth: 52, pixelsPerLabel: 24 },
        },
        drawCallback: graph => {
          const [from, to] = graph.xAxisRange();
          for (const other of group)
            if (other.xAxisRange()[0] !== from || other.xAxisRange()[1] !== to)
              other.updateOptions({ dateWindow: [from, to] });
        },
      }));
    }
    graphs.push(...group);
  }

  function setWidth(width) {
    for (const graph of graphs) {
      graph.maindiv_.style.width = width;
      graph.resize();
    }
  }

  document.querySelectorAll(".diagrams").forEach(draw);
  setWidth("100%");
  addEventListener("beforeprint", () => setWidth(`${PRINT_WIDTH}px`));
  addEventListener("afterprint", () => setWidth("100%"));
})();
