"use strict";

(() => {
  const plotlyUrl = document.currentScript.dataset.plotly;
  const CONFIG = {
    responsive: true,
    displaylogo: false,
    // This button would send the plant's data to Plotly's cloud.
    showSendToCloud: false,
    modeBarButtonsToRemove: ["select2d", "lasso2d"],
  };
  let loading;

  function plotlyLoaded() {
    loading ??= new Promise((resolve, reject) => {
      const script = Object.assign(document.createElement("script"), { src: plotlyUrl });
      script.onload = resolve;
      script.onerror = reject;
      document.head.append(script);
    });
    return loading;
  }

  async function draw(plot) {
    plot.dataset.claimed = "yes";
    const figure = JSON.parse(plot.nextElementSibling.textContent);
    await plotlyLoaded();
    if (!plot.isConnected) return;
    // On a touch screen, dragging must scroll the page rather than zoom the chart.
    const touch = matchMedia("(pointer: coarse)").matches;
    const layout = touch ? { ...figure.layout, dragmode: false } : figure.layout;
    await Plotly.newPlot(plot, figure.data, layout, { ...CONFIG, ...(touch && { displayModeBar: false }) });
    plot.dataset.drawn = "yes";
  }

  const drawAll = () => document.querySelectorAll(".chart > .plot:not([data-claimed])").forEach(draw);
  drawAll();
  document.addEventListener("htmx:afterSettle", drawAll);
  document.addEventListener("htmx:beforeCleanupElement", (event) => {
    if (event.target.dataset?.drawn) Plotly.purge(event.target);
  });
})();
