//! The dynamic loader, the C allocator and `errno`, for programs that call C.

use std::ffi::{CStr, c_int, c_void};

/// Gives the library's handle, or the process's own for `None`, or else the loader's complaint.
///
/// # Safety
/// The library's initialisers run, and may do anything.
pub unsafe fn open(path: Option<&CStr>) -> Result<usize, String> {
    // SAFETY: the path is null or a C string, and so is what `dlerror` gives after a failure.
    unsafe {
        let handle = libc::dlopen(path.map_or(std::ptr::null(), CStr::as_ptr), libc::RTLD_NOW);
        if !handle.is_null() {
            return Ok(handle as usize);
        }
        let cause = libc::dlerror();
        let cause =
            if cause.is_null() { c"cannot open the library" } else { CStr::from_ptr(cause) };
        Err(cause.to_string_lossy().into_owned())
    }
}

/// # Safety
/// `handle` must come from [`open`].
pub unsafe fn symbol(handle: usize, name: &CStr) -> Option<usize> {
    // SAFETY: no library is ever closed, so the handle is good, and the name is a C string.
    Some(unsafe { libc::dlsym(handle as *mut c_void, name.as_ptr()) } as usize)
        .filter(|&at| at != 0)
}

/// The address of zeroed bytes.
pub fn allocate(size: usize) -> Option<usize> {
    // SAFETY: `calloc` takes any size.
    Some(unsafe { libc::calloc(size.max(1), 1) } as usize).filter(|&address| address != 0)
}

/// # Safety
/// `address` must be zero, or come from the C allocator and be in no further use.
pub unsafe fn free(address: usize) {
    // SAFETY: the caller has promised what `free` requires.
    unsafe { libc::free(address as *mut c_void) }
}

/// Where this thread's `errno` lies.
#[inline(always)]
pub fn errno() -> *mut c_int {
    // SAFETY: the function takes nothing, and only gives an address.
    unsafe { libc::__errno_location() }
}
