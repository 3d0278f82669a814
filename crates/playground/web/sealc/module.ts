// Downloads and compiles the WebAssembly module, once for all workers.

import { XzReadableStream } from "xz-decompress";

import packed from "../../generated/sealc.wasm.xz";

/** Returns the compiled module. The promise is rejected if the download fails or is damaged. */
export async function loadModule(): Promise<WebAssembly.Module> {
  const response = await fetch(packed);
  if (!response.ok || !response.body) throw new Error(`${packed} gave status ${response.status}`);
  return WebAssembly.compile(await new Response(new XzReadableStream(response.body)).arrayBuffer());
}
