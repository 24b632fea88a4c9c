//! Counts what each thread allocates, so that no solver has to account for its own memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
}

/// The system's allocator with a count. Memory limits hold only where it is the global one.
pub struct Counting;

/// The bytes that this thread has allocated, less those that it has freed.
pub fn held() -> isize {
    HELD.get()
}

/// The bytes that the process may still map, if that is capped. Stacks and the allocator's reserve
/// for each thread use up the cap too, and no count of allocations sees them.
#[cfg(target_os = "linux")]
pub(crate) fn address_space_left() -> Option<usize> {
    use std::io::Read;

    let mut cap = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: the call writes only to `cap`.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut cap) };
    if cap.rlim_cur == libc::RLIM_INFINITY {
        return None;
    }
    // On the stack, since the heap may be all but full.
    let mut text = [0; 32];
    let length = std::fs::File::open("/proc/self/statm").ok()?.read(&mut text).ok()?;
    let pages: usize = str::from_utf8(&text[..length]).ok()?.split(' ').next()?.parse().ok()?;
    // SAFETY: the call only reads a constant of the system.
    let page = usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).ok()?;
    Some(usize::try_from(cap.rlim_cur).ok()?.saturating_sub(pages * page))
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn address_space_left() -> Option<usize> {
    None
}

fn count(bytes: isize) {
    HELD.set(HELD.get().wrapping_add(bytes));
}

/// Asks for huge pages under a large block, as NumPy does. A search jumps about in its arrays, and
/// on small pages it waits more for address translation than for the data.
#[cfg(target_os = "linux")]
#[inline]
fn on_huge_pages(block: *mut u8, size: usize) -> *mut u8 {
    const LARGE: usize = 2 << 20;
    const PAGE: usize = 4096;
    if size >= LARGE && !block.is_null() {
        let before = block.addr() % PAGE;
        // SAFETY: this is advice about pages that are mapped. It changes no contents, and may fail.
        unsafe {
            libc::madvise(block.wrapping_sub(before).cast(), size + before, libc::MADV_HUGEPAGE)
        };
    }
    block
}

#[cfg(not(target_os = "linux"))]
fn on_huge_pages(block: *mut u8, _size: usize) -> *mut u8 {
    block
}

// SAFETY: each call goes to `System` unchanged. The counter has no destructor and never allocates.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        on_huge_pages(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        on_huge_pages(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        unsafe { System.realloc(pointer, layout, size) }
    }
}
