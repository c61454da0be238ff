"use strict";

(() => {
  // The page holds the surface twice. charts.js skips the one that is removed here.
  const views = document.querySelectorAll("[data-webgl]");
  if (views.length) {
    const context = document.createElement("canvas").getContext("webgl");
    views.forEach((view) => view.dataset.webgl === (context ? "yes" : "no") || view.remove());
  }

  const rates = document.getElementById("rates");
  if (rates) document.getElementById("id_paris_n").closest("fieldset").append(rates);

  for (const select of document.querySelectorAll("select[data-presets]")) {
    const presets = JSON.parse(select.dataset.presets);
    const { elements } = select.form;
    const { prefix } = select.dataset;
    const cite = (line) => {
      const others = elements.source.value.split("\n").filter((s) => s && !s.startsWith(prefix));
      elements.source.value = [...others, ...(line ? [prefix + line] : [])].join("\n");
    };
    select.addEventListener("input", () => {
      const preset = presets[select.value];
      if (!preset) return;
      for (const [name, value] of Object.entries(preset.values)) elements[name].value = value;
      cite(preset.source);
    });
    // A value typed over a preset is no longer the preset's.
    for (const name of Object.keys(Object.values(presets)[0].values)) {
      elements[name].addEventListener("input", () => {
        if (select.value) cite(null);
        select.value = "";
      });
    }
  }
})();
