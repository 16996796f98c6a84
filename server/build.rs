//! Tells the server where its web console is, and builds one for a release that has none, as with
//! `cargo install --git`.

use std::{
    env, fs, io,
    path::{Path, PathBuf},
    process::{Command, ExitCode},
};

/// Relative to this package, which is where both Cargo and rust-embed start.
const BUILT: &str = "../ui/dist";
const WITHOUT_CONSOLE: &str = "BELFRY_BUILD_WITHOUT_CONSOLE";
const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed=../migrations");
    match declare_console() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

/// Writes the type that `http/console.rs` includes, since rust-embed takes its folder as a literal.
fn declare_console() -> Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("Cargo did not set OUT_DIR.")?);
    let folder = console_folder(&out)?;
    let folder = folder.to_str().ok_or("The path of the build folder is not UTF-8.")?;
    let code = format!(
        "#[derive(rust_embed::Embed)]\n#[folder = {folder:?}]\n#[allow_missing = true]\nstruct Files;\n"
    );
    Ok(fs::write(out.join("console.rs"), code)?)
}

fn console_folder(out: &Path) -> Result<PathBuf> {
    // A debug build reads the console from disk instead of embedding it.
    if env::var("PROFILE").as_deref() != Ok("release") {
        return Ok(BUILT.into());
    }
    println!("cargo::rerun-if-env-changed={WITHOUT_CONSOLE}");
    match env::var(WITHOUT_CONSOLE).unwrap_or_default().as_str() {
        "1" | "true" => return Ok(out.join("no-console")),
        "" | "0" | "false" => {}
        other => return Err(format!("{WITHOUT_CONSOLE} must be 1 or 0, not {other:?}.").into()),
    }
    if Path::new(BUILT).join("index.html").exists() {
        println!("cargo::rerun-if-changed={BUILT}");
        return Ok(BUILT.into());
    }
    build_console(&out.join("console")).map_err(|error| {
        format!(
            "The web console could not be built: {error}.\n\
             It needs npm and Node.js 22.12 or newer (or 20.19). \
             To build a server without the console, set {WITHOUT_CONSOLE}=1."
        )
        .into()
    })
}

/// Works in a copy, because a build script must leave the sources as they are.
fn build_console(copy: &Path) -> Result<PathBuf> {
    check_node()?;
    if copy.exists() {
        fs::remove_dir_all(copy)?;
    }
    for folder in ["ui", "icons"] {
        fs::create_dir_all(copy.join(folder))?;
        for entry in fs::read_dir(Path::new("..").join(folder))? {
            let entry = entry?;
            if !matches!(entry.file_name().to_str(), Some("node_modules" | "dist")) {
                println!("cargo::rerun-if-changed={}", entry.path().display());
                copy_tree(&entry.path(), &copy.join(folder).join(entry.file_name()))?;
            }
        }
    }
    let ui = copy.join("ui");
    // The bundler is a development dependency, which NODE_ENV=production would leave out.
    npm(&ui, &["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"])?;
    npm(&ui, &["run", "build"])?;
    fs::remove_dir_all(ui.join("node_modules"))?;
    Ok(ui.join("dist"))
}

/// An old Node.js fails deep inside the bundler, with a message that does not name the cause.
fn check_node() -> Result<()> {
    let output =
        Command::new("node").arg("--version").output().map_err(|error| not_started("node", &error))?;
    let version = String::from_utf8_lossy(&output.stdout);
    let version = version.trim().trim_start_matches('v');
    let mut numbers = version.split('.').map(|number| number.parse::<u32>().ok());
    match (numbers.next().flatten(), numbers.next().flatten()) {
        (Some(20), Some(19..)) | (Some(22), Some(12..)) | (Some(23..), _) => Ok(()),
        _ => Err(format!("the Node.js on the PATH is version {version}").into()),
    }
}

fn npm(folder: &Path, arguments: &[&str]) -> Result<()> {
    let status = Command::new(NPM)
        .args(arguments)
        .current_dir(folder)
        .env("NODE_ENV", "production")
        // Cargo reads this script's standard output as instructions.
        .stdout(io::stderr())
        .status()
        .map_err(|error| not_started(NPM, &error))?;
    if !status.success() {
        return Err(format!("`npm {}` failed, as it says above", arguments.join(" ")).into());
    }
    Ok(())
}

fn not_started(program: &str, error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => format!("{program} is not on the PATH"),
        _ => format!("{program} did not start: {error}"),
    }
}

fn copy_tree(from: &Path, to: &Path) -> io::Result<()> {
    if !from.is_dir() {
        // Not `fs::copy`, which would keep the permissions of read-only sources.
        return fs::write(to, fs::read(from)?);
    }
    fs::create_dir(to)?;
    fs::read_dir(from)?.try_for_each(|entry| {
        let entry = entry?;
        copy_tree(&entry.path(), &to.join(entry.file_name()))
    })
}
