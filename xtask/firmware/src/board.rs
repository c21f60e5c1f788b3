//! Runs a program with a small heap, and tells the emulator what it took and how it ended.

use core::alloc::{GlobalAlloc, Layout};
use core::panic::PanicInfo;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

// It has the critical section that the heap and the printing need.
use cortex_m as _;
use cortex_m_rt::{ExceptionFrame, STACK_PAINT_VALUE, exception};
use cortex_m_semihosting::{debug, heprintln, hprintln};
use embedded_alloc::LlffHeap;

const HEAP_LEN: usize = 8 << 10;

#[global_allocator]
static HEAP: MeasuredHeap = MeasuredHeap { heap: LlffHeap::empty(), peak: AtomicUsize::new(0) };

struct MeasuredHeap {
    heap: LlffHeap,
    peak: AtomicUsize,
}

// SAFETY: every call goes to `LlffHeap` unchanged.
unsafe impl GlobalAlloc for MeasuredHeap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller has the same duties.
        let block = unsafe { self.heap.alloc(layout) };
        self.peak.fetch_max(self.heap.used(), Relaxed);
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller has the same duties.
        unsafe { self.heap.dealloc(block, layout) }
    }
}

/// Runs a program that panics if anything is wrong.
pub fn run(program: fn()) -> ! {
    let heap = &HEAP.heap;
    // SAFETY: this never returns, so it is done once, and nothing has been allocated yet.
    unsafe {
        embedded_alloc::init!(heap, HEAP_LEN);
    }
    program();
    let stack_len = peak_stack_len();
    hprintln!("{} of {} bytes of heap, {} of stack", HEAP.peak.load(Relaxed), HEAP_LEN, stack_len);
    exit(debug::EXIT_SUCCESS)
}

/// The start-up code has painted the whole stack, which grows down towards `_stack_end`.
fn peak_stack_len() -> usize {
    unsafe extern "C" {
        static _stack_end: u32;
        static _stack_start: u32;
    }
    let (end, start) = (&raw const _stack_end as usize, &raw const _stack_start as usize);
    // SAFETY: the linker script makes these addresses aligned words of RAM.
    let is_untouched =
        |address: &usize| unsafe { (*address as *const u32).read_volatile() } == STACK_PAINT_VALUE;
    let free_len = 4 * (end..start).step_by(4).take_while(is_untouched).count();
    assert!(free_len > 0, "the stack has overflowed");
    start - end - free_len
}

fn exit(status: debug::ExitStatus) -> ! {
    loop {
        debug::exit(status);
    }
}

#[panic_handler]
fn panic(info: &PanicInfo<'_>) -> ! {
    heprintln!("{}", info);
    exit(debug::EXIT_FAILURE)
}

#[exception]
unsafe fn HardFault(frame: &ExceptionFrame) -> ! {
    panic!("a hard fault at {}", frame.pc())
}
