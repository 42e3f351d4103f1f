const palette = getComputedStyle(document.documentElement);

/** The value of the style sheet's variable of that name. */
export function colourOf(name: string): string {
  return palette.getPropertyValue(`--${name}`).trim();
}
