// Colors, which Python sends as "#RRGGBB".

export function rgba(color: string): number[] {
  return [...[1, 3, 5].map((start) => parseInt(color.slice(start, start + 2), 16)), 255];
}

export function isDark(color: string): boolean {
  const [red, green, blue] = rgba(color);
  return 0.299 * red + 0.587 * green + 0.114 * blue < 128;
}
