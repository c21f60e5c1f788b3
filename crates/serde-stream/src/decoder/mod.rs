//! One value from pushed chunks.

mod progress;

cfg_if::cfg_if! {
    // The targets that corosensei supports, as in `Cargo.toml`. `--cfg jsonrill_buffering` lets
    // tests run as they would on the others.
    if #[cfg(all(not(jsonrill_buffering), any(
        all(windows, any(target_arch = "x86_64", target_arch = "x86")),
        all(
            any(
                target_vendor = "apple", target_os = "linux", target_os = "android",
                target_os = "freebsd", target_os = "netbsd", target_os = "openbsd",
                target_os = "dragonfly", target_os = "illumos", target_os = "solaris"
            ),
            any(
                all(
                    target_pointer_width = "64",
                    any(
                        target_arch = "x86_64", target_arch = "aarch64",
                        target_arch = "riscv64", target_arch = "loongarch64"
                    )
                ),
                all(not(target_vendor = "apple"), any(target_arch = "x86", target_arch = "arm"))
            )
        )
    )))] {
        mod suspending;
    } else {
        mod cannot_suspend;
        use cannot_suspend as suspending;
    }
}

use alloc::boxed::Box;
use core::any::Any;
use core::fmt;
use core::marker::PhantomData;

use jsonrill_pull::__private::Delivery;
use jsonrill_pull::Options;
use progress::{Progress, ReadAny};
use serde::de::DeserializeOwned;

use crate::error::Result;

/// Whether a [`Decoder`] has its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// Feed more. A document that is a bare number or literal may also just need `finish`.
    NeedMore,
    /// The value is whole. Take it with `finish`.
    Complete,
}

/// Decodes one value from chunks as they arrive.
///
/// Where it has [a stack](Self#the-stack), no value is decoded twice, and no text piles up except
/// [where serde buffers](crate#where-serde-buffers). The [crate's documentation](crate) has an example.
///
/// `T::deserialize` runs on a stack of its own and is suspended between feeds. So a `Decoder` is
/// not `Send`; for a task that moves between threads use [`AsyncDecoder`](crate::AsyncDecoder).
/// It may be dropped at any time, also under `panic = "abort"`.
///
/// # The stack
///
/// It takes address space, not memory, until it is used: 1 MiB, and 16 KiB for each level of
/// `max_depth`. A type that needs more runs into a guard page. On Unix the process then dies of a
/// segmentation fault or bus error, without Rust's usual message about a stack overflow.
///
/// A process has only so many memory mappings, so at most 8,192 such stacks exist at once (128 on
/// a 32-bit target). A decoder that gets none works as [`Decoder::buffering`] does. If `max_depth`
/// has been raised, which your own stack may not bear, its first feed is an error instead. On
/// targets that cannot switch stacks, such as WebAssembly, Windows on ARM and microcontrollers,
/// every decoder buffers.
///
/// # Hand-written `Deserialize` code
///
/// **A `Deserialize` that holds a lock, or borrows a thread-local, while it reads is suspended with
/// that still held.** Other code on the thread, such as a second `Decoder`, then deadlocks or
/// panics. With scoped thread-locals, as in the `scoped_tls` crate, the scopes can end out of order,
/// and a program with no `unsafe` in it can read freed memory. Every stackful coroutine has this
/// soundness hole. It takes a hand-written `Deserialize` or `deserialize_with` of that kind
/// somewhere in `T`; derived code holds nothing. To be safe, read the value first and lock
/// afterwards, or use what never suspends: [`Decoder::buffering`], [`Items`](crate::Items) or
/// [`from_reader`](crate::from_reader).
///
/// Such code may also be handed an error although the input is valid. A decoder that is dropped
/// ends the read with one. A buffering decoder, like `Items`, first tries the chunk at hand, and
/// starts over once it has the whole text. So do not log or count errors there.
pub struct Decoder<T: 'static> {
    progress: Progress,
    fed: u64,
    /// Made together with `progress`, so it knows the value's type even if `T` is coerced later.
    unbox: fn(Box<dyn Any>) -> T,
    not_send: PhantomData<(*const (), T)>,
}

impl<T: DeserializeOwned> Decoder<T> {
    /// A decoder for one document of strict JSON.
    pub fn new() -> Self {
        Self::with_options(Options::new())
    }

    /// A decoder with options. The modes with many documents need [`Items`](crate::Items), and
    /// fail the first call.
    pub fn with_options(options: Options) -> Self {
        Self::with_engine(options, Progress::Unbegun)
    }

    /// A decoder with no stack of its own, which never suspends `T::deserialize`. It keeps the
    /// text until the value is whole, and decodes that on the caller's stack.
    ///
    /// ```
    /// use jsonrill_serde_stream::{Decoder, Options};
    ///
    /// let mut decoder = Decoder::<Vec<u8>>::buffering(Options::new().max_item_len(1 << 20));
    /// decoder.feed(b"[1, 2")?;
    /// decoder.feed(b"3]")?;
    /// assert_eq!(decoder.finish()?, [1, 23]);
    /// # Ok::<(), jsonrill_serde_stream::Error>(())
    /// ```
    ///
    /// Since all text is kept, `max_item_len` bounds the document, and `max_token_len` binds in
    /// ignored fields too. A type error waits for the value's end, so a later syntax error takes
    /// its place. If you raise `max_depth`, give the thread a larger stack.
    pub fn buffering(options: Options) -> Self {
        Self::with_engine(options, Progress::buffering)
    }

    #[inline]
    fn with_engine(options: Options, engine: fn(Options, ReadAny) -> Progress) -> Self {
        let read: ReadAny = |value| Ok(Box::new(T::deserialize(value)?));
        let unbox = |value: Box<dyn Any>| *value.downcast().expect("it was read as a `T`");
        Self {
            progress: Progress::new(options, read, engine),
            fed: 0,
            unbox,
            not_send: PhantomData,
        }
    }

    /// Decodes as far as this chunk allows. It may be cut anywhere, and reused afterwards.
    /// The [crate's documentation](crate) has an example.
    ///
    /// # Errors
    ///
    /// If the input is bad or does not fit `T`. Each later call returns the error again. Text after
    /// the value does not keep this call from saying `Complete`, but fails the next.
    #[inline]
    pub fn feed(&mut self, chunk: &[u8]) -> Result<Status> {
        self.fed += chunk.len() as u64;
        self.progress.advance(Delivery { chunk, is_last: false }, self.fed)
    }

    /// Says that the input has ended, and gives the value. Fails if the value is not whole, if
    /// other text follows it, or with the error of an earlier feed.
    pub fn finish(self) -> Result<T> {
        self.progress.finish(self.fed).map(self.unbox)
    }

    /// How many bytes of input have been taken. With [`Documents::First`](crate::Documents::First),
    /// after `Complete`, whatever lies from here on is the caller's.
    pub fn offset(&self) -> u64 {
        if let Progress::Whole(whole) = &self.progress { whole.rest.offset() } else { self.fed }
    }
}

impl<T: DeserializeOwned> Default for Decoder<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> fmt::Debug for Decoder<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("fed", &self.fed).finish_non_exhaustive()
    }
}
