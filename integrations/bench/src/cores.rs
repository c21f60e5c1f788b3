//! Holds work to a number of cores. A runtime with one worker is not enough for that, since files
//! are read on further threads.

/// Runs `work`, and any thread that it starts, on `count` of the cores that the process may use.
#[cfg(target_os = "linux")]
pub fn confine<T>(count: usize, work: impl FnOnce() -> anyhow::Result<T>) -> anyhow::Result<T> {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

    let allowed = sched_getaffinity(None)?;
    let mut chosen = CpuSet::new();
    let cores = (0..CpuSet::MAX_CPU).filter(|core| allowed.is_set(*core));
    cores.take(count).for_each(|core| chosen.set(core));
    anyhow::ensure!(chosen.count() as usize == count, "this needs {count} cores");
    sched_setaffinity(None, &chosen)?;
    let result = work();
    sched_setaffinity(None, &allowed)?;
    result
}

#[cfg(not(target_os = "linux"))]
pub fn confine<T>(_: usize, _: impl FnOnce() -> anyhow::Result<T>) -> anyhow::Result<T> {
    anyhow::bail!("queries are measured on Linux only")
}
