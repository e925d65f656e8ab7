// Native form controls, built from the descriptions that Python sends and updated in place.
// Each builder returns its element and a function that shows a newer description.
// All text goes in as text, never as markup.

import { element } from "../../core/plots/static/dom.js";
import { movesFor } from "./following.js";

// Wraps an input in a label. Returns the label and the element for its caption.
function labelled(/** @type {Node} */ input, /** @type {Node[]} */ ...more) {
  const caption = element("span", { className: "hv-caption" });
  return [element("label", {}, caption, ...more, input), caption];
}

// Returns a function that calls `rebuild` only if the options differ from those of the last call.
function whenChanged(/** @type {(options: Options) => void} */ rebuild) {
  let last = "";
  return (/** @type {Options} */ options) => {
    const key = JSON.stringify(options);
    if (key !== last) rebuild(options);
    last = key;
  };
}

/** @type {Builders} */
const BUILDERS = {
  select(name, page) {
    const input = element("select", { name, onchange: () => page.send(name, input.value) });
    const [node, caption] = labelled(input);
    const fill = whenChanged((options) =>
      input.replaceChildren(...options.map(([value, text]) => new Option(text, value))),
    );
    return [node, (spec) => {
      caption.textContent = spec.label;
      fill(spec.options);
      input.value = spec.value;
    }];
  },

  tabs(name, page) {
    const node = element("div", { role: "radiogroup" });
    const group = `${name}-${Math.random()}`;
    const fill = whenChanged((options) =>
      node.replaceChildren(...options.map(([value, text]) => {
        const onchange = () => page.send(name, value);
        const input = element("input", { type: "radio", name: group, value, onchange });
        return element("label", {}, input, element("span", {}, text));
      })),
    );
    return [node, (spec) => {
      node.ariaLabel = spec.label;
      fill(spec.options);
      for (const input of node.querySelectorAll("input")) input.checked = input.value === spec.value;
    }];
  },

  slider(name, page) {
    let options = /** @type {Options} */ ([]);
    let /** @type {Follows | undefined} */ follows;
    const readout = element("span", { className: "hv-number", ariaHidden: "true" });
    const input = element("input", { type: "range", name, min: "0" });
    const show = () => (readout.textContent = input.ariaValueText = options[input.valueAsNumber][1]);
    input.oninput = () => {
      show();
      const [value] = options[input.valueAsNumber];
      page.send(name, value);
      if (follows) page.follow(name, movesFor(follows, value));
    };
    const [node, caption] = labelled(input, readout);
    return [node, (spec) => {
      ({ options, follows } = spec);
      caption.textContent = spec.label;
      input.max = String(options.length - 1);
      input.value = String(options.findIndex(([value]) => value === spec.value));
      input.style.accentColor = spec.color;
      show();
    }];
  },

  text(name, page) {
    let /** @type {string | undefined} */ sent;
    const input = element("input", { type: "text", name, spellcheck: false, autocomplete: "off" });
    const commit = () => {
      sent = input.value;
      page.send(name, sent);
    };
    let instant = false;
    input.oninput = () => instant && commit();
    input.addEventListener("blur", () => input.value !== sent && commit());
    input.addEventListener("keydown", (event) => event.key === "Enter" && commit());
    const [node, caption] = labelled(input);
    return [node, (spec) => {
      caption.textContent = spec.label;
      input.placeholder = spec.hint;
      instant = spec.instant ?? false;
      node.style.flexBasis = spec.wide ? "100%" : "";
      const beingTyped = document.activeElement === input && input.value !== sent;
      if (!beingTyped) input.value = sent = spec.value;
    }];
  },

  check(name, page) {
    const onchange = () => page.send(name, input.checked ? "1" : "0");
    const input = element("input", { type: "checkbox", name, onchange });
    const caption = element("span");
    const ask = element("span", { className: "hv-ask", ariaHidden: "true" });
    return [element("label", {}, input, caption, ask), (spec) => {
      caption.textContent = spec.label;
      input.checked = spec.value;
    }];
  },

  // Sends the positions of all ticked boxes, since of several messages only the last may arrive.
  checks(name, page) {
    const [caption, list] = [element("span", { className: "hv-caption" }), element("fieldset")];
    const boxes = () => [...list.querySelectorAll("input")];
    list.onchange = () => page.send(name, boxes().flatMap((box, at) => (box.checked ? [at] : [])).join());
    // The search stays in the browser. The two buttons act on the boxes that it leaves.
    const search = element("input", { type: "text", placeholder: "Search this list", ariaLabel: "Search the file's series" });
    const filter = () => {
      const wanted = search.value.trim().toLowerCase();
      for (const label of list.querySelectorAll("label")) label.hidden = !(label.textContent ?? "").toLowerCase().includes(wanted);
    };
    search.oninput = filter;
    const tickAllButton = (/** @type {string} */ text, /** @type {boolean} */ ticked) => {
      const onclick = () => {
        for (const box of boxes()) if (!box.closest("label")?.hidden) box.checked = ticked;
        list.dispatchEvent(new Event("change"));
      };
      return element("button", { type: "button", onclick }, text);
    };
    const fill = whenChanged((options) =>
      list.replaceChildren(...options.map(([, text]) => element("label", {}, element("input", { type: "checkbox" }), text))),
    );
    return [element("div", {}, caption, search, list, tickAllButton("Tick all", true), tickAllButton("Tick none", false)), (spec) => {
      caption.textContent = list.ariaLabel = spec.label;
      fill(spec.options);
      filter();
      const ticked = new Set(spec.value);
      for (const [at, box] of boxes().entries()) box.checked = ticked.has(at);
    }];
  },

  note() {
    const node = element("p");
    return [node, (spec) => (node.textContent = spec.label)];
  },

  button(name, page) {
    const node = element("button", { type: "button", name });
    return [node, (spec) => {
      node.textContent = spec.label;
      node.onclick = () => page.send(name, spec.value);
    }];
  },

  file(name, page) {
    const input = element("input", { type: "file", name });
    const [node, caption] = labelled(input);
    const pasted = element("textarea", { rows: 2, placeholder: "…or paste a table here" });
    pasted.ariaLabel = "Pasted table";
    const read = element("button", { type: "button" }, "Read pasted text");
    const problem = element("p", { className: "hv-refusal", role: "alert" });
    let limit = Infinity;
    const upload = async (/** @type {File} */ file) => {
      const megabytes = (/** @type {number} */ bytes) => Math.ceil(bytes / 2 ** 20);
      problem.textContent = "";
      try {
        if (file.size > limit) {
          throw new Error(`it has ${megabytes(file.size)} MB, and the limit is ${megabytes(limit)} MB. ` +
            "Keep fewer columns or rows, or use the command line");
        }
        await page.upload(file);
      } catch (error) {
        problem.textContent = `${file.name} was not sent: ${/** @type {Error} */ (error).message}.`;
      }
      input.value = ""; // so that the same file can be chosen again
    };
    input.onchange = () => input.files?.length && upload(input.files[0]);
    read.onclick = () => upload(new File([pasted.value], "pasted text"));
    return [element("div", {}, node, pasted, read, problem), (spec) => {
      caption.textContent = spec.label;
      limit = spec.limit;
    }];
  },

  link(name, page) {
    const input = element("input", { type: "text", name, readOnly: true });
    const [node, caption] = labelled(input);
    const copy = element("button", { type: "button" }, "Copy link");
    copy.onclick = () => {
      input.select();
      copy.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
    };
    return [element("div", { hidden: !page.address }, node, copy), (spec) => {
      caption.textContent = spec.label;
      copy.textContent = "Copy link";
      input.value = page.address?.for(spec.value) ?? "";
    }];
  },
};

