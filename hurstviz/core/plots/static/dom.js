// Creates a DOM element with these properties and children.
/** @type {MakeElement} */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

// Makes the browser save the content as a file with this name.
export function download(/** @type {string} */ file, /** @type {BlobPart} */ content) {
  const href = URL.createObjectURL(new Blob([content]));
  element("a", { href, download: file }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
