/** @type {MakeElement} */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function download(/** @type {string} */ file, /** @type {BlobPart} */ content) {
  const href = URL.createObjectURL(new Blob([content]));
  element("a", { href, download: file }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
