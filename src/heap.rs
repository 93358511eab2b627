//! WebAssembly's allocator: the standard one, with lists of small free blocks in front of it.
//!
//! Most allocations are small and short-lived, and the standard allocator spends longer on one than its user does. It
//! also asks for 64 KB at a time, and each request is slow enough in a browser to dominate a large run.

use std::alloc::{GlobalAlloc, Layout, System};
use std::arch::wasm32::memory_size;
use std::cell::Cell;
use std::ptr::null_mut;

const PAGE_BYTES: usize = 65_536;
const MOST_SPARE_BYTES: usize = 16 << 20;
/// Small blocks come in multiples of this, which is also their alignment.
const GRAIN: usize = 8;
const MOST_SMALL_BYTES: usize = 256;
/// Small blocks of one size are made this many bytes at a time, and are never given back.
const SLAB_BYTES: usize = 8_192;

#[global_allocator]
static HEAP: Heap = Heap { free: [const { Cell::new(null_mut()) }; MOST_SMALL_BYTES / GRAIN] };

struct Heap {
    /// For each size, the first free block. Each holds the address of the next.
    free: [Cell<*mut u8>; MOST_SMALL_BYTES / GRAIN],
}

#[cfg(target_feature = "atomics")]
compile_error!("The heap is for one thread.");
// SAFETY: without atomics, an instance has one thread.
unsafe impl Sync for Heap {}

impl Heap {
    #[inline(always)]
    fn list(&self, size: usize, align: usize) -> Option<&Cell<*mut u8>> {
        if align > GRAIN { None } else { self.free.get(size.wrapping_sub(1) / GRAIN) }
    }
}

// SAFETY: a layout always maps to the same list, whose blocks are large enough and aligned for it, or else to `System`.
unsafe impl GlobalAlloc for Heap {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some(list) = self.list(layout.size(), layout.align()) else { return unsafe { large_block(layout) } };
        let block = if list.get().is_null() { new_slab(layout.size().next_multiple_of(GRAIN)) } else { list.get() };
        if !block.is_null() {
            list.set(unsafe { block.cast::<*mut u8>().read() });
        }
        block
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match self.list(layout.size(), layout.align()) {
            Some(list) => unsafe { block.cast::<*mut u8>().write(list.replace(block)) },
            None => unsafe { System.dealloc(block, layout) },
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        match (self.list(layout.size(), layout.align()), self.list(size, layout.align())) {
            (None, None) => unsafe { System.realloc(block, layout, size) },
            (Some(old), Some(new)) if std::ptr::eq(old, new) => block,
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }
}

/// A new list of free blocks of this size, or null if there is no memory.
#[cold]
fn new_slab(size: usize) -> *mut u8 {
    // SAFETY: the layout is valid and not empty, and every block lies inside the slab.
    unsafe {
        let slab = large_block(Layout::from_size_align_unchecked(SLAB_BYTES, GRAIN));
        let mut first = null_mut();
        for index in (0..SLAB_BYTES / size).rev().filter(|_| !slab.is_null()) {
            let block = slab.add(index * size);
            block.cast::<*mut u8>().write(std::mem::replace(&mut first, block));
        }
        first
    }
}

/// # Safety
/// The layout must not be empty.
#[inline(never)]
unsafe fn large_block(layout: Layout) -> *mut u8 {
    let pages = memory_size(0);
    let block = unsafe { System.alloc(layout) };
    if memory_size(0) != pages {
        reserve_spare(pages);
    }
    block
}

/// Leaves a free block behind, so that the next allocations need no growth.
#[cold]
fn reserve_spare(pages: usize) {
    let Ok(layout) = Layout::from_size_align((pages / 4 * PAGE_BYTES).clamp(PAGE_BYTES, MOST_SPARE_BYTES), 8) else {
        return;
    };
    // SAFETY: the size is not zero, and the block is freed with the layout that it was made with.
    unsafe {
        let spare = std::hint::black_box(System.alloc(layout));
        if !spare.is_null() {
            System.dealloc(spare, layout);
        }
    }
}
