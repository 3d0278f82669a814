//! Runs a job on many files in parallel, and keeps their messages in the order of the files.

use std::collections::BTreeMap;
use std::sync::mpsc;

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use sealc_driver::Driver;
use sealc_ir::Threads;

use super::{Console, Run};

/// Runs `work` on every item, and hands the results to `finish` in the order of the items. Returns
/// the highest exit code that `finish` gave.
pub(super) fn run<I: Send, T: Send>(
    items: Vec<I>,
    driver: &Driver,
    console: &mut Console,
    work: impl Fn(I, &Driver, &mut Console) -> T + Sync,
    mut finish: impl FnMut(T, &mut Console) -> Run,
) -> Run {
    let threads =
        rayon::ThreadPoolBuilder::new().num_threads(driver.threads.0.get().min(items.len()));
    let is_parallel = items.len() > 1 && driver.threads != Threads::ONE;
    let driver = &Driver { threads: driver.threads.shared_among(items.len()), ..driver.clone() };
    let Some(pool) = is_parallel.then(|| threads.build().ok()).flatten() else {
        let exits =
            items.into_iter().filter_map(|item| finish(work(item, driver, console), console).err());
        return exits.max().map_or(Ok(()), Err);
    };

    // indicatif draws nothing unless standard error is a terminal.
    let style = ProgressStyle::with_template("{bar:40} {pos}/{len} files")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let progress = ProgressBar::new(items.len() as u64).with_style(style);
    let (renderer, work) = (console.renderer, &work);
    let (sender, results) = mpsc::channel();
    let (mut early, mut next, mut exit) = (BTreeMap::new(), 0, None);
    pool.in_place_scope(|scope| {
        scope.spawn(move |_| {
            items.into_iter().enumerate().par_bridge().for_each(|(index, item)| {
                let mut held = Console::holding(renderer);
                _ = sender.send((index, (work(item, driver, &mut held), held)));
            });
        });
        for (index, result) in results {
            progress.inc(1);
            early.insert(index, result);
            while let Some((result, held)) = early.remove(&next) {
                next += 1;
                progress.suspend(|| {
                    console.release(held);
                    exit = exit.max(finish(result, console).err());
                });
            }
        }
    });
    progress.finish_and_clear();
    exit.map_or(Ok(()), Err)
}
