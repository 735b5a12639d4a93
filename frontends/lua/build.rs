//! Lists the files of `library`, so that each is built in.

use std::path::{Path, PathBuf};

fn files_in(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        files.extend(if path.is_dir() { files_in(&path)? } else { vec![path] });
    }
    Ok(files)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=library");
    let mut files = files_in(Path::new("library"))?;
    files.sort();
    let mut rows = String::new();
    for path in files.iter().filter(|path| path.extension().is_some_and(|extension| extension == "lua")) {
        let name = path.strip_prefix("library")?.with_extension("");
        rows += &format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?}))),\n");
    }
    Ok(std::fs::write(Path::new(&std::env::var("OUT_DIR")?).join("modules.rs"), format!("&[{rows}]"))?)
}
