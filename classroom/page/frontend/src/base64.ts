// Bytes as text, and compression.

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  if ("fromBase64" in Uint8Array) return Uint8Array.fromBase64(text); // quicker, but new
  const letters = atob(text);
  const bytes = new globalThis.Uint8Array(letters.length);
  for (let place = 0; place < letters.length; place++) bytes[place] = letters.charCodeAt(place);
  return bytes;
}

export function toBase64(bytes: Uint8Array): string {
  let letters = "";
  for (let start = 0; start < bytes.length; start += 8192) {
    letters += String.fromCharCode(...bytes.subarray(start, start + 8192));
  }
  return btoa(letters);
}

/** Fails if the result would have more than `mostBytes`. */
export function gunzip(bytes: Uint8Array<ArrayBuffer>, mostBytes = Infinity): Promise<ArrayBuffer> {
  let count = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(part, output) {
      if ((count += part.length) > mostBytes) throw new Error("It is too large.");
      output.enqueue(part);
    },
  });
  const unpacked = new Response(bytes).body!.pipeThrough(new DecompressionStream("gzip"));
  return new Response(unpacked.pipeThrough(counter)).arrayBuffer();
}

export function gzip(bytes: Uint8Array<ArrayBuffer>): Promise<ArrayBuffer> {
  const packed = new Response(bytes).body!.pipeThrough(new CompressionStream("gzip"));
  return new Response(packed).arrayBuffer();
}
