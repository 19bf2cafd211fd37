// Keep text in the browser's storage. All file:// pages may share it, so keys hold the page's path.

const isInline = ["about:", "blob:", "data:"].includes(location.protocol); // it has no path
const PREFIX = `contagion ${isInline ? document.title : location.pathname} `;

export function read(name: string): string | null {
  try {
    return localStorage.getItem(PREFIX + name);
  } catch {
    return null;
  }
}

/** False if the browser refuses, as in a sandboxed frame, or if its storage is full. */
export function write(name: string, text: string): boolean {
  try {
    localStorage.setItem(PREFIX + name, text);
    return true;
  } catch {
    return false;
  }
}

/** Listen for what the same page writes in another tab. */
export function onWriteElsewhere(listener: (name: string) => void): void {
  addEventListener("storage", ({ key, newValue }) => {
    if (key?.startsWith(PREFIX) && newValue !== null) listener(key.slice(PREFIX.length));
  });
}
