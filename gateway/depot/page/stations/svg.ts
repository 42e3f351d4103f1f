/** A new SVG element. Strings among its children stay text. */
export function shape<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElementTagNameMap[Tag] {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(value));
  }
  element.append(...children);
  return element;
}

export function words(x: number, y: number, text: string, className = ""): SVGTextElement {
  return shape("text", { x, y, class: className }, text);
}

export function line(d: string, className: string): SVGPathElement {
  return shape("path", { d, class: className });
}
