//! Keeps the user's `CADICAL*` variables from the built-in CaDiCaL, and from nothing else.
//!
//! Its constructor takes options from them, which would change what a seed gives and what a proof
//! holds, and it opens trace files that they name. It offers no way to turn that off.

use std::sync::{Mutex, MutexGuard, PoisonError};

static LOCK: Mutex<()> = Mutex::new(());

/// While this is held, a child process inherits the whole environment.
pub fn whole() -> MutexGuard<'static, ()> {
    LOCK.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `construct` while the C library sees a list of the other variables. Unlike `remove_var`,
/// that changes and frees nothing that another thread may be reading.
#[cfg(all(unix, feature = "cadical"))]
pub fn without_cadical_variables<T>(construct: impl FnOnce() -> T) -> T {
    use std::{
        ffi::{CStr, c_char},
        sync::atomic::{AtomicPtr, Ordering::SeqCst},
    };
    /// Never freed, since a reader may still hold it, and so made again only if the environment changes.
    static FILTERED: Mutex<&[usize]> = Mutex::new(&[]);

    let _alone = whole();
    // SAFETY: `environ` is null or a list of C strings that ends with a null, and only `unsafe` code
    // that knows itself alone may change it.
    let (environ, all) = unsafe {
        let environ = AtomicPtr::<*mut c_char>::from_ptr(environ_address());
        let list = environ.load(SeqCst);
        let entries = (0..).take_while(|_| !list.is_null()).map(|place| *list.add(place));
        (environ, entries.take_while(|entry| !entry.is_null()).map(|entry| CStr::from_ptr(entry)).collect::<Vec<_>>())
    };
    let others = all.iter().filter(|entry| !entry.to_bytes().starts_with(b"CADICAL"));
    let others: Vec<usize> = others.map(|entry| entry.as_ptr().expose_provenance()).chain([0]).collect();
    if others.len() > all.len() {
        return construct();
    }
    let mut filtered = FILTERED.lock().unwrap_or_else(PoisonError::into_inner);
    if **filtered != others {
        *filtered = others.leak();
    }
    let original = environ.swap(filtered.as_ptr().cast_mut().cast(), SeqCst);
    let constructed = construct();
    environ.store(original, SeqCst);
    constructed
}

#[cfg(all(not(unix), feature = "cadical"))]
pub fn without_cadical_variables<T>(construct: impl FnOnce() -> T) -> T {
    construct()
}

#[cfg(all(unix, feature = "cadical"))]
fn environ_address() -> *mut *mut *mut std::ffi::c_char {
    #[cfg(target_vendor = "apple")]
    // SAFETY: it only returns an address.
    return unsafe { libc::_NSGetEnviron() };
    #[cfg(not(target_vendor = "apple"))]
    {
        unsafe extern "C" {
            static mut environ: *mut *mut std::ffi::c_char;
        }
        &raw mut environ
    }
}
