// Bundles the page into the folder that is given as an argument. `cargo xtask playground` runs this,
// once it has written the WebAssembly module and its bindings into `generated`.

import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";

import { type BuildOptions, type Metafile, buildSync } from "esbuild";

const [site] = process.argv.slice(2);
if (site === undefined)
  throw new Error("run `cargo xtask playground`, which names the folder of the site");

/** Bundles `entry`. A hash in each file's name keeps a browser from mixing the files of two releases. */
function bundle(entry: string, options: BuildOptions): Metafile {
  const names = { entryNames: "[name]-[hash]", assetNames: "[name]-[hash]" };
  return buildSync({
    entryPoints: [entry],
    outdir: site,
    bundle: true,
    minify: true,
    ...names,
    ...options,
    metafile: true,
  }).metafile;
}

/** Returns the name of the output with `extension`. */
function output({ outputs }: Metafile, extension: string): string {
  return basename(Object.keys(outputs).find((path) => path.endsWith(extension)) ?? "");
}

/** Returns the licence of sealc, and that of each npm package in a bundle. */
function licences({ inputs }: Metafile): string {
  const folders = new Set(
    Object.keys(inputs).flatMap((path) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const notices = [...folders].map((folder) => {
    const { name, license } = JSON.parse(
      readFileSync(join(folder, "package.json"), "utf8"),
    ) as Record<string, string>;
    return `${name} (${license})\n\n${existsSync(join(folder, "LICENSE")) ? readFileSync(join(folder, "LICENSE"), "utf8") : ""}`;
  });
  return [
    `sealc (MIT OR Apache-2.0)\n\n${readFileSync("../../LICENSE-MIT", "utf8")}`,
    ...notices,
  ].join("\n\n");
}

mkdirSync(site, { recursive: true });
for (const old of readdirSync(site)) rmSync(join(site, old));

const worker = bundle("web/sealc/worker.ts", {});
const page = bundle("web/main.ts", {
  loader: { ".dcc": "text", ".sdc": "text", ".calculus": "text", ".xz": "file" },
  define: { WORKER_SCRIPT: JSON.stringify(output(worker, ".js")) },
});
const html = readFileSync("web/index.html", "utf8")
  .replace("{script}", output(page, ".js"))
  .replace("{style}", output(page, ".css"))
  .replace(
    "{version}",
    /^version = "(.*)"/m.exec(readFileSync("../../Cargo.toml", "utf8"))?.[1] ?? "",
  );
writeFileSync(join(site, "index.html"), html);
writeFileSync(join(site, "licences.txt"), licences(page));
copyFileSync("web/icon.svg", join(site, "icon.svg"));
