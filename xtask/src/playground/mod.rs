//! Builds the playground, a static site, in `target/playground`.

mod serve;

use std::env::consts::EXE_SUFFIX;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use lzma_rust2::{CheckType, XzOptions, XzWriter};
use wasm_bindgen_cli_support::Bindgen;

use crate::{Result, scratch, succeed, toolchain};

const TARGET: &str = "wasm32-unknown-unknown";
const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };

#[derive(clap::Args)]
pub struct Arguments {
    /// Then serve the site on localhost, until Ctrl-C
    #[arg(long)]
    serve: bool,
    /// The port to serve on; 0 takes any that is free
    #[arg(long, default_value_t = 8000, requires = "serve")]
    port: u16,
}

pub fn run(arguments: &Arguments) -> Result {
    let (source, site) = (sealc_tests::root().join("crates/playground"), scratch("playground")?);
    install_packages(&source)?;
    bind(&compile()?, &source.join("generated"))?;
    succeed(npm(&source).args(["run", "--silent", "build", "--"]).arg(&site))?;
    println!("the playground is in {}", site.display());
    if arguments.serve { serve::run(&site, arguments.port) } else { Ok(()) }
}

fn npm(source: &Path) -> Command {
    let mut npm = Command::new(NPM);
    npm.current_dir(source);
    npm
}

/// Installs the npm packages of the page, unless they are newer than their lock file.
fn install_packages(source: &Path) -> Result {
    npm(source).arg("--version").output().map_err(|error| {
        format!("the playground needs Node.js 20.19 or later, but {NPM} does not run: {error}")
    })?;
    let changed = |name| source.join(name).metadata().and_then(|it| it.modified()).ok();
    if changed("node_modules/.package-lock.json") >= changed("package-lock.json") {
        return Ok(());
    }
    succeed(npm(source).args(["ci", "--ignore-scripts", "--no-audit", "--no-fund"]))
}

/// Compiles the WebAssembly module, and returns its path.
fn compile() -> Result<PathBuf> {
    let (tools, build) = (toolchain::with_targets(&[TARGET])?, scratch("cross")?.join("build"));
    let tool = |name| tools.join(format!("{name}{EXE_SUFFIX}"));
    let mut cargo = Command::new(tool("cargo"));
    cargo.args(["build", "--locked", "--package", "sealc-playground", "--profile", "web"]);
    cargo.args(["--target", TARGET, "--target-dir"]).arg(&build);
    succeed(cargo.env("RUSTC", tool("rustc")).current_dir(sealc_tests::root()))?;
    Ok(build.join(TARGET).join("web/sealc_playground.wasm"))
}

/// Writes the JavaScript bindings of `module` into `folder`, with the module itself as `sealc.wasm.xz`.
///
/// The page unpacks that file. A static host would use gzip at best, which is half as large again.
fn bind(module: &Path, folder: &Path) -> Result {
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("sealc").web(true)?.typescript(true);
    bindgen.remove_name_section(true).remove_producers_section(true);
    bindgen.omit_default_module_path(true).generate(folder)?;

    let mut options = XzOptions::with_preset(6);
    options.set_check_sum_type(CheckType::Crc32);
    let mut packed = XzWriter::new(File::create(folder.join("sealc.wasm.xz"))?, options)?;
    packed.write_all(&fs::read(folder.join("sealc_bg.wasm"))?)?;
    packed.finish()?;
    Ok(())
}
