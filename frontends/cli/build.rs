//! Has the linker put the functions that editing needs side by side.
//!
//! Linux maps a binary in runs of 64 KiB, so a few functions from all over it bring in most of it. That costs memory,
//! and time at the start. `link/hot.ld` lists them. A name there that no longer exists does no harm.

use std::env;
use std::path::Path;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=link/hot.ld");
    let is = |name, value: &str| env::var(name).is_ok_and(|it| it == value);
    let argument = format!("-T{}/link/hot.ld", env!("CARGO_MANIFEST_DIR"));
    if is("CARGO_CFG_TARGET_OS", "linux") && is("PROFILE", "release") && links_with(&argument) == Some(true) {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
}

/// Some linkers take no such script.
fn links_with(argument: &str) -> Option<bool> {
    let folder = env::var_os("OUT_DIR")?;
    let source = Path::new(&folder).join("probe.rs");
    std::fs::write(&source, "fn main() {}").ok()?;
    let mut rustc = Command::new(env::var_os("RUSTC")?);
    rustc.arg(&source).arg("--out-dir").arg(&folder).arg("--target").arg(env::var_os("TARGET")?);
    rustc.args(env::var("CARGO_ENCODED_RUSTFLAGS").ok()?.split('\x1f').filter(|flag| !flag.is_empty()));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    Some(rustc.arg(format!("-Clink-arg={argument}")).output().ok()?.status.success())
}
