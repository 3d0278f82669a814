// The fragment of a link: `v1=`, and then the workspace as JSON, compressed by zlib, in base64url.
//
// zlib has a checksum, so a link that was cut or changed on its way is refused and never misread.

import { type Workspace, asWorkspace } from "./workspace";

const VERSION = 1;
/** The most bytes of JSON that a link holds. Even if they do not compress, the link fits in Chromium's 2 MB. */
const MAX_BYTES = 1_000_000;
const TOO_LARGE = "A link holds at most 1 MB of text";

/** The reason why a link cannot be made or opened, in words for the user. */
export class LinkError extends Error {}

/** Returns the fragment for `workspace`, without its `#`. */
export async function encode(workspace: Workspace): Promise<string> {
  const json = new Blob([JSON.stringify(workspace)]);
  if (json.size > MAX_BYTES) throw new LinkError(`${TOO_LARGE}, and these files have more.`);
  const packed = await new Response(
    json.stream().pipeThrough(new CompressionStream("deflate")),
  ).arrayBuffer();
  const base64 = btoa(
    Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""),
  );
  return `v${VERSION}=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Returns the workspace in `fragment`, which has no `#`. */
export async function decode(fragment: string): Promise<Workspace> {
  const [, version, data = ""] = /^v([1-9]\d{0,5})=(.*)$/.exec(fragment) ?? [];
  if (Number(version) > VERSION) {
    throw new LinkError(
      `The link has format ${version}, so it needs a later release of the playground.`,
    );
  }
  let workspace: Workspace | undefined;
  try {
    workspace = asWorkspace(JSON.parse(await unpack(data)));
  } catch (error) {
    if (error instanceof LinkError) throw error;
  }
  if (!workspace)
    throw new LinkError("The link is damaged. It may have been cut short on its way.");
  return workspace;
}

/** Decompresses `data`, and stops as soon as the text is too large, since a short link can hold gigabytes. */
async function unpack(data: string): Promise<string> {
  const bytes = Uint8Array.from(atob(data.replaceAll("-", "+").replaceAll("_", "/")), (it) =>
    it.charCodeAt(0),
  );
  // A browser decompresses a whole chunk before it yields any of it, so the chunks are small.
  const CHUNK = 1024;
  let [offset, size] = [0, 0];
  const chunks = new ReadableStream<BufferSource>({
    pull: (stream) =>
      offset < bytes.length
        ? stream.enqueue(bytes.subarray(offset, (offset += CHUNK)))
        : stream.close(),
  });
  const reader = chunks.pipeThrough(new DecompressionStream("deflate")).getReader();
  const parts = [];
  for (let part; (part = (await reader.read()).value); parts.push(part)) {
    size += part.length;
    if (size > MAX_BYTES) throw new LinkError(`${TOO_LARGE}, and this one has more.`);
  }
  return new Blob(parts).text();
}
