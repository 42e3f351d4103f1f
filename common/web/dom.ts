/** The element with that id, which the page's own markup guarantees. */
export function byId<T extends Element>(id: string, kind: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) {
    throw new Error(`the page has no ${kind.name} called ${id}`);
  }
  return found;
}

export function part(id: string): HTMLElement {
  return byId(id, HTMLElement);
}

/** Leaves an unchanged text alone, so that it is neither laid out nor read aloud again. */
export function setText(id: string, text: string): void {
  const element = byId(id, Element);
  if (element.textContent !== text) {
    element.textContent = text;
  }
}

/** A new element. Strings among its children stay text. */
export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

export function onClick(id: string, action: () => void): void {
  part(id).addEventListener("click", action);
}
