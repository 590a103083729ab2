//! Ends the program with a message and exit code 2 when memory runs out, in Rust or in CaDiCaL.
//! This is part of the binary, because a library must leave the allocator to its user.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    io::Write,
    sync::Once,
};

const MESSAGE: &[u8] = b"error: out of memory; lower --threads, N, M, P or R, or use --engine walk. \
    What -o has saved is intact\n";

extern "C" fn give_up() {
    // Other threads that run out wait here, so the message comes once.
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let _ = std::io::stderr().write_all(MESSAGE);
        signal_hook::low_level::exit(2)
    });
}

/// C++ calls this handler in place of throwing, which would abort.
pub fn watch_the_solver() {
    #[cfg(all(feature = "cadical", unix))]
    {
        unsafe extern "C" {
            #[link_name = "_ZSt15set_new_handlerPFvvE"]
            safe fn set_new_handler(handler: extern "C" fn()) -> Option<extern "C" fn()>;
        }
        set_new_handler(give_up);
    }
}

struct Watched;

#[global_allocator]
static ALLOCATOR: Watched = Watched;

fn checked(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        give_up();
    }
    memory
}

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
