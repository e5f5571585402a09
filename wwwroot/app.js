// What only the browser can do. It loads before the first paint, so that a chosen theme never flashes.
(() => {
  "use strict";

  const root = document.documentElement;
  const themeKey = "storagelab-theme";
  const restoreTheme = () => {
    try {
      root.dataset.theme = localStorage.getItem(themeKey) ?? "system";
    } catch {
      // Storage is blocked: the theme follows the system.
    }
  };

  function switchTheme() {
    const systemIsDark = matchMedia("(prefers-color-scheme: dark)").matches;
    const isDark = root.dataset.theme === "dark" || (root.dataset.theme !== "light" && systemIsDark);
    root.dataset.theme = isDark ? "light" : "dark";
    localStorage.setItem(themeKey, root.dataset.theme);
  }

  restoreTheme();

  document.addEventListener("click", event => {
    if (event.target.closest("[data-theme-switch]")) {
      switchTheme();
    } else if (event.target.closest("[data-skip]")) {
      document.querySelector("main").focus();
    } else if (event.target.closest("[data-reload]")) {
      event.preventDefault();
      location.reload();
    } else if (event.target.closest("[data-save]")) {
      saveChart(event.target.closest("[data-save]"));
    } else if (event.target.closest("[data-copy]")) {
      copySecret(event.target.closest("[data-copy]"));
    } else if (event.target.closest("[data-import]")) {
      document.querySelector("[data-bundle]").click();
    }

    closeMenus(event.target.closest("details.menu"));
  });

  document.addEventListener("keydown", event => event.key === "Escape" && closeMenus());
  document.addEventListener("change", event => event.target.matches("[data-bundle]") && importBundle(event.target));

  function closeMenus(except) {
    document.querySelectorAll("details.menu[open]").forEach(menu => menu.open = menu === except);
  }

  // The clipboard is offered only to pages on loopback or HTTPS.
  const copy = async text => await navigator.clipboard?.writeText(text).then(() => true, () => false) ?? false;

  async function copySecret(button) {
    const input = button.parentElement.querySelector("[data-secret]");
    input.select();
    button.toggleAttribute("data-copied", await copy(input.value) || document.execCommand("copy"));
  }

  // The size of a paper's figure; the PNG has 300 dots to the inch at that size.
  function saveChart(button) {
    const chart = button.closest(".card").querySelector("[data-chart]");
    const format = button.dataset.save;
    window.Plotly.downloadImage(chart.querySelector(".js-plotly-plot"),
      { format, filename: chart.dataset.chart, width: 720, height: 440, scale: format === "png" ? 3.125 : 1, setBackground: "opaque" });
  }

  async function importBundle(input) {
    const state = document.querySelector("[data-import-state]");
    state.textContent = "Importing…";
    try {
      const response = await fetch(new URL("api/bundles", document.baseURI), { method: "POST", body: input.files[0] });
      const answer = await response.json();
      state.textContent = answer.detail ?? "";
      if (response.ok && answer.added === 0) {
        state.replaceChildren("Every run of this bundle is here already. ", Object.assign(document.createElement("a"), { href: answer.url, textContent: "Open" }));
      } else if (response.ok) {
        location.assign(answer.url);
      }
    } catch {
      state.textContent = "The file could not be read, or the connection broke.";
    }

    input.value = "";
  }

  // A zoom, or a click in the legend, goes to the chart's card, which puts it in the address. See ChartView.
  function follow(plot) {
    const input = plot?.closest("[data-chart]")?.querySelector("[data-report]");
    const report = text => {
      input.value = text;
      input.dispatchEvent(new Event("change", { bubbles: true }));
    };
    const ends = axis => axis.autorange ? "_" : axis.range.map(end => Number(end.toPrecision(10))).join("_");
    if (input) {
      plot.on("plotly_relayout", change => Object.keys(change).some(key => /^[xy]axis\./.test(key)) && report(`zoom:${ends(plot.layout.xaxis)}_${ends(plot.layout.yaxis)}`));
      plot.on("plotly_restyle", () => report(`hide:${plot.data.filter(trace => trace.visible === "legendonly").map(trace => trace.meta).join(".")}`));
    }
  }

  // A restarted server has forgotten this page; the address holds all that is needed to show it again.
  document.addEventListener("components-reconnect-state-changed", event => {
    if (event.detail.state === "rejected") {
      location.reload();
    }
  }, true);

  function send(file, isAlone, page, onRequest) {
    return new Promise(resolve => {
      const request = new XMLHttpRequest();
      onRequest(request);
      request.open("POST", new URL(`api/datasets?name=${encodeURIComponent(file.name)}`, document.baseURI));
      request.setRequestHeader("Content-Type", "application/octet-stream");
      request.responseType = "json";
      request.upload.onprogress = event => page.invokeMethodAsync("Progressed", file.name, event.loaded, file.size);
      request.onabort = () => resolve([null, null]);
      request.onerror = () => resolve([null, "The file could not be read, or the connection broke."]);
      request.onload = () => resolve(request.status < 300
        ? [{ id: request.response.id, isNew: request.status === 201, isAlone }, null]
        : [null, request.response?.detail ?? `The server answered ${request.status}.`]);
      page.invokeMethodAsync("Progressed", file.name, 0, file.size);
      request.send(file);
    });
  }

  // Plotly.Blazor queues charts while Plotly loads. One whose page has been left by then would throw, and stop the charts queued after it.
  document.addEventListener("load", function guardPlotly() {
    if (window.Plotly) {
      document.removeEventListener("load", guardPlotly, true);
      const { newPlot, react, purge } = window.Plotly;
      const drawings = new WeakMap();
      const ifPresent = act => (id, ...rest) => {
        const plot = typeof id === "string" ? document.getElementById(id) : id;
        return plot ? act(plot, ...rest) : undefined;
      };
      const noted = draw => ifPresent((plot, ...rest) => drawings.set(plot, draw(plot, ...rest)).get(plot));
      window.Plotly.newPlot = noted((...given) => newPlot(...given).then(follow));
      window.Plotly.react = noted(react);

      // So would one that is cleared away while it is still being drawn.
      window.Plotly.purge = ifPresent(plot => void Promise.allSettled([drawings.get(plot)]).then(() => purge(plot)));
    }
  }, true);

  // DiskSim's files name each other, so they travel as one tar archive. Sorted and undated, the same files give the same dataset.
  function bundle(files) {
    const block = 512;
    const parts = files.toSorted((a, b) => a.name < b.name ? -1 : 1).flatMap(file => {
      const header = new Uint8Array(block);
      const put = (at, text) => header.set(new TextEncoder().encode(text).slice(0, 100), at);
      const octal = (number, digits) => number.toString(8).padStart(digits, "0");
      put(0, file.name);
      put(100, `${octal(0o644, 7)}\0${octal(0, 7)}\0${octal(0, 7)}\0${octal(file.size, 11)}\0${octal(0, 11)}\0        0`);
      put(257, "ustar\x0000");
      put(148, `${octal(header.reduce((sum, byte) => sum + byte), 6)}\0`);
      return [header, file, new Uint8Array((block - file.size % block) % block)];
    });
    const entry = files.find(file => /\.parv$/i.test(file.name)) ?? files[0];
    return new File([...parts, new Uint8Array(2 * block)], `${entry.name}.tar`);
  }

  function attachUploader(element, page) {
    const input = element.querySelector("input[type=file]");
    let current = null;

    async function upload(files) {
      if (current || files.length === 0) {
        return;
      }

      page.invokeMethodAsync("Started");
      files = files.length > 1 && files.some(file => /\.(parv|diskspecs)$/i.test(file.name)) ? [bundle(files)] : files;
      for (const file of files) {
        const outcome = await send(file, files.length === 1, page, request => current = request);
        current = null;
        if (element.isConnected) {
          await page.invokeMethodAsync("EndedAsync", ...outcome);
        }
      }
    }

    input.addEventListener("change", () => {
      upload([...input.files]);
      input.value = "";
    });
    element.addEventListener("click", event => {
      if (event.target.closest("[data-choose]")) {
        input.click();
      } else if (event.target.closest("[data-abort]")) {
        current?.abort();
      }
    });
    element.addEventListener("dragover", event => {
      event.preventDefault();
      element.dataset.dragging = "";
    });
    element.addEventListener("dragleave", () => delete element.dataset.dragging);
    element.addEventListener("drop", event => {
      event.preventDefault();
      delete element.dataset.dragging;
      upload([...event.dataTransfer.files]);
    });
  }

  window.storageLab = {
    attachUploader,
    copyLink: () => copy(location.href),

    focusFirstError() {
      const field = document.querySelector(".field.invalid");
      field?.closest("details")?.setAttribute("open", "");
      field?.querySelector("input:not([type=hidden], [type=file]), [tabindex='0']")?.focus();
    },
  };
})();
