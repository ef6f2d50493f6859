//! Links the release program statically on Linux, where the C library's archives are installed.
//!
//! Loading shared libraries takes a quarter of a small query's time. The usual switch, `crt-static`,
//! cannot be set for one package, and set for all it needs `--target`. So this shadows each shared
//! library with a linker script that names its archive. `--no-default-features` turns it off.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

/// Every library that the standard library links to.
const SHADOWED: [&str; 7] = ["gcc_s", "util", "rt", "pthread", "m", "dl", "c"];
const ARCHIVES: [&str; 4] = ["libm.a", "libc.a", "libgcc_eh.a", "libgcc.a"];

fn is_wanted() -> bool {
    let variable = |name| env::var(name).unwrap_or_default();
    variable("CARGO_FEATURE_STATIC") == "1"
        && variable("PROFILE") == "release"
        && variable("TARGET") == variable("HOST")
        && variable("TARGET").ends_with("-linux-gnu")
        // Whoever chooses the flags or the linker has their own plans.
        && variable("CARGO_ENCODED_RUSTFLAGS").is_empty()
        && variable("RUSTC_LINKER").is_empty()
}

/// The compiler echoes the name of a file that it cannot find.
fn locate(archive: &str) -> Option<String> {
    let output = Command::new("cc").arg(format!("-print-file-name={archive}")).output().ok()?;
    let path = String::from_utf8(output.stdout).ok()?.trim().to_owned();
    Path::new(&path).is_absolute().then(|| format!("\"{path}\""))
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=cli/build.rs");
    if is_wanted()
        && let Some(archives) = ARCHIVES.into_iter().map(locate).collect::<Option<Vec<_>>>()
        && let Some(folder) = env::var_os("OUT_DIR").map(PathBuf::from)
    {
        let script = format!("GROUP({})\n", archives.join(" "));
        for library in SHADOWED {
            fs::write(folder.join(format!("lib{library}.so")), &script)?;
        }
        println!("cargo::rustc-link-arg-bins=-L{}", folder.display());
        println!("cargo::rustc-link-arg-bins=-static-pie");
    }
    Ok(())
}
