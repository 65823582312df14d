//! CBC compiled into this binary. It runs as a child process, like any other solver.

use std::ffi::OsString;

use anyhow::{Result, ensure};

fn ensure_built() -> Result<()> {
    ensure!(
        cfg!(feature = "bundled-cbc"),
        "this build has no bundled CBC"
    );
    Ok(())
}

/// The command that starts it.
pub fn command() -> Result<Vec<OsString>> {
    ensure_built()?;
    let mut program = std::env::current_exe()?;
    if cfg!(test) {
        // Unit tests run from deps/, below the binary.
        program.pop();
        program.set_file_name(env!("CARGO_PKG_NAME"));
    }
    Ok(vec![program.into(), "bundled-cbc".into()])
}

/// Acts as the `cbc` program with these arguments.
#[cfg(feature = "bundled-cbc")]
pub fn run_bundled_cbc(arguments: Vec<OsString>) -> Result<()> {
    use std::ffi::{CString, c_char, c_int};
    use std::os::unix::ffi::OsStringExt;

    // Naming the crate links its libraries.
    use cbc_src as _;

    unsafe extern "C" {
        fn shuntcrew_cbc(argc: c_int, argv: *mut *const c_char) -> c_int;
    }

    let words = std::iter::once("cbc".into()).chain(arguments);
    let words = words
        .map(|word: OsString| CString::new(word.into_vec()))
        .collect::<Result<Vec<_>, _>>()?;
    let mut argv: Vec<_> = words.iter().map(|word| word.as_ptr()).collect();
    argv.push(std::ptr::null());
    // SAFETY: `argv` holds `argc` C strings that outlive the call, and entry.cpp lets no exception out.
    let code = unsafe { shuntcrew_cbc(words.len().try_into()?, argv.as_mut_ptr()) };
    ensure!(code == 0, "CBC ended with code {code}");
    Ok(())
}

#[cfg(not(feature = "bundled-cbc"))]
pub fn run_bundled_cbc(_arguments: Vec<OsString>) -> Result<()> {
    ensure_built()
}