// Sets or removes a control's tooltip and its description for screen readers.
function explain(/** @type {HTMLElement} */ control, /** @type {string | undefined} */ help) {
  const [term, input] = [".hv-caption, .hv-ask", "input, select"].map((kind) => control.querySelector(kind));
  if (input) input.ariaDescription = help ?? null;
  if (help) term?.setAttribute("data-tip", help);
  else term?.removeAttribute("data-tip");
}

// A group of form controls. An update reuses the existing elements, so that they keep the focus.
export class Controls {
  constructor(/** @type {HTMLElement} */ slot, /** @type {Page} */ page) {
    this.slot = slot;
    this.page = page;
    this.built = /** @type {Map<string, Built>} */ (new Map());
  }

  update(/** @type {ControlsPart} */ part) {
    const kept = /** @type {Map<string, Built>} */ (new Map());
    for (const spec of part.controls) {
      let key = `${spec.type}:${spec.name}`;
      while (kept.has(key)) key += "+"; // several buttons may share a name
      const isNew = !this.built.has(key);
      const [node, show] = this.built.get(key) ?? BUILDERS[spec.type](spec.name, this.page);
      node.classList.add("hv-control", `hv-${spec.type}`);
      node.dataset.control = spec.name;
      explain(node, spec.help);
      // A late answer to an earlier value must not reset a control that the user is still moving.
      if (isNew || !this.page.awaits(spec.name)) show(spec);
      kept.set(key, [node, show]);
    }
    for (const [key, [node]] of this.built) if (!kept.has(key)) node.remove();
    [...kept.values()].forEach(([node], at) => {
      // Moving a node would take the keyboard's focus from it.
      if (this.slot.children[at] !== node) this.slot.insertBefore(node, this.slot.children[at] ?? null);
    });
    this.built = kept;
  }

  remove() {}
}
