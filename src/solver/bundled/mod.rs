//! CBC compiled into this crate. It runs as a child process, like any other solver, so that it can
//! be killed at a deadline and its crashes and global state stay out of ours.

use std::ffi::{CString, OsString, c_char, c_int};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::process::CommandExt;

use anyhow::{Result, ensure};
use duct::Expression;

/// The name of its profile.
pub const BUNDLED: &str = "bundled";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Launch {
    /// As `shuntcrew bundled-cbc`. Only for the shuntcrew program, since it starts itself.
    Subcommand,
    /// In a forked copy of the present program, whichever that is.
    Fork,
}

impl Launch {
    pub(super) fn command(self) -> Result<Vec<OsString>> {
        ensure!(
            cfg!(feature = "bundled-cbc"),
            "this build has no bundled CBC"
        );
        let program = match self {
            Self::Subcommand => std::env::current_exe()?.into(),
            // Only for the record: this is how a reader can repeat the solve.
            Self::Fork => env!("CARGO_PKG_NAME").into(),
        };
        Ok(vec![program, "bundled-cbc".into()])
    }
}

/// Acts as the `cbc` program with these arguments.
pub fn run_bundled_cbc(arguments: Vec<OsString>) -> Result<()> {
    Launch::Subcommand.command()?;
    let code = prepare(arguments)?();
    ensure!(code == 0, "CBC ended with code {code}");
    Ok(())
}

/// A child that runs the linked CBC where another would `exec` a program.
pub(super) fn forked(arguments: &[String]) -> Expression {
    let arguments: Vec<_> = arguments.iter().map(OsString::from).collect();
    duct::cmd!("cbc").before_spawn(move |command| {
        let cbc = prepare(arguments.clone())?;
        // SAFETY: the child runs only system calls and CBC, and never returns to the host's code.
        // CBC needs `malloc` and stdio, whose locks the C library resets at a fork.
        unsafe {
            command.pre_exec(move || {
                // What `exec` would do. The parent's `spawn` waits for one of these descriptors to
                // close, and others hold locks and the lifelines of other solvers.
                for signal in 1..32 {
                    libc::signal(signal, libc::SIG_DFL);
                }
                #[cfg(target_os = "linux")]
                if libc::syscall(libc::SYS_close_range, 3, c_int::MAX, 0) == 0 {
                    libc::_exit(cbc());
                }
                for descriptor in 3..libc::getdtablesize() {
                    libc::close(descriptor);
                }
                libc::_exit(cbc())
            });
        }
        Ok(())
    })
}

/// A call of CBC that allocates nothing in Rust, since a host's allocator may not survive a fork.
fn prepare(arguments: Vec<OsString>) -> std::io::Result<impl Fn() -> c_int + Send + Sync> {
    // Naming the crate links its libraries.
    #[cfg(feature = "bundled-cbc")]
    use cbc_src as _;
    #[cfg(feature = "bundled-cbc")]
    unsafe extern "C" {
        fn shuntcrew_cbc(argc: c_int, argv: *const *const c_char) -> c_int;
    }
    #[cfg(not(feature = "bundled-cbc"))]
    unsafe fn shuntcrew_cbc(_: c_int, _: *const *const c_char) -> c_int {
        1
    }

    let words = std::iter::once("cbc".into()).chain(arguments);
    let words = words.map(|word: OsString| CString::new(word.into_vec()));
    let words = words.collect::<Result<Vec<_>, _>>()?;
    // As addresses, since a closure with pointers could not be handed to `pre_exec`.
    let addresses = words.iter().map(|word| word.as_ptr() as usize);
    let argv: Vec<_> = addresses.chain([0]).collect();
    // SAFETY: `argv` points at `words`, which the closure owns, and entry.cpp lets no exception out.
    Ok(move || unsafe { shuntcrew_cbc(words.len() as c_int, argv.as_ptr().cast()) })
}
